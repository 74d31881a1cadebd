"""Exact arithmetic in Q(θ) for a real algebraic θ, and matrices over Q(θ, i)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from flint import acb, acb_mat, arb, fmpq_poly, fmpz_poly

from medsym.proof.positivity import NotProvedError

# A polynomial g stands for the real number g(θ).
Element = fmpq_poly
Grid = list[list[Element]]


def is_irreducible(polynomial: fmpz_poly) -> bool:
    """Over the integers, so the coefficients have no common factor either."""
    content, factors = polynomial.factor()
    return abs(content) == 1 and [count for _, count in factors] == [1]


def value_at(polynomial: fmpq_poly | fmpz_poly, x: arb) -> arb:
    value = arb(0)
    for k in range(polynomial.degree(), -1, -1):
        value = value * x + polynomial[k]
    return value


def isolated_roots(polynomial: fmpz_poly) -> list[acb]:
    """Disjoint balls, one for each root. Just the real ones have an imaginary part of zero."""
    # python-flint's annotation leaves out the multiplicities.
    pairs: Any = polynomial.complex_roots()
    return [root for root, _ in pairs]


class NumberField:
    """θ is the real root of `modulus` that lies in `near`."""

    def __init__(self, modulus: fmpz_poly, near: arb) -> None:
        if not is_irreducible(modulus):
            raise NotProvedError("the field's polynomial is not irreducible")
        real = [root.real for root in isolated_roots(modulus) if root.imag.is_zero()]
        roots = [root for root in real if root.overlaps(near)]
        if len(roots) != 1:
            raise NotProvedError("no single real root generates the field")
        self.modulus, self.theta = fmpq_poly(modulus), roots[0]

    def reduced(self, x: Element) -> Element:
        return x % self.modulus

    def is_zero(self, x: Element) -> bool:
        """Both answers are proved, because the modulus is irreducible."""
        return self.reduced(x).is_zero()

    def ball(self, x: Element) -> arb:
        return value_at(self.reduced(x), self.theta)

    def is_root(self, x: Element, polynomial: fmpz_poly) -> bool:
        value = Element()
        for coefficient in reversed(polynomial.coeffs()):
            value = self.reduced(value * x + coefficient)
        return value.is_zero()


@dataclass(frozen=True)
class FieldMatrix:
    """real + i·imag. Products are not reduced, so it holds for any θ."""

    real: Grid
    imag: Grid

    def adjoint(self) -> FieldMatrix:
        real, imag = (zip(*part, strict=True) for part in (self.real, self.imag))
        return FieldMatrix([list(row) for row in real], [[-x for x in row] for row in imag])

    def scaled_columns(self, factors: Sequence[Element]) -> FieldMatrix:
        def scale(part: Grid) -> Grid:
            return [[x * f for x, f in zip(row, factors, strict=True)] for row in part]

        return FieldMatrix(scale(self.real), scale(self.imag))

    def __matmul__(self, other: FieldMatrix) -> FieldMatrix:
        # Row k of the adjoint is the conjugate of column k.
        mirror = other.adjoint()
        rows, columns = (list(zip(M.real, M.imag, strict=True)) for M in (self, mirror))
        return FieldMatrix(
            [[_dot(a, c) + _dot(b, d) for c, d in columns] for a, b in rows],
            [[_dot(b, c) - _dot(a, d) for c, d in columns] for a, b in rows],
        )

    def equals(self, other: FieldMatrix, field: NumberField) -> bool:
        rows = zip(self.real + self.imag, other.real + other.imag, strict=True)
        return all(field.is_zero(x - y) for pair in rows for x, y in zip(*pair, strict=True))

    def balls(self, field: NumberField) -> acb_mat:
        def row(real: list[Element], imag: list[Element]) -> list[acb]:
            return [acb(field.ball(x), field.ball(y)) for x, y in zip(real, imag, strict=True)]

        return acb_mat([row(*parts) for parts in zip(self.real, self.imag, strict=True)])


def _dot(left: list[Element], right: list[Element]) -> Element:
    return sum((x * y for x, y in zip(left, right, strict=True) if x and y), Element())
