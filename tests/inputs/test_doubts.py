"""Warnings come where the reading is in doubt, and nowhere else."""

import json
import warnings

import numpy as np
import pytest

import medsym
from medsym import Ensemble, InputWarning
from medsym.cli.main import main

COLUMNS = np.array([[1, 0, 0.28], [0, 1, 0.96]])
WEIGHTED = np.sqrt([[0.8, 0], [0.1, 0.1]])
DENSITIES = [np.diag([0.8, 0]), np.full((2, 2), 0.1)]
TRINE = np.array([[1, 0], [-0.5, 0.75**0.5], [-0.5, -(0.75**0.5)]])


def helstrom(p, overlap_squared):
    return (1 + (1 - 4 * p * (1 - p) * overlap_squared) ** 0.5) / 2


def value(ensemble):
    return pytest.approx(float(medsym.solve(ensemble, 12).success_probability), abs=1e-10)


@pytest.mark.parametrize(
    ("states", "said", "expected"),
    [
        (COLUMNS, "transpose", helstrom(0.5, 0.2688**2 / 1.0784 / 1.9216)),
        (TRINE.T.round(3).tolist(), "transpose", 1),
        (WEIGHTED, "from_weighted_states", helstrom(0.5, 0.5)),
        (WEIGHTED[:, :, None], "from_weighted_states", helstrom(0.5, 0.5)),
        (DENSITIES, "traces", helstrom(0.5, 0.5)),
        (np.dstack(DENSITIES) / 2, "traces", helstrom(0.5, 0.5)),
        ([WEIGHTED[0], DENSITIES[1]], "traces", helstrom(0.5, 0.5)),
    ],
)
def test_a_doubt_warns_once_at_the_callers_line_and_changes_nothing(states, said, expected):
    with pytest.warns(InputWarning, match=said) as caught:
        ensemble = Ensemble.from_states(states)
    (warning,) = caught
    assert warning.filename == __file__
    assert str(warning.message) in ensemble.notes
    assert value(ensemble) == expected


def test_each_remedy_gives_what_was_meant():
    assert value(Ensemble.from_states(COLUMNS.T)) == 2 / 3
    assert value(Ensemble.from_states(DENSITIES, [0.8, 0.2])) == helstrom(0.8, 0.5)
    assert value(Ensemble.from_weighted_states(WEIGHTED)) == helstrom(0.8, 0.5)


@pytest.mark.parametrize(
    "arguments",
    [
        ([[1, 0], [1, 1]],),
        ([[1, 1, 0], [0, 0, 1]],),
        ([[0.6, 0.8], [-0.8, 0.6]],),
        ([[1, 0], [0.707, 0.707]],),
        (TRINE / 3**0.5,),
        (TRINE[:, :, None] * (2 / 3) ** 0.5,),
        (COLUMNS, [0.5, 0.5]),
        (WEIGHTED, [1, 1]),
        ([np.diag([1, 0]), np.ones((2, 2))],),
        ([np.diag([0.5, 0]), np.full((2, 2), 0.25)],),
        # The columns that stand for these have squared lengths 0.64 and 0.36.
        ([np.outer(v, v) for v in ([0.8, 0.6, 0], [0.6, 0.32**0.5, 0.32**0.5])],),
    ],
)
def test_ordinary_states_are_quiet(arguments):
    with warnings.catch_warnings(record=True, action="always") as caught:
        Ensemble.from_states(*arguments)
    assert not caught


def test_files_and_dictionaries_warn_but_commands_and_sweeps_only_note(tmp_path, capsys):
    (folder := tmp_path / "in").mkdir()
    (path := folder / "e.json").write_text(json.dumps(document := {"states": COLUMNS.tolist()}))
    for build, source in [(medsym.load, path), (Ensemble, document)]:
        with pytest.warns(InputWarning, match="transpose") as caught:
            build(source)
        assert [warning.filename for warning in caught] == [__file__]
    assert main(["solve", str(path)]) == 0
    assert capsys.readouterr().err.count("transpose") == 1
    medsym.sweep(folder, tmp_path / "out.csv", workers=1)
    assert "give the transpose" in (tmp_path / "out.csv").read_text()


def test_a_given_layout_leaves_only_a_note(tmp_path):
    np.save(tmp_path / "m.npy", COLUMNS)
    assert "transpose" in medsym.load(tmp_path / "m.npy", layout="rows").notes[-1]
