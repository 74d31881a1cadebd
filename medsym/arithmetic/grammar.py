"""Read a number that is typed as text."""

from medsym import limits
from medsym.arithmetic.balls import bits_for
from medsym.arithmetic.exact import Exact, Rational
from medsym.arithmetic.rationals import TOO_LONG, plain_number
from medsym.errors import InputError

_FLOAT_BITS = 1100  # enough for the exponent of any float64


def parse_number(text: str) -> Exact:
    """Read a number exactly, or raise InputError.

    >>> print(parse_number("(1+2i)/4 - 0.1"))
    0.15+0.5i
    """
    if len(text) > limits.MAX_NUMBER_LENGTH:
        raise InputError(TOO_LONG)
    if (number := plain_number(text)) is not None:
        return number
    # Decimals and fractions can be checked without trusting the parser.
    from medsym.arithmetic.formulas import parse_formula

    return parse_formula(text)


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
