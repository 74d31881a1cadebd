"""The estimators, on functions whose singularities are known."""

import mpmath
import pytest
from mpmath import binomial, mpc, mpf

import medsym

COUNT = 120


@pytest.fixture(autouse=True)
def _precision():
    with mpmath.workdps(100):
        yield


def branch(location, exponent, count=COUNT):
    """(1 − t/location)^exponent, plus its conjugate if the location is complex."""
    return [
        (binomial(exponent, k) * (-1 / mpmath.mpmathify(location)) ** k).real for k in range(count)
    ]


def product(a, b):
    return [mpmath.fdot(a[: k + 1], b[k::-1]) for k in range(len(a))]


def plus(a, b):
    return [x + y for x, y in zip(a, b, strict=True)]


def by_method(coefficients):
    return {estimate.method: estimate for estimate in medsym.estimate_radius(coefficients, 90)}


def assert_honest(estimates, radius):
    assert all(abs(e.radius - radius) <= e.error for e in estimates.values())


@pytest.mark.parametrize("location", [2, mpf("-0.001"), mpf("1e-40")])
@pytest.mark.parametrize("exponent", [0.5, -1.5, mpf(1) / 3])
def test_one_real_singularity(location, exponent):
    background = [(1 / mpf(location)) ** k / mpmath.factorial(k) for k in range(COUNT)]
    estimates = by_method(product(branch(location, exponent), background))
    assert_honest(estimates, abs(location))
    accuracy = {
        "root": 1e-3,
        "ratio": 0.03,
        "domb_sykes": 1e-12,
        "mercer_roberts": 2e-3,
        "hermite_pade": 1e-25,
    }
    for method, tolerance in accuracy.items():
        assert abs(estimates[method].location / location - 1) < tolerance
        assert abs(estimates[method].exponent - exponent) < max(0.2 * (tolerance > 1e-9), 1e-6)


def test_a_logarithm():
    estimates = by_method([0] + [mpf(3) ** -k / k for k in range(1, COUNT)])
    assert abs(estimates["hermite_pade"].location - 3) < 1e-25
    assert abs(estimates["domb_sykes"].exponent) < 1e-9


@pytest.mark.parametrize("location", [mpc(1, 2), mpc(-0.3, 0.1)])
def test_a_conjugate_pair(location):
    estimates = by_method(plus(branch(location, 0.5), branch(7, 0.5)))
    assert_honest(estimates, abs(location))
    assert abs(estimates["mercer_roberts"].location / location - 1) < 2e-3
    assert abs(estimates["mercer_roberts"].exponent - 0.5) < 0.1
    assert abs(estimates["hermite_pade"].location - location) < 1e-15
    assert estimates["root"].location is None
    assert "domb_sykes" not in estimates


@pytest.mark.parametrize(
    ("stride", "offset", "noise"), [(2, 0, 0), (2, 1, 0), (2, 0, 1e-95), (3, 0, 0)]
)
def test_a_series_in_a_power_of_t(stride, offset, noise):
    a = [noise * 2.0**-k for k in range(COUNT)]
    a[offset::stride] = branch(2**stride, 0.5, COUNT // stride)
    estimates = by_method(a)
    assert len(estimates) == 5
    assert_honest(estimates, 2)
    assert abs(estimates["domb_sykes"].radius - 2) < 1e-9


@pytest.mark.parametrize("a", [[1, 2, 3] + [0] * 20, [0] * 20])
def test_a_series_that_terminates(a):
    assert {estimate.radius for estimate in by_method(a).values()} == {mpmath.inf}


@pytest.mark.parametrize("other", [mpf("-1.001"), mpf("1.05"), mpf("1.01"), mpc(0.6, 0.802)])
def test_two_singularities_at_nearly_one_distance(other):
    estimates = medsym.estimate_radius(plus(branch(1, 0.5), branch(other, 0.5)), 90)
    assert estimates[0].method == "hermite_pade"
    assert abs(estimates[0].location - 1) <= estimates[0].error < 1e-4


@pytest.mark.parametrize(
    ("a", "message"), [([1, 2], "at least 12"), ([1j] * 20, "complex"), ("123", "expected a list")]
)
def test_bad_coefficients(a, message):
    with pytest.raises(medsym.InputError, match=message):
        medsym.estimate_radius(a)


def cubic_root(shift, count=COUNT):
    """The root of u³ = 1 + t·(shift + 3u) with u(0) = 1, by its recurrence."""
    u, square = [mpf(1)], [mpf(1)]
    for k in range(1, count):
        inner = mpmath.fdot(u[1:], u[:0:-1])
        known = inner + mpmath.fdot(u[1:], square[:0:-1])
        u.append((3 * u[-1] + shift * (k == 1) - known) / 3)
        square.append(2 * u[-1] + inner)
    return u


@pytest.mark.parametrize("shift", [-0.3, -1e-3, -1e-9])
def test_a_nearer_branch_point_of_another_sheet_is_passed_over(shift):
    """The discriminant's nearest root is real, and only the other two u meet there."""
    real, *pair = sorted(mpmath.polyroots([4, -(mpf(shift) ** 2), -2 * shift, -1]), key=abs)
    assert real.imag == 0
    best = medsym.estimate_radius(cubic_root(shift), 90)[0]
    assert best.method == "hermite_pade"
    assert abs(best.radius - abs(pair[0])) <= best.error < 1e-20
    assert not best.contradicts


def test_methods_that_contradict_each_other_say_so():
    """A faint singularity in front of a strong one, which alone shapes these terms."""
    faint = [c * mpf("1e-9") for c in branch(mpf("-0.95"), 0.5)]
    estimates = by_method(plus(branch(1, 0.5), faint))
    assert abs(estimates["hermite_pade"].radius - mpf("0.95")) < 1e-20
    assert "root" in estimates["hermite_pade"].contradicts
    assert estimates["root"].contradicts == ("hermite_pade",)
    assert "contradicts hermite_pade" in repr(estimates["root"])
