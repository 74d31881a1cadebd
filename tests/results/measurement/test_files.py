import json
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from scipy.io import loadmat

import medsym
from medsym.cli.main import main
from medsym.results.measurement.latex import escaped
from tests.measured import CASES, assert_achieves, born, long_kets, projectors, result

LABELS = [r"\input{/x} $a_b^2$ & 5% #1 ~", "[|ψ⟩]\n--é 量"]


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def loaded(path):
    if path.endswith(".npz"):
        return dict(np.load(path, allow_pickle=False))
    if path.endswith(".mat"):
        return loadmat(path)
    document = json.loads(Path(path).read_text("utf-8"))
    number = np.vectorize(lambda text: complex(text.replace("i", "j")))
    arrays = {"povm", "priors", "states", "density_matrices", "outcome_probabilities"}
    return {key: number(x) if key in arrays else x for key, x in document.items()}


def assert_holds(solution, path):
    saved = loaded(path)
    assert ("states" in saved) != ("density_matrices" in saved)
    rho = projectors(saved["states"]) if "states" in saved else saved["density_matrices"]
    assert_achieves(solution, saved["povm"], rho, saved["priors"].real.ravel())
    assert np.abs(saved["outcome_probabilities"] - born(saved["povm"], rho)).max() < 1e-12
    return saved


@pytest.mark.parametrize("path", ["a.npz", "a.mat", "a.json"])
@pytest.mark.parametrize("name", CASES)
def test_the_saved_povm_achieves_the_value_on_the_saved_states(name, path):
    result(name).save(path)
    assert_holds(result(name), path)


@pytest.mark.parametrize("path", ["b.npz", "b.mat", "b.json"])
def test_the_skew_basis_is_never_saved_and_certify_reads_the_file(path, capsys):
    assert main(["solve", "psk4-biased", "--digits", "3", "--out", path]) == 0
    assert "square_root" in assert_holds(medsym.solve("psk4-biased"), path)["basis"]
    capsys.readouterr()
    assert main(["certify", "psk4-biased", path, "--digits", "12", "--json"]) == 0
    assert float(json.loads(capsys.readouterr().out)["gap"]["upper"]) < 1e-11


def test_a_task_from_the_command_line(capsys):
    flags = "--task inconclusive --rate 0.2 --digits 5 --basis fock --cutoff 4 --json"
    assert main(["solve", "psk2-n1", *flags.split(), "--out", "a.npz", "--plot", "a.svg"]) == 0
    assert np.shape(json.loads(capsys.readouterr().out)["povm"]) == (3, 4, 4)
    saved = loaded("a.npz")
    assert saved["outcomes"].tolist() == ["1", "2", "no answer"]
    assert saved["cut_off_weight"] == pytest.approx(1 - 8 / 3 / np.e)
    assert "no answer" in Path("a.svg").read_text("utf-8")


def labelled():
    return medsym.solve(
        medsym.Ensemble.from_states([[1, 0], [0.6, 0.8j]], labels=LABELS, name="}$")
    )


def test_labels_stay_text():
    solution = labelled()
    for path in ("a.npz", "a.mat", "a.json", "a.tex"):
        solution.save(path)
    assert loaded("a.npz")["labels"].tolist() == loaded("a.json")["labels"] == LABELS
    assert loadmat("a.mat", squeeze_me=True)["labels"].tolist() == LABELS
    assert escaped(LABELS[0]) == (
        r"\textbackslash{}input\{/x\} {\char36}a\_b\textasciicircum{}2{\char36} \& 5\% \#1 "
        r"\textasciitilde{}"
    )
    text = Path("a.tex").read_text("ascii")
    assert r"\input" not in text
    assert r"{[}\textbar{}\ensuremath{\psi}\ensuremath{\rangle}{]} {-}{-}\'{e} (U+91CF)" in text
    # Helstrom's measurement, which errs one time in ten.
    assert "$0.900000$ & $0.100000$" in text
    assert "0.900000 & 0.300000i \\\\\n-0.300000i & 0.100000" in text


@pytest.mark.skipif(shutil.which("pdflatex") is None, reason="needs LaTeX")
def test_latex_compiles():
    for solution in (labelled(), result("mixed"), result("no answer, in the root basis")):
        solution.save("a.tex")
        command = ["pdflatex", "-halt-on-error", "-no-shell-escape", "a.tex"]
        subprocess.run(command, check=True, capture_output=True, stdin=subprocess.DEVNULL)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--out a.csv", "End it in .npz, .mat, .json or .tex"),
        ("--plot a.npz", "End it in .png, .pdf or .svg"),
        ("--out nowhere/a.npz", "a folder that exists"),
        ("--out dangling.npz", "cannot write"),
        ("--out in.json", "overwrite the input"),
        ("--out link.json", "overwrite the input"),
        ("--priors p.json --out p.json", "overwrite the input"),
        ("--task bayes --costs c.json --out c.json", "overwrite the input"),
        ("--out a.json --certificate ./a.json", "both name"),
        ("--out a.tex", "past the limit of 100,000 entries"),
    ],
)
def test_a_bad_output_is_refused_before_the_work(flags, message, capsys, monkeypatch):
    medsym.Ensemble.from_states(long_kets(2, 300)).save("in.json")
    Path("p.json").write_text("[1, 2]")
    Path("c.json").write_text("[[0, 1], [1, 0]]")
    Path("link.json").symlink_to("in.json")
    Path("dangling.npz").symlink_to("nowhere/a.npz")
    before = {path: path.read_bytes() for path in Path().glob("*.json")}
    monkeypatch.setattr("medsym.cli.solve.announce", pytest.fail)
    assert main(["solve", "in.json", *flags.split()]) == 2
    assert message in capsys.readouterr().err
    assert {path: path.read_bytes() for path in Path().iterdir() if path.exists()} == before


def test_python_keeps_the_input_and_an_old_file_too(monkeypatch):
    Path("in.json").write_text(text := '{"states": [[1, 0], [1, 1]], "priors": [1, 2]}')
    ensemble = medsym.load("in.json")
    for solution in (medsym.solve(ensemble, 5, priors=[2, 1]), medsym.minimax("in.json", 5)):
        with pytest.raises(medsym.InputError, match="overwrite the input"):
            solution.save(Path("in.json").resolve())

    def full(_):
        raise OSError(28, "No space left on device")

    Path("old.npz").write_text(text)
    monkeypatch.setattr("os.fsync", full)
    with pytest.raises(medsym.InputError, match="No space left"):
        solution.save("old.npz")
    assert [path.read_text() for path in Path().iterdir()] == [text, text]
