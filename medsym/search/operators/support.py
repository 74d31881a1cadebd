"""The subspace on which some operators act, since the search costs its sixth power."""

from collections.abc import Sequence

import numpy as np
from flint import acb_mat, arb

from medsym.arithmetic.approx import to_floats
from medsym.arithmetic.balls import (
    hermitian_product,
    real_diagonal,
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
        return factor.orthonormal_columns() if 0 < len(factor.pivots) < size else None
