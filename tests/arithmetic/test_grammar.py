import cmath
from fractions import Fraction

import pytest
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from medsym import InputError
from medsym.arithmetic.exact import Rational
from medsym.arithmetic.grammar import parse_number


def rational(real, imag=0):
    return Rational(*(fmpq(*Fraction(part).as_integer_ratio()) for part in (real, imag)))


@pytest.mark.parametrize(
    ("text", "real", "imag"),
    [
        ("0.1", "1/10", 0),
        ("-.5E+1", -5, 0),
        ("+3.", 3, 0),
        (" 1/3 ", "1/3", 0),
        ("0.2-0.1i", "1/5", "-1/10"),
        ("1e-2+1e+2j", "1/100", 100),
        ("-i", 0, -1),
        ("-0.5i", 0, "-1/2"),
        ("1/2*i", 0, "1/2"),
        ("-2^2", -4, 0),
        ("2^3^2", 512, 0),
        ("2**-2", "1/4", 0),
        ("8/4/2", 1, 0),
        ("1-2-3", -4, 0),
        ("(1+i)^-3", "-1/4", "-1/4"),
        ("cos(pi/2)", 0, 0),
        ("sqrt(0)", 0, 0),
        ("0e999999", 0, 0),
    ],
)
def test_rationals_are_exact(text, real, imag):
    assert parse_number(text) == rational(real, imag)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("sqrt(3)/2", 3**0.5 / 2),
        ("exp(2*pi*i/5)", cmath.exp(2j * cmath.pi / 5)),
        ("sqrt(-4)", 2j),
        ("(-8)^(1/3)", 1 + 3**0.5 * 1j),
        ("log(2)-sin(1)*cos(1)", cmath.log(2) - cmath.sin(2) / 2),
        ("(sqrt(1+1e-100)-1)*1e100", 0.5),
    ],
)
def test_formulas(text, value):
    number = parse_number(text)
    assert complex(number.ball()) == pytest.approx(value, rel=1e-14)
    assert parse_number(str(number)) == number


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "ends too early"),
        ("(1", "ends too early"),
        ("1 2", "unexpected '2'"),
        ("1,5", "unexpected ','"),
        ("1_000", "unexpected '_'"),
        ("2pi", "unexpected 'pi'"),
        ("1.2.3", "unexpected"),
        ("٣", "unexpected"),
        ("__import__('os')", "unexpected"),
        ("NaN", "not a finite number"),
        ("-Infinity", "not a finite number"),
        ("1/2i", "ambiguous"),
        ("2i^2", "ambiguous"),
        ("1/-2i", "ambiguous"),
        ("2^+-2i", "ambiguous"),
        ("1/0", "divides by zero"),
        ("0^-1", "divides by zero"),
        ("log(0)", "infinite"),
        ("1/(sqrt(2)^2-2)", "infinite"),
        ("1e999999999999", "past the limit"),
        ("9e-100001", "past the limit"),
        ("(1e100001)", "past the limit"),
        ("1+1e100001i", "past the limit"),
        ("exp(-exp(100))", "past the limit"),
        ("9^9^9", "too large"),
        ("(" * 50 + "1" + ")" * 50, "40 levels"),
        ("1+" * 200 + "1", "300 symbols"),
        ("1" * 1_000_001, "1,000,000 characters"),
    ],
    ids=lambda value: value[:20],
)
def test_refusals(text, message):
    with pytest.raises(InputError, match=message):
        parse_number(text)


scaled = st.builds(lambda x, k: x * Fraction(10) ** k, st.integers(), st.integers(-60, 60))


@given(st.fractions() | scaled, st.fractions() | scaled)
def test_spelling_reads_back_exactly(real, imag):
    assert parse_number(str(rational(real, imag))) == rational(real, imag)


@pytest.mark.parametrize("text", ["(1000/1001)^40000*(1+i)", "1e100000", "1e-100000i"])
def test_extreme_numbers_read_back(text):
    assert parse_number(str(parse_number(text))) == parse_number(text)


PIECES = [*"0129eij+-*/^() ", ".5", "1e99", "pi", "sqrt(", "exp(", "log(", "sin(", "cos("]


@settings(max_examples=1500)
@given(st.lists(st.sampled_from(PIECES), max_size=9).map("".join))
def test_any_text_gives_a_finite_number_or_a_clear_error(text):
    try:
        number = parse_number(text)
    except InputError:
        return
    assert number.ball().is_finite()
    assert parse_number(str(number)) == number
