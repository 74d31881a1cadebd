"""Names, paths and bare states in place of an Ensemble."""

import json

import mpmath
import numpy as np
import pytest

import medsym
from medsym import Ensemble, InputError
from medsym.cli.main import main
from medsym.inputs.sources import as_ensemble

STATES = [[1, 0], ["3/5", "4/5"]]
# Helstrom's (1 + √(1 − 4·0.09·0.36))/2, for the priors 0.9 and 0.1.
HELSTROM = "0.9664761516"


def test_solve_takes_states_a_path_a_document_and_an_ensemble(tmp_path):
    Ensemble.from_states(STATES, priors=[1, 2]).save(path := tmp_path / "two.json")
    for source in (STATES, path, str(path), {"states": STATES}, medsym.load(path)):
        assert str(medsym.solve(source, 10, priors=[9, 1]).success_probability) == HELSTROM


def test_a_name_is_looked_up_in_the_library():
    assert as_ensemble("paper").to_dict() == medsym.load("paper").to_dict()


@pytest.mark.parametrize(
    "matrix",
    [
        [[1, 0.5], [0.5, 1]],
        [["1/2", "i/4"], ["-i/4", "1/2"]],
        [["1/2", "i/4"], ["i/4", "1/2"]],
        [[0.9, 0], [0, 0.1]],
        np.array([[0.5, 0.201], [0.2, 0.5]]),
        np.array([[2, 1], [1, 2]]) * 1e-200,
        [["2e999", "1e999"], ["1e999", "2e999"]],
    ],
)
@pytest.mark.parametrize("priors", [None, [9, 1]])
def test_what_may_be_a_gram_matrix_is_not_taken_for_states(matrix, priors):
    with pytest.raises(InputError, match="from_gram"):
        as_ensemble(matrix, priors)


@pytest.mark.parametrize(
    "states",
    [np.eye(2), [[0, 1], [1, 0]], [[1, 1], [1, -1]], [[1, 0], [1, 1]], [[[2], [1]], [[1], [2]]]],
)
def test_other_square_arrays_are_states(states):
    assert as_ensemble(states).to_dict() == Ensemble.from_states(states).to_dict()


@pytest.mark.parametrize("source", [None, 3, [], [1, 2], [[1, 0], [1]], object(), np.zeros((0, 0))])
def test_what_is_no_source_is_refused(source):
    with pytest.raises(InputError):
        as_ensemble(source)


def test_priors_cannot_replace_those_in_a_gram_matrix():
    with pytest.raises(InputError, match="already holds the priors"):
        as_ensemble(Ensemble.from_gram([[2, 1], [1, 2]]), [9, 1])


@pytest.mark.parametrize(
    "build",
    [
        lambda **given: Ensemble.from_states(STATES, **given),
        lambda **given: Ensemble.from_overlaps([[1, 0.6], [0.6, 1]], **given),
        lambda **given: Ensemble.from_family("psk", order=2, photons=1, **given),
    ],
)
def test_priors_and_probs_mean_the_same(build):
    assert build(priors=[9, 1]).to_dict()["priors"] == build(probs=[9, 1]).to_dict()["priors"]
    with pytest.raises(InputError, match="Keep one"):
        build(priors=[9, 1], probs=[9, 1])


@pytest.mark.parametrize("level", ["10", "-3", "0", "2.5"])
def test_photons_in_decibels(level, capsys):
    main(["solve", "psk", "--order", "2", "--photons", f"{level}dB", "--digits", "30", "--json"])
    found = json.loads(capsys.readouterr().out)["error_probability"]["lower"]
    with mpmath.workdps(80):
        photons = 10 ** (mpmath.mpf(level) / 10)
        error = (1 - mpmath.sqrt(1 - mpmath.exp(-4 * photons))) / 2
        assert abs(mpmath.mpf(found) / error - 1) < 1e-29


def test_a_saved_ensemble_holds_the_formula_for_decibels():
    saved = Ensemble.from_family("psk", order=2, photons="-3 dB").to_dict()
    assert saved["photons"] == "10^(-0.3)"
    with pytest.raises(InputError):
        Ensemble({**saved, "photons": "-3dB"})


@pytest.mark.parametrize("photons", ["dB", "2i dB", "1e9dB", "1dBdB", "1)+(2dB"])
def test_bad_decibels_are_refused(photons):
    with pytest.raises(InputError, match="photons"):
        Ensemble.from_family("psk", order=2, photons=photons)


PURE_VERBS = {
    **{
        verb.__name__: verb
        for verb in (medsym.exact, medsym.theorems, medsym.krawczyk, medsym.pretty_good_measurement)
    },
    **{verb.__name__: verb for verb in (medsym.newton, medsym.barrier, medsym.R, medsym.R_inverse)},
    "taylor": lambda source: medsym.taylor(source, 10),
    "taylor's start": lambda source: medsym.taylor(STATES, 10, start=source),
    "radius": lambda source: medsym.radius("identity", source),
    "radius's start": lambda source: medsym.radius(source, STATES),
    "boundary": lambda source: medsym.approach_boundary("identity", source),
    "boundary's start": lambda source: medsym.approach_boundary(source, STATES, along="tangent"),
    "map": lambda source: medsym.radius_map(source, source),
}


@pytest.fixture
def mixed(tmp_path):
    Ensemble.from_states([[1, 0], np.eye(2) / 2]).save(path := tmp_path / "mixed.json")
    return path


@pytest.mark.parametrize("verb", PURE_VERBS)
def test_each_verb_for_pure_states_reads_a_path_and_refuses_mixed_ones(verb, mixed):
    for source in (mixed, str(mixed), Ensemble.from_family("psk", order=2, photons=1, noise=1)):
        with pytest.raises(InputError, match="pure states only"):
            PURE_VERBS[verb](source)


@pytest.mark.parametrize(
    "line",
    [
        "exact FILE",
        "theorems FILE",
        "theorems psk --order 2 --photons 1 --noise 1",
        "radius identity FILE",
        "radius FILE FILE",
        "boundary identity FILE",
        "map FILE FILE",
        "solve FILE --method newton",
    ],
)
def test_each_command_for_pure_states_refuses_mixed_ones(line, mixed, capsys):
    assert main([str(mixed) if word == "FILE" else word for word in line.split()]) == 2
    assert "pure states only" in capsys.readouterr().err


def test_other_verbs_take_states_and_paths(tmp_path):
    Ensemble.from_states(STATES).save(path := tmp_path / "two.json")
    assert float(medsym.newton(path).success_probability) == pytest.approx(0.9)
    assert float(medsym.taylor(STATES, 10, start=path).success_probability) == pytest.approx(0.9)
    assert medsym.estimate(path).success_probability == pytest.approx(0.9)
    assert medsym.exact(str(path)).to_dict() == medsym.exact(STATES).to_dict()


def test_new_priors_drop_the_notes_on_the_old_ones():
    ensemble = Ensemble.from_states([np.diag([2, 0]), np.diag([0, 3])])
    assert "taken as equal" in " ".join(ensemble.notes)
    assert "taken as equal" not in " ".join(as_ensemble(ensemble, [0.9, 0.1]).notes)
