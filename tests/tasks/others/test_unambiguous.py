"""Unambiguous discrimination, against closed forms and planted optima."""

import copy
import pickle
from dataclasses import replace
from fractions import Fraction

import mpmath
import numpy as np
import pytest

import medsym
from medsym import CertificateError, Ensemble, InputError, UndecidedError
from medsym.search.unambiguous.optimum import KernelRoute
from tests.assertions import assert_encloses

pytestmark = pytest.mark.usefixtures("precise")

PARTLY_DEPENDENT = {"states": [[1, 0, 0], ["cos(1)", "sin(1)", 0], [0, 1, 0], [1, 1, 1]]}
OVERLAPPING = {"density_matrices": [np.diag(p).tolist() for p in ([1, 2, 0], [0, 1, 3])]}


def solved(document, digits=30, **options):
    solution = medsym.unambiguous(Ensemble(document), digits, **options)
    assert list(medsym.verify(solution.certificate()).claims) == ["value"]
    return solution


def spelled(A):
    return [[f"{z.real:.0f}+{z.imag:.0f}i" for z in row] for row in A.astype(complex)]


def whole(rng, *shape):
    return rng.integers(-3, 4, shape) + 1j * rng.integers(-3, 4, shape)


@pytest.mark.parametrize(
    ("document", "value"),
    [
        ({"states": [[1, 0], [1, "i"]]}, lambda: 1 - mpmath.sqrt(0.5)),
        ({"states": [[1, 0], [1, 1]], "priors": [2, 3]}, lambda: 1 - mpmath.sqrt(12) / 5),
        ({"overlaps": [[1, "0.6"], ["0.6", 1]], "priors": [9, 1]}, lambda: "0.576"),
        # The rarer state is on the verge of being named.
        ({"overlaps": [[1, "1/2"], ["1/2", 1]], "priors": [4, 1]}, lambda: "0.6"),
        ({"family": "psk", "order": 2, "photons": 30}, lambda: 1 - mpmath.exp(-60)),
        ({"family": "equiangular", "size": 5, "overlap": "1-1e-200"}, lambda: "1e-200"),
        ({"family": "equiangular", "size": 5, "overlap": "-0.2"}, lambda: "0.2"),
        ({"family": "coherent", "amplitudes": [0, 0, 1]}, lambda: (1 - mpmath.exp(-1)) / 3),
        ({"gram": [[2, 0, 1], [0, 0, 0], [1, 0, 2]]}, lambda: "0.5"),
        ({"weighted_states": [[4, 3], [0, 0], [4, -3]]}, lambda: "0.72"),
        ({"states": [[1, 0], [0, 1], [3, 4]], "priors": [1, 0, 1]}, lambda: "0.4"),
        (PARTLY_DEPENDENT, lambda: mpmath.mpf(1) / 12),
        (OVERLAPPING, lambda: mpmath.mpf(13) / 24),
        ({"density_matrices": [[[1, 0], [0, 1]], [[1, 1], [1, 1]]]}, lambda: "0.25"),
        (
            {"density_matrices": [[[1, 0], [0, "1e-99"]], [[1, 0], [0, 0]]]},
            lambda: 1 / (2 + 2 * mpmath.mpf(10) ** 99),
        ),
    ],
)
def test_closed_forms(document, value):
    truth, solution = mpmath.mpf(value()), solved(document)
    assert_encloses(solution.value, truth, 30)
    assert solution.sign == "positive"
    estimate = medsym.estimate(Ensemble(document), task="unambiguous")
    assert estimate.value == pytest.approx(float(truth), rel=1e-8, abs=0)


@pytest.mark.parametrize(("order", "photons", "digits"), [(3, "1", 200), (16, "0.1", 30)])
def test_symmetric_states_give_the_least_eigenvalue(order, photons, digits):
    N = mpmath.mpf(photons)
    terms = [mpmath.exp(-N) * N**k / mpmath.factorial(k) for k in range(300)]
    least = order * min(sum(terms[k::order]) for k in range(order))
    solution = solved({"family": "psk", "order": order, "photons": photons}, digits)
    assert_encloses(solution.value, least, digits)


@pytest.mark.parametrize("seed", range(4))
def test_a_planted_optimum_with_idle_states(seed):
    """G − diag x kills the all-ones y but for phases, so Y = yy† proves the value Σx."""
    rng, size = np.random.default_rng(seed), 6
    y, x = 1j ** rng.integers(4, size=size), rng.integers(1, 9, size)
    y[0], x[0] = 2, 0
    B = whole(rng, size, size)
    B = B * np.vdot(y, y) - np.outer(y, y.conj() @ B)
    G = B @ B.conj().T + np.diag(x)
    solution = solved({"gram": spelled(G)})
    assert_encloses(solution.value, mpmath.mpf(int(x.sum())) / int(G.trace().real), 30)
    assert not np.array(solution.povm[0], complex).any()


def test_mixed_states_that_split_into_pairs_of_pure_ones():
    """Two planes, with the overlaps 3/5 and 5/13, seen in a basis that hides them."""
    turn = np.array([[1, 1j, 1, 1j], [1, -1j, 1, -1j], [1, 1j, -1, -1j], [1, -1j, -1, 1j]])
    first, second = [[65, 0, 0, 0], [0, 0, 65, 0]], [[39, 52, 0, 0], [0, 0, 25, 60]]
    factors = [turn @ np.transpose(rows) for rows in (first, second)]
    solution = solved({"density_matrices": [spelled(A @ A.conj().T) for A in factors]})
    assert_encloses(solution.value, 1 - (mpmath.mpf(3) / 5 + mpmath.mpf(5) / 13) / 2, 30)


@pytest.mark.parametrize("ranks", [(1, 1, 1), (2, 2), (3, 2), (2, 1, 1)])
def test_the_measurement_is_never_wrong(ranks):
    rng = np.random.default_rng(len(ranks))
    factors = [whole(rng, 4, rank) for rank in ranks]
    matrices = [A @ A.conj().T for A in factors]
    document = {"density_matrices": list(map(spelled, matrices))}
    if max(ranks) == 1:
        document = {"states": spelled(np.hstack(factors).T)}
    solution = solved(document)
    povm = np.array(pickle.loads(pickle.dumps(solution)).povm, complex)
    table = np.array([[np.trace(A @ E).real / A.trace().real for E in povm] for A in matrices])
    named = table[:, :-1]
    assert np.allclose(povm.sum(axis=0), np.eye(4))
    assert np.linalg.eigvalsh(povm).min() > -1e-14
    assert np.abs(named - np.diag(named.diagonal())).max() < 1e-14
    assert named.diagonal().mean() == pytest.approx(float(solution.value), abs=1e-14)


def test_beside_toqito():
    from toqito.state_opt import state_distinguishability

    vectors = np.random.default_rng(0).normal(size=(6, 7))
    vectors /= np.linalg.norm(vectors, axis=1)[:, None]
    theirs = state_distinguishability(list(vectors), strategy="unambiguous")[0]
    assert float(medsym.unambiguous(vectors).value) == pytest.approx(theirs, abs=1e-6)


@pytest.mark.parametrize(
    ("document", "value"),
    [
        ({"states": [[2, 0], [-1, "sqrt(3)"], [-1, "-sqrt(3)"]]}, 0),
        ({"family": "equiangular", "size": 4, "overlap": "-1/3"}, 0),
        ({"density_matrices": [[[0.85, 0], [0, 0.15]], [[0.15, 0], [0, 0.85]]]}, 0),
        ({"family": "psk", "order": 4, "photons": 9, "noise": "1e-9"}, 0),
        ({"family": "psk", "order": 2, "photons": 1, "noise": 1, "priors": [1, 0]}, 1),
        ({"states": [[1, 2], [2, -1]]}, 1),
    ],
)
def test_exact_values(document, value):
    solution = solved(document)
    assert solution.value.lower == solution.value.upper == value
    assert np.array(solution.povm[-1], complex).trace() > 1 or value == 1
    assert (solution.sign == "zero") == (value == 0)


def test_a_rank_that_cannot_be_proved_is_not_guessed():
    rows = [[1, 1, 1], ["cos(1)", "sin(1)", 0], ["1+cos(1)", "1+sin(1)", 1]]
    with pytest.raises(UndecidedError, match="depends on the exact rank"):
        medsym.unambiguous(rows)


def test_a_rank_in_doubt_is_named_with_the_other_value():
    nearly_pure = [
        [["1", "0"], ["0", "1.2345e-17"]],
        [["0.5", "0.5"], ["0.5", "0.50000000000000011"]],
    ]
    solution = solved({"density_matrices": nearly_pure})
    assert solution.sign == "zero"
    assert "state 2 has rank 2, but 1 to within its rounding" in solution.notes[-1]
    assert "an estimated 0.2929." in solution.notes[-1]
    rows = [[1, 0, 0], [1, 0, 1.2345678901234567e-17], [1, 1, 1]]
    solution = solved({"states": rows})
    assert "span 3 dimensions, but 2 to within" in solution.notes[-1]
    assert "an estimated 0.2222." in solution.notes[-1]
    clear = Ensemble.random(4)
    assert medsym.unambiguous(clear).notes == clear.notes


@pytest.mark.parametrize("document", [PARTLY_DEPENDENT, OVERLAPPING, {"states": [[1, 0], [1, 1]]}])
def test_what_is_slightly_false_is_rejected(document):
    true = solved(document).certificate()
    ends = [Fraction(x) for x in true["claims"]["value"].values()]
    for shift in (ends[1] - ends[0], ends[0] - ends[1]):
        moved = {"lower": str(ends[0] + shift), "upper": str(ends[1] + shift)}
        with pytest.raises(CertificateError, match="is false"):
            medsym.verify(true | {"claims": {"value": moved}})
    loose = true | {"claims": {"value": {"lower": "0", "upper": "1"}}}
    for key, factor, fault in [("M", "(1+1e-35)", "leaves of the"), ("Z", "(1-1e-35)", "Z minus")]:
        false = copy.deepcopy(loose)
        for row in false["witness"]["M"] if key == "M" else false["witness"]["Z"][0]:
            row[:] = [f"({entry})*{factor}" for entry in row]
        with pytest.raises(CertificateError, match=fault):
            medsym.verify(false)


def test_kernels_must_be_exact():
    true = solved({"states": [[1, 0], [1, 0], [0, 1]]}).certificate()
    for rows in ([[1, 0], [1, "1e-60"], [0, 1]], [[1, "1e-60"], [1, 0], [0, 1]]):
        with pytest.raises(CertificateError, match="not proved to span"):
            medsym.verify(true | {"problem": {"states": rows}})
    zero = solved({"states": [[1, 0, 0], [0, 1, 0], [1, 1, 0]]}).certificate()
    with pytest.raises(CertificateError, match="not proved to span"):
        medsym.verify(zero | {"problem": {"states": [[1, 0, 0], [0, 1, 0], [1, 1, "1e-60"]]}})
    with pytest.raises(CertificateError, match="independent"):
        medsym.verify(zero | {"problem": {"states": [[1, 0, 0], [0, 1, 0], [0, 1, 0]]}})
    bare = {key: true["witness"][key] for key in ("ranks", "spans")}
    with pytest.raises(CertificateError, match="needs Z and M"):
        medsym.verify(true | {"witness": bare, "claims": zero["claims"]})
    with pytest.raises(InputError, match="ranks"):
        medsym.verify(zero | {"witness": {}})


def test_noise_that_is_zero_in_disguise_proves_nothing():
    true = solved({"family": "psk", "order": 2, "photons": 1, "noise": 1}).certificate()
    true["problem"]["noise"] = "sqrt(2)^2-2"
    with pytest.raises((CertificateError, InputError)):
        medsym.verify(true)


def test_a_povm_that_falls_short_is_not_returned_for_orthogonal_states(monkeypatch):
    """Their value is known to be one, which says nothing of the POVM that was found."""
    found = KernelRoute.candidate

    def halved(route, bits):
        witness = found(route, bits)
        return replace(witness, M=replace(witness.M, denominator=2 * witness.M.denominator))

    assert medsym.unambiguous([[1, 1], [1, -1]], 10).value == 1
    monkeypatch.setattr(KernelRoute, "candidate", halved)
    with pytest.raises(UndecidedError, match="too wide"):
        medsym.unambiguous([[1, 1], [1, -1]], 10, max_working_digits=60)
