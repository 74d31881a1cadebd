"""Real fixed-point matrices as stacks of small integers, which BLAS multiplies without rounding.

A stack A stands for Σ A[k]·2^(−20(k+1)), and its entries are at most about one. It carries no error
bounds, so it only ever suggests. Sums of 2¹⁵ products of carried limbs are exact, and far longer
ones nearly always are, as their signs vary.
"""

import math

import numpy as np
from flint import arb, arb_mat, fmpz, fmpz_mat

from medsym.arithmetic.approx import Floats

BITS = 20
_RADIX = 2.0**BITS
# Past this, the last limbs would leave the range of float64.
MAX_BITS = 900


def limb_count(bits: float) -> int:
    return math.ceil(bits / BITS)


def add(limbs: Floats, floats: Floats) -> int:
    """Add in place. Returns how many limbs reach down to 2⁻⁶⁰ of the largest float."""
    bits = max(0, -math.frexp(np.abs(floats).max())[1])
    first, end = bits // BITS, min(limb_count(bits + 60), len(limbs))
    floats = floats * _RADIX**first
    for limb in limbs[first:end]:
        floats *= _RADIX
        whole = np.rint(floats)
        floats -= whole
        limb += whole
    return end


def joined(limbs: Floats) -> Floats:
    """The nearest floats. The limbs must have been carried."""
    return np.tensordot(_RADIX ** -np.arange(1.0, len(limbs) + 1), limbs, 1)


def carried(limbs: Floats, wrap: bool = False) -> Floats:
    """Make every limb but the first small, in place. To `wrap` drops the whole part too."""
    for k in range(len(limbs) - 1, -wrap, -1):
        carry = np.rint(limbs[k] * (1 / _RADIX))
        if k:
            limbs[k - 1] += carry
        carry *= _RADIX
        limbs[k] -= carry
    return limbs


def from_balls(A: arb_mat, count: int) -> Floats:
    """The midpoints. The working precision must cover the limbs."""
    scaled = (A * arb((1, BITS * count))).mid().entries()
    # The first limb reaches into a further word, which holds the sign.
    length = BITS * (count - 1) // 32 + 2
    spelt = b"".join(
        [int(x.floor().fmpz()).to_bytes(4 * length, "little", signed=True) for x in scaled]
    )
    words = np.frombuffer(spelt, "<i4").reshape(-1, length).T.astype(np.int64, order="C")
    limbs = np.empty((count, len(scaled)))
    for k in range(count):
        word, shift = divmod(BITS * (count - 1 - k), 32)
        bits = (words[word + 1] << 32 | words[word] & 0xFFFFFFFF) >> shift
        limbs[k] = bits & (1 << BITS) - 1 if k else bits
    return carried(limbs).reshape(count, A.nrows(), A.ncols())


def rounded_multiple(A: Floats, factor: fmpz) -> fmpz_mat:
    """About the nearest integers to factor·A. The limbs must have been carried."""
    _, rows, columns = A.shape
    count = limb_count(factor.bit_length() + 2)
    digits = [int(factor) >> BITS * k & (1 << BITS) - 1 for k in reversed(range(count))]
    # Three limbs of the fraction decide the rounding.
    whole = scaled_rows(A, np.outer([*digits, 0, 0, 0], np.ones(rows)))[:count]
    total = fmpz_mat(rows, columns)
    for start in range(0, count, 3):
        part = whole[start : start + 3].astype(np.int64).reshape(-1, rows * columns)
        words = (1 << BITS * np.arange(len(part))[::-1]) @ part
        total = total * fmpz(2) ** (BITS * len(part)) + fmpz_mat(rows, columns, words.tolist())
    return total


def scaled_rows(A: Floats, factors: Floats) -> Floats:
    """diag(factors)·A, with as many limbs as the vector of factors has."""
    # For each row, the convolution of the limbs is a product with a triangular matrix.
    lag = np.subtract.outer(np.arange(len(factors)), np.arange(len(A))) - 1
    scaled = np.empty((len(factors), *A.shape[1:]))
    toeplitz = np.where(lag >= 0, factors.T[:, np.maximum(lag, 0)], 0)
    np.matmul(toeplitz, A.swapaxes(0, 1), out=scaled.swapaxes(0, 1))
    return carried(scaled)


def product(A: Floats, B: Floats, first: int = 0) -> Floats:
    """The limbs of AᵀB from `first` on, as far as B's go. The last two are inexact."""
    backwards = np.ascontiguousarray(A[::-1])
    limbs = np.zeros((len(B) - first, A.shape[2], B.shape[2]))
    for k in range(max(first, 1), len(B)):
        terms = min(k, len(A))
        left, right = backwards[-terms:], B[k - terms : k]
        np.matmul(left.reshape(-1, A.shape[2]).T, right.reshape(-1, B.shape[2]), limbs[k - first])
    return limbs
