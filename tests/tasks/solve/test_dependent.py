"""Dependent states, repeats and zero priors, against planted answers and closed forms."""

import json
import pickle
from fractions import Fraction

import mpmath
import numpy as np
import pytest

import medsym
from medsym import Ensemble
from medsym.cli.main import main
from tests.assertions import assert_encloses, assert_encloses_matrix
from tests.planted import plant_singular, to_mpf, to_mpmath

pytestmark = pytest.mark.usefixtures("precise")
TRINE = [[1, 0], ["-1/2", "sqrt(3)/2"], ["-1/2", "-sqrt(3)/2"]]


def solved(document, success, digits=30):
    solution = medsym.solve(Ensemble(document), digits)
    assert_encloses(solution.success_probability, success, digits)
    assert_encloses(solution.error_probability, 1 - success, digits)
    verification = medsym.verify(json.loads(json.dumps(solution.certificate())))
    assert verification.never_guessed == solution.never_guessed
    assert not verification.independent
    return solution


def assert_povm_achieves(solution, Psi, success):
    """Ψ has the weighted states as columns."""
    tolerance, povm = mpmath.mpf(10) ** (2 - solution.digits), solution.povm.to_mpmath()
    assert mpmath.mnorm(sum(povm[1:], povm[0]) - mpmath.eye(Psi.rows), 1) < tolerance
    achieved = sum((Psi[:, i].H * E * Psi[:, i])[0].real for i, E in enumerate(povm))
    assert abs(achieved - success) < tolerance
    for i, E in enumerate(povm):
        mpmath.cholesky((E + E.H) / 2 + tolerance * mpmath.eye(Psi.rows))
        assert (mpmath.mnorm(E, 1) == 0) == (i in solution.never_guessed)


SHAPES = [
    {"size": 3, "rank": 2},
    {"size": 7, "rank": 2},
    {"size": 6, "rank": 3, "idle": 2},
    {"size": 5, "rank": 3, "idle": 2, "real": True},
    {"size": 6, "rank": 3, "idle": 2, "ties": 1},
    {"size": 6, "rank": 3, "idle": 1, "spread": 30},
    {"size": 8, "rank": 2, "idle": 2, "spread": 30},
    {"size": 4, "rank": 2, "idle": 2, "ties": 2, "spread": 30},
]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("shape", SHAPES, ids=str)
def test_planted_singular_ensembles(shape, seed):
    planted = plant_singular(seed, **shape)
    kind = ("gram", "weighted_states", "states")[seed]
    success = to_mpf(sum(planted.w))
    solution = solved(planted.document(kind), success)
    assert solution.rank == shape["rank"]
    assert set(solution.never_guessed) >= set(range(shape.get("ties", 0), shape.get("idle", 0)))
    if kind != "gram":
        assert_povm_achieves(
            solution, to_mpmath(planted.Psi) / mpmath.sqrt(to_mpf(planted.trace)), success
        )


def test_the_dual_operator_is_the_unique_optimal_one():
    planted = plant_singular(4, 5, 2, idle=1)
    Q = to_mpmath(planted.Q)
    Z = medsym.solve(Ensemble(planted.document("weighted_states"))).Z
    assert_encloses_matrix(Z, Q * to_mpmath(planted.X) * Q.H, 30)


def helstrom(p, q, overlap_squared):
    p, q, overlap_squared = map(to_mpf, map(Fraction, (p, q, overlap_squared)))
    return (p + q + mpmath.sqrt((p + q) ** 2 - 4 * p * q * overlap_squared)) / 2


@pytest.mark.parametrize(
    ("document", "success", "never_guessed"),
    [
        ({"states": [[1, 0], [0, 1], [1, 1]], "priors": [1, 0, 1]}, ("1/2", "1/2", "1/2"), (1,)),
        ({"weighted_states": [[1, 0], [0, 0], ["3/5", "4/5"]]}, ("1/2", "1/2", "9/25"), (1,)),
        ({"gram": [[0, 0, 0], [0, 5, 3], [0, 3, 5]]}, ("1/2", "1/2", "9/25"), (0,)),
        (
            {"states": [[1, 0], [1, 1], ["2i", 0]], "priors": [2, 3, 5]},
            ("1/2", "3/10", "1/2"),
            (0,),
        ),
        ({"states": [[1, "sqrt(2)"], ["sqrt(2)", 2]], "priors": [1, 3]}, ("3/4", 0, 0), (0,)),
        (
            {"states": [[1], [1], [1]], "priors": [1, "1+1e-25", "1-1e-25"]},
            (Fraction(10**25 + 1, 3 * 10**25), 0, 0),
            (0, 2),
        ),
        (
            {"family": "psk", "order": 4, "photons": 0, "priors": [1, 2, 4, 3]},
            ("2/5", 0, 0),
            (0, 1, 3),
        ),
        (
            {"family": "change_point", "length": 2, "overlap": -1, "priors": [2, 1]},
            ("2/3", 0, 0),
            (1,),
        ),
    ],
)
def test_zero_priors_and_repeats_reduce_to_two_states(document, success, never_guessed):
    assert solved(document, helstrom(*success)).never_guessed == never_guessed


def test_repeats_in_an_ill_conditioned_family():
    amplitudes = [f"{k}/20" for k in range(10)]
    alone = medsym.solve(Ensemble.from_family("coherent", amplitudes=amplitudes), 50)
    document = {
        "family": "coherent",
        "amplitudes": [*amplitudes, "1/sqrt(25)"],
        "priors": [2] * 10 + [1],
    }
    assert solved(document, alone.success_probability.value * 20 / 21).never_guessed == (10,)


@pytest.mark.parametrize(
    ("document", "rank"),
    [
        ({"states": [[*state, 0, 0] for state in TRINE]}, 2),
        ({"family": "equiangular", "size": 6, "overlap": "-1/5"}, 5),
        ({"states": [[1, f"exp(2*pi*i*{k}/7)"] for k in range(7)]}, 2),
        ({"overlaps": [[f"cos(pi*({j}-{k})/4)" for j in range(4)] for k in range(4)]}, 2),
        (
            {
                "states": [
                    [1, 0, 0],
                    [0, 1, 0],
                    [0, 0, 1],
                    [1, 1, 1],
                    [1, -1, -1],
                    [-1, 1, -1],
                    [-1, -1, 1],
                ]
            },
            3,
        ),
    ],
)
def test_tight_frames_succeed_with_rank_over_size(document, rank):
    success = mpmath.mpf(rank) / len(Ensemble(document))
    solution = solved(document, success, 60)
    assert (solution.rank, solution.never_guessed, solution.independent) == (rank, (), False)
    assert not any("cannot be told" in note for note in solution.notes)
    assert_encloses(solution.pgm_success_probability, success, 60)


def test_the_pretty_good_measurement_of_unequal_priors():
    planted = plant_singular(1, 5, 3, idle=1)
    values, U = mpmath.eigh(to_mpmath(planted.G) / to_mpf(planted.trace))
    root = U * mpmath.diag([mpmath.sqrt(abs(value)) for value in values]) * U.H
    solution = medsym.solve(Ensemble(planted.document("gram")))
    assert_encloses(
        solution.pgm_success_probability, sum(root[i, i].real ** 2 for i in range(5)), 30
    )


def test_a_rank_that_cannot_be_proved_is_not_needed():
    angles = ("1", "1+2*pi/3", "1-2*pi/3")
    states = [[f"cos({a})*cos(1)", f"sin({a})", f"cos({a})*sin(1)"] for a in angles]
    solution = solved({"states": states}, mpmath.mpf(2) / 3)
    assert "cannot be told from linearly dependent" in solution.notes[-1]
    assert_encloses(solution.pgm_success_probability, mpmath.mpf(2) / 3, 30)


def test_rounded_symmetric_states_are_solved_as_typed():
    """Rounding breaks the ties between optimal measurements, at the sixteenth digit."""
    angles = np.pi * np.arange(8) / 8
    states = np.column_stack([np.cos(angles), np.sin(angles)])
    solution = medsym.solve(Ensemble.from_states(states, [1 + k * 1e-15 for k in range(8)]))
    Psi = mpmath.matrix(
        [[mpmath.mpf(x) for x in row] for row in solution.ensemble.to_dict()["states"]]
    ).T
    priors = [mpmath.mpf(p) for p in solution.ensemble.to_dict()["priors"]]
    Psi *= mpmath.diag(
        [mpmath.sqrt(p / sum(priors)) / mpmath.norm(Psi[:, i]) for i, p in enumerate(priors)]
    )
    assert 0 < solution.success_probability.lower - 0.25 < 1e-14
    assert len(solution.never_guessed) >= 5
    assert_povm_achieves(solution, Psi, solution.success_probability.value)


@pytest.mark.parametrize(
    "document",
    [
        {"states": [[1, "i"]]},
        {"states": [[1, 1, 0], [1, 0, 0], [1, -1, 0]], "priors": [1, 0, 2]},
        {"states": [[1], [1]], "priors": [0, 1]},
    ],
)
def test_certain_success_is_exact(document):
    solution = medsym.solve(Ensemble(document))
    assert solution.error_probability.to_dict() == {"value": "0", "lower": "0", "upper": "0"}
    medsym.verify(solution.certificate())
    povm = solution.povm.to_numpy()
    assert np.allclose(povm.sum(axis=0), np.eye(len(povm[0])), atol=1e-15)
    last = np.array(
        [complex(z.replace("i", "j")) for z in solution.ensemble.to_dict()["states"][-1]]
    )
    assert np.allclose(povm[-1] @ last, last, atol=1e-15)


def test_a_tiny_error_probability_keeps_its_digits():
    document = {"states": [[1, 0], [0, 1], [1, 1]], "priors": [1, 1, "1e-70"]}
    assert solved(document, 2 / (2 + mpmath.mpf("1e-70"))).never_guessed == (2,)


def test_coefficients_stand_in_for_a_povm_without_coordinates():
    planted = plant_singular(5, 5, 3, idle=1)
    solution = medsym.solve(Ensemble(planted.document("gram")))
    with pytest.warns(UserWarning, match="not orthonormal"):
        G, povm = to_mpmath(planted.G) / to_mpf(planted.trace), solution.povm.to_mpmath()
    assert mpmath.mnorm(G * sum(povm[1:], povm[0]) * G - G, 1) < 1e-28
    assert abs(sum((G * E * G)[i, i] for i, E in enumerate(povm)) - to_mpf(sum(planted.w))) < 1e-28
    assert solution.Z is None


def test_what_is_not_defined_is_left_out(tmp_path, capsys):
    ensemble = Ensemble.from_states([[1, 0], [1, 1], [0, 1]], [1, 6, 3], labels=["H", "D", "V"])
    solution = medsym.solve(ensemble)
    assert [solution.X, solution.d, solution.q, solution.dual_vectors, solution.residual_bound] == [
        None
    ] * 5
    assert pickle.loads(pickle.dumps(solution)).to_dict() == solution.to_dict()
    ensemble.save(path := str(tmp_path / "three.json"))
    assert main(["solve", path, "--json", "--certificate", str(tmp_path / "c.json")]) == 0
    document = json.loads(capsys.readouterr().out)
    assert not {"X", "d", "q", "residual_bound"} & set(document)
    assert (document["never_guessed"], document["measurement"][0]) == ([0], ["0", "0"])
    assert main(["solve", path]) == main(["verify", str(tmp_path / "c.json")]) == 0
    out = capsys.readouterr().out
    for phrase in ("need not be unique", "never guesses  H\n", "never guessed: state 1\n"):
        assert phrase in out


@pytest.mark.parametrize(
    "work",
    [
        medsym.theorems,
        medsym.R,
        medsym.R_inverse,
        medsym.newton,
        medsym.taylor,
        medsym.krawczyk,
        lambda e: medsym.solve(e, method="barrier"),
    ],
)
def test_the_papers_tools_need_independent_states(work):
    with pytest.raises(medsym.InputError, match=r"linearly dependent.*rank 2"):
        work(Ensemble.from_states(TRINE))


@pytest.mark.parametrize(
    "gram",
    [
        [[1, 1, 0], [1, "1-1e-90", 0], [0, 0, 1]],
        [[1, 1, 1], [1, 1, "1+1e-90"], [1, "1+1e-90", 1]],
        [[1, "sqrt(2)"], ["sqrt(2)", "2-1e-90"]],
        [[1, 0, 1], [0, 1, 1], [1, 1, "2-1e-80"]],
    ],
)
def test_a_barely_indefinite_matrix_is_refused(gram):
    with pytest.raises(medsym.InputError, match="not positive semidefinite"):
        medsym.solve(Ensemble.from_gram(gram))


def test_a_singular_matrix_of_transcendental_numbers_is_undecided():
    with pytest.raises(medsym.UndecidedError, match="Give the states instead"):
        medsym.solve(Ensemble.from_gram([[1, "exp(1)"], ["exp(1)", "exp(2)"]]))
