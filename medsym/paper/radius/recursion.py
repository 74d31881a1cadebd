"""Taylor coefficients from one factorisation of the linearised equation. Nothing here is proved.

With X = U·diag(g)·U†, each order solves for n unknowns, where the paper's recursion has n².
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from flint import acb, acb_mat, arb, arb_mat, ctx, fmpz_mat

from medsym.arithmetic.approx import approx_inverse, approx_log2
from medsym.arithmetic.balls import adjoint, hermitian_part, norm_bound
from medsym.arithmetic.eigen import approx_eigh
from medsym.paper.radius.linearised import Array, array_of, coupling, matrix_of


def approx_coefficients(
    G: acb_mat, Delta: acb_mat, root: acb_mat, diagonal: list[arb]
) -> Iterator[tuple[acb_mat, list[arb]]]:
    """Those of X and d along G + tΔ, starting with the optimal X and d of G, which are given."""
    size, X, d = G.nrows(), [root], [diagonal]
    linear, gram, slope = _Factorisation(X[0], d[0]), array_of(G), array_of(Delta)
    first = np.array(diagonal, object)
    previous = np.outer(first, first)
    whole: list[_Integers] = []
    while True:
        yield X[-1], d[-1]
        # The terms of order k in ddᵀ and X² that hold neither dₖ nor Xₖ.
        k, inner = len(X), acb_mat(len(d) - 1, size, [x for row in d[1:] for x in row])
        mirrored = acb_mat(k - 1, size, [x for row in d[:0:-1] for x in row])
        outer = array_of(inner.transpose() * mirrored)
        square = _inner_square(whole)
        X_k, d_k = linear.solve(matrix_of(gram * outer + slope * previous) - square, outer)
        X.append(X_k)
        whole.append(_Integers.of(X_k))
        d.append(d_k)
        ends = np.outer(first, np.array(d_k, object))
        previous = outer + ends + ends.T


class _Integers(NamedTuple):
    """(real + i·imag)·unit. FLINT multiplies integer matrices several times faster than balls."""

    real: fmpz_mat
    imag: fmpz_mat
    both: fmpz_mat
    unit: arb

    @classmethod
    def of(cls, A: acb_mat) -> "_Integers":
        unit = arb(
            (1, int(approx_log2(size if (size := norm_bound(A)) > 0 else arb(1))) - ctx.prec)
        )
        real, imag = (
            fmpz_mat([[x.mid().fmpq().floor() for x in row] for row in (part / unit).tolist()])
            for part in (A.real, A.imag)
        )
        return cls(real, imag, real + imag, unit)


def _inner_square(X: list[_Integers]) -> acb_mat | int:
    """Σ Xⱼ·Xₖ₋ⱼ for the Hermitian X₁ … Xₖ₋₁, with three real products to a pair."""
    if not X:
        return 0
    real = imag = arb_mat(X[0].real.nrows(), X[0].real.nrows())
    for A, B in zip(X[: (len(X) + 1) // 2], reversed(X), strict=False):
        first, second, unit = A.real * B.real, A.imag * B.imag, A.unit * B.unit / (1 + (A is B))
        real += arb_mat(first - second) * unit
        if not (A.imag.is_zero() and B.imag.is_zero()):
            imag += arb_mat(A.both * B.both - first - second) * unit
    half = acb_mat(real) + acb_mat(imag) * acb(0, 1)
    return half + adjoint(half)


class _Factorisation:
    def __init__(self, X: acb_mat, d: list[arb]) -> None:
        values, self.U = approx_eigh(X)
        self.V, self.d, g = adjoint(self.U), np.array(d, object), np.array(values, object)
        self.rows, self.columns = array_of(self.U), array_of(self.V)
        self.over_sums = 1 / np.add.outer(g, g)
        self.squares = np.add.outer(g * g, g * g)
        self.inverse = approx_inverse(matrix_of(coupling(self.rows, self.columns, g))).mid()

    def solve(self, R: acb_mat, outer: Array) -> tuple[acb_mat, list[arb]]:
        """δX and δd = s·d with X·δX + δX·X − SX² − X²S = R and diag (δX − outer) = 2·d·δd."""
        B = array_of(self.V * R.mid() * self.U)
        pushed = array_of(self.U * matrix_of(B * self.over_sums)) * self.rows.conjugate()
        right = matrix_of((pushed.sum(axis=1) - outer.diagonal())[:, None])
        s = np.array([(z.real / 2).mid() for z in (self.inverse * right).entries()], object)
        S = array_of(self.V * matrix_of(self.rows * s[:, None]))
        change = self.U * matrix_of((B + S * self.squares) * self.over_sums) * self.V
        return hermitian_part(change).mid(), [x.mid() for x in s * self.d]
