"""Intervals that are proved to contain a number, and that can be used as that number."""

from __future__ import annotations

import hashlib
import math
import numbers
import operator
import sys
import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple, TypeVar

import mpmath
from flint import acb, arb, fmpq
from mpmath.libmp import from_rational

from medsym.arithmetic.balls import bits_for, exact_bounds, working_precision
from medsym.arithmetic.decimals import (
    decimal_text,
    leading_place,
    power_of_ten,
    round_down,
    round_nearest,
    round_up,
)
from medsym.ensembles.entries import read_number
from medsym.errors import UndecidedError, located, quoted
from medsym.results import intervals, pickling, spelling
from medsym.results.intervals import MORE_DIGITS, Ends, nearest_float
from medsym.results.operators import Operation, Real, Scalar
from medsym.results.spelling import last_place

T = TypeVar("T")
# The ends of an enclosure carry this many digits more than were asked for.
_EXTRA_PLACES = 2


@dataclass(frozen=True, repr=False, eq=False)
class Enclosure(Real):
    """An interval [lower, upper] that contains an exact real number, and stands for it.

    `lower`, `upper` and `value` are mpmath numbers that do not depend on `mpmath.mp.dps`.
    `str()` gives the exact number, correctly rounded.

    Arithmetic gives an enclosure, rounded outwards. A float counts at its exact binary value.
    A comparison, `bool`, `round` and `int` give the proved answer, or raise UndecidedError.
    Between two enclosures `==` never raises, and compares the intervals: the same one may hold two
    numbers, so for a proof write `a - b == 0`. It warns if they differ and overlap.
    NumPy, Matplotlib and mpmath take an enclosure as its `value`.

    Very near a tie, `str()` shows a digit more, or fewer. A format such as ".3e" is correctly
    rounded too, and falls back to `str()` if its digits are not all proved. A computed enclosure
    shows only the digits that are left, or its two ends if none is. Enclosures can be keys. To plot
    a pandas column of them, use `astype(float)`. A constant of SymPy or mpmath counts at its exact
    value, but on the left of an operator they answer for themselves, which proves nothing. Python
    may round a Fraction x in `x ** p` to a float, so write `(0 * p + x) ** p`.

    >>> import medsym
    >>> p = medsym.solve(medsym.load("trine"), digits=10).success_probability
    >>> print(1 - p, 0.5 < p < 1, round(p, 3), Fraction(2, 3) in p)
    0.3333333333 True 0.667 True
    """

    _low: fmpq
    _high: fmpq
    _place: int  # the power of ten of the last digit that was asked for
    # A computed enclosure has a digest of how it was computed, since two numbers that differ may
    # get the same ends, and it remembers the digits that were asked for at the start.
    _origin: bytes = b""
    _asked: int = 0

    @property
    def lower(self) -> mpmath.mpf:
        return self._to_mpf(self._shown.low, "f")

    @property
    def upper(self) -> mpmath.mpf:
        return self._to_mpf(self._shown.high, "c")

    @property
    def value(self) -> mpmath.mpf:
        """The best guess: a point between `lower` and `upper`."""
        return self._to_mpf(self._middle, "n")

    @property
    def real(self) -> Enclosure:
        return self

    @property
    def imag(self) -> Enclosure:
        return Enclosure(fmpq(0), fmpq(0), -self._digits)

    def conjugate(self) -> Enclosure:
        return self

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

    def to_arb(self) -> arb:
        """A ball of python-flint that contains the number, whatever `flint.ctx.prec` is."""
        with working_precision(bits_for(self._carried_digits)):
            return interval_of(self).ball()

    def to_interval(self) -> Any:
        """[lower, upper] as an interval of `mpmath.iv`, whatever `iv.dps` is."""
        return mpmath.iv.mpf(self)

    def sqrt(self) -> Enclosure:
        return _computed("pow", intervals.power, self, Enclosure(fmpq(1, 2), fmpq(1, 2), 0))

    def exp(self) -> Enclosure:
        return _computed("exp", lambda x, digits: intervals.monotone(arb.exp, digits, x), self)

    def log(self) -> Enclosure:
        return self._logarithm(None)

    def log2(self) -> Enclosure:
        return self._logarithm(2)

    def log10(self) -> Enclosure:
        return self._logarithm(10)

    def __abs__(self) -> Enclosure:
        if self._low >= 0:
            return self
        return _computed("abs", lambda x, _: intervals.absolute(x), self)

    def __contains__(self, number: object) -> bool:
        """Whether all of `number` lies between `lower` and `upper`."""
        x, bounds = intervals.ends_of_number(_beside(self, number)), intervals.ends_of_number(self)
        return x is not None and bounds is not None and bounds.low <= x.low <= x.high <= bounds.high

    def __eq__(self, number: object) -> Any:
        return _equal(self, number)

    def __hash__(self) -> int:
        return hash(self._low if self._low == self._high else _operand(self)[:2])

    def __float__(self) -> float:
        return nearest_float(self._middle)

    def __complex__(self) -> complex:
        return complex(float(self))

    def __format__(self, specification: str) -> str:
        """A format such as ".6e" is followed if all its digits are proved."""
        return spelling.formatted(self._ends, self._end_place - 20, specification, str(self))

    def __str__(self) -> str:
        return spelling.rounded_text(self._ends, self._place, or_ends=bool(self._origin))

    def __repr__(self) -> str:
        ends = self.to_dict()
        return f"<Enclosure [{ends['lower']}, {ends['upper']}]>"

    def _mpmath_(self, *_: object) -> mpmath.mpf:
        # Not _mpf_, from which mpmath.iv would make an interval of one point.
        return self.value

    @property
    def _mpi_(self) -> tuple[object, object]:
        return self.lower._mpf_, self.upper._mpf_

    def _calculate(self, operation: Operation, left: Any, right: Any) -> Any:
        left, right = _beside(self, left), _beside(self, right)
        x, y = _as_real(left), _as_real(right)
        if x is None or y is None:
            if isinstance(left, float) or isinstance(right, float):  # infinite, or nan
                return operation(float(left), float(right))
            return _calculate_as_complex(operation, left, right)
        if operation is operator.pow:
            return _computed("pow", intervals.power, x, y)
        name = operation.__name__
        return _computed(name, lambda a, b, _: getattr(intervals, name)(a, b), x, y)

    def _compare(self, order: Operation, number: Any) -> Any:
        if (other := _as_real(_beside(self, number))) is None:
            if hasattr(number, "_mpi_"):
                raise TypeError("cannot order an unbounded interval. Compare with its ends.")
            if isinstance(number, numbers.Real | Decimal) and not math.isfinite(number):
                return order(0.0, float(number))
            return NotImplemented
        if other is self:
            return order(0, 0)
        low, high, _ = interval_of(other)
        if (answer := bool(order(self._low, high))) != order(self._high, low):
            raise UndecidedError(
                f"cannot order {self!r} and {_named(number)}, which overlap. {MORE_DIGITS} If "
                "they may be equal, compare their float()."
            )
        return answer

    def _beyond_floats(self) -> bool:
        return bool(self._low > 0) and not sys.float_info.min <= float(self) <= sys.float_info.max

    def _logarithm(self, base: int | None) -> Enclosure:
        return _computed(f"log{base}", lambda x, digits: intervals.logarithm(x, base, digits), self)

    def _agreed(self, what: str, step: Callable[[Fraction], T]) -> T:
        low, high = (step(Fraction(int(end.p), int(end.q))) for end in self._ends)
        if low != high:
            raise UndecidedError(
                f"the {what} of {self!r} may be {low} or {high}. {MORE_DIGITS} If it may lie "
                "exactly on the step between them, use its float()."
            )
        return high

    @property
    def _ends(self) -> Ends:
        return Ends(self._low, self._high)

    @property
    def _shown(self) -> Ends:
        place, unit = self._end_place, power_of_ten(self._end_place)
        return Ends(round_down(self._low, place) * unit, round_up(self._high, place) * unit)

    @property
    def _digits(self) -> int:
        if self._asked:
            return self._asked
        size = max(map(abs, self._ends))
        significant = leading_place(size) + 1 - self._place if size else 0
        return significant if significant > 0 else max(1, -self._place)

    @property
    def _middle(self) -> fmpq:
        return (self._low + self._high) / 2

    @property
    def _end_place(self) -> int:
        return self._place - _EXTRA_PLACES

    @property
    def _carried_digits(self) -> int:
        # One precision for all three numbers keeps them in order.
        largest = max(abs(self._low), abs(self._high), power_of_ten(self._end_place))
        return leading_place(largest) - self._end_place + 20

    def _to_mpf(self, x: fmpq, rounding: str) -> mpmath.mpf:
        return to_mpf(x, self._carried_digits, rounding)


@dataclass(frozen=True, repr=False, eq=False)
class ComplexEnclosure(Scalar):
    """A rectangle that contains an exact complex number, and stands for it.

    It computes as an Enclosure does, with whole powers only. To order it, take `real` or `abs`.
    """

    real: Enclosure
    imag: Enclosure

    @property
    def value(self) -> mpmath.mpc:
        return mpmath.mp.make_mpc(self._mpc_)

    def conjugate(self) -> ComplexEnclosure:
        return ComplexEnclosure(self.real, -self.imag)

    def to_acb(self) -> acb:
        """A ball of python-flint that contains the number, whatever `flint.ctx.prec` is."""
        return acb(self.real.to_arb(), self.imag.to_arb())

    def to_interval(self) -> Any:
        """The rectangle as a complex interval of `mpmath.iv`, whatever `iv.dps` is."""
        return mpmath.iv.mpc(self.real, self.imag)

    def __abs__(self) -> Any:
        return (self.real**2 + self.imag**2).sqrt()

    def __contains__(self, number: object) -> bool:
        # The parts as given, since an enclosure's bounds are rounded outwards.
        other = _beside(self, number)
        real, imag = getattr(other, "real", other), getattr(other, "imag", 0)
        return real in self.real and imag in self.imag

    def __eq__(self, number: object) -> Any:
        return _equal(self, number)

    def __hash__(self) -> int:
        # As for Python's complex, so that numbers that are equal hash alike.
        half = 1 << (sys.hash_info.width - 1)
        return (hash(self.real) + sys.hash_info.imag * hash(self.imag) + half) % (2 * half) - half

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

    @property
    def _mpc_(self) -> tuple[object, object]:
        return self.real.value._mpf_, self.imag.value._mpf_

    def _calculate(self, operation: Operation, left: Any, right: Any) -> Any:
        return _calculate_as_complex(operation, _beside(self, left), _beside(self, right))

    def _compare(self, order: Operation, number: Any) -> Any:
        raise TypeError("a complex number has no order. Compare its .real or its abs().")


pickling.register()
numbers.Real.register(Enclosure)
numbers.Complex.register(ComplexEnclosure)


def _operand(x: Enclosure) -> tuple[Ends, bytes, int]:
    """The ends and the origin, which together identify it, and the digits."""
    ends, origin, digits = x._ends, x._origin, x._digits  # noqa: SLF001
    return ends, b"" if ends.low == ends.high else origin, digits


def _computed(name: str, function: Callable[..., Ends], *operands: Enclosure) -> Enclosure:
    """`function` takes the ends of each operand, and the digits."""
    arguments, origins, asked = zip(*map(_operand, operands), strict=True)
    ends = intervals.trimmed(function(*arguments, digits := max(asked)))
    origin = hashlib.blake2b(repr((name, arguments, origins)).encode(), digest_size=16).digest()
    return Enclosure(*ends, spelling.proved_place(ends, digits), origin, digits)


def _beside(enclosure: Any, number: Any) -> Any:
    """A constant of SymPy or mpmath as a far narrower enclosure. Both would round it to a float."""
    is_constant = isinstance(number, type(mpmath.pi))
    is_formula = hasattr(number, "free_symbols") and getattr(number, "is_number", False)
    if not is_constant and (not is_formula or number.is_Number):
        return number
    digits = max(part._carried_digits for part in (enclosure.real, enclosure.imag))  # noqa: SLF001
    if is_constant:
        ends = intervals.of_constant(number, bits_for(2 * digits))
        return Enclosure(*ends, spelling.proved_place(ends, digits), number.name.encode(), 1)
    with located(f"cannot enclose {quoted(number)}"):
        formula = read_number(number)
    with working_precision(bits_for(2 * digits)):
        ball = formula.ball()
    real, imag = (
        Enclosure(*ends, spelling.proved_place(ends, digits), f"{name} {formula}".encode(), 1)
        for name, ends in [
            ("re", intervals.of_ball(ball.real)),
            ("im", intervals.of_ball(ball.imag)),
        ]
    )
    return real if ball.imag.is_zero() or number.is_real else ComplexEnclosure(real, imag)


def _as_real(number: object) -> Enclosure | None:
    if isinstance(number, Enclosure):
        return number
    ends = intervals.ends_of_number(number)
    return None if ends is None else Enclosure(*ends, 0, b"given", 1)


def _as_complex(number: Any) -> ComplexEnclosure | None:
    if not isinstance(number, numbers.Complex | acb):
        number = _as_real(number)
    real, imag = (_as_real(getattr(number, part, None)) for part in ("real", "imag"))
    return None if real is None or imag is None else ComplexEnclosure(real, imag)


def _calculate_as_complex(operation: Operation, left: Any, right: Any) -> Any:
    z, w = _as_complex(left), _as_complex(right)
    if z is None or w is None:
        return NotImplemented
    if operation is operator.pow:
        return _whole_power(z, right) if isinstance(right, numbers.Integral) else NotImplemented
    if operation is operator.truediv:
        product, size = z * w.conjugate(), w.real**2 + w.imag**2
        return ComplexEnclosure(product.real / size, product.imag / size)
    if operation is operator.mul:
        a, b, c, d = z.real, z.imag, w.real, w.imag
        return ComplexEnclosure(a * c - b * d, a * d + b * c)
    return ComplexEnclosure(operation(z.real, w.real), operation(z.imag, w.imag))


def _whole_power(z: ComplexEnclosure, exponent: Any) -> Any:
    result = z * 0 + 1
    for bit in f"{abs(int(exponent)):b}":
        result = result * result * z if bit == "1" else result * result
    return result if exponent >= 0 else 1 / result


def _equal(enclosure: Scalar, number: object) -> Any:
    z, w = _as_complex(enclosure), _as_complex(_beside(enclosure, number))
    if z is None or w is None:
        return NotImplemented
    pairs = (z.real, w.real), (z.imag, w.imag)
    if all(_operand(x)[:2] == _operand(y)[:2] for x, y in pairs):
        return True
    ends = [(interval_of(x), interval_of(y)) for x, y in pairs]
    if any(x.high < y.low or y.high < x.low for x, y in ends):
        return False
    doubt = (
        f"cannot tell whether {enclosure!r} equals {_named(number)}. {MORE_DIGITS} That can only "
        "prove that they differ: `x in enclosure` tells whether the number may be x."
    )
    if not isinstance(number, Scalar):
        raise UndecidedError(doubt)
    # Lists, dictionaries and dataclasses compare whatever they hold, so this must not raise.
    warnings.warn(f"{doubt} As enclosures, the two differ.", stacklevel=3)
    return False


def _named(number: object) -> str:
    return repr(number) if isinstance(number, Scalar) else quoted(number)[1:-1]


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
    return replace(number, _place=max(place, last_place((low + high) / 2, digits, relative)))


def to_mpf(x: fmpq, digits: int, rounding: str) -> mpmath.mpf:
    """Round to the floor ("f"), the ceiling ("c") or the nearest ("n"), whatever mp.dps is."""
    return mpmath.mp.make_mpf(from_rational(int(x.p), int(x.q), bits_for(digits), rounding))


def enclose_real(ball: arb, digits: int, slack: int = 1) -> Enclosure:
    """To `digits` significant digits, with the radius multiplied by `slack`."""
    low, high = exact_bounds(ball)
    middle, radius = (low + high) / 2, (high - low) / 2 * slack
    return Enclosure(middle - radius, middle + radius, last_place(middle, digits))


def enclose_complex(ball: acb, digits: int) -> ComplexEnclosure:
    """To `digits` decimal places."""
    negligible = arb((1, -4 * bits_for(digits) - 4096))
    parts = (exact_bounds(part, negligible) for part in (ball.real, ball.imag))
    return ComplexEnclosure(*(Enclosure(*ends, -digits, b"", digits) for ends in parts))
