"""The second checker as a program: what it is made of, what it prints, and what it refuses."""

import ast
import json
import subprocess
import sys
from pathlib import Path

import pytest

from medsym.cli.main import main
from medsym.standalone import check
from tests.standalone.verdicts import ROOT, both, load, second

SOURCE = Path(check.__file__).read_text("utf-8")
TWO = {
    "format": "medsym-certificate",
    "version": 1,
    "claims": {"success_probability": {"lower": 0.8999999, "upper": 0.9000001}},
    "problem": {"gram": [[5, 3], [3, 5]]},
    "witness": {"C": [[1, "1/3"], ["1/3", 1]], "w": [0.45, 0.45]},
}
TEXT = json.dumps(TWO)
ANYTHING = {"success_probability": {"lower": 0, "upper": 9}}


def test_the_printed_file_runs_alone(tmp_path, capsysbinary):
    assert main(["checker"]) == 0
    (tmp_path / "check.py").write_bytes(capsysbinary.readouterr().out)
    trine = ROOT / "medsym/references/certificates/trine.json"
    command = [sys.executable, "-I", "-S", "check.py", str(trine)]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert (run.returncode, run.stderr) == (0, "")
    assert "3 pure states: G >= 0" in run.stdout
    assert "success_probability in [0.6666666666" in run.stdout


def test_it_is_short_and_imports_only_the_standard_library():
    assert len(SOURCE.splitlines()) <= 900
    nodes = list(ast.walk(ast.parse(SOURCE)))
    modules = [alias.name for x in nodes if isinstance(x, ast.Import) for alias in x.names]
    modules += ["." * x.level + x.module for x in nodes if isinstance(x, ast.ImportFrom)]
    assert {module.split(".")[0] for module in modules} <= sys.stdlib_module_names


@pytest.mark.parametrize(
    ("data", "status"),
    [
        *((TEXT.encode(encoding), 0) for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-32")),
        (TEXT.replace("0.8999999", "0.90000001").encode(), 1),
        (TEXT.replace('"version": 1', '"version": 3').encode(), 2),
        (TEXT.replace('"lower"', '"upper": 0, "lower"').encode(), 2),
        (TEXT.replace("0.9000001", "Infinity").encode(), 2),
        (TEXT[:-1].encode(), 2),
        (b"[" * 5000, 2),
        (b"\xff\xfe\xfd", 2),
        (b"", 2),
    ],
    ids=lambda value: str(value)[:12],
)
def test_files_get_the_status_of_verify(data, status, tmp_path, capsys):
    (path := tmp_path / "certificate.json").write_bytes(data)
    assert check.main([str(path)]) == status
    assert ("Verified" in capsys.readouterr().out) == (status == 0)
    assert main(["verify", str(path)]) == status


def test_a_missing_file_or_argument_is_bad_input(tmp_path):
    assert [check.main(x) for x in ([], [str(tmp_path)], [str(tmp_path / "none")])] == [2, 2, 2]


@pytest.mark.parametrize(
    "text",
    [
        *("", "1/2i", "2i^2", "(1", "1)", "1..2", "sqrt()", "sqrt", "1//", "x0", "1,2,"),
        *("1/0", "0*log(0)", "0^i", "0^-1", "1/(sqrt(2)^2-2)", "exp(exp(100))", "9^9^9"),
        "+".join("1" * 200),
    ],
    ids=lambda text: text[:20],
)
def test_what_is_no_number(text):
    assert both(TWO | {"problem": {"states": [[1, 0], [1, text]]}}) == (2, 2)


@pytest.mark.parametrize(
    "problem",
    [
        {"gram": [[5, 3], [2, 5]]},
        {"gram": [[-5, -3], [-3, -5]]},
        {"gram": [[5, 3], [3, 5]], "priors": [1, 1]},
        {"gram": [[5, 3], [3, 5]], "states": [[1, 0], [3, 4]]},
        {"gram": [[5, 3], [3, 5]], "labels": [1, 2]},
        {"overlaps": [[5, 3], [3, 5]]},
        {"states": [[0, 0], [3, 4]], "priors": [0, 1]},
        {"states": [[1, 0], [3, 4]], "priors": [0, 0]},
        {"states": [[1, 0], [3, 4]], "priors": [-1, -1]},
        {"states": [[1, 0], [3, 4]], "priors": ["i", "i"]},
        {"family": "psk", "order": 2, "photons": "-pi"},
        {"family": "psk", "order": 2, "photons": 1, "width": 1},
        {"family": "qam", "order": 2, "photons": 1},
        {"family": "equiangular", "size": 3, "overlap": "-0.51"},
        {"family": "change_point", "length": 2, "overlap": "1.01"},
        {"family": "gaussian_psf", "positions": [0, 1], "width": 0},
        {"family": "gaussian_psf", "positions": [0, "i"], "width": 1},
    ],
    ids=str,
)
def test_what_is_no_ensemble(problem):
    assert both(TWO | {"problem": problem}) == (2, 2)


@pytest.mark.parametrize(
    "change",
    [
        {"problem": {"family": "psk", "order": 10**9, "photons": 1}},
        {"problem": {"states": [[1]] * 6000}},
        {"problem": {"states": [[1, 0], [1, "1e999999999999"]]}},
        {"problem": {"states": [[1, 0], [1, "sin(2^100000)"]]}},
        {"problem": {"states": [[f"9^{40000 + k}" for k in range(3000)]] * 2}},
        {"witness": {"C": [[1, 0], [0, 1]], "w": [1, "1e-99999"]}},
    ],
    ids=lambda change: str(change)[:50],
)
def test_oversized_input_is_refused(change):
    assert second(TWO | change) == 2


def test_the_other_root_of_the_equation_is_rejected():
    """C = [[1, 3], [3, 1]] has G = CWC exactly, and is indefinite."""
    witness = {"C": [[1, 3], [3, 1]], "w": [0.05, 0.05]}
    assert both(TWO | {"witness": witness, "claims": ANYTHING}) == (1, 1)


@pytest.mark.parametrize(
    ("name", "false", "true"), [("residual", "0.0007", "0.01"), ("X_error", "0.001", "2")]
)
def test_norms_are_not_understated(name, false, true):
    """Weights that are too large by 0.001 move X by 0.00149, and leave a residual of 0.00083."""
    rough = TWO | {"witness": TWO["witness"] | {"w": [0.451, 0.451]}}
    assert both(rough | {"claims": {name: {"upper": false}}}) == (1, 1)
    assert both(rough | {"claims": {name: {"upper": true}}}) == (0, 0)


@pytest.mark.parametrize("gap", ["1e-300", "(sqrt(2)-1)^300", "exp(-700)"])
def test_a_tiny_number_is_not_zero(gap):
    perfect = {"success_probability": {"lower": 1, "upper": 1}}
    witness = {"C": [[1, 0], [0, 1]], "w": [0.5, 0.5]}
    problem = {"states": [[1, 0], [gap, 1]]}
    assert both(TWO | {"problem": problem, "witness": witness, "claims": perfect}) == (1, 1)
    witness = {"basis": [1], "C": [[1]], "w": [0.4, 0]}
    indefinite = {"gram": [[1, 1], [1, f"1-{gap}"]]}
    assert 0 not in both(TWO | {"problem": indefinite, "witness": witness, "claims": ANYTHING})
    singular = {"gram": [[1, 1], [1, 1]]}
    assert both(TWO | {"problem": singular, "witness": witness, "claims": ANYTHING}) == (0, 0)


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("order", 24),
        ("order", 6),
        ("charges", [0, *range(11)]),
        ("charges", [12, *range(11)]),
        ("orbits", [[1, *range(1, 12)]]),
        ("orbits", [[2, 1, *range(3, 13)]]),
    ],
)
def test_a_false_symmetry_is_rejected(key, value):
    certificate = load(ROOT / "tests/data/certificate_v2.json")
    certificate["witness"]["symmetry"][key] = value
    assert both(certificate) == (1, 1)
