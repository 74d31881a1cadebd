"""Sweeps of the other tasks, against the closed forms for two states and for equal overlaps."""

import shutil
from pathlib import Path

import mpmath
import numpy as np
import pytest

import medsym
from medsym import InputError
from tests.studies.sweeps.test_sweep import DATA, encloses, sweep

pytestmark = pytest.mark.usefixtures("precise")
PAIR = {"family": "equiangular", "size": 2, "overlap": [0.6, 0.8]}
STATES = {"states": [[1, 0], [3, 4]]}


def success(overlap, rate):
    s, Q = mpmath.mpf(overlap), mpmath.mpf(rate)
    return 1 - Q if s <= Q else (1 - Q + mpmath.sqrt((1 - Q) ** 2 - (s - Q) ** 2)) / 2


def test_the_rate_leads_from_the_least_error_to_none(run):
    medsym.Ensemble(STATES).save("pair.json")
    line = "pair.json --task inconclusive --rate 0..1,step=0.25 --digits 6 --out t.csv"
    assert run(f"{line} --certificates proofs")[0] == 0
    rate = {"from": 0, "to": 1, "step": 0.25}
    result = sweep(medsym.Ensemble(STATES), digits=6, task="inconclusive", rate=rate)
    rows = list(result.rows())
    assert [row["sign"] for row in rows] == ["positive"] * 4 + ["zero"]
    for row, path in zip(rows, sorted(Path("proofs").iterdir()), strict=True):
        assert encloses(row, "value", success("0.6", row["rate"]), 6)
        assert medsym.verify(path).task == {"name": "inconclusive", "rate": row["rate"]}
    errors = [float(1 - Q - success("0.6", Q)) for Q in np.linspace(0, 1, 5)]
    assert np.allclose(result.plot().axes[1].lines[0].get_ydata(), errors, 0, 1e-6)


def test_a_name_in_the_library_takes_rates_and_priors(run):
    assert run("trine --task inconclusive --rate 0 --priors 1,1,0 --digits 6 --out t.csv")[0] == 0
    assert Path("t.csv").read_text().splitlines()[1].startswith("0,0.933012")


def test_a_folder_at_several_rates_notices_a_changed_file():
    Path("cases").mkdir()
    for name, ket in [("a", [3, 4]), ("b", [4, 3])]:
        medsym.Ensemble.from_states([[1, 0], ket]).save(f"cases/{name}.json")
    options = {"digits": 6, "task": "inconclusive", "rate": [0, 0.5]}
    sweep("cases", **options)
    rows = sweep("cases", **options).rows()
    for row, overlap in zip(rows, ["0.6", "0.6", "0.8", "0.8"], strict=True):
        assert encloses(row, "value", success(overlap, row["rate"]), 6)
    shutil.copy("cases/a.json", "cases/b.json")
    with pytest.raises(InputError, match=r"b\.json is for other contents"):
        sweep("cases", **options)


def test_zero_has_its_own_strip_under_a_log_axis():
    family = {"family": "equiangular", "size": 3, "overlap": [0.25, 0.501, 0.9]}
    result = sweep(family, digits=6, task="exclusion")
    zero, *others = result.rows()
    assert (zero["value"], zero["value_lower"]) == ("0", "0")
    assert zero["sign"] in ("zero", "undecided")
    for row in others:
        c = mpmath.mpf(row["overlap"])
        assert encloses(row, "value", (mpmath.sqrt(1 + 2 * c) - 2 * mpmath.sqrt(1 - c)) ** 2 / 9, 6)
    axes, strip = result.plot().axes
    assert (axes.get_yscale(), list(strip.lines[0].get_xdata())) == ("log", [0.25])


def test_costs_from_a_file_and_negative_values(run):
    Path("costs.csv").write_text("-2,-1\n-1,-2\n")
    line = "equiangular --size 2 --overlap 0.6,0.8 --task bayes --costs costs.csv --digits 6"
    assert run(f"{line} --out t.csv")[0] == 0
    result = sweep(PAIR, digits=6, task="bayes", costs=np.array([[-2, -1], [-1, -2]]))
    assert [(row["sign"], row["costs"]) for row in result.rows()] == [
        ("negative", "[-2, -1; -1, -2]")
    ] * 2
    assert np.allclose(result.plot().axes[0].lines[0].get_ydata(), [-1.9, -1.8])
    assert "overwrite the input" in run(f"{line} --out costs.csv")[2]


def test_unambiguous_discrimination_ends_with_a_proved_zero():
    family = {"family": "equiangular", "size": 3, "overlap": [0.25, 1]}
    result = sweep(family, task="unambiguous", certificates="proofs")
    apart, same = result.rows()
    assert encloses(apart, "value", mpmath.mpf("0.75"))
    assert (same["sign"], same["value_upper"]) == ("zero", "0")
    assert {medsym.verify(path).task["name"] for path in Path("proofs").iterdir()} == {
        "unambiguous"
    }
    assert [label.get_text() for label in result.plot().axes[1].get_yticklabels()] == [
        "proved zero"
    ]


def test_minimax_reports_its_priors():
    row, _ = sweep(PAIR | {"priors": [1, 9]}, digits=4, task="minimax").rows()
    assert encloses(row, "value", mpmath.mpf("0.1"), 4)
    assert row["least_favourable_priors"] == "0.5000 0.5000"


ASKED = [
    {},
    {"task": "exclusion"},
    {"task": "minimax"},
    {"task": "unambiguous"},
    {"task": "inconclusive", "rate": 0},
    {"task": "inconclusive", "rate": 0.1},
    {"task": "bayes", "costs": [[0, 1], [1, 0]]},
    {"task": "bayes", "costs": [[0, 1], [2, 0]]},
]


@pytest.mark.parametrize("first", ASKED)
def test_rows_of_other_tasks_rates_or_costs_are_never_mixed(first):
    family = PAIR | {"overlap": 0.6}
    before = sweep(family, digits=3, **first).path.read_bytes()
    for other in ASKED:
        if other != first:
            with pytest.raises(InputError, match="left as it is"):
                sweep(family, digits=3, **other)
    assert Path("t.csv").read_bytes() == before


@pytest.mark.parametrize(
    ("source", "asked"),
    [
        (PAIR, {"task": "bayes", "costs": [[0, 1], [2, 0]]}),
        (STATES, {"task": "inconclusive", "rate": [0, 0.25]}),
    ],
)
def test_a_stored_table_is_carried_on(source, asked, solved):
    """Each was cut off after its first row."""
    shutil.copy(DATA / f"sweep_{asked['task']}.csv", "t.csv")
    result = sweep(source, digits=6, **asked)
    assert (len(solved), len(result), result.failed) == (1, 2, 0)


@pytest.mark.parametrize(
    ("source", "asked", "cause"),
    [
        (PAIR, {"task": "guess"}, "task"),
        (PAIR, {"rate": 0.1}, "belongs to the task inconclusive"),
        (PAIR, {"task": "inconclusive"}, "needs --rate"),
        (PAIR, {"task": "inconclusive", "rate": [0, 2, 1]}, "outside"),
        (PAIR, {"task": "inconclusive", "rate": {"from": 0, "to": 2, "points": 3}}, "outside"),
        (PAIR, {"task": "inconclusive", "rate": "3dB"}, "dB is for"),
        (PAIR, {"task": "bayes", "costs": [[0, 1]]}, "a row for each state"),
        (PAIR, {"task": "bayes", "costs": [[0, "i"], [1, 0]]}, "not real"),
        (PAIR, {"task": "bayes", "costs": "absent.csv"}, "cannot read"),
        (STATES, {"task": "exclusion"}, "parameters of a family"),
        ("states.npy", {}, "parameters of a family"),
        ("trien", {"task": "inconclusive", "rate": 0}, "Did you mean trine"),
    ],
)
def test_a_bad_question_writes_nothing(source, asked, cause):
    with pytest.raises(InputError, match=cause):
        sweep(source, **asked)
    assert not list(Path().iterdir())
