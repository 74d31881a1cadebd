"""Exact complex numbers: Gaussian rationals, and formulas built from them."""

from __future__ import annotations

import operator
from collections.abc import Callable
from dataclasses import dataclass, field

from flint import acb, ctx, fmpq

from medsym.arithmetic.balls import working_precision
from medsym.arithmetic.decimals import exact_text

# The most precision spent on cancellation inside one formula.
CANCELLATION_BITS = 8192
_NONE = fmpq(0)


@dataclass(frozen=True, slots=True)
class Rational:
    """real + i·imag."""

    real: fmpq
    imag: fmpq = _NONE

    def ball(self) -> acb:
        return acb(self.real, self.imag)

    def height_bits(self) -> int:
        return max(self.real.height_bits(), self.imag.height_bits())

    def __str__(self) -> str:
        if self.imag == 0:
            return exact_text(self.real)
        imag = exact_text(self.imag)
        imag += "*i" if "/" in imag else "i"
        if self.real == 0:
            return imag
        return exact_text(self.real) + ("+" if self.imag > 0 else "") + imag


@dataclass(frozen=True, slots=True)
class Formula:
    """An operation on exact numbers. One that a user typed remembers its `text`."""

    operation: str
    operands: tuple[Exact, ...] = ()
    text: str = field(default="", compare=False)

    def ball(self) -> acb:
        """A ball around the value, to the working precision unless cancellation is extreme."""
        extra = 16
        while True:
            with working_precision(ctx.prec + extra):
                ball = evaluate(self)
            if ball.rel_accuracy_bits() >= ctx.prec or extra >= CANCELLATION_BITS:
                return ball
            extra *= 8

    def __deepcopy__(self, memo: object) -> Formula:
        # It is immutable, and a long one is too deep for the default recursion.
        return self

    def __str__(self) -> str:
        return self.text


Exact = Rational | Formula

ZERO = Rational(fmpq(0))
ONE = Rational(fmpq(1))
HALF = Rational(fmpq(1, 2))
MINUS_ONE = Rational(fmpq(-1))
IMAGINARY_UNIT = Rational(fmpq(0), fmpq(1))
PI = Formula("pi")

_BALL_OPERATIONS: dict[str, Callable[..., acb]] = {
    "pi": acb.pi,
    "sum": lambda *terms: sum(terms, acb(0)),
    "product": operator.mul,
    "quotient": operator.truediv,
    "power": operator.pow,
    "conjugate": acb.conjugate,
    "real": lambda z: acb(z.real),
    "exp": acb.exp,
    "log": acb.log,
    "cos": acb.cos,
    "sin": acb.sin,
}


def evaluate(number: Exact) -> acb:
    """One pass at the working precision: the ball contains the value, but may be wide."""
    if isinstance(number, Rational):
        return number.ball()
    return _BALL_OPERATIONS[number.operation](*map(evaluate, number.operands))


def add(*terms: Exact) -> Exact:
    formulas = [term for term in terms if isinstance(term, Formula)]
    rationals = [term for term in terms if isinstance(term, Rational)]
    constant = Rational(
        sum((term.real for term in rationals), _NONE), sum((term.imag for term in rationals), _NONE)
    )
    return Formula("sum", (*formulas, constant)) if formulas else constant


def subtract(a: Exact, b: Exact) -> Exact:
    return add(a, multiply(MINUS_ONE, b))


def multiply(a: Exact, b: Exact) -> Exact:
    if isinstance(a, Rational) and isinstance(b, Rational):
        return Rational(a.real * b.real - a.imag * b.imag, a.real * b.imag + a.imag * b.real)
    return ZERO if ZERO in (a, b) else Formula("product", (a, b))


def divide(a: Exact, b: Exact) -> Exact:
    """Raises ZeroDivisionError for a rational zero."""
    if isinstance(b, Rational):
        norm = b.real**2 + b.imag**2
        return multiply(a, Rational(b.real / norm, -b.imag / norm))
    return Formula("quotient", (a, b))


def power(base: Exact, exponent: Exact) -> Exact:
    """The principal value."""
    is_integer = isinstance(exponent, Rational) and exponent.imag == 0 and exponent.real.q == 1
    if not (is_integer and isinstance(base, Rational) and isinstance(exponent, Rational)):
        return Formula("power", (base, exponent))
    result: Exact = ONE
    for bit in f"{abs(int(exponent.real.p)):b}":
        result = multiply(multiply(result, result), base if bit == "1" else ONE)
    return result if exponent.real >= 0 else divide(ONE, result)


def real_part(number: Exact) -> Exact:
    if isinstance(number, Rational):
        return Rational(number.real)
    return Formula("real", (number,))


def conjugate(number: Exact) -> Exact:
    if isinstance(number, Rational):
        return Rational(number.real, -number.imag)
    return Formula("conjugate", (number,))
