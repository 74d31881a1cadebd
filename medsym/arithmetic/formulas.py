"""The closed grammar for formulas.

sum     = product {("+" | "-") product}
product = signed {("*" | "/") signed}
signed  = {"+" | "-"} atom [("^" | "**") signed]
atom    = decimal ["i"] | "i" | "pi" | function "(" sum ")" | "(" sum ")"

Other spellings are turned into these symbols first, so a stored formula holds no others.
"""

from dataclasses import replace

from flint import acb, arb, fmpq

from medsym import limits
from medsym.arithmetic import exact
from medsym.arithmetic.balls import bits_for, working_precision
from medsym.arithmetic.exact import Exact, Formula, Rational
from medsym.arithmetic.rationals import (
    OUT_OF_RANGE,
    RANGE_BITS,
    TOO_LONG,
    decimal_value,
    within_limits,
)
from medsym.arithmetic.tokens import (
    FUNCTIONS,
    ambiguous,
    is_decimal,
    tokenise,
    too_deep,
    unexpected,
)
from medsym.arithmetic.zero_test import is_zero
from medsym.errors import InputError, located, quoted

_CONSTANTS: dict[str, Exact] = {"i": exact.IMAGINARY_UNIT, "pi": exact.PI}


def parse_formula(text: str) -> Exact:
    with located(f"cannot read {quoted(text)}"):
        tokens = tokenise(text)
        number = _Parser(tokens).whole()
        if isinstance(number, Rational):
            return within_limits(number)
        if is_zero(number):
            return exact.ZERO
        is_as_typed = "".join(tokens) == "".join(text.split())
        spelling = " ".join(text.split()) if is_as_typed else "".join(tokens)
        if len(spelling) > limits.MAX_NUMBER_LENGTH:
            raise InputError(TOO_LONG)
        return replace(number, text=spelling)


def _checked(number: Exact) -> Exact:
    """Refuse a value that is undefined or out of range, before anything is built on it."""
    if isinstance(number, Rational):
        return within_limits(number)
    with working_precision(64):
        ball = number.ball()
        if ball.is_finite() and not ball.is_zero():
            size = ball.abs_upper()
            if not arb((1, -RANGE_BITS)) < size < arb((1, RANGE_BITS)):
                raise InputError(OUT_OF_RANGE)
        if not _is_settled(ball):
            raise InputError(
                "it is infinite or too large, or lies on a branch cut of a root or logarithm. "
                "Write it in a simpler form."
            )
    return number


def _is_settled(ball: acb) -> bool:
    return ball.is_finite() and (ball.rel_accuracy_bits() >= 32 or abs(ball) < arb((1, -1000)))


def _power(base: Exact, exponent: Exact) -> Exact:
    if isinstance(exponent, Rational):
        times = abs(exponent.real).ceil()
        height = base.height_bits() if isinstance(base, Rational) else 1
        if times * height > bits_for(limits.MAX_NUMBER_LENGTH):
            raise InputError("the power is too large to compute exactly. Lower the exponent.")
        is_whole = exponent.imag == 0 and exponent.real == times
        if is_whole and isinstance(base, Rational) and base.imag == 0:
            return Rational(base.real ** int(times))
    return exact.power(base, exponent)


def _is_imaginary_literal(token: str) -> bool:
    return is_decimal(token) and token.endswith("i")


class _Parser:
    """Recursive descent, with one method for each rule of the grammar."""

    def __init__(self, tokens: list[str]) -> None:
        before = ""
        for token, after in zip(tokens, [*tokens[1:], ""], strict=False):
            # Readers differ on whether 1/2i is i/2 or 1/(2i).
            if _is_imaginary_literal(token) and (before in ("/", "^") or after == "^"):
                raise ambiguous()
            before = before if token in ("+", "-") else token
        self.remaining = ["", *reversed(tokens)]
        self.depth = 0

    def whole(self) -> Exact:
        try:
            number = self.sum()
        except ZeroDivisionError:
            raise InputError("it divides by zero. Correct the denominator.") from None
        self.expect("")
        return number

    def take(self, *choices: str) -> str | None:
        return self.remaining.pop() if self.remaining[-1] in choices else None

    def expect(self, token: str) -> None:
        if self.take(token) is None:
            raise unexpected(self.remaining[-1])

    def sum(self) -> Exact:
        number = self.product()
        while sign := self.take("+", "-"):
            combine = exact.add if sign == "+" else exact.subtract
            number = _checked(combine(number, self.product()))
        return number

    def product(self) -> Exact:
        number = self.signed()
        while sign := self.take("*", "/"):
            combine = exact.multiply if sign == "*" else exact.divide
            number = _checked(combine(number, self.signed()))
        return number

    def signed(self) -> Exact:
        self.depth += 1
        if self.depth > limits.MAX_FORMULA_NESTING:
            raise too_deep()
        negative = False
        while sign := self.take("+", "-"):
            negative ^= sign == "-"
        number = self.atom()
        if self.take("^"):
            number = _checked(_power(number, self.signed()))
        self.depth -= 1
        return exact.multiply(exact.MINUS_ONE, number) if negative else number

    def atom(self) -> Exact:
        if name := self.take(*_CONSTANTS):
            return _CONSTANTS[name]
        if name := self.take(*FUNCTIONS):
            argument = self.bracketed()
            if name == "sqrt":
                return _checked(exact.power(argument, exact.HALF))
            return _checked(Formula(name, (argument,)))
        token = self.remaining[-1]
        if _is_imaginary_literal(token):
            return Rational(fmpq(0), decimal_value(self.remaining.pop()[:-1]))
        if is_decimal(token):
            return Rational(decimal_value(self.remaining.pop()))
        return self.bracketed()

    def bracketed(self) -> Exact:
        self.expect("(")
        number = self.sum()
        self.expect(")")
        return number
