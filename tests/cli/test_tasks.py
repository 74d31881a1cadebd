import json
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

from medsym.cli.main import main

PAIR = "equiangular --size 2 --overlap 0.6"


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("costs.csv").write_text("0,1,0.05\n1,0,0.05\n")
    return lambda line: (main(line.split()), *capsys.readouterr())


def value(result):
    status, out, _ = result
    assert status == 0
    return Fraction(json.loads(out)["value"]["value"])


@pytest.mark.parametrize(
    ("flags", "truth", "named"),
    [
        ("exclusion", "0.1", "Task exclusion\n"),
        ("minimax", "0.1", "Task minimax\n"),
        ("inconclusive --rate 7/10", "0.3", "Task inconclusive, at the rate 0.7\n"),
        ("bayes --costs costs.csv", None, "costs if state 2 was sent: 1, 0, 0.05\n"),
    ],
)
def test_solve_verify_and_estimate(run, flags, truth, named):
    result = run(f"solve {PAIR} --task {flags} --json --certificate proof.json")
    document = json.loads(result[1])
    assert (document["certified"], document["task"]) == (True, flags.split()[0])
    assert truth is None or value(result) == Fraction(truth)
    assert named in run("verify proof.json")[1]
    guess = json.loads(run(f"estimate {PAIR} --task {flags} --json")[1])
    assert guess["certified"] is False
    assert abs(Fraction(guess["value"]) - value(result)) < 1e-9
    assert "Proved: the value is positive" in run(f"solve {PAIR} --task {flags}")[1]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--task exclude", "unknown task 'exclude'"),
        ("--rate 0.2", "belongs to the task inconclusive, and the task is min_error"),
        ("--task minimax --costs costs.csv", "belongs to the task bayes"),
        ("--task inconclusive", "needs --rate"),
        ("--task bayes", "needs --costs"),
        ("--task inconclusive --rate 1.01", "outside [0, 1]"),
        ("--task inconclusive --rate -1e-50", "outside [0, 1]"),
        ("--task inconclusive --rate 0.2i", "is not real"),
        ("--task inconclusive --rate half", "rate: cannot read"),
        ("--task inconclusive --rate cos(1)^2+sin(1)^2", "cannot be told from 1"),
        ("--task exclusion --method newton", "--method belongs to the task min_error"),
        ("--task exclusion --probabilities-only", "belongs to the task min_error"),
        ("--task exclusion --costs-headers top", "is for a file of costs"),
        ("--task bayes --costs missing.csv", "costs: missing.csv"),
        ("--task bayes --costs tall.csv", "is 3 by 2, but the number of states is 2"),
        ("--task bayes --costs complex.csv", "row 2, entry 1: '2i' is not real"),
        ("--task bayes --costs costs.csv --certificate costs.csv", "would overwrite the input"),
    ],
)
def test_errors_name_the_cause(run, flags, cause):
    Path("tall.csv").write_text("0,4\n3,2\n5,0\n")
    Path("complex.csv").write_text("0,1\n2i,0\n")
    status, out, err = run(f"solve {PAIR} {flags}")
    assert (status, out) == (2, "")
    assert cause in err


def test_costs_that_may_be_labels_need_a_flag_of_their_own(run):
    Path("counting.csv").write_text("0,5,2\n1,3,0\n2,0,7\n")
    np.save("counting.npy", [[0, 5, 2], [1, 3, 0], [2, 0, 7]])
    line = "solve trine --task bayes --json --costs counting"
    assert "--costs-headers none" in run(f"{line}.csv")[2]
    assert value(run(f"{line}.csv --costs-headers none")) == value(run(f"{line}.npy"))


def test_labelled_costs_follow_the_states(run):
    states = {"states": [[1, 0], [3, 4]], "priors": [1, 3], "labels": ["off", "on"]}
    Path("states.json").write_text(json.dumps(states))
    Path("labelled.csv").write_text(",wait,go\non,8,9\noff,4,9\n")
    line = "solve states.json --task bayes --json --costs labelled.csv --costs-headers both"
    assert value(run(line)) == 7
    Path("labelled.csv").write_text(",wait,go\non,8,9\nother,4,9\n")
    assert "do not match the states'" in run(line)[2]
