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
        ("−0.1 + i0.075", "-1/10", "3/40"),
        ("1+i2", 1, 2),
        ("(1.-0.j)", 1, 0),
        ("0.5 - 2.0e-1im", "1/2", "-1/5"),
        ("1//2 - 1//3*im", "1/2", "-1/3"),
        ("1.5f-1", "3/20", 0),
        ("1.5D+02", 150, 0),
        ("12.5%", "1/8", 0),
        ("1.5*^-3 - 2.`*^2 I", "3/2000", -200),
        ("0.5`15.95 + 0``12.3 I", "1/2", 0),
        ("0.5`-0.1`I", "1/2", "-1/10"),
        ("(3 I)/4", 0, "3/4"),
        ("Complex[1, Rational[-1, 3]]", 1, "-1/3"),
        ("mpc(real='0.5', imag='-2.0')", "1/2", -2),
        ("np.complex128(1+2j)", 1, 2),
        ("1.2×10⁻³", "3/2500", 0),
        (r"-\frac12+\tfrac{3}{4}\,\mathrm{i}", "-1/2", "3/4"),
        (r"$1.2\times 10^{-3}i$", 0, "3/2500"),
        (r"1/\frac{2}{3}", "3/2", 0),
        (r"\frac{1}{2}^2", "1/4", 0),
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
        ("2pi", 2 * cmath.pi),
        ("1/(2 Sqrt[2])", 8**-0.5),
        ("E^((2 I Pi)/3) Sqrt[2]", cmath.exp(2j * cmath.pi / 3) * 2**0.5),
        (r"\frac{1}{\sqrt2}e^{-2\pi i/5}", cmath.exp(-2j * cmath.pi / 5) / 2**0.5),
        (r"2\sqrt{3}\cos\left(\frac\pi4\right)", 6**0.5),
        ("√3/2", 3**0.5 / 2),
        ("1/np.sqrt(2)", 2**-0.5),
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
        ("1.5e", "unexpected 'e'"),
        ("1.5 e-3", "unexpected 'e'"),
        ("0.123(4)", r"unexpected '\('"),
        (r"1\frac12", "unexpected"),
        ("1 1/2", "unexpected '1'"),
        ("i2", "unexpected '2'"),
        ("log10(2)", "unexpected '10'"),
        (r"\sqrt23", "unexpected '3'"),
        (r"\sqrt[3]{2}", "unexpected"),
        ("(1]", "unexpected ']'"),
        ("1/2 I", "ambiguous"),
        ("1/2 Sqrt[3]", "ambiguous"),
        ("1/-2 pi", "ambiguous"),
        ("1/2^{2} pi", "ambiguous"),
        ("e^2 pi", "ambiguous"),
        ("1//2im", "ambiguous"),
        ("√2i", "ambiguous"),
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


def test_a_formula_is_stored_in_the_grammars_own_symbols():
    assert str(parse_number("2 Sqrt[3] I")) == "2*sqrt(3)*i"
    assert str(parse_number("sqrt(3) / 2")) == "sqrt(3) / 2"


scaled = st.builds(lambda x, k: x * Fraction(10) ** k, st.integers(), st.integers(-60, 60))


@given(st.fractions() | scaled, st.fractions() | scaled)
def test_spelling_reads_back_exactly(real, imag):
    assert parse_number(str(rational(real, imag))) == rational(real, imag)


@pytest.mark.parametrize("text", ["(1000/1001)^40000*(1+i)", "1e100000", "1e-100000i"])
def test_extreme_numbers_read_back(text):
    assert parse_number(str(parse_number(text))) == parse_number(text)


PIECES = [*"0129eij+-*/^() ", ".5", "1e99", "pi", "sqrt(", "exp(", "log(", "sin(", "cos("]
PIECES += [*"{}[],`%√²'I", "\\frac", "\\sqrt", "Sqrt[", "Complex[", "*^", "im", "E^"]


@settings(max_examples=1500)
@given(st.lists(st.sampled_from(PIECES), max_size=9).map("".join))
def test_any_text_gives_a_finite_number_or_a_clear_error(text):
    try:
        number = parse_number(text)
    except InputError:
        return
    assert number.ball().is_finite()
    assert parse_number(str(number)) == number
