"""Every public result survives pickle, copy and a process pool, fresh or fully used."""

import contextlib
import copy
import inspect
import json
import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import mpmath
import numpy as np
import pytest
from flint import acb, acb_mat, arb

import medsym
from medsym.arithmetic.balls import working_precision
from medsym.results.pickling import Context
from tests.release import surface

# Methods that compute something further, with their arguments.
USES = {
    "to_dict": (),
    "certificate": (),
    "to_strings": (),
    "approx_gram": (),
    "evaluate": ("1/10",),
    "rows": (),
}


def results():
    found = surface._instances()
    pair, four = medsym.load("independent.json"), medsym.load("dependent.json")
    return found | {
        "Solution unused": medsym.solve(pair, 6),
        "Solution dependent, unused": medsym.solve(four, 6),
        "Solution by Newton's method": medsym.solve(pair, 6, method="newton"),
        "EnclosureArray of a POVM": medsym.solve(four, 6).povm,
        "Dilation": medsym.solve(four, 6).dilation(),
        "TaskSolution": medsym.minimax(pair, 6),
        "TaskEstimate": medsym.estimate(pair, task="exclusion"),
        "Enclosure computed": 1 - found["Enclosure"],
    }


@pytest.fixture(scope="module")
def cases(tmp_path_factory):
    with contextlib.chdir(tmp_path_factory.mktemp("results")):
        Path("folder").mkdir()
        for name, document in surface.INPUTS.items():
            Path(name).write_text(json.dumps(document), "utf-8")
        return results()


def contents(x):
    """All that a user can see of x, as plain data. This uses every lazy part."""
    if isinstance(x, dict):
        return {key: contents(value) for key, value in x.items()}
    if isinstance(x, np.ndarray | mpmath.matrix):
        return contents(x.tolist())
    if isinstance(x, list | tuple) or inspect.isgenerator(x):
        return [contents(item) for item in x]
    if isinstance(x, medsym.Enclosure | medsym.ComplexEnclosure):
        return str(x)
    if isinstance(x, medsym.EnclosureArray):
        return x.to_strings()
    if not type(x).__module__.startswith("medsym"):
        return getattr(x, "_mpc_", None) or getattr(x, "_mpf_", None) or repr(x)
    seen = {"text": str(x) if type(x).__repr__ is not object.__repr__ else ""}
    for name in (name for name in dir(x) if not name.startswith("_")):
        # Some parts have no meaning for some problems.
        with contextlib.suppress(medsym.InputError):
            if not callable(getattr(type(x), name, None)):
                seen[name] = contents(getattr(x, name))
            elif name in USES:
                seen[name] = contents(getattr(x, name)(*USES[name]))
    return seen


def copies(x):
    return pickle.loads(pickle.dumps(x)), copy.deepcopy(x), copy.copy(x)


def test_no_public_class_is_left_out(cases):
    public = (getattr(medsym, name) for name in medsym.__all__)
    classes = {x for x in public if inspect.isclass(x) and not issubclass(x, Exception)}
    assert len(classes) > 20
    assert classes - set(map(type, cases.values())) == set()


def test_copies_hold_the_same_before_and_after_use(cases):
    fresh = {name: copies(x) for name, x in cases.items()}
    for name, x in cases.items():
        expected = contents(x)
        for twin in (*fresh[name], *copies(x)):
            assert type(twin) is type(x), name
            assert contents(twin) == expected, name
            if isinstance(x, medsym.Enclosure | medsym.EnclosureArray | medsym.KrawczykProof):
                assert twin == x, name


def test_results_go_to_another_process_and_come_back(cases):
    # Each is unpickled there, and pickled again by a process that has solved nothing.
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        returned = dict(zip(cases, pool.map(copy.copy, cases.values()), strict=True))
    assert contents(returned) == contents(cases)


def test_errors_survive():
    for name in medsym.__all__:
        if inspect.isclass(kind := getattr(medsym, name)) and issubclass(kind, Exception):
            assert [(type(e), str(e)) for e in copies(kind("why"))] == [(kind, "why")] * 3


def test_numbers_keep_every_bit_at_a_lower_precision():
    with working_precision(300):
        ball, third = acb(1, 2) / 3, Context(300).mpf(1) / 3
    for matrix, number, infinite in copies((acb_mat([[ball]]), third, arb("-inf"))):
        assert matrix[0, 0].mid() == ball.mid()
        assert matrix[0, 0].contains(ball)
        assert matrix[0, 0].rad() < 1e-89
        assert (number / 7)._mpf_ == (third / 7)._mpf_
        assert infinite < 0
    assert copies(mpmath.matrix(0))[0].rows == 0
