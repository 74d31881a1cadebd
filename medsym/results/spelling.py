"""An interval as text, in which every digit is proved."""

import decimal
import re

from flint import fmpq

from medsym.arithmetic.decimals import (
    decimal_text,
    exact_text,
    leading_place,
    round_down,
    round_nearest,
    round_up,
)
from medsym.results.intervals import Ends

_FORMAT = re.compile(r"(.?[<>^])?[-+ ]?z?#?0?(\d*)[,_]?(?:\.(\d+))?(.?)", re.DOTALL)


def last_place(x: fmpq, digits: int, relative: bool = True) -> int:
    """The power of ten of the last of `digits` significant digits, or decimal places."""
    return leading_place(x) + 1 - digits if relative and x else -digits


def proved_place(x: Ends, digits: int) -> int:
    """The last place to show of a computed interval: `digits` digits, or as many as it has."""
    if x.has_zero:
        size = max(map(abs, x))
        return min(-digits, leading_place(size) + 2) if size else -digits
    least = min(map(abs, x))
    place = last_place(least, digits)
    if x.low < x.high:
        place = max(place, leading_place(x.high - x.low) + 2)
    return min(place, leading_place(least))


def rounded_text(x: Ends, place: int, or_ends: bool) -> str:
    """What all of x rounds to. With `or_ends`, its ends if it has not one digit to show."""
    if x.low == x.high and x.low.q == 1:
        return exact_text(x.low)

    def rounds_apart(place: int) -> bool:
        return bool(round_nearest(x.low, place) != round_nearest(x.high, place))

    # Near a tie the ends round apart. One more digit usually settles it; fewer always do.
    last = place
    if rounds_apart(place):
        last = max(place - 1, leading_place(x.high - x.low))
    while rounds_apart(last):
        last += 1
    units = round_nearest(x.low, last)
    if or_ends and units == 0 and last > place:
        return ends_text(x, leading_place(max(map(abs, x))) - 1)
    if last > 0 and units != 0:
        # Zeros that only fill up would pass for digits.
        return format(decimal.Decimal(f"{units}e{last}"), "e").replace("+", "")
    return decimal_text(units, last)


def ends_text(x: Ends, place: int) -> str:
    low, high = round_down(x.low, place), round_up(x.high, place)
    return f"[{decimal_text(low, place)}, {decimal_text(high, place)}]"


def formatted(x: Ends, place: int, specification: str, otherwise: str) -> str:
    """Follow a format if all its digits are proved. If not, keep only its width."""
    if "." not in specification and not specification.endswith(tuple("eEfFgG%")):
        return format(otherwise, specification)
    parts = _FORMAT.fullmatch(specification)
    alignment, width, precision, kind = parts.groups("") if parts else ("", "", "", "")
    # Decimal gives zero the exponent that it was written with, plus the precision.
    zero = f"0e-{precision or 0}" if kind in ("e", "E") else "0"
    ends = round_down(x.low, place), round_up(x.high, place)
    with decimal.localcontext(rounding=decimal.ROUND_HALF_EVEN):
        low, high = (
            format(decimal.Decimal(decimal_text(end, place) if end else zero), specification)
            for end in ends
        )
    return low if low == high else format(otherwise, (alignment or ">") + width)
