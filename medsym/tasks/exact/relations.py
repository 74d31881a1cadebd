"""Guess integer relations between real numbers by lattice reduction. Nothing here is proved."""

import math
from collections.abc import Sequence

from flint import arb, ctx, fmpq, fmpq_poly, fmpz, fmpz_mat, fmpz_poly

from medsym.arithmetic.approx import approx_log2
from medsym.arithmetic.balls import largest, total
from medsym.proof.number_field import value_at

# A relation must hold for this many bits more than the lattice has seen.
_HELD_BACK_BITS = 128
# Short steps keep the reduction on short numbers, and let Ctrl-C through.
_STEP_BITS = 256
# Three general states have degree 8 if they are real, and 10 if not.
_DEGREES = (1, 2, 4, 10, 16, 32, 64)


class RelationSearch:
    """Looks for integers c with Σ cₖxₖ = 0, and resumes when given the same x more closely."""

    def __init__(self, length: int) -> None:
        self._basis = fmpz_mat([[int(i == j) for j in range(length)] for i in range(length)])
        self._seen_bits = 0

    def find(self, x: Sequence[arb]) -> list[fmpz] | None:
        """A relation that holds within the radii of the balls."""
        blur = largest([ball.rad() for ball in x]).max(arb((1, -ctx.prec)))
        bits = -math.ceil(approx_log2(blur))
        scaled = fmpz_mat([[(ball.mid().fmpq() * fmpq(2) ** bits).floor()] for ball in x])
        while self._seen_bits < bits - _HELD_BACK_BITS:
            self._seen_bits = min(self._seen_bits + _STEP_BITS, bits - _HELD_BACK_BITS)
            self._reduce([z >> (bits - self._seen_bits) for z in (self._basis * scaled).entries()])
            shortest = self._basis.tolist()[0]
            if total([ball * c for ball, c in zip(x, shortest, strict=True)]).contains(0):
                return shortest
        return None

    def _reduce(self, residues: list[fmpz]) -> None:
        rows = self._basis.tolist()
        # The leading bits are enough to find the next change of basis.
        length = min(max(c.bit_length() for c in row) for row in rows)
        cut = max(0, length - 2 * len(rows) - 64)
        lattice = [[c >> cut for c in (*row, z)] for row, z in zip(rows, residues, strict=True)]
        _, change = fmpz_mat(lattice).lll(True)
        self._basis = change * self._basis


class PolynomialSearch:
    """Looks for the minimal polynomial of one number, from low degrees up."""

    def __init__(self, max_degree: int) -> None:
        degrees = [*(degree for degree in _DEGREES if degree < max_degree), max_degree]
        self._searches = {degree: RelationSearch(degree + 1) for degree in degrees}

    def find(self, x: arb) -> fmpz_poly | None:
        """An irreducible polynomial, with a positive leading coefficient, that vanishes in x."""
        fits: list[fmpz_poly] = []
        for degree, search in self._searches.items():
            if (relation := search.find([x**k for k in range(degree + 1)])) is not None:
                factors = [factor for factor, _ in fmpz_poly(relation).factor()[1]]
                fits += [factor for factor in factors if value_at(factor, x).contains(0)]
            # A fit that is nearly as long as x may be chance, as it is for √(1 − 10⁻²⁰⁰).
            if any(4 * _length_bits(fit) < 3 * x.rel_accuracy_bits() for fit in fits):
                break
        return min(fits, key=_length_bits, default=None)


def _length_bits(polynomial: fmpz_poly) -> int:
    return (polynomial.degree() + 1) * polynomial.height_bits()


class PowerBasis:
    """Writes numbers as polynomials in θ, a root of the irreducible `modulus`."""

    def __init__(self, modulus: fmpz_poly, theta: arb) -> None:
        self._modulus = fmpq_poly(modulus)
        self._powers = [theta**k for k in range(modulus.degree())]
        # x·f′(θ) has about the height of f, where x has that of its discriminant.
        self._slope = value_at(modulus.derivative(), theta)
        self._over_slope = self._modulus.derivative().xgcd(self._modulus)[1]
        self._known: list[tuple[arb, fmpq_poly]] = [(arb(0), fmpq_poly())]

    def express(self, x: arb) -> fmpq_poly | None:
        for ball, element in self._known:
            if ball.overlaps(x):
                return element
        relation = RelationSearch(len(self._powers) + 1).find([-x * self._slope, *self._powers])
        if relation is None or relation[0] == 0:
            return None
        element = fmpq_poly(relation[1:]) * self._over_slope % self._modulus / relation[0]
        self._known.append((x, element))
        return element
