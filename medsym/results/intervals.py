"""Arithmetic on intervals with rational ends. Each result contains every exact one."""

import math
import numbers
from collections.abc import Callable
from decimal import Decimal
from itertools import product
from typing import Any, NamedTuple

from flint import arb, fmpq, fmpz

from medsym.arithmetic.balls import HUGE, bits_for, exact_bounds, working_precision
from medsym.errors import InputError, UndecidedError

MORE_DIGITS = "Ask for more digits, as in solve(..., digits=100)."
_GUARD_BITS = 64
# Past these sizes a number is handled as a ball, since its fraction could fill the memory.
_EXACT_POWER_BITS, _EXACT_DECIMAL_PLACES = 2**16, 500_000


class Ends(NamedTuple):
    low: fmpq
    high: fmpq

    @property
    def has_zero(self) -> bool:
        return bool(self.low <= 0 <= self.high)


def ends_of_number(x: Any) -> Ends | None:
    """A float stands for its exact binary value. None unless x is a finite real number."""
    if isinstance(x, fmpq | fmpz):
        return Ends(fmpq(x), fmpq(x))
    if isinstance(x, numbers.Rational):
        return ends_of_number(fmpq(int(x.numerator), int(x.denominator)))
    if isinstance(x, arb):
        return of_ball(x) if x.is_finite() else None
    if hasattr(x, "_mpi_") or hasattr(x, "_mpf_"):
        pair = getattr(x, "_mpi_", None) or (x._mpf_, x._mpf_)
        if any(exponent and not mantissa for _, mantissa, exponent, _ in pair):
            return None
        low, high = (of_ball(arb(((-1) ** s * int(m), int(e)))) for s, m, e, _ in pair)
        return Ends(low.low, high.high)
    if isinstance(x, Decimal) and abs(x.adjusted()) > _EXACT_DECIMAL_PLACES:
        with working_precision(_GUARD_BITS):
            return of_ball(arb(str(x)))
    try:
        return ends_of_number(fmpq(*x.as_integer_ratio()))
    except (AttributeError, OverflowError, ValueError):
        return None


def of_ball(ball: arb) -> Ends:
    if not (ball.is_finite() and ball.abs_upper() < HUGE):
        raise OverflowError("the number is too large for an enclosure. Work with to_arb().")
    return Ends(*exact_bounds(ball))


def of_constant(x: Any, bits: int) -> Ends:
    """One of mpmath's, such as pi. Its directed rounding may miss by a little, hence the margin."""
    sign, mantissa, exponent, _ = x.func(bits + _GUARD_BITS, "n")
    middle = of_ball(arb(((-1) ** sign * int(mantissa), int(exponent)))).low
    margin = abs(middle) / fmpz(2) ** bits
    return Ends(middle - margin, middle + margin)


def add(x: Ends, y: Ends) -> Ends:
    return Ends(x.low + y.low, x.high + y.high)


def sub(x: Ends, y: Ends) -> Ends:
    return Ends(x.low - y.high, x.high - y.low)


def mul(x: Ends, y: Ends) -> Ends:
    corners = [a * b for a, b in product(x, y)]
    return Ends(min(corners), max(corners))


def truediv(x: Ends, y: Ends) -> Ends:
    if y.low == y.high == 0:
        raise ZeroDivisionError("division by zero")
    if y.has_zero:
        raise UndecidedError(f"the divisor cannot be told from zero. {MORE_DIGITS}")
    return mul(x, Ends(1 / y.high, 1 / y.low))


def absolute(x: Ends) -> Ends:
    return Ends(max(x.low, -x.high, fmpq(0)), max(-x.low, x.high))


def power(x: Ends, y: Ends, digits: int) -> Ends:
    if y.low == y.high and y.low.q == 1:
        return _whole_power(x, int(y.low.p), digits)
    _require_sign(x, "the base of a power that is not whole", strictly=y.low <= 0)
    return monotone(lambda a, b: a if a.is_zero() else a**b, digits, x, y)


def _whole_power(x: Ends, n: int, digits: int) -> Ends:
    if n < 0:
        return _whole_power(truediv(Ends(fmpq(1), fmpq(1)), x), -n, digits)
    x = x if n % 2 else absolute(x)
    if n * max(end.height_bits() for end in x) <= _EXACT_POWER_BITS:
        return Ends(x.low**n, x.high**n)
    return monotone(lambda a: a**n, digits, x)


def logarithm(x: Ends, base: int | None, digits: int) -> Ends:
    _require_sign(x, "the argument of a logarithm", strictly=True)
    return monotone(lambda a: a.log() if base is None else a.log() / arb(base).log(), digits, x)


def _require_sign(x: Ends, what: str, strictly: bool) -> None:
    if x.high < 0 or (strictly and x.high == 0):
        raise InputError(f"{what} is {'not positive' if strictly else 'negative'}. Check it.")
    if x.low < 0 or (strictly and x.low == 0):
        raise UndecidedError(f"{what} cannot be told from zero. {MORE_DIGITS}")


def monotone(function: Callable[..., arb], digits: int, *arguments: Ends) -> Ends:
    """The range of a function that is monotone in each argument, from its corners."""
    # The height covers an argument next to 1, whose logarithm is made of its last bits.
    height = max(end.height_bits() for x in arguments for end in x)
    with working_precision(bits_for(digits) + height + _GUARD_BITS):
        corners = [of_ball(function(*map(arb, corner))) for corner in product(*arguments)]
    return Ends(min(x.low for x in corners), max(x.high for x in corners))


def trimmed(x: Ends) -> Ends:
    """Long ends move outwards, by far less than the width, so that a loop does not slow down."""
    if x.low == x.high:
        return x
    width = x.high - x.low
    bits = max(0, width.q.bit_length() - width.p.bit_length()) + _GUARD_BITS
    if max(end.q.bit_length() for end in x) <= 4 * bits:
        return x
    return Ends(_floor(x.low, bits), -_floor(-x.high, bits))


def _floor(x: fmpq, bits: int) -> fmpq:
    # An end that is far nearer to zero than the other keeps its sign.
    scale = fmpz(2) ** max(bits, x.q.bit_length() - x.p.bit_length() + _GUARD_BITS)
    return fmpq((x * scale).floor(), scale)


def nearest_float(x: fmpq) -> float:
    try:
        return int(x.p) / int(x.q)
    except OverflowError:
        return math.inf if x > 0 else -math.inf
