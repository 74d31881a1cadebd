import json
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest

from medsym.cli.main import main
from medsym.paper.theorems.statements import STATEMENTS
from medsym.paper.theorems.verdicts import Verdict

PAPER = Fraction("0.679164361435370378718590345577092568824680")


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda line: (main(line.split()), *capsys.readouterr())


def test_the_answer_comes_first_and_notes_go_to_standard_error(run):
    status, out, err = run("solve paper")
    assert status == 0
    assert out.splitlines()[0] == "Success probability  P_s = 0.679164361435370378718590345577"
    assert out.splitlines()[2].startswith("Proved")
    assert "rescaled" in err
    assert "rescaled" not in out


def test_json_keys(run):
    document = json.loads(run("solve paper --json --digits 35 --method auto")[1])
    assert document["certified"] is True
    for name, truth in [("success_probability", PAPER), ("error_probability", 1 - PAPER)]:
        lower, value, upper = (Fraction(document[name][k]) for k in ("lower", "value", "upper"))
        assert lower < truth < upper
        assert lower <= value <= upper < lower + truth / 10**35
    assert abs(sum(Fraction(d) ** 2 for d in document["d"]) - PAPER) < Fraction(1, 10**34)
    assert abs(sum(map(Fraction, document["q"])) - 1) < Fraction(1, 10**34)
    assert complex(document["X"][0][1].replace("i", "j")) == pytest.approx(
        0.04197 - 0.00407j, abs=1e-5
    )
    assert len(document["measurement"]) == 5
    assert "rescaled" in document["notes"][0]


def test_solve_then_verify_then_tamper(run):
    assert run("solve paper --certificate c.json")[0] == 0
    status, out, _ = run("verify c.json")
    assert (status, out.split(":")[0]) == (0, "Verified")
    Path("c.json").write_text(Path("c.json").read_text().replace("0.6791643", "0.6791644"))
    status, out, err = run("verify c.json")
    assert (status, out) == (1, "")
    assert "success_probability is false" in err


@pytest.mark.parametrize(
    ("line", "content", "status", "message"),
    [
        (
            "solve e.json",
            '{"gram": [[1, 2], [2, 1]]}',
            2,
            "e.json: gram: the matrix is not positive",
        ),
        ("solve missing.json", "", 2, "no such file"),
        ("solve .", "", 2, "cannot read"),
        ("solve paper --digits -1", "", 2, "digits"),
        ("solve paper --certificate no/c.json", "", 2, "cannot write"),
        ("solve e.json --certificate e.json", '{"gram": [[1]]}', 2, "overwrite"),
        ("verify e.json", '{"gram": [[1]]}', 2, "not a certificate"),
        ("verify missing.json", "", 2, "cannot read"),
        ("solve psk --order 2 --photons 1 --layout rows", "", 2, "--layout is for a file"),
        ("solve e.json", '{"problem": {}, "witness": {}}', 2, "Check it with medsym verify"),
        ("solve paper --certificate -", "", 2, "Give the output a file name"),
        ("theorems --random 1 --priors 1,2", "", 2, "--priors does not go with --random"),
        ("sweep trine --out t.csv", "", 2, "is no file, folder or family"),
        ("derive 2 --backend numpy", "", 2, "goes with --format python"),
        ("radius identity qam", "", 2, '{"family": "qam", "order": ..., "photons": ...}'),
        ("solve paper --max-working-digits 30 --json --certificate c.json", "", 3, "Raise --max"),
    ],
)
def test_failures_give_one_message_and_no_answer(run, line, content, status, message):
    Path("e.json").write_text(content)
    found, out, err = run(line)
    assert (found, out, len(err.splitlines())) == (status, "", 1)
    assert message in err
    assert [path.read_text() for path in Path().iterdir()] == [content]


def test_the_status_reaches_the_shell():
    result = subprocess.run(
        [sys.executable, "-m", "medsym", "solve"], capture_output=True, text=True
    )
    assert result.returncode == 2
    assert "FILE|NAME" in result.stderr


@pytest.mark.parametrize("method", ["newton", "taylor", "barrier"])
def test_each_method_reports_its_history(run, method):
    document = json.loads(run(f"solve paper --json --digits 12 --method {method}")[1])
    assert document["success_probability"]["lower"] == "0.67916436143537"
    own = document["history"][0]
    assert own["iterations"] == len(own["residuals"]) > 0
    assert float(own["residuals"][-1]) < 1e-12
    assert (own["measure"] == "duality gap") == (document["method"] == "barrier")


def test_a_wrong_root_is_reported_and_not_returned(run):
    Path("e.json").write_text('{"gram": [[2, -1, -1], [-1, 2, -1], [-1, -1, 14]]}')
    status, out, err = run("solve e.json --method newton --as-printed")
    assert (status, out) == (3, "")
    assert "wrong root" in err
    assert "0.119897" in err


def test_theorems_as_json(run):
    status, out, _ = run("theorems paper --json --digits 50")
    checks = {check["name"]: check for check in json.loads(out)["checks"]}
    assert (status, {check["status"] for check in checks.values()}) == (0, {"proved"})
    assert 0 < float(checks["projective"]["residual_bound"]) < 1e-50
    assert float(checks["theorem_2_positive"]["margin"]) > 0


def test_theorems_on_a_batch(run):
    status, out, _ = run("theorems --random 2 --size 3 --seed 7 --json")
    assert status == 0
    assert json.loads(out)["ensembles"] == [{"seed": s, "status": "proved"} for s in (7, 8)]
    assert run("theorems paper --seed 1")[0] == run("theorems --random 0")[0] == 2


def test_undecided_and_false_checks_set_the_exit_status(run, monkeypatch):
    Path("e.json").write_text('{"gram": [[1, "1-1e-20"], ["1-1e-20", 1]]}')
    status, out, err = run("theorems e.json --max-working-digits 40")
    assert (status, "undecided" in out, "Raise --max" in err) == (3, True, True)
    monkeypatch.setitem(STATEMENTS, "projective", lambda candidate: Verdict("false"))
    status, out, err = run("theorems --random 1 --seed 4")
    assert (status, "false   projective" in out, "seeds 4" in err) == (1, True, True)


@pytest.mark.parametrize(
    ("options", "text"),
    [("--format latex", r"\begin{align*}"), ("--format python --backend numpy", "import numpy")],
)
def test_derive(run, options, text):
    status, out, _ = run(f"derive 3 {options}")
    assert (status, text in out) == (0, True)


@pytest.mark.parametrize(
    ("line", "success"),
    [
        ("coherent --amplitudes -1,1", "0.99540"),  # Helstrom, with the overlap e^-2
        ("coherent --amplitudes -i,i", "0.99540"),
        ("equiangular --overlap -3/5 --size 2", "0.90000"),
        ("gaussian_psf --positions -sqrt(2),sqrt(2) --width 1", "0.96494"),
    ],
)
def test_a_value_may_start_with_a_minus_sign(run, line, success):
    assert run(f"solve {line} --digits 5")[1].splitlines()[0].endswith(success)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("solve qam --order 4 --photon 1", "Did you mean --photons?"),
        ("solve --probs 1,2,3 trine", "Did you mean --priors?"),
        ("verify c.json --plot=a.png", "unknown flag '--plot'. See: medsym verify --help"),
        ("solve trine bb84", "unexpected argument 'bb84'"),
        ("solve trine --digits --json", "--digits: expected one argument"),
    ],
)
def test_a_mistyped_command_gives_one_line(capsys, line, message):
    with pytest.raises(SystemExit) as stop:
        main(line.split())
    out, err = capsys.readouterr()
    assert (stop.value.code, out, err.count("\n")) == (2, "", 1)
    assert message in err
