"""Hermitian eigenproblems at any precision, which FLINT lacks. Nothing here is proved."""

import math

import numpy as np
from flint import acb_mat, arb, ctx

from medsym.arithmetic.approx import from_floats
from medsym.arithmetic.balls import (
    adjoint,
    hermitian_part,
    identity,
    norm_bound,
    norm_squared,
    scale_columns,
    working_precision,
)


def approx_eigh(A: acb_mat) -> tuple[list[arb], acb_mat]:
    """Ascending eigenvalues and orthonormal eigenvectors (columns) of a Hermitian matrix."""
    size, bits = A.nrows(), ctx.prec
    with working_precision(bits + 96):
        # FLINT's general solver gives skew vectors for a repeated eigenvalue.
        # Noise below the precision asked for splits such eigenvalues.
        noise = from_floats(np.random.default_rng(0).normal(size=(size, size)))
        split = hermitian_part(A + noise * (norm_bound(A) * arb((1, -bits - 16)))).mid()
        values, vectors = split.eig(right=True, algorithm="approx")
        order = sorted(range(size), key=lambda k: values[k].real.mid())
        U = acb_mat([[row[k] for k in order] for row in vectors.tolist()])
        return [values[k].real.mid() for k in order], _orthonormalised(U, bits)


def _orthonormalised(U: acb_mat, bits: int) -> acb_mat:
    """Newton–Schulz, for columns that are already orthogonal to about 40 bits."""
    lengths = [norm_squared(column).rsqrt() for column in U.transpose().tolist()]
    U = scale_columns(U, lengths).mid()
    for _ in range(math.ceil(math.log2(max(2, bits / 40)))):
        U = (U * (identity(U.nrows()) * 3 - adjoint(U) * U) / 2).mid()
    return U
