"""Decimals and fractions as text, within the limits on their size."""

import re

from flint import fmpq, fmpz

from medsym import limits
from medsym.arithmetic.balls import bits_for
from medsym.arithmetic.decimals import leading_place, power_of_ten
from medsym.arithmetic.exact import Rational
from medsym.errors import InputError

MANTISSA = r"(?:[0-9]++(?:\.[0-9]*+)?|\.[0-9]++)"
_DECIMAL = rf"{MANTISSA}(?:[eE][+-]?[0-9]++)?"
# Nearly every entry of a large file has this form, and needs no parser.
_PLAIN = re.compile(
    rf"(\()?([+-]?{_DECIMAL})(?: *+([+-]) *+({_DECIMAL})(?:im|[ij]|[ *]I))?(?(1)\))"
)
# What medsym writes for a rational that is no decimal.
_FRACTION = re.compile(r"(-?[0-9]{1,1000})/([1-9][0-9]{0,1000})")
RANGE_BITS = bits_for(limits.MAX_DECIMAL_EXPONENT)
OUT_OF_RANGE = (
    f"the size is past the limit of 1e-{limits.MAX_DECIMAL_EXPONENT} to "
    f"1e{limits.MAX_DECIMAL_EXPONENT}. Rescale the input."
)
TOO_LONG = f"a number is limited to {limits.MAX_NUMBER_LENGTH:,} characters. Use fewer digits."


def plain_number(text: str) -> Rational | None:
    """None unless the text is a real or complex decimal, or a real fraction."""
    if plain := _PLAIN.fullmatch(text.replace("*^", "e")):
        _, real, sign, imag = plain.groups()
        real = _in_range(decimal_value(real))
        return Rational(real, _in_range(decimal_value(sign + imag))) if imag else Rational(real)
    if fraction := _FRACTION.fullmatch(text):
        return Rational(fmpq(int(fraction[1]), int(fraction[2])))
    return None


def float_value(x: float) -> fmpq:
    """The shortest decimal that spells a finite float."""
    return decimal_value(float.__repr__(x)) if x else fmpq(0)


def within_limits(number: Rational) -> Rational:
    """Refuse a number whose spelling could not be read back from a file."""
    _in_range(number.real)
    _in_range(number.imag)
    # A bit of the height takes at most one character, in each of four integers.
    may_be_long = 4 * number.height_bits() + 20 > limits.MAX_NUMBER_LENGTH
    if may_be_long and len(str(number)) > limits.MAX_NUMBER_LENGTH:
        raise InputError(TOO_LONG)
    return number


def _in_range(x: fmpq) -> fmpq:
    if x.height_bits() < RANGE_BITS - 8:
        return x
    is_extreme = abs(x.p.bit_length() - x.q.bit_length()) > RANGE_BITS - 8
    most = limits.MAX_DECIMAL_EXPONENT
    if is_extreme and not -most <= leading_place(x) <= most:
        raise InputError(OUT_OF_RANGE)
    return x


def decimal_value(text: str) -> fmpq:
    mantissa, _, exponent = text.lower().partition("e")
    whole, _, fraction = mantissa.lstrip("+").partition(".")
    if len(exponent) < 5 and len(text) < 1000:
        places = len(fraction) - int(exponent or 0)
        digits = int(whole + fraction)
        return fmpq(digits, 10**places) if places >= 0 else fmpq(digits * 10**-places)
    units = fmpz(whole + fraction)
    shift = fmpz(exponent.lstrip("+") if exponent and units else "0")
    if abs(shift) > 2 * limits.MAX_DECIMAL_EXPONENT:
        raise InputError(OUT_OF_RANGE)
    return units * power_of_ten(int(shift) - len(fraction))
