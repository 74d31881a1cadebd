"""Exact rationals as decimal text. FLINT's integers avoid Python's 4,300-digit limit."""

import math

from flint import fmpq, fmpz

_HALF = fmpq(1, 2)


def power_of_ten(exponent: int) -> fmpq:
    power = fmpz(10) ** abs(exponent)
    return fmpq(power) if exponent >= 0 else fmpq(1, power)


def leading_place(x: fmpq) -> int:
    """The k with 10ᵏ ≤ |x| < 10ᵏ⁺¹, for x ≠ 0."""
    place = math.floor((x.p.bit_length() - x.q.bit_length()) * math.log10(2)) + 1
    modulus = abs(x)
    while modulus < power_of_ten(place):
        place -= 1
    return place


def round_down(x: fmpq, place: int) -> fmpz:
    """x in units of 10^place, rounded towards −∞."""
    return (x * power_of_ten(-place)).floor()


def round_up(x: fmpq, place: int) -> fmpz:
    return -round_down(-x, place)


def round_nearest(x: fmpq, place: int) -> fmpz:
    return (x * power_of_ten(-place) + _HALF).floor()


def decimal_text(units: fmpz, place: int) -> str:
    """Spell units·10^place exactly, keeping trailing zeros.

    >>> decimal_text(fmpz(-1250), -4), decimal_text(fmpz(1250), -40)
    ('-0.1250', '1.250e-37')
    """
    if units == 0:
        return "0"
    sign, digits = "-" if units < 0 else "", str(abs(units))
    whole_digits = len(digits) + place
    if whole_digits < -5 or place > 5:
        return f"{sign}{digits[0]}.{digits[1:]}".rstrip(".") + f"e{whole_digits - 1}"
    if place >= 0:
        return sign + digits + "0" * place
    digits = digits.rjust(1 - place, "0")
    return f"{sign}{digits[:place]}.{digits[place:]}"


def exact_text(x: fmpq) -> str:
    """The shortest decimal that equals x, or else a fraction.

    >>> exact_text(fmpq(3, 8)), exact_text(fmpq(1, 3))
    ('0.375', '1/3')
    """
    denominator = int(x.q)
    twos = (denominator & -denominator).bit_length() - 1
    fives = round(math.log(denominator >> twos, 5))
    if fmpz(5) ** fives != denominator >> twos:
        return f"{x.p}/{x.q}"
    places = max(twos, fives)
    return decimal_text(x.p * fmpz(10) ** places // x.q, -places)


def upper_bound_text(x: fmpq, digits: int = 2) -> str:
    """A short decimal that is at least x."""
    if x == 0:
        return "0"
    place = leading_place(x) - digits + 1
    return decimal_text(round_up(x, place), place)
