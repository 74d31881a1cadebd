import math

import pytest

from medsym.arithmetic.formulas import _Parser
from medsym.arithmetic.separation import separation_bits
from medsym.arithmetic.tokens import tokenise
from medsym.arithmetic.zero_test import is_zero

IDENTITIES = [
    "sqrt(2)*sqrt(3)-sqrt(6)",
    "sqrt(3+2*sqrt(2))-1-sqrt(2)",
    "1/(sqrt(5)-2)-sqrt(5)-2",
    "2^(1/3)*4^(1/3)-2",
    "3^(-1/2)-sqrt(3)/3",
    "1+exp(2*pi*i/3)+exp(-2*i*pi/3)",
    "cos(pi/5)-(1+sqrt(5))/4",
    "sin(pi/7)^2+cos(pi/7)^2-1",
]


def unsimplified(text):
    return _Parser(tokenise(text)).whole()


@pytest.mark.parametrize("text", IDENTITIES)
def test_algebraic_identities_are_proved(text):
    assert is_zero(unsimplified(text)) is True


@pytest.mark.parametrize("text", IDENTITIES)
@pytest.mark.parametrize("miss", ["1e-50", "1e-3000*i"])
def test_near_misses_are_not_zero(text, miss):
    assert is_zero(unsimplified(f"{text}+{miss}")) is False


@pytest.mark.parametrize("text", ["cos(1)^2+sin(1)^2-1", "exp(1e-5000)-1", "cos(pi*1e-5000)-1"])
def test_other_formulas_are_left_undecided(text):
    assert is_zero(unsimplified(text)) is None


@pytest.mark.parametrize(
    ("text", "log2_of_value"),
    [
        # Units of a number field come close to the bound.
        ("(sqrt(2)-1)^200", 200 * math.log2(2**0.5 - 1)),
        ("886731088897/627013566048-sqrt(2)", -math.log2(2 * 2**0.5 * 627013566048**2)),
        ("(2^(1/3)-1)^300", 300 * math.log2(2 ** (1 / 3) - 1)),
        ("(2*cos(2*pi/5))^500", 500 * math.log2((5**0.5 - 1) / 2)),
        ("(1-exp(2*pi*i/101))^90", 90 * math.log2(2 * math.sin(math.pi / 101))),
        ("sqrt(1e-41)", -20.5 * math.log2(10)),
        ("1/sqrt(1e41)", -20.5 * math.log2(10)),
        ("1e41^(-1/2)", -20.5 * math.log2(10)),
    ],
)
def test_the_separation_bound_is_below_tiny_nonzero_values(text, log2_of_value):
    assert -separation_bits(unsimplified(text)) <= log2_of_value
