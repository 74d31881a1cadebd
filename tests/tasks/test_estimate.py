from fractions import Fraction

import numpy as np
import pytest

import medsym
from medsym import InputError
from tests.planted import plant, to_mpmath


def floats(A):
    return np.array(to_mpmath(A).tolist(), dtype=complex)


def planted_in_floats(rng, size, spread):
    """G = CWC and its w, for sizes at which exact rationals are slow."""
    V = rng.normal(size=(2 * size, size)) + 1j * rng.normal(size=(2 * size, size))
    V /= np.linalg.norm(V, axis=0)
    log_d = rng.uniform(-spread / 2, 0, size)
    C = (V.conj().T @ V) * 10 ** -np.abs(log_d[:, None] - log_d)
    G = (C * 100**log_d) @ C
    return G, 100**log_d / np.trace(G).real


@pytest.mark.parametrize("seed", range(12))
def test_every_field_matches_a_planted_answer(seed):
    planted = plant(seed, 2 + seed % 9, spread=[0, 6, 30][seed % 3], real=seed % 2 == 0)
    result = medsym.estimate(floats(planted.G))
    assert result.success_probability == pytest.approx(float(sum(planted.w)), abs=1e-13)
    assert result.error_probability == pytest.approx(float(1 - sum(planted.w)), abs=1e-13)
    assert np.allclose(result.d**2, np.array(planted.w, dtype=float), 1e-9, 0)
    assert np.allclose(result.q, np.array(planted.q, dtype=float), 1e-9, 0)
    assert np.allclose(result.X, floats(planted.X), 0, 1e-12)


@pytest.mark.parametrize("spread", [0, 6, 30, 90])
@pytest.mark.parametrize("size", [20, 40, 140])
def test_any_priors_at_sizes_that_take_each_path(size, spread):
    G, w = planted_in_floats(np.random.default_rng(size), size, spread)
    result = medsym.estimate(G)
    assert result.success_probability == pytest.approx(w.sum(), abs=1e-13)
    assert np.allclose(result.d**2, w, 1e-8, 0)


@pytest.mark.parametrize("seed", range(40))
def test_hard_random_ensembles_match_the_certified_answer(seed):
    rng = np.random.default_rng(seed)
    size = int(rng.integers(2, 9))
    states = rng.normal(size=(size, size)) * np.logspace(0, -rng.uniform(0, 3), size)
    ensemble = medsym.Ensemble.from_states(states, rng.dirichlet([0.2] * size))
    certified = float(medsym.solve(ensemble, 16).success_probability)
    assert medsym.estimate(ensemble).success_probability == pytest.approx(certified, abs=1e-11)


@pytest.mark.parametrize(
    ("states", "priors", "success"),
    [
        ([[2, 0], [-1, 3**0.5], [-1, -(3**0.5)]], [0.4, 0.3, 0.3], 44 / 65),
        ([[1, 0], [0, 1], [1, 1], [1, -1]], None, 0.5),
        ([[1, 0], [1, 1], [0, 1]], [0.1, 0.6, 0.3], 0.7854101966249685),
        ([[1], [1], [1]], [1, 2, 2], 0.4),
    ],
)
def test_dependent_states_get_seven_digits(states, priors, success):
    result = medsym.estimate(medsym.Ensemble.from_states(states, priors))
    assert result.success_probability == pytest.approx(success, abs=1e-7)


def test_a_zero_prior_and_a_single_state():
    result = medsym.estimate([[0.5, 0, 0.3], [0, 0, 0], [0.3, 0, 0.5]])
    assert result.d**2 == pytest.approx([0.45, 0, 0.45], abs=1e-14)
    assert medsym.estimate([[7]]).success_probability == 1


def test_a_small_error_probability_keeps_its_digits():
    result = medsym.estimate([[1, 2e-9], [2e-9, 1]])
    assert result.error_probability == pytest.approx(1e-18, rel=1e-5, abs=0)


@pytest.mark.parametrize("scale", [1e-300, 1e300])
def test_the_scale_does_not_matter(scale):
    assert medsym.estimate(np.array([[5, 3], [3, 5]]) * scale).success_probability == pytest.approx(
        0.9
    )


@pytest.mark.parametrize(("size", "shape"), [(4, (3, 5)), (30, (80,)), (3, (0,))])
def test_a_stack_of_easy_and_hard_problems(size, shape):
    rng = np.random.default_rng(0)
    cases = [planted_in_floats(rng, size, [0, 2, 12][k % 3]) for k in range(np.prod(shape))]
    result = medsym.estimate(np.reshape([G for G, _ in cases], (*shape, size, size)))
    w = np.reshape([w for _, w in cases], (*shape, size))
    assert result.X.shape == (*shape, size, size)
    assert np.allclose(result.success_probability, w.sum(axis=-1), 0, 1e-13)
    assert np.allclose(result.d**2, w, 1e-8, 0)


INDEFINITE = [[1, -0.9, -0.9], [-0.9, 1, -0.9], [-0.9, -0.9, 1]]


@pytest.mark.parametrize(
    ("gram", "message"),
    [
        ([[1, 0.1], [0.2, 1]], r"gram\[0, 1\]: .*not Hermitian"),
        ([[1, 2], [2, 1]], r"gram\[0, 1\]: .*not positive"),
        (INDEFINITE, "gram: .*eigenvalue -0.8"),
        ([np.eye(3), INDEFINITE], r"gram\[1\]: .*not positive"),
        ([[1, 0], [0, np.nan]], r"gram\[1, 1\]: .*finite"),
        ([[1, 0], [0, -1]], "negative"),
        ([[0, 0], [0, 0]], "every prior is zero"),
        ([[1, 0], [0]], "equal length"),
        ([[1, 0, 0], [0, 1, 0]], "square"),
        ([[Fraction(1), "1/3"], ["1/3", 1]], "from_gram"),
    ],
)
def test_bad_matrices(gram, message):
    with pytest.raises(InputError, match=message):
        medsym.estimate(gram)


@pytest.mark.parametrize(("size", "spread"), [(3, 0), (20, 0), (20, 6), (40, 0), (90, 5)])
def test_well_conditioned_weights_are_sharp_without_damping(size, spread, monkeypatch):
    monkeypatch.setattr("medsym.tasks.estimate.maximise", None)
    G, w = planted_in_floats(np.random.default_rng(size), size, spread)
    result = medsym.estimate(G)
    assert result.success_probability == pytest.approx(w.sum(), abs=1e-14)
    assert np.allclose(result.d**2, w, 1e-11, 0)


def test_a_stack_may_mix_easy_and_hard_problems():
    overlaps = np.array([0, 1, 0.5, 1 - 1e-9, 0.99, 1e-9])
    p = np.array([0.5, 0.3, 1e-20, 0.1, 0.999, 1e-5])
    between = overlaps * np.sqrt(p * (1 - p))
    stack = np.array([[p, between], [between, 1 - p]]).transpose(2, 0, 1)
    helstrom = (1 + np.sqrt(1 - 4 * between**2)) / 2
    assert np.allclose(medsym.estimate(stack).success_probability, helstrom, 0, 1e-12)


def weakly_overlapping(rng, size, spread, real):
    """G = CWC, its w and its X, with the eigenvalues of C within about 0.5 of one."""
    A = rng.normal(size=(size, size)) + (0 if real else 1j * rng.normal(size=(size, size)))
    d = 10 ** rng.uniform(-spread / 2, 0, size)
    E = np.triu(A, 1) * np.minimum(d / d[:, None], d[:, None] / d) * 0.17 / size**0.5
    C = np.eye(size) + E + E.conj().T
    d /= np.linalg.norm(C * d)
    return (C * d**2) @ C, d**2, C * np.outer(d, d)


@pytest.mark.parametrize("real", [False, True])
@pytest.mark.parametrize(("size", "spread"), [(2, 0), (20, 0), (20, 9), (60, 0), (100, 6)])
def test_weak_overlaps_need_no_eigendecomposition(size, spread, real, monkeypatch):
    G, w, X = weakly_overlapping(np.random.default_rng(size), size, spread, real)
    monkeypatch.setattr(np.linalg, "eigh", None)
    result = medsym.estimate(G)
    assert result.success_probability == pytest.approx(w.sum(), abs=3e-15)
    assert np.allclose(result.d**2, w, 1e-13, 0)
    assert np.allclose(result.X, X, 0, 1e-13 * np.sqrt(np.outer(w, w)))
    assert np.iscomplexobj(result.X) != real


@pytest.mark.parametrize("size", [20, 60])
@pytest.mark.parametrize("overlap", [0.05, 0.1, 0.2, -0.0169])
def test_one_outlying_eigenvalue_does_not_mislead_the_sweeps(size, overlap):
    roots = (1 + (size - 1) * overlap) ** 0.5 + (size - 1) * (1 - overlap) ** 0.5
    result = medsym.estimate(np.where(np.eye(size), 1, overlap))
    assert result.success_probability == pytest.approx((roots / size) ** 2, abs=1e-14)
