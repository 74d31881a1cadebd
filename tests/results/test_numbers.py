"""Enclosures used as numbers, against exact fractions and mpmath at a far higher precision."""

import copy
import math
import operator
import pickle
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from flint import arb, fmpq
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from matplotlib.figure import Figure

import medsym
from medsym import ComplexEnclosure, Enclosure, UndecidedError
from medsym.results.enclosure import interval_of
from medsym.results.spelling import last_place

ARITHMETIC = (operator.add, operator.sub, operator.mul, operator.truediv)
ORDERS = (operator.lt, operator.le, operator.gt, operator.ge)


def around(x, below=Fraction(1, 10**40), above=Fraction(1, 10**40), digits=30):
    low, high = (fmpq(*Fraction(end).as_integer_ratio()) for end in (x - below, x + above))
    return Enclosure(low, high, last_place(low, digits))


def exactly(number):
    sign, mantissa, exponent, _ = number._mpf_
    return (-1) ** sign * int(mantissa) * Fraction(2) ** int(exponent)


def check(result, truth):
    """Every form of the result holds the truth, and every printed digit is right."""
    low, high = (Fraction(int(end.p), int(end.q)) for end in interval_of(result)[:2])
    ends = result.to_dict()
    assert low <= truth <= high
    assert exactly(result.lower) <= Fraction(ends["lower"]) <= low
    assert high <= Fraction(ends["upper"]) <= exactly(result.upper)
    if (text := str(result)).startswith("["):
        first, last = map(Fraction, text[1:-1].split(", "))
        assert first <= truth <= last
    elif text == "0":
        assert abs(truth) <= Fraction(1, 20)
    else:
        unit = Fraction(10) ** Decimal(text).as_tuple().exponent
        assert abs(Fraction(text) - truth) <= unit / 2


values = st.builds(
    lambda x, k: x * Fraction(10) ** k,
    st.fractions(-10, 10, max_denominator=10**6).filter(bool),
    st.integers(-30, 6),
)
# The exact number often lies at an end, where a wrong rounding would lose it.
margins = st.sampled_from([0, Fraction(1, 10**45), Fraction(1, 7**30), Fraction(1, 1000), 3])
enclosed = st.builds(
    lambda x, a, b, digits: (around(x, a * abs(x), b * abs(x), digits), x),
    *(values, margins, margins, st.integers(1, 40)),
)
plain = st.one_of(
    st.integers(-(10**30), 10**30),
    values,
    st.floats(-1e30, 1e30),
    st.floats(-10, 10, width=32).map(np.float32),
    st.decimals(-1000, 1000, places=25),
).map(lambda x: (x, Fraction(*x.as_integer_ratio())))


@settings(max_examples=80)
@given(enclosed, st.lists(st.tuples(st.sampled_from(ARITHMETIC), enclosed | plain, st.booleans())))
def test_arithmetic_rounds_outwards(start, steps):
    result, truth = start[0] * 1, start[1]
    for operation, (other, exact), is_left in steps[:6]:
        order = -1 if is_left else 1
        try:
            result = operation(*(result, other)[::order])
        except (UndecidedError, ZeroDivisionError):
            divisor = (result, other)[::order][1]
            assert 0 in divisor if isinstance(divisor, Enclosure) else divisor == 0
            return
        truth = operation(*(truth, exact)[::order])
        check(result, truth)
    check(abs(result), abs(truth))
    check(-result, -truth)


@given(enclosed, st.integers(-5, 9))
def test_whole_powers(pair, n):
    x, truth = pair
    assume(n >= 0 or 0 not in x)
    check(x**n, truth**n)


@given(values.map(abs), st.sampled_from(["sqrt", "log", "log2", "log10", "exp", "power"]))
def test_functions_keep_their_digits(x, name):
    assume(x != 1 and x < 100)
    p = around(x, 0, x / 10**45)
    result = p ** Fraction(-7, 3) if name == "power" else getattr(p, name)()
    with mpmath.workdps(300):
        y = mpmath.mpf(x.numerator) / x.denominator
        special = {"power": mpmath.cbrt(y) ** -7, "log2": mpmath.log(y, 2)}
        truth = exactly(special[name] if name in special else getattr(mpmath, name)(y))
    assert truth in result
    assert abs(Fraction(str(result)) - truth) <= abs(truth) / 10**29


def test_a_long_loop_keeps_short_ends():
    x, truth = around(Fraction(1, 3)), Fraction(1, 3)
    for k in range(1, 300):
        x, truth = (x + Fraction(1, k)) / 3, (truth + Fraction(1, k)) / 3
        assert interval_of(x).low.height_bits() < 4 * (200 + 2 * k)
    check(x, truth)
    for _ in range(40):
        x = x * x + Fraction(1, 5)
    assert interval_of(x).low.height_bits() < 5000


@given(enclosed, enclosed | plain, st.sampled_from(ORDERS))
def test_an_order_is_right_or_refused(first, second, order):
    (x, a), (y, b) = first, second
    try:
        answers = order(x, y), order(y, x)
    except UndecidedError:
        assert 0 in x - y
    else:
        assert answers == (order(a, b), order(b, a))


@given(st.tuples(*[values] * 4), st.sampled_from(ARITHMETIC))
def test_complex_arithmetic(parts, operation):
    a, b, c, d = parts
    z, w = (
        ComplexEnclosure(*(around(x, 0, abs(x) / 10**40) for x in pair))
        for pair in (parts[:2], parts[2:])
    )
    size = c * c + d * d
    truth = {
        operator.add: (a + c, b + d),
        operator.sub: (a - c, b - d),
        operator.mul: (a * c - b * d, a * d + b * c),
        operator.truediv: ((a * c + b * d) / size, (b * c - a * d) / size),
    }[operation]
    check(operation(z, w).real, truth[0])
    check(operation(z, w).imag, truth[1])
    check(abs(w) ** 2, size)
    check((w**-2).imag, -2 * c * d / size**2)
    check((z.real * 2j - z.conjugate()).imag, 2 * a + b)


@pytest.fixture(scope="module")
def p():
    """Two thirds."""
    return medsym.solve(medsym.load("trine"), 40).success_probability


@pytest.fixture(scope="module")
def zero():
    return medsym.solve(medsym.load("orthogonal-bell")).error_probability


def test_computed_enclosures_print_the_digits_that_are_left():
    third = around(Fraction(1, 3), digits=8)
    assert str(1 - third) == "0.66666667"
    assert str(third * 10**9) == "3.3333333e8"
    assert str(third - Fraction("0." + "3" * 35)) == "3.33e-36"
    assert str(third - third) == "0"
    assert str((third - third) * 10**50) == "[-2.0e10, 2.0e10]"
    assert f"{third - Fraction('0.' + '3' * 35):12.7e}" == "    3.33e-36"


@pytest.mark.parametrize(
    "question",
    [
        lambda p: p < Fraction(2, 3),
        lambda p: p >= Fraction(2, 3),
        lambda p: p == Fraction(2, 3),
        lambda p: p != Fraction(2, 3),
        lambda p: p > copy.copy(p),
        lambda p: np.float64(2) <= 3 * p,
        lambda p: 3 * p < np.array([1, 2]),
        lambda p: bool(3 * p - 2),
        lambda p: 1 / (3 * p - 2),
        lambda p: (3 * p - 2).sqrt(),
        lambda p: abs(3 * p - 2).log(),
        lambda p: round(p * Fraction(3, 8), 1),
        lambda p: math.floor(3 * p),
    ],
)
def test_what_is_not_proved_is_refused(p, question):
    with pytest.raises(UndecidedError, match="more digits"):
        question(p)


def test_what_is_proved_is_answered(p, zero):
    assert 0.5 < p < 1
    assert p > 2 / 3  # the float is the smaller
    assert p <= p < math.inf
    assert Decimal("1e-999999999") < p > mpmath.mpf("1e-99999999999")
    assert not any((p < math.nan, p >= math.nan, p == math.nan, p == 0.5, p == "p", zero))
    assert all((p, zero == 0, zero >= 0, 1 - zero == 1.0, zero + 1j == 1j))
    assert (round(p, 3), round(p), int(-p), math.floor(-p), math.ceil(p)) == (0.667, 1, 0, -1, 1)
    assert (round(1000 * p, -1), round(p, 10**9)) == (670, 2 / 3)
    assert Fraction(2, 3) in p
    assert 2 / 3 not in p
    assert Fraction(2, 3) + Fraction(3, 8) in p + mpmath.mpf(0.375)


def test_errors_name_their_cause(p, zero):
    for fault, kind, words in [
        (lambda: p / zero, ZeroDivisionError, "zero"),
        (lambda: (-p).sqrt(), ValueError, "negative"),
        (zero.log10, ValueError, "not positive"),
        (lambda: (p + 1) ** 10**12, OverflowError, "too large"),
        (lambda: p * 1j < 1, TypeError, "no order"),
        (lambda: medsym.Ensemble.from_states([[1], [1]], [p, 1]), ValueError, "Give its .value"),
        (lambda: medsym.Ensemble.from_states([[p * 1j]]), ValueError, "Give its .value"),
        (lambda: p + "1", TypeError, "unsupported"),
    ]:
        with pytest.raises(kind, match=words):
            fault()


def test_enclosures_stay_keys_and_members(p, zero):
    twin = pickle.loads(pickle.dumps(p))
    assert {p: "p", zero: "zero"}[twin] == "p"
    assert twin in [None, 0, zero, p]
    assert 1 - p == 1 - twin
    assert {0: "a", Fraction(1, 3): "b", 0.5 - 2j: "c"}.keys() == {
        zero,
        zero + Fraction(1, 3),
        zero + (0.5 - 2j),
    }
    coarse = medsym.solve(medsym.load("trine"), 5).success_probability
    with pytest.warns(UserWarning, match="cannot tell"):
        assert [coarse, p].index(p) == 1


def test_equal_ends_do_not_make_computed_numbers_equal():
    x = around(0)
    assert interval_of(x)[:2] == interval_of(-x)[:2]
    with pytest.warns(UserWarning, match="cannot tell"):
        assert x != -x


@pytest.mark.parametrize(
    ("specification", "text"),
    [(".1e", "0.0e+0"), (".3E", "0.000E+0"), (".2f", "0.00"), ("6.1%", "  0.0%"), (".3g", "0")],
)
def test_zero_is_formatted(zero, specification, text):
    assert format(zero, specification) == text


def test_numpy_and_matplotlib_take_the_value(p):
    assert np.isclose(p, 0.6666667)
    assert np.allclose([p, 1 - p], [2 / 3, 1 / 3], rtol=1e-15, atol=0)
    assert np.log10(p) == np.log10(2 / 3)
    assert np.array([p, p * 1j]).tolist() == [2 / 3, 2j / 3]
    assert (np.ones(2) * p).dtype == np.array([p]).dtype == float
    # Floats must not stand in for an enclosure among others.
    assert Fraction(1, 3) in (np.array([p + 1], dtype=object) - p - p)[0]
    assert Fraction(1, 3) in np.float64(1) - p
    axes = Figure().subplots()
    assert axes.semilogy([1, 2], [p, 1 - p])[0].get_xydata().tolist() == [[1, 2 / 3], [2, 1 / 3]]
    assert axes.bar([1], [p])[0].get_height() == 2 / 3


def test_pandas_keeps_enclosures_until_asked_for_floats(p):
    column = pytest.importorskip("pandas").Series([p, 1 - p])
    assert column.astype(float).tolist() == [2 / 3, 1 / 3]
    assert column.mean() == 0.5
    assert Fraction(-1, 3) in (column - p)[1]
    assert column.sort_values().index.tolist() == [1, 0]


def test_mpmath_and_flint_get_all_the_digits(p):
    with mpmath.workdps(60):
        assert abs(mpmath.mpf(p) * 3 - 2) < 1e-40
        assert abs(mpmath.mpc(p * 1j) * 3 - 2j) < 1e-40
    assert abs(exactly(mpmath.mpmathify(p)) * 3 - 2) < 1e-40
    for interval in (p.to_interval(), mpmath.iv.mpf(p), (p * 1j).to_interval().imag):
        low, high = (exactly(mpmath.mp.make_mpf(end)) for end in interval._mpi_)
        assert low < Fraction(2, 3) < high < low + Fraction(1, 10**40)
    for ball in (p.to_arb(), (p * 1j).to_acb().imag):
        assert abs(ball.mid().fmpq() - fmpq(2, 3)) <= ball.rad().fmpq() < fmpq(1, 10**40)
    assert Fraction(5, 3) + Fraction(1, 8) in p + arb(1, 0.25)


def test_arrays_satisfy_the_equation_that_defines_them():
    gram = [[Fraction(3, 4), Fraction(1, 4)], [Fraction(1, 4), Fraction(1, 4)]]
    solution = medsym.solve(medsym.Ensemble.from_gram(gram), 20)
    X, d = solution.X, solution.d
    residual = X @ X.conj().T - (d * gram).T * d
    assert all(0 in entry for row in residual for entry in row)
    assert (abs(residual) < 1e-20).all()
    assert 1 in sum(solution.q)
    assert 0 in d @ d - solution.success_probability
    assert (solution.q > 0.5).tolist() == [True, False]
    assert d == copy.deepcopy(d) != 2 * d
    assert {d: 1}[copy.deepcopy(d)] == 1
    # With NumPy on either side they are floats.
    for floats in (np.eye(2) @ X, X @ np.eye(2), X * np.float64(1), np.real(X)):
        assert np.array_equal(floats, X.to_numpy())


def test_a_closed_form_from_sympy_counts_at_its_exact_value():
    import sympy

    p = medsym.solve([[1, 0], [1, 1]], 40).success_probability
    exact, step = (2 + sympy.sqrt(2)) / 4, sympy.Rational(1, 10**35)
    assert exact in p
    assert exact + step not in p
    assert (p < exact + step, p > exact - step, p != exact + step) == (True, True, True)
    assert 0 in p - exact
    assert abs(p * sympy.I - exact * sympy.I) < 1e-39
    for undecidable in (lambda: p < exact, lambda: p == exact):
        with pytest.raises(medsym.UndecidedError):
            undecidable()
    with pytest.raises(medsym.InputError, match="cannot enclose"):
        assert p < sympy.zeta(3)


def test_numpy_takes_the_logarithm_of_an_error_too_small_for_a_float():
    error = medsym.solve({"family": "psk", "order": 2, "photons": 300}, 15).error_probability
    assert np.log(error) == pytest.approx(-1200 - np.log(4), 1e-14)
    assert np.sqrt(error) == pytest.approx(np.exp(-600) / 2, 1e-13, 0)


@pytest.mark.parametrize("name", ["pi", "e", "euler", "ln2", "degree"])
def test_a_constant_of_mpmath_is_not_rounded_to_a_float(name):
    constant, third = getattr(mpmath, name), around(Fraction(1, 3))
    product = third * constant
    with mpmath.workdps(80):
        assert +constant / 3 in product
        close = Fraction(mpmath.nstr(+constant, 60))
    assert product.upper - product.lower < 1e-29
    assert around(close + Fraction(1, 10**35)) > constant
    assert around(close - Fraction(1, 10**35)) < constant


def test_a_long_double_counts_at_its_binary_value_on_either_side():
    x = np.longdouble(1) / 3
    exact = Fraction(*x.as_integer_ratio())
    above = around(exact + Fraction(1, 10**35))
    assert (x < above, x > above, above > x) == (True, False, True)
    assert exact / 2 in x * around(Fraction(1, 2))


def test_an_unbounded_interval_has_no_order():
    with pytest.raises(TypeError, match="unbounded"):
        _ = around(Fraction(1, 3)) < mpmath.iv.mpf([0, "inf"])


def test_two_numbers_in_one_interval_are_not_proved_equal():
    a, b = (medsym.solve([[1, 0], [1, x]], 5).success_probability for x in (1, "1+1e-200"))
    with pytest.raises(UndecidedError):
        _ = a - b == 0
