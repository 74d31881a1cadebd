"""Cholesky with pivoting, in FLINT's floating point. It reveals the rank, and grades the factor."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from flint import acb, acb_mat, arb, ctx

from medsym.arithmetic.approx import approx_cholesky, approx_inverse, approx_log2, to_floats
from medsym.arithmetic.balls import adjoint, hermitian_product, scale_columns, submatrix
from medsym.progress import announce

# A remainder this close to the working precision is rounding.
_NOISE_BITS = 40


class Factor(NamedTuple):
    """G ≈ LL†. Column k ends the row of the state pivots[k], with the entry roots[k]."""

    L: acb_mat
    pivots: tuple[int, ...]
    roots: list[arb]

    def orthonormal_columns(self) -> acb_mat | None:
        """Those of L, made orthonormal in their order. None if they are too ill-conditioned."""
        bras = adjoint(scale_columns(self.L, [1 / root for root in self.roots]).mid())
        triangle = approx_cholesky(hermitian_product(bras, bras))
        return None if triangle is None else adjoint(approx_inverse(triangle) * bras).mid()

    def least_overlap_bits(self, priors: Sequence[arb]) -> float:
        """About −log₂ of the least eigenvalue of the pivots' overlap matrix."""
        order = range(len(self.pivots))
        lengths = [priors[i].sqrt() for i in self.pivots]
        sigma = [root / length for root, length in zip(self.roots, lengths, strict=True)]
        square = scale_columns(submatrix(self.L, self.pivots, order), [1 / s for s in sigma])
        unit = to_floats(scale_columns(square.transpose(), [1 / x for x in lengths])).T
        least = min(map(approx_log2, sigma))
        shares = np.exp2([least - approx_log2(s) for s in sigma])
        spread = np.linalg.norm(shares[:, None] * np.linalg.inv(unit), 2)
        return max(0, 2 * (math.log2(spread) - least))


def pivoted_cholesky(
    row_of: Callable[[int], Sequence[acb]],
    diagonal: Sequence[arb],
    bias: Sequence[float],
    most: int,
    floor: arb | int = 0,
) -> Factor:
    """Each pivot has the largest log₂(remainder) + bias. It stops at `floor`, or at rounding."""
    size, L = len(diagonal), acb_mat(len(diagonal), most)
    remainders = {i: entry.mid() for i, entry in enumerate(diagonal) if entry > 0}
    noise = arb((1, _NOISE_BITS - ctx.prec))
    pivots: list[int] = []
    roots: list[arb] = []
    while len(pivots) < most:
        resolved = [
            i for i, left in remainders.items() if left > diagonal[i] * noise and left > floor
        ]
        if not resolved:
            break
        if len(pivots) % 32 == 0:
            announce(f"factorising the Gram matrix: column {len(pivots) + 1} of {most}")
        pivot, k = max(resolved, key=lambda i: approx_log2(remainders[i]) + bias[i]), len(pivots)
        known = L * acb_mat(most, 1, [L[pivot, m].conjugate() for m in range(most)])
        L[pivot, k] = root = remainders.pop(pivot).sqrt().mid()
        row, scale = row_of(pivot), 1 / root
        for i in remainders:
            L[i, k] = entry = ((row[i].conjugate() - known[i, 0]) * scale).mid()
            remainders[i] = (remainders[i] - (entry * entry.conjugate()).real).mid()
        pivots.append(pivot)
        roots.append(root)
    if len(pivots) < most:
        L = submatrix(L, range(size), range(len(pivots)))
    return Factor(L, tuple(pivots), roots)
