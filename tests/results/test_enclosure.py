from decimal import ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction

import pytest
from flint import acb, arb, fmpq
from hypothesis import given
from hypothesis import strategies as st

from medsym.arithmetic.balls import working_precision
from medsym.arithmetic.decimals import upper_bound_text
from medsym.arithmetic.grammar import parse_number
from medsym.results.enclosure import enclose_complex, enclose_real


def ball(x, radius="0"):
    with working_precision(500):
        return arb(fmpq(*Fraction(x).as_integer_ratio())) + arb(0, radius)


def exactly(number):
    sign, mantissa, exponent, _ = number._mpf_
    return (-1) ** sign * int(mantissa) * Fraction(2) ** exponent


values = st.builds(
    lambda x, k: x * Fraction(10) ** k,
    st.fractions(max_denominator=10**9).filter(bool),
    st.integers(-70, 5),
)


@given(values, st.integers(1, 60))
def test_every_form_is_rounded_outwards(x, digits):
    enclosure = enclose_real(ball(x), digits)
    ends = {side: Fraction(text) for side, text in enclosure.to_dict().items()}
    assert (
        exactly(enclosure.lower) <= ends["lower"] <= x <= ends["upper"] <= exactly(enclosure.upper)
    )
    assert ends["lower"] <= ends["value"] <= ends["upper"]
    assert ends["upper"] - ends["lower"] < abs(x) / 10**digits
    assert float(enclosure) == pytest.approx(float(x), rel=1e-15, abs=0)
    assert Fraction(upper_bound_text(fmpq(*abs(x).as_integer_ratio()))) >= abs(x)


@pytest.mark.parametrize("x", ["1e-40-1e-95", "1e-40+1e-95", "1-1e-60", "0.3+1e-70"])
@pytest.mark.parametrize("digits", range(25, 35))
def test_the_value_stays_inside_when_it_nearly_touches_an_end(x, digits):
    enclosure = enclose_real(ball(Fraction(str(parse_number(x))), "1e-120"), digits)
    assert enclosure.lower <= enclosure.value <= enclosure.upper


@given(values, st.integers(1, 60))
def test_printed_digits_are_correctly_rounded(x, digits):
    printed = Decimal(str(enclose_real(ball(x), digits)))
    context = Context(prec=300, rounding=ROUND_HALF_EVEN)
    assert printed == context.quantize(context.divide(x.numerator, x.denominator), printed)
    assert abs(Fraction(printed) - x) <= abs(x) * 5 / 10**digits


@pytest.mark.parametrize(
    ("x", "radius", "digits", "text"),
    [
        ("0.75", "1e-30", 5, "0.75000"),
        ("0.125", "1e-30", 2, "0.125"),
        ("0.999999999", "1e-30", 4, "1.0000"),
        ("0.123456789", "1e-4", 9, "0.12"),
        ("2e-53", "1e-90", 3, "2.00e-53"),
    ],
)
def test_ties_carries_and_wide_intervals(x, radius, digits, text):
    assert str(enclose_real(ball(x, radius), digits)) == text


@pytest.mark.parametrize(
    ("real", "imag", "text"),
    [
        ("0.25", "-0.5", "0.250-0.500i"),
        ("0", "0.5", "0.500i"),
        ("-0.1", "0", "-0.100"),
        ("0", "0", "0"),
    ],
)
def test_complex_text(real, imag, text):
    enclosure = enclose_complex(acb(ball(real, "1e-20"), ball(imag, "1e-20")), 3)
    assert str(enclosure) == text
    assert complex(enclosure) == pytest.approx(complex(float(real), float(imag)))


@pytest.mark.parametrize(
    ("x", "specification", "text"),
    [
        (Fraction(2, 3), ".25f", "0." + "6" * 24 + "7"),
        (Fraction(2, 3), ".1%", "66.7%"),
        (Fraction(2, 3), ".200f", "0." + "6" * 29 + "7"),
        (Fraction(2, 3), ">33", " 0." + "6" * 29 + "7"),
        (Fraction(5, 10**701), ".3e", "5.000e-701"),
    ],
)
def test_formats_show_only_right_digits(x, specification, text):
    assert format(enclose_real(ball(x), 30), specification) == text


def test_a_value_too_large_for_a_float_is_infinite():
    assert float(enclose_real(ball(-(10**400)), 5)) == float("-inf")
