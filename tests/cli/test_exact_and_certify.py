import json
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

from medsym.cli.exact import _with_long_integers
from medsym.cli.main import main


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("pair.json").write_text('{"states": [[1, 0], [0.6, 0.8]]}')
    return lambda line: (main(line.split()), *capsys.readouterr())


def holds(enclosure, truth):
    return Fraction(enclosure["lower"]) <= Fraction(truth) <= Fraction(enclosure["upper"])


def test_a_proved_polynomial(run):
    status, out, err = run("exact pair.json --json")
    document = json.loads(out)
    assert (status, err) == (0, "")
    assert (document["minimal_polynomial"], document["proved"]) == ([-9, 10], True)
    assert holds(document["success_probability"], "0.9")


@pytest.mark.parametrize(
    ("photons", "polynomial", "cause"),
    [("log(2)", [-8, 9], "only a guess"), ("1", None, "--max-degree")],
)
def test_without_a_proof_the_status_is_3_and_the_json_is_printed(run, photons, polynomial, cause):
    status, out, err = run(f"exact ppm --order 3 --photons {photons} --max-digits 100 --json")
    assert status == 3
    assert (json.loads(out)["minimal_polynomial"], json.loads(out)["proved"]) == (polynomial, False)
    assert cause in err


def test_coefficients_of_any_length_are_printed():
    assert _with_long_integers([10**5000]) == "[1" + "0" * 5000 + "]"


@pytest.mark.parametrize(
    "answer",
    [
        "keyed.json",
        "bare.json",
        "povm.json",
        "vectors.npy",
        "povm.npy",
        "povm.npy --kind povm",
        "vectors.csv",
        "vectors.m",
        "vectors.npz",
    ],
)
def test_each_kind_of_answer_file(run, answer):
    Path("keyed.json").write_text('{"solver": "mine", "measurement": [[1, 0], [0, 1]]}')
    Path("bare.json").write_text("[[1, 0], [0, 1]]")
    Path("povm.json").write_text("[[[1, 0], [0, 0]], [[0, 0], [0, 1]]]")
    Path("vectors.csv").write_text("1,0\n0,1\n")
    Path("vectors.m").write_text("W = [1 0; 0 i];")
    np.savez("vectors.npz", W=np.eye(2))
    np.save("vectors.npy", np.eye(2, dtype=int))
    np.save("povm.npy", [np.diag([1.0, 0]), np.diag([0, 1.0])])
    status, out, _ = run(f"certify pair.json {answer} --json")
    document = json.loads(out)
    assert status == 0
    assert holds(document["success_probability"], "0.82")
    assert holds(document["optimum"]["error_probability"], "0.1")
    assert holds(document["gap"], "0.08")


def test_the_basis_comes_from_the_flag_or_else_the_file(run):
    Path("answer.json").write_text('{"measurement": [[1, 0], [0, 1]], "basis": "square_root"}')
    for flag, truth in [("", "0.9"), ("--basis standard", "0.82")]:
        document = json.loads(run(f"certify pair.json answer.json --json {flag}")[1])
        assert holds(document["success_probability"], truth)


def test_the_output_of_solve_is_an_answer(run):
    Path("answer.json").write_text(run("solve paper --digits 6 --json")[1])
    status, out, err = run("certify paper answer.json")
    assert status == 0
    assert '"measurement" was used' in err
    assert "Distance from the true X" not in out
    assert "Distance from the true X" in run("certify paper answer.json --kind X")[1]


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        ("absent.json", "cannot read"),
        ("absent.npy", "cannot read"),
        ("pair.json", "answer is missing"),
        ("objects.npy", "not an array of numbers"),
        ("empty.npy", "not an array of numbers"),
        ("damaged.npy", "damaged or cut short"),
        ("two.npz", "flags apply to the ensemble alone"),
        ("big.npy", "must be 2 by 2"),
    ],
)
def test_a_bad_answer_file_gives_one_message(run, answer, cause):
    np.save("objects.npy", np.array([{}], dtype=object))
    np.save("big.npy", np.eye(3))
    np.savez("two.npz", A=np.eye(2), B=np.eye(2))
    Path("empty.npy").touch()
    Path("damaged.npy").write_bytes(Path("big.npy").read_bytes().replace(b"}", b"("))
    status, out, err = run(f"certify pair.json {answer}")
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert cause in err
