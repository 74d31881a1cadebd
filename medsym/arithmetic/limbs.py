"""Fixed-point matrices as stacks of small integers, which BLAS multiplies without rounding.

A stack A stands for Σ A[k]·2^(−16(k+1)), and its entries are at most about one. For a few hundred
bits this is several times faster than FLINT. It carries no error bounds, so it only ever suggests.
"""

import math

import numpy as np
from flint import acb_mat, arb

from medsym.arithmetic.approx import Matrices, from_floats, to_floats

_BITS = 16
_RADIX = 2.0**_BITS
# Past this, the last limbs would leave the range of float64.
MAX_BITS = 900


def limb_count(bits: float) -> int:
    return math.ceil(bits / _BITS)


def split(floats: Matrices, count: int) -> Matrices:
    limbs = np.empty((count, *floats.shape), floats.dtype)
    for limb in limbs:
        floats = floats * _RADIX
        limb[...] = np.rint(floats)
        floats -= limb
    return limbs


def joined(limbs: Matrices) -> Matrices:
    """The nearest floats. The limbs must have been carried."""
    return np.tensordot(_RADIX ** -np.arange(1.0, len(limbs) + 1), limbs, 1)


def carried(limbs: Matrices) -> Matrices:
    """Make every limb but the first small, in place."""
    parts = limbs.view(np.float64)
    for k in range(len(limbs) - 1, 0, -1):
        carry = np.rint(parts[k] / _RADIX)
        parts[k] -= carry * _RADIX
        parts[k - 1] += carry
    return limbs


def from_balls(A: acb_mat, count: int) -> Matrices:
    """The midpoints. The working precision must cover the limbs."""
    limbs = split(piece := to_floats(A), count)
    for start in range(3, count, 3):
        A -= from_floats(piece)
        piece = to_floats(A).astype(limbs.dtype) if np.iscomplexobj(limbs) else to_floats(A).real
        limbs[start - 1 :] += split(piece * _RADIX ** (start - 1), count - start + 1)
    return carried(limbs)


def to_balls(limbs: Matrices) -> acb_mat:
    total = from_floats(joined(limbs[:3]))
    for start in range(3, len(limbs), 3):
        total += from_floats(joined(limbs[start : start + 3])) * arb((1, -_BITS * start))
    return total.mid()


def scaled_columns(A: Matrices, factors: Matrices) -> Matrices:
    """A·diag(factors), for a real row of factors."""
    count, _, size = A.shape
    # For each column, the convolution of the limbs is a product with a triangular matrix.
    lag = np.subtract.outer(np.arange(count), np.arange(count)) - 1
    toeplitz = np.where(lag >= 0, factors[:, 0].T[:, lag], 0)
    columns = np.ascontiguousarray(A.transpose(2, 0, 1))
    scaled = (toeplitz @ columns.view(np.float64)).view(A.dtype)
    return carried(np.ascontiguousarray(scaled.reshape(size, count, -1).transpose(1, 2, 0)))


def product(A: Matrices, B: Matrices) -> Matrices:
    """AB for square matrices, with the limbs not yet carried. The last two are inexact."""
    count, size, _ = A.shape
    left, right = np.concatenate(A, axis=1), B[::-1].reshape(-1, size)
    limbs = np.zeros_like(A)
    for k in range(1, count):
        np.matmul(left[:, : k * size], right[-k * size :], out=limbs[k])
    return limbs
