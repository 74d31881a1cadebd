"""The second checker's balls hold what mpmath computes, and are narrow."""

import random
from fractions import Fraction

import mpmath
import pytest

from medsym.standalone import check

FUNCTIONS = {name: getattr(mpmath, name) for name in ("sqrt", "exp", "log", "sin", "cos")}
pytestmark = pytest.mark.usefixtures("precise")


@pytest.fixture(autouse=True, params=[256, 1500])
def bits(request, monkeypatch):
    monkeypatch.setattr(check, "BITS", request.param)
    monkeypatch.setattr(check, "SPENT", 0)


def holds(ball, value):
    # mpmath's own error is far below the hundredth of a unit that it is allowed.
    return abs(mpmath.mpc(ball.re, ball.im) - value * 2**check.BITS) - ball.radius <= 0.01


def assert_encloses(text, value):
    ball = check.number(text).ball()
    assert holds(ball, value), text
    assert ball.radius < max(1, abs(value)) * 2 ** (check.BITS // 2), text


def arguments(seed, count=25):
    rng = random.Random(seed)
    for _ in range(count):
        scale = Fraction(10) ** rng.randint(-9, -2)
        a, b = (scale * rng.randint(-5000, 5000) for _ in range(2))
        b *= rng.random() < 0.6
        yield (
            f"({a}+({b})*i)",
            mpmath.mpc(*(mpmath.mpf(x.numerator) / x.denominator for x in (a, b))),
        )


@pytest.mark.parametrize("name", FUNCTIONS)
def test_functions(name):
    for text, x in arguments(name):
        assert_encloses(f"{name}{text}", FUNCTIONS[name](x))


def test_powers():
    for (base, x), (exponent, y) in zip(arguments(1), arguments(2), strict=True):
        assert_encloses(f"{base}^({exponent}/20)", x ** (y / 20))
        assert_encloses(f"(pi*{base})^(-2/3)", (mpmath.pi * x) ** (mpmath.mpf(-2) / 3))
        assert_encloses(f"{base}**5", x**5)


def test_constants_and_precedence():
    pi, two = mpmath.pi, mpmath.mpf(2)
    for text, value in {
        "pi": pi,
        "-2^2 + 2^-1 - 2^3^2": -4 + 1 / two - 512,
        "1/2/4*3 - -.5e1 i": 3 / two**3 + 5j,
        "log(-1) + sqrt(-4)": (pi + 2) * 1j,
        "log(-1-1e-30i)": mpmath.log(mpmath.mpc(-1, -mpmath.mpf("1e-30"))),
        "exp(-1e9) + 0^0 + exp(100)": 1 + mpmath.exp(100),
        "sin(1e6)": mpmath.sin(10**6),
    }.items():
        assert_encloses(text, value)


def test_wide_balls_hold_the_image_of_their_edge():
    rng, one = random.Random(0), 2**check.BITS
    for _ in range(40):
        x = check.Ball(rng.randint(one, 3 * one), rng.randint(-one, one), one >> 60)
        y = check.Ball(rng.randint(one // 9, one), 0, one >> rng.choice([4, 60]))
        a = (mpmath.mpc(x.re, x.im) + x.radius * mpmath.expj(rng.uniform(0, 7))) / one
        b = mpmath.mpf(rng.choice([y.lower, y.upper])) / one
        assert holds(x * y, a * b)
        assert holds(x * x, a * a)
        assert holds(x / y, a / b)
        assert holds(x.exp(), mpmath.exp(a))
        assert holds(x.log(), mpmath.log(a))
        assert holds(y.sqrt(), mpmath.sqrt(b))


@pytest.mark.parametrize(
    "text",
    [
        "sqrt(2) - 665857/470832",
        "sqrt(1e40+1) - 1e20",
        "(sqrt(2)-1)^60",
        "cos(pi/1000)^2 - 1",
        "(1+exp(6*pi*i/7))^40",
        "2^(1/3) - 1.2599210498948731647672106",
    ],
)
def test_a_number_that_is_not_zero_is_above_its_separation_bound(text, monkeypatch):
    monkeypatch.setattr(check, "BITS", 1500)
    x = check.number(text)
    assert not x.vanishes()
    assert max(abs(x.ball().re), abs(x.ball().im)) << check.separation([x], 1) > 1 << check.BITS
