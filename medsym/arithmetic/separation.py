"""How far from zero an algebraic formula is, unless it is zero: docs/proof.md, "Exact zeros"."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from flint import fmpq

from medsym.arithmetic.exact import (
    HALF,
    IMAGINARY_UNIT,
    ONE,
    PI,
    ZERO,
    Exact,
    Formula,
    Rational,
    add,
    conjugate,
    divide,
    multiply,
)

_MAX_SEPARATION_BITS = 2**18


def separation_bits(number: Formula) -> int | None:
    """A k such that the number is either zero or at least 2⁻ᵏ in modulus."""
    return minor_separation_bits([number], 1)


def minor_separation_bits(entries: Iterable[Exact], order: int) -> int | None:
    """The same for every determinant of this order whose entries are among these."""
    field = _Field()
    try:
        sizes = {field.size(entry, conjugated=False) for entry in entries}
    except _NotAlgebraicError:
        return None
    # The product of all the entries' denominators is a common one for its order! terms.
    below = order**2 * max(size.below for size in sizes)
    excess = max(size.above - size.below for size in sizes)
    above = max(0, below + order * excess) + (math.factorial(order) - 1).bit_length()
    bits = (field.degree_bound() - 1) * above + below
    return bits if bits <= _MAX_SEPARATION_BITS else None


class _NotAlgebraicError(Exception):
    """The formula is not built from rationals, radicals and roots of unity alone."""


class _Size(NamedTuple):
    """The number is α/β for algebraic integers with conjugates at most 2^above and 2^below."""

    above: int
    below: int


class _Field:
    """Collects the generators of a number field that holds every part of a formula."""

    def __init__(self) -> None:
        self.unity_order = 4
        self.radicals: set[tuple[Exact, bool, int]] = set()

    def degree_bound(self) -> int:
        # φ(N) ≤ N/2 for even N.
        return self.unity_order // 2 * math.prod(index for _, _, index in self.radicals)

    def size(self, number: Exact, conjugated: bool) -> _Size:
        if isinstance(number, Rational):
            denominator = number.real.q.lcm(number.imag.q)
            numerator = ((abs(number.real) + abs(number.imag)) * denominator).p
            return _Size(max(0, int(numerator) - 1).bit_length(), (denominator - 1).bit_length())
        match number.operation, number.operands:
            case "conjugate", (z,):
                return self.size(z, not conjugated)
            case "real", (z,):
                return self.size(multiply(HALF, add(z, conjugate(z))), conjugated)
            case "sum", terms:
                sizes = [self.size(term, conjugated) for term in terms]
                below = sum(size.below for size in sizes)
                longest = max(size.above - size.below for size in sizes) + below
                return _Size(longest + (len(terms) - 1).bit_length(), below)
            case "product" | "quotient", (a, b):
                left, right = self.size(a, conjugated), self.size(b, conjugated)
                if number.operation == "quotient":
                    right = _Size(right.below, right.above)
                return _Size(left.above + right.above, left.below + right.below)
            case "power", (base, Rational(real, imag)) if imag == 0:
                return self._power(base, real, conjugated)
            case "exp", (z,):
                self._adjoin_phase(divide(_coefficient_of_pi(z), IMAGINARY_UNIT))
                return _Size(0, 0)
            case "cos" | "sin", (z,):
                self._adjoin_phase(_coefficient_of_pi(z))
                return _Size(1, 1)
        raise _NotAlgebraicError

    def _power(self, base: Exact, exponent: fmpq, conjugated: bool) -> _Size:
        above, below = self.size(base, conjugated)
        times, index = int(exponent.p), int(exponent.q)
        if index > 1:
            # (α/β)^(1/k) = (αβᵏ⁻¹)^(1/k)/β. A square root of a real is ± its own conjugate.
            above = -(-(above + (index - 1) * below) // index)
            self_conjugate = index == 2 and isinstance(base, Rational) and base.imag == 0
            self.radicals.add((base, conjugated and not self_conjugate, index))
        if times < 0:
            above, below = below, above
        return _Size(abs(times) * above, abs(times) * below)

    def _adjoin_phase(self, half_turns: Exact) -> None:
        if not isinstance(half_turns, Rational) or half_turns.imag != 0:
            raise _NotAlgebraicError
        self.unity_order = math.lcm(self.unity_order, 2 * int(half_turns.real.q))


def _coefficient_of_pi(number: Exact) -> Exact:
    """The c with number = c·π, where the formula shows it."""
    if number in (ZERO, PI):
        return ONE if number == PI else ZERO
    match number:
        case Formula("sum", terms):
            return add(*map(_coefficient_of_pi, terms))
        case Formula("product", (Rational() as factor, rest) | (rest, Rational() as factor)):
            return multiply(factor, _coefficient_of_pi(rest))
    raise _NotAlgebraicError
