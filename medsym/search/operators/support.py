"""The subspace on which some operators act, since the search costs its sixth power."""

from collections.abc import Sequence

import numpy as np
from flint import acb_mat, arb

from medsym.arithmetic.approx import approx_cholesky, approx_inverse, to_floats
from medsym.arithmetic.balls import (
    adjoint,
    hermitian_product,
    real_diagonal,
    scale_columns,
    working_precision,
)
from medsym.search.cholesky import pivoted_cholesky


def approx_support(F: Sequence[acb_mat], bits: int) -> acb_mat | None:
    """Orthonormal columns off which each Fⱼ is below 2⁻ᵇⁱᵗˢ, or None if that saves nothing.

    The norms are at most one.
    """
    size = F[0].nrows()
    # The range of a random combination lies in the support, and is nearly always all of it.
    mixed = sum((A * (2 + np.cos(j)) for j, A in enumerate(F)), acb_mat(size, size))
    if np.abs(np.linalg.eigvalsh(to_floats(mixed))).min() > 1e-13:
        return None
    floor_bits = 2 * (bits + size.bit_length())
    with working_precision(floor_bits + 128):
        T = sum((hermitian_product(A, A) for A in F), acb_mat(size, size)).mid()
        floor = arb((1, -floor_bits))
        factor = pivoted_cholesky(T.tolist().__getitem__, real_diagonal(T), [0] * size, size, floor)
        if not 0 < len(factor.pivots) < size:
            return None
        V = scale_columns(factor.L, [1 / root for root in factor.roots]).mid()
        L = approx_cholesky(adjoint(V) * V)
        return None if L is None else (V * adjoint(approx_inverse(L))).mid()
