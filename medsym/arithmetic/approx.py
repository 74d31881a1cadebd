"""Floating-point linear algebra at any precision. Results may suggest, but never decide."""

import cmath
import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from flint import acb, acb_mat, arb, arb_mat
from numpy.typing import NDArray

from medsym.arithmetic.balls import (
    identity,
    norm_bound,
    working_precision,
)

Floats = NDArray[np.float64]
# Real or complex: real input stays real, which makes LAPACK several times faster.
Matrices = NDArray[Any]


def approx_log2(ball: arb) -> float:
    """log₂ of the midpoint's modulus, at any magnitude."""
    mantissa, exponent = ball.mid().man_exp()
    return math.log2(abs(int(mantissa))) + int(exponent) if mantissa else -math.inf


def approx_norm(A: acb_mat) -> arb:
    """About the Frobenius norm, radii included, from one product with an irregular vector."""
    with working_precision(32):
        return norm_bound(A * _probe(A.ncols()))


@lru_cache(maxsize=8)
def _probe(size: int) -> acb_mat:
    return acb_mat([[cmath.exp(1j * k * k)] for k in range(size)])


def to_floats(A: acb_mat) -> Matrices:
    """The midpoints in float64, or in complex128 unless all are real."""
    shape = A.nrows(), A.ncols()
    real, imag = (np.reshape(list(map(float, part.entries())), shape) for part in (A.real, A.imag))
    return np.stack([real, imag], axis=-1).view(complex)[:, :, 0] if imag.any() else real


def to_scaled_floats(A: acb_mat, beside: Sequence[arb] = ()) -> tuple[Matrices, arb]:
    """Floats of order one and a power of two, whose product is about A.

    The numbers `beside` are of order one or less in the same unit.
    """
    size = max(map(approx_log2, [approx_norm(A), *beside]))
    unit = arb((1, round(size) if math.isfinite(size) else 0))
    return to_floats(A * (1 / unit)), unit


def in_units(values: Sequence[arb], unit: arb) -> Floats:
    return np.array([float(value / unit) for value in values])


def from_floats(A: Matrices) -> acb_mat:
    # Real matrices convert several times faster than complex ones.
    real = acb_mat(arb_mat(A.real.tolist()))
    if not np.iscomplexobj(A):
        return real
    with working_precision(64):
        return real + acb_mat(arb_mat(A.imag.tolist())) * acb(0, 1)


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
