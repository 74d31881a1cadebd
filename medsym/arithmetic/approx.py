"""Floating-point linear algebra at any precision. Results may suggest, but never decide."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from flint import acb_mat, arb, ctx
from numpy.typing import NDArray

from medsym.arithmetic.balls import (
    adjoint,
    hermitian_part,
    identity,
    norm_bound,
    norm_squared,
    scale_columns,
    working_precision,
)

Floats = NDArray[np.float64]
# Real or complex: real input stays real, which makes LAPACK several times faster.
Matrices = NDArray[Any]


def approx_log2(ball: arb) -> float:
    """log₂ of the midpoint's modulus, at any magnitude."""
    mantissa, exponent = ball.mid().man_exp()
    return math.log2(abs(int(mantissa))) + int(exponent) if mantissa else -math.inf


def to_floats(A: acb_mat) -> Matrices:
    """The midpoints in float64, or in complex128 unless all are real."""
    floats = np.array([complex(entry) for entry in A.entries()]).reshape(A.nrows(), A.ncols())
    return floats if floats.imag.any() else floats.real.copy()


def to_scaled_floats(A: acb_mat, beside: Sequence[arb] = ()) -> tuple[Matrices, arb]:
    """Floats of order one and a power of two, whose product is about A.

    The numbers `beside` are of order one or less in the same unit.
    """
    size = max(map(approx_log2, [norm_bound(A), *beside]))
    unit = arb((1, round(size) if math.isfinite(size) else 0))
    return to_floats(A * (1 / unit)), unit


def in_units(values: Sequence[arb], unit: arb) -> Floats:
    return np.array([float(value / unit) for value in values])


def from_floats(A: Matrices) -> acb_mat:
    return acb_mat(A.tolist())


def approx_inverse(A: acb_mat) -> acb_mat:
    """Raises ZeroDivisionError if a pivot vanishes."""
    return A.mid().solve(identity(A.nrows()), algorithm="approx")


def approx_cholesky(A: acb_mat) -> acb_mat | None:
    """L with LL† ≈ A, or None if a pivot is not positive."""
    size = A.nrows()
    L = acb_mat(size, size)
    for j in range(size):
        row = acb_mat(size, 1, [L[j, k].conjugate() for k in range(size)])
        known = L * row
        pivot = (A[j, j] - known[j, 0]).real.mid()
        if not pivot > 0:
            return None
        scale = pivot.rsqrt()
        for i in range(j, size):
            L[i, j] = ((A[i, j] - known[i, 0]) * scale).mid()
    return L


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
