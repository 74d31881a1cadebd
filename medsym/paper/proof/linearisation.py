"""Bound the inverse of J, the derivative of CWC, along a polynomial Y(τ), for all |τ| ≤ 1.

Y packs the unknowns: w on its diagonal, and C off it. docs/radius-proof.md, §2, has the proofs.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from flint import acb, acb_mat, acb_poly, arb, arb_poly, ctx

from medsym.arithmetic.approx import approx_cholesky, approx_inverse, approx_log2
from medsym.arithmetic.balls import (
    adjoint,
    hermitian_part,
    identity,
    largest,
    norm_bound,
    smallest,
    total,
    working_precision,
)
from medsym.paper.proof.pattern import Pattern
from medsym.proof.positivity import NotProvedError

Coefficients = Sequence[acb_mat]
# The place of an entry of Y, in the order of `entries()`, and the column that replaces it in J.
Swap = tuple[int, acb_mat] | None


def packed(C: acb_mat, w: Sequence[arb | acb]) -> acb_mat:
    """C with w on its diagonal. Taylor coefficients are packed in the same way."""
    Y = acb_mat(C)
    for i, weight in enumerate(w):
        Y[i, i] = weight
    return Y


def unpacked(Y: acb_mat, diagonal: int = 1) -> tuple[acb_mat, list[acb]]:
    """C and w. A Taylor coefficient of C, after the first, has the diagonal 0."""
    return packed(Y, [acb(diagonal)] * Y.nrows()), [Y[i, i] for i in range(Y.nrows())]


def polynomials(Y: Coefficients) -> list[acb_poly]:
    """One for each entry, row by row."""
    return [acb_poly(list(entry)) for entry in zip(*(term.entries() for term in Y), strict=True)]


def factors(entries: Sequence[Any], size: int) -> tuple[list[list[Any]], list[Any]]:
    """C and w from the entries of Y, which may be numbers or polynomials."""
    span, one = range(size), type(entries[0])(1)
    C = [[one if i == j else entries[i * size + j] for j in span] for i in span]
    return C, list(entries[:: size + 1])


def jacobian(Y: Coefficients, pattern: Pattern, swap: Swap = None) -> list[acb_mat]:
    """As many Taylor coefficients of J(Y(τ)) as Y has, with a row and a column for each class."""
    size, count = pattern.size, len(pattern.leaders)
    C, w = factors(polynomials(Y), size)
    cells: dict[tuple[int, int], acb_poly] = defaultdict(acb_poly)
    for row, leader in enumerate(pattern.leaders):
        i, j = divmod(leader, size)
        for k in range(size):
            cells[row, pattern.labels[k * size + k]] += C[i][k] * C[k][j]
            if k != i:
                cells[row, pattern.labels[i * size + k]] += w[k] * C[k][j]
            if k != j:
                cells[row, pattern.labels[k * size + j]] += C[i][k] * w[k]
    if swap is not None:
        for row, value in enumerate(pattern.picked(swap[1])):
            cells[row, pattern.labels[swap[0]]] = acb_poly([value])
    J = [acb_mat(count, count) for _ in Y]
    for place, entry in cells.items():
        for term, value in zip(J, entry.coeffs(), strict=False):
            term[place] = value
    return J


def dense_bound(Y: Coefficients, pattern: Pattern, swap: Swap = None) -> arb:
    """At least ‖J⁻¹‖ within the pattern, from a polynomial A with ‖I − AJ‖ < 1. It costs O(n⁶)."""
    try:
        first = approx_inverse(jacobian(Y[:1], pattern, swap)[0]).mid()
    except ZeroDivisionError:
        raise NotProvedError("the Jacobian is singular") from None
    repeats = arb(pattern.widest).sqrt()
    m = arb_poly([norm_bound(term) for term in Y])
    sizes, norm_A = (1 + m) * (1 + 3 * m) * repeats, norm_bound(first)
    count, tail = len(Y), total(sizes.coeffs()[len(Y) :])
    while count > 1 and 32 * norm_A * (tail + sizes[count - 1]) < 1:
        count, tail = count - 1, tail + sizes[count - 1]
    with working_precision(min(ctx.prec, 40 + 2 * int(max(0, approx_log2(norm_A))))):
        J, A = [term * 1 for term in jacobian(Y[:count], pattern, swap)], {0: (first * 1).mid()}
        defect, k = norm_bound(identity(first.nrows()) - A[0] * J[0]), 0
        while (k := k + 1) < max(A) + count and defect < 1:
            # The k-th coefficient of AJ. One more term of A cancels it, if it is large.
            miss = sum((A[i] * J[k - i] for i in A if k - i < count), J[0] * 0)
            if k < count + 8 and norm_bound(miss) > 1 / 12:
                A[k] = (-miss * A[0]).mid()
                miss += A[k] * J[0]
            defect += norm_bound(miss)
    norm_A = total([norm_bound(term) for term in A.values()])
    if not (defect := defect + norm_A * tail) < 0.9:
        raise NotProvedError("the Jacobian is not proved regular on the whole cell")
    return (repeats * norm_A / (1 - defect)).upper()


def spectral_bound(A: acb_mat) -> arb:
    """At least ‖A‖₂, and at most n^⅛ times that."""
    square = adjoint(A) * A
    return norm_bound(square * square).root(4).upper()


class Spread:
    """For |τ| ≤ 1: ‖T†CT − I‖₂ ≤ a with ‖T‖₂ ≤ t, and |wᵢ/uᵢ − 1| ≤ b with uᵢ > 0."""

    def __init__(self, Y: Coefficients) -> None:
        (C, w), later = unpacked(Y[0]), [unpacked(term, 0) for term in Y[1:]]
        self.u = [weight.real.mid() for weight in w]
        L = approx_cholesky(hermitian_part(C).mid())
        if L is None or not all(u > 0 for u in self.u):
            raise NotProvedError("C and w are not positive at the center of the cell")
        T = adjoint(approx_inverse(L)).mid()
        self.t, self.a = spectral_bound(T), spectral_bound(adjoint(T) * C * T - identity(len(w)))
        for term, _ in later:
            rough = self.t**2 * norm_bound(term)
            self.a += rough if rough < 1e-3 else spectral_bound(adjoint(T) * term * T)
        self.b = largest(
            [
                (abs(w[i] - u) + total([abs(v[i]) for _, v in later])) / u
                for i, u in enumerate(self.u)
            ]
        )


def coercive_bound(Y: Coefficients) -> arb:
    """At least ‖J⁻¹‖, where C and w stay near positive ones. It costs O(n³)."""
    spread = Spread(Y)
    a, b, t = spread.a.upper(), spread.b.upper(), spread.t
    if not a * a + b * b < 0.98:
        raise NotProvedError("C and w move too far from positive ones on the cell")
    cosine = ((1 - a * a) * (1 - b * b)).sqrt() - a * b
    gamma = smallest(spread.u) * (1 - a) * (1 - b) * cosine / (1 + a) ** 2
    k, norm_C = t * t / (1 - a), 1 + total([norm_bound(term) for term in Y])
    x = t * k / ((1 - a) * gamma)
    in_weights = k * k + 2 * largest(spread.u) * (1 + b) * t * x / (1 - a)
    return ((norm_C / (1 - a)).sqrt() * x + in_weights).upper()
