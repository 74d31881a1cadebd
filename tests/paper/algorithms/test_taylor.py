import mpmath
import numpy as np
import pytest
from mpmath import mpf, sqrt

import medsym
from medsym import Ensemble, InputError

PAPER = medsym.load("paper")
NEAR_THE_BOUNDARY = Ensemble.from_gram([[5, 9, 2], [9, 22, 3], [2, 3, 1]])


@pytest.fixture(autouse=True)
def _precision():
    with mpmath.workdps(60):
        yield


def two_states(t):
    """P_s, w₁ and X₁₂ on the line from I/2 to [[3, i], [−i, 1]]/4, in closed form."""
    s = sqrt(1 - t * t / 4)
    success = (1 + s) / 2
    w = success / 2 * (1 + t / 2 / s)
    return success, w, 1j * t / 4 * sqrt(w * (success - w)) / success


def test_the_coefficients_are_those_of_the_closed_form():
    end = Ensemble.from_gram([[3, "i"], ["-i", 1]])
    series = medsym.taylor(end, 40, order=25, start="identity", steps=1).steps[0]
    for found, function in [
        (series.success_coefficients, lambda t: two_states(t)[0]),
        ([d[0, 0] for d in series.d_coefficients], lambda t: sqrt(two_states(t)[1])),
        ([d[1, 0] for d in series.d_coefficients], lambda t: two_states(t)[2].imag),
        ([X[0, 1] for X in series.X_coefficients], lambda t: two_states(t)[2]),
    ]:
        expected = mpmath.taylor(function, 0, 25)
        assert max(abs(a - b) for a, b in zip(found, expected, strict=True)) < 1e-40
    assert series.radius_estimate == pytest.approx(2**0.5, rel=0.03)


@pytest.mark.parametrize("t", [0, "1/3", 0.5, mpf(0.875), 1, "-0.1"])
def test_evaluation_anywhere_along_a_path(t):
    path = medsym.taylor(Ensemble.from_gram([[3, "i"], ["-i", 1]]), start="identity")
    assert len(path.steps) > 2
    point, (success, _, off_diagonal) = path.evaluate(t), two_states(mpmath.mpmathify(t))
    assert abs(point.success_probability - success) < 1e-30
    assert abs(point.X[0, 1] - off_diagonal) < 1e-30
    assert point.residual < 1e-30


def test_the_near_start_of_the_papers_example():
    path = medsym.taylor(PAPER, order=60, steps=1)
    root = mpmath.sqrtm(path.G0)
    assert path.start == "near"
    assert float(path.delta_norm) == pytest.approx(0.058777, abs=1e-6)
    assert [complex(root[i, i]) for i in range(5)] == pytest.approx([0.36821] * 5, abs=1e-5)
    assert complex(root[0, 1]) == pytest.approx(0.12368 - 0.011755j, abs=1e-5)
    assert path.steps[0].evaluate(0).residual < 1e-40
    assert path.steps[0].radius_estimate == pytest.approx(2.5677, rel=0.03)
    residuals = [float(path.steps[0].evaluate(1, order).residual) for order in range(10, 61, 10)]
    assert (np.diff(np.log10(residuals)) < -4).all()


def test_the_papers_step_count_from_the_identity():
    path = medsym.taylor(PAPER, start="identity", steps="paper")
    count = int(np.ceil(25 * np.linalg.norm(PAPER.approx_gram() - np.eye(5) / 5)))
    assert [float(series.center) for series in path.steps] == pytest.approx(
        np.arange(count) / count
    )
    assert {series.order for series in path.steps} == {10}
    assert path.history[0].iterations == count


def test_steps_stay_inside_the_radius_where_equal_ones_fail():
    truth = mpf("0.848315334748588500139416294039282401395528")
    by_radius = medsym.taylor(NEAR_THE_BOUNDARY, order=10, start="identity")
    equal = medsym.taylor(NEAR_THE_BOUNDARY, order=10, start="identity", steps="paper")
    assert (
        abs(by_radius.success_probability - truth)
        < 1e-9
        < 1e-5
        < abs(equal.success_probability - truth)
    )
    assert by_radius.steps[0].radius_estimate == pytest.approx(0.54766, rel=0.1)
    for series, following in zip(by_radius.steps, by_radius.steps[1:], strict=False):
        assert 0 < following.center - series.center <= series.radius_estimate / 2


def test_the_near_start_falls_back_when_it_is_not_positive():
    # G^½ is this matrix. With its diagonal evened out, the leading 2×2 block is indefinite.
    root = np.array([[10, 9, 0], [9, 10, 0], [0, 0, 1]])
    path = medsym.taylor(Ensemble.from_gram(root @ root), digits=10)
    assert (path.start, path.outcome) == ("identity", "optimum")
    assert mpmath.mnorm(path.G0 - mpmath.eye(3) / 3, "f") < 1e-15


def test_a_start_of_the_users_own():
    start, end = Ensemble.from_gram([[5, 3], [3, 5]]), Ensemble.from_gram([[5, 4], [4, 5]])
    path = medsym.taylor(end, start=start)
    assert abs(path.evaluate(0).success_probability - mpf("0.9")) < 1e-30
    assert abs(path.success_probability - mpf("0.8")) < 1e-30


def test_a_line_of_length_zero_has_no_singularity():
    (series,) = medsym.taylor(Ensemble.from_gram(np.eye(2)), start="identity").steps
    assert series.radius_estimate == mpmath.inf


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"order": 0}, "order is '0'"),
        ({"order": 1}, "Raise the order"),
        ({"digits": 5000}, '"auto"'),
        ({"start": "far"}, "unknown start"),
        ({"start": NEAR_THE_BOUNDARY}, "same size"),
        ({"steps": 0}, "steps is '0'"),
        ({"steps": "many"}, "unknown steps"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(InputError, match=message):
        medsym.taylor(PAPER, **arguments)


@pytest.mark.parametrize("arguments", [(1j,), ("soon",), (1, 4), (mpmath.nan,)])
def test_bad_points_of_evaluation(arguments):
    with pytest.raises(InputError):
        medsym.taylor(PAPER, order=3, steps=1).steps[0].evaluate(*arguments)
