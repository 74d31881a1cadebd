import json
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest

from medsym.cli.main import main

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
