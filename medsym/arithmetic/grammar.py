"""The closed grammar for numbers typed as text.

sum     = product {("+" | "-") product}
product = signed {("*" | "/") signed}
signed  = {"+" | "-"} atom [("^" | "**") signed]
atom    = decimal ["i"] | "i" | "pi" | function "(" sum ")" | "(" sum ")"

Other spellings are turned into these symbols first, so a stored formula holds no others.
"""

import re
from dataclasses import replace

from flint import acb, arb, fmpq, fmpz

from medsym import limits
from medsym.arithmetic import exact
from medsym.arithmetic.balls import bits_for, working_precision
from medsym.arithmetic.decimals import leading_place, power_of_ten
from medsym.arithmetic.exact import Exact, Formula, Rational
from medsym.arithmetic.tokens import (
    FUNCTIONS,
    MANTISSA,
    ambiguous,
    is_decimal,
    tokenise,
    too_deep,
    unexpected,
)
from medsym.arithmetic.zero_test import is_zero
from medsym.errors import InputError, located, quoted

_DECIMAL = rf"{MANTISSA}(?:[eE][+-]?[0-9]++)?"
# Nearly every entry of a large file has this form, and needs no parser.
_PLAIN = re.compile(
    rf"(\()?([+-]?{_DECIMAL})(?: *+([+-]) *+({_DECIMAL})(?:im|[ij]|[ *]I))?(?(1)\))"
)
_CONSTANTS: dict[str, Exact] = {"i": exact.IMAGINARY_UNIT, "pi": exact.PI}
_RANGE_BITS = bits_for(limits.MAX_DECIMAL_EXPONENT)
_FLOAT_BITS = 1100  # enough for the exponent of any float64
_OUT_OF_RANGE = (
    f"the size is past the limit of 1e-{limits.MAX_DECIMAL_EXPONENT} to "
    f"1e{limits.MAX_DECIMAL_EXPONENT}. Rescale the input."
)
_TOO_LONG = f"a number is limited to {limits.MAX_NUMBER_LENGTH:,} characters. Use fewer digits."


def parse_number(text: str) -> Exact:
    """Read a number exactly, or raise InputError.

    >>> print(parse_number("(1+2i)/4 - 0.1"))
    0.15+0.5i
    """
    if len(text) > limits.MAX_NUMBER_LENGTH:
        raise InputError(_TOO_LONG)
    if plain := _PLAIN.fullmatch(text.replace("*^", "e")):
        _, real, sign, imag = plain.groups()
        real = _in_range(_decimal(real))
        return Rational(real, _in_range(_decimal(sign + imag))) if imag else Rational(real)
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
            raise InputError(_TOO_LONG)
        return replace(number, text=spelling)


class Allowance:
    """Counts the digits that exponents and powers add, so a short file cannot fill the memory."""

    def __init__(self) -> None:
        self._bits_left = bits_for(limits.MAX_EXPANDED_DIGITS)

    def parse(self, text: str) -> Exact:
        number = parse_number(text)
        self._bits_left -= max(0, _stored_bits(number) - 4 * len(text) - _FLOAT_BITS)
        if self._bits_left < 0:
            raise InputError(
                f"exponents and powers are past the limit of {limits.MAX_EXPANDED_DIGITS:,} "
                "digits in one matrix. Rescale the input, or write 0 for negligible entries."
            )
        return number


def _stored_bits(number: Exact) -> int:
    if isinstance(number, Rational):
        return number.height_bits()
    return sum(map(_stored_bits, number.operands))


def float_value(x: float) -> fmpq:
    """The shortest decimal that spells a finite float."""
    return _decimal(float.__repr__(x)) if x else fmpq(0)


def within_limits(number: Rational) -> Rational:
    """Refuse a number whose spelling could not be read back from a file."""
    _in_range(number.real)
    _in_range(number.imag)
    # A bit of the height takes at most one character, in each of four integers.
    may_be_long = 4 * number.height_bits() + 20 > limits.MAX_NUMBER_LENGTH
    if may_be_long and len(str(number)) > limits.MAX_NUMBER_LENGTH:
        raise InputError(_TOO_LONG)
    return number


def _in_range(x: fmpq) -> fmpq:
    if x.height_bits() < _RANGE_BITS - 8:
        return x
    is_extreme = abs(x.p.bit_length() - x.q.bit_length()) > _RANGE_BITS - 8
    most = limits.MAX_DECIMAL_EXPONENT
    if is_extreme and not -most <= leading_place(x) <= most:
        raise InputError(_OUT_OF_RANGE)
    return x


def _decimal(text: str) -> fmpq:
    mantissa, _, exponent = text.lower().partition("e")
    whole, _, fraction = mantissa.lstrip("+").partition(".")
    if len(exponent) < 5 and len(text) < 1000:
        places = len(fraction) - int(exponent or 0)
        digits = int(whole + fraction)
        return fmpq(digits, 10**places) if places >= 0 else fmpq(digits * 10**-places)
    units = fmpz(whole + fraction)
    shift = fmpz(exponent.lstrip("+") if exponent and units else "0")
    if abs(shift) > 2 * limits.MAX_DECIMAL_EXPONENT:
        raise InputError(_OUT_OF_RANGE)
    return units * power_of_ten(int(shift) - len(fraction))


def _checked(number: Exact) -> Exact:
    """Refuse a value that is undefined or out of range, before anything is built on it."""
    if isinstance(number, Rational):
        return within_limits(number)
    with working_precision(64):
        ball = number.ball()
        if ball.is_finite() and not ball.is_zero():
            size = ball.abs_upper()
            if not arb((1, -_RANGE_BITS)) < size < arb((1, _RANGE_BITS)):
                raise InputError(_OUT_OF_RANGE)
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
            return Rational(fmpq(0), _decimal(self.remaining.pop()[:-1]))
        if is_decimal(token):
            return Rational(_decimal(self.remaining.pop()))
        return self.bracketed()

    def bracketed(self) -> Exact:
        self.expect("(")
        number = self.sum()
        self.expect(")")
        return number
