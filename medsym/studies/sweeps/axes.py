"""The values that one parameter takes: a number, a list, or a range.

Each point of a range is rounded to a decimal before it is solved, so a row is exactly about the
number that it shows. It keeps 15 significant digits (of the larger end, on a linear scale), or more
if the points are crowded. An end that is not a decimal is rounded inwards. For `order`, `size` and
`length`, points are rounded to whole numbers and repeats are dropped. In dB, it is the level x that
is rounded, and 10^(x/10) is then exact.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from flint import arb, fmpq

from medsym import limits
from medsym.arguments import one_of
from medsym.arithmetic.balls import bits_for, working_precision
from medsym.arithmetic.decimals import (
    exact_text,
    leading_place,
    power_of_ten,
    round_down,
    round_nearest,
    round_up,
)
from medsym.arithmetic.exact import Rational
from medsym.documents import read_object
from medsym.ensembles.entries import read_list, read_number, read_vector
from medsym.errors import InputError, located, quoted
from medsym.inputs.decibels import TAKE_DECIBELS, from_decibels

MAX_POINTS = 10_000_000
# As many as a float or a spreadsheet keeps, so that either shows the number that was solved.
_DIGITS = 15
_FORMULA_DIGITS = 60


@dataclass(frozen=True)
class Axis:
    """Values as exact text. A range computes each when asked, and so takes no memory."""

    length: int
    value: Callable[[int], str]
    description: object
    is_logarithmic: bool = False
    # The x of each value 10^(x/10), if all were given in dB.
    decibels: Callable[[int], str] | None = None

    @property
    def extremes(self) -> Sequence[int]:
        """The positions at which a value may be out of bounds: all of a list, or a range's ends."""
        return range(self.length) if isinstance(self.description, list) else (0, self.length - 1)


def read_axis(given: object, name: str, is_count: bool) -> Axis:
    if isinstance(given, Mapping):
        with located(name):
            if any(map(_is_in_dB, given.values())):
                return _in_dB(_read_range(_without_dB(given), is_count), name)
            return _read_range(given, is_count)
    is_array = isinstance(given, np.ndarray) and given.ndim > 0
    if isinstance(given, str) or not (is_array or isinstance(given, Sequence)):
        with located(name):
            axis = _listed([str(read_number(_bare(given)))])
            return _in_dB(axis, name) if _is_in_dB(given) else axis
    entries = read_list(given, name)
    axis = _listed([str(number) for number in read_vector(list(map(_bare, entries)), name)])
    if not any(marks := list(map(_is_in_dB, entries))):
        return axis
    with located(name):
        if all(marks):
            return _in_dB(axis, name)
        singles = (_listed([axis.value(k)]) for k in range(axis.length))
        pairs = zip(singles, marks, strict=True)
        return _listed([(_in_dB(one, name) if mark else one).value(0) for one, mark in pairs])


def _is_in_dB(value: object) -> bool:
    return isinstance(value, str) and value.rstrip().lower().endswith("db")


def _bare(value: object) -> object:
    return str(value).rstrip()[:-2] if _is_in_dB(value) else value


def _without_dB(keys: Mapping[str, object]) -> dict[str, object]:
    scale = str(keys.get("scale", "")).lower()
    if scale != "db" and (scale or not all(_is_in_dB(keys.get(end)) for end in ("from", "to"))):
        raise InputError(
            "a range in dB has both ends in dB, and equal steps in dB. Write it like "
            "-10..10,step=1,scale=dB."
        )
    return {key: _bare(value) for key, value in keys.items() if key != "scale"}


def _in_dB(axis: Axis, name: str) -> Axis:
    if name not in TAKE_DECIBELS:
        raise InputError(f"dB is for {' and '.join(TAKE_DECIBELS)} only. Give plain numbers.")
    for k in axis.extremes:
        from_decibels(axis.value(k))  # what it refuses must not stop a sweep halfway
    return replace(
        axis,
        value=lambda k: from_decibels(axis.value(k)),
        description={"dB": axis.description},
        decibels=axis.value,
    )


def _listed(values: list[str], is_logarithmic: bool = False) -> Axis:
    return Axis(len(values), values.__getitem__, values, is_logarithmic)


def _read_range(given: object, is_count: bool) -> Axis:
    keys = read_object(given, ("from", "to"), ("points", "step", "scale"))
    is_logarithmic = one_of("scale", keys.get("scale", "linear"), ("linear", "log", "dB")) == "log"
    first, last = _real(keys, "from"), _real(keys, "to")
    if first == last:
        raise InputError("the two ends are equal. Give one number in place of the range.")
    if is_logarithmic and (min(first, last) <= 0 or "points" not in keys):
        raise InputError('a logarithmic range needs positive ends and "points". Give those.')
    if is_count:
        for key in keys.keys() - {"scale"}:
            _whole(keys, key, 1, limits.MAX_STATES)
    length, step = _spacing(keys, last - first, is_count)
    inner = _logarithmic(first, last, length) if is_logarithmic else _linear(first, last, step)
    if is_count:
        nearest = (str(round_nearest(inner(k), 0)) for k in range(length))
        return _listed(list(dict.fromkeys(nearest)), is_logarithmic)
    ends = {0: _end(keys["from"], first, step)}
    if abs(first + (length - 1) * step - last) < abs(step) * power_of_ten(-40):
        ends[length - 1] = _end(keys["to"], last, -step)
    return Axis(
        length,
        lambda k: exact_text(ends[k] if k in ends else inner(k)),
        {"from": str(first), "step": str(step), "points": length, "log": is_logarithmic},
        is_logarithmic,
    )


def _spacing(keys: Mapping[str, object], span: fmpq, is_count: bool) -> tuple[int, fmpq]:
    """The number of points, and the signed step that a linear range takes between them."""
    if ("points" in keys) == ("step" in keys) and ("step" in keys or not is_count):
        raise InputError('a range needs either "points" or "step". Give one of them.')
    if "points" in keys:
        length = _whole(keys, "points", 2, MAX_POINTS)
        return length, span / (length - 1)
    size = abs(_real(keys, "step")) if "step" in keys else fmpq(1)
    if size * MAX_POINTS <= abs(span):
        raise InputError(f"the step gives more than {MAX_POINTS:,} points. Make it larger.")
    # The allowance lets a step such as pi/4 reach pi, though both were rounded.
    steps = int((abs(span) / size + power_of_ten(-45)).floor())
    return steps + 1, size if span > 0 else -size


def _linear(first: fmpq, last: fmpq, step: fmpq) -> Callable[[int], fmpq]:
    place = _place(max(abs(first), abs(last)), step)
    return lambda k: round_nearest(first + k * step, place) * power_of_ten(place)


def _logarithmic(first: fmpq, last: fmpq, length: int) -> Callable[[int], fmpq]:
    least_growth = abs(last - first) / (max(first, last) * length)
    bits = bits_for(_FORMULA_DIGITS - leading_place(least_growth))

    def point(k: int) -> fmpq:
        with working_precision(bits):
            x = (first * (arb(last / first).log() * k / (length - 1)).exp()).mid().fmpq()
        place = _place(x, x * least_growth)
        return round_nearest(x, place) * power_of_ten(place)

    return point


def _place(size: fmpq, step: fmpq) -> int:
    """The last decimal place to keep: further right than usual if the points are crowded."""
    return min(leading_place(size) + 1 - _DIGITS, leading_place(step) - 3)


def _end(typed: object, x: fmpq, inwards: fmpq) -> fmpq:
    """A decimal stays as typed. Anything else moves inwards, since an end may be a limit."""
    if x == 0 or (isinstance(read_number(typed), Rational) and "/" not in exact_text(x)):
        return x
    place = _place(x, inwards)
    return (round_up if inwards > 0 else round_down)(x, place) * power_of_ten(place)


def _real(keys: Mapping[str, object], key: str) -> fmpq:
    """Exactly if it is rational. Range points are rounded anyway, and are then exact."""
    with located(key):
        number = read_number(keys[key])
    with working_precision(bits_for(2 * _FORMULA_DIGITS)):
        ball = number.ball()
    if not ball.imag.contains(0):
        raise InputError(f"{key}: {quoted(number)} is not real. Give a real number.")
    if isinstance(number, Rational):
        return number.real
    if ball.real.contains(0):
        return fmpq(0)
    x = ball.real.mid().fmpq()
    place = leading_place(x) - _FORMULA_DIGITS
    return round_nearest(x, place) * power_of_ten(place)


def _whole(keys: Mapping[str, object], key: str, least: int, most: int) -> int:
    number = _real(keys, key)
    if number.q != 1 or not least <= number <= most:
        raise InputError(
            f"{key} is {quoted(keys[key])}. Give a whole number from {least} to {most:,}."
        )
    return int(number.p)
