"""Intervals that are proved to contain a number."""

from __future__ import annotations

import decimal
import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import mpmath
from flint import acb, arb, fmpq
from mpmath.libmp import from_rational

from medsym.arithmetic.balls import bits_for, exact_bounds
from medsym.arithmetic.decimals import (
    decimal_text,
    exact_text,
    leading_place,
    power_of_ten,
    round_down,
    round_nearest,
    round_up,
)

# The ends of an enclosure carry this many digits more than were asked for.
_EXTRA_PLACES = 2


@dataclass(frozen=True, repr=False)
class Enclosure:
    """An interval [lower, upper] that contains an exact real number.

    `lower`, `upper` and `value` are mpmath numbers that do not depend on `mpmath.mp.dps`.
    `str()` gives the exact number, correctly rounded.
    """

    _low: fmpq
    _high: fmpq
    _place: int  # the power of ten of the last digit that was asked for

    @property
    def lower(self) -> mpmath.mpf:
        return self._to_mpf(round_down(self._low, self._end_place) * self._unit, "f")

    @property
    def upper(self) -> mpmath.mpf:
        return self._to_mpf(round_up(self._high, self._end_place) * self._unit, "c")

    @property
    def value(self) -> mpmath.mpf:
        """The best guess: a point between `lower` and `upper`."""
        return self._to_mpf(self._middle, "n")

    def to_dict(self) -> dict[str, str]:
        """`value`, `lower` and `upper` as decimal text, the last two rounded outwards."""
        place = self._end_place
        if self._low == self._high and self._low.q == 1:
            place = 0
        return {
            "value": decimal_text(round_nearest(self._middle, place), place),
            "lower": decimal_text(round_down(self._low, place), place),
            "upper": decimal_text(round_up(self._high, place), place),
        }

    def __float__(self) -> float:
        try:
            return int(self._middle.p) / int(self._middle.q)
        except OverflowError:
            return math.inf if self._middle > 0 else -math.inf

    def __format__(self, specification: str) -> str:
        """A format such as ".6e" is followed if all its digits are proved."""
        if "." not in specification and not specification.endswith(tuple("eEfFgG%")):
            return format(str(self), specification)
        place = self._end_place - 20
        ends = round_down(self._low, place), round_up(self._high, place)
        with decimal.localcontext(rounding=decimal.ROUND_HALF_EVEN):
            low, high = (
                format(decimal.Decimal(decimal_text(e, place)), specification) for e in ends
            )
        return low if low == high else str(self)

    def __str__(self) -> str:
        if self._low == self._high and self._low.q == 1:
            return exact_text(self._low)
        # Near a tie the ends round apart. One more digit usually settles it; fewer always do.
        place = self._place - 1 if self._rounds_apart(self._place) else self._place
        while self._rounds_apart(place):
            place += 1
        return decimal_text(round_nearest(self._low, place), place)

    def __repr__(self) -> str:
        ends = self.to_dict()
        return f"<Enclosure [{ends['lower']}, {ends['upper']}]>"

    def _rounds_apart(self, place: int) -> bool:
        return round_nearest(self._low, place) != round_nearest(self._high, place)

    @property
    def _middle(self) -> fmpq:
        return (self._low + self._high) / 2

    @property
    def _end_place(self) -> int:
        return self._place - _EXTRA_PLACES

    @property
    def _unit(self) -> fmpq:
        return power_of_ten(self._end_place)

    def _to_mpf(self, x: fmpq, rounding: str) -> mpmath.mpf:
        # One precision for all three numbers keeps them in order.
        largest = max(abs(self._low), abs(self._high), self._unit)
        digits = leading_place(largest) - self._end_place
        return to_mpf(x, digits + 20, rounding)


@dataclass(frozen=True, repr=False)
class ComplexEnclosure:
    """A rectangle that contains an exact complex number."""

    real: Enclosure
    imag: Enclosure

    @property
    def value(self) -> mpmath.mpc:
        return mpmath.mp.make_mpc((self.real.value._mpf_, self.imag.value._mpf_))

    def __complex__(self) -> complex:
        return complex(float(self.real), float(self.imag))

    def __format__(self, specification: str) -> str:
        """The format applies to each part."""
        real, imag = (format(part, specification).strip() for part in (self.real, self.imag))
        if imag == "0":
            return real
        return f"{imag}i" if real == "0" else f"{real}{'' if imag[0] in '+-' else '+'}{imag}i"

    def __str__(self) -> str:
        return format(self)

    def __repr__(self) -> str:
        return f"<ComplexEnclosure {self}>"


class Interval(NamedTuple):
    """The exact core of an Enclosure, which users don't see."""

    low: fmpq
    high: fmpq
    place: int

    def ball(self) -> arb:
        return arb(self.low).union(arb(self.high))


def interval_of(enclosure: Enclosure) -> Interval:
    return Interval(enclosure._low, enclosure._high, enclosure._place)  # noqa: SLF001


def shortened(number: Enclosure | ComplexEnclosure, digits: int, relative: bool = True) -> Any:
    """The same enclosure, printed with at most `digits` digits."""
    if isinstance(number, ComplexEnclosure):
        return ComplexEnclosure(
            *(shortened(x, digits, relative) for x in (number.real, number.imag))
        )
    low, high, place = interval_of(number)
    return Enclosure(low, high, max(place, _last_place((low + high) / 2, digits, relative)))


def to_mpf(x: fmpq, digits: int, rounding: str) -> mpmath.mpf:
    """Round to the floor ("f"), the ceiling ("c") or the nearest ("n"), whatever mp.dps is."""
    return mpmath.mp.make_mpf(from_rational(int(x.p), int(x.q), bits_for(digits), rounding))


def _last_place(x: fmpq, digits: int, relative: bool) -> int:
    return leading_place(x) + 1 - digits if relative and x else -digits


def enclose_real(ball: arb, digits: int, slack: int = 1) -> Enclosure:
    """To `digits` significant digits, with the radius multiplied by `slack`."""
    low, high = exact_bounds(ball)
    middle, radius = (low + high) / 2, (high - low) / 2 * slack
    return Enclosure(middle - radius, middle + radius, _last_place(middle, digits, True))


def enclose_complex(ball: acb, digits: int) -> ComplexEnclosure:
    """To `digits` decimal places."""
    negligible = arb((1, -4 * bits_for(digits) - 4096))
    parts = (exact_bounds(part, negligible) for part in (ball.real, ball.imag))
    return ComplexEnclosure(*(Enclosure(low, high, -digits) for low, high in parts))
