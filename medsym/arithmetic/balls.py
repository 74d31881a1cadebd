"""Matrix operations that python-flint lacks. Each result contains the exact one."""

import math
import os
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import reduce
from itertools import starmap
from operator import mul

from flint import acb, acb_mat, arb, arb_mat, ctx, fmpq

_PRECISION_LOCK = threading.RLock()
if hasattr(os, "register_at_fork"):
    # The thread that holds the lock does not exist in a forked process.
    os.register_at_fork(after_in_child=lambda: globals().update(_PRECISION_LOCK=threading.RLock()))
# Far past every limit on digits. A fraction for a number like exp(−10¹²) would fill the memory.
NEGLIGIBLE, HUGE = arb((1, -(2**21))), arb((1, 2**21))


@contextmanager
def working_precision(bits: int) -> Iterator[None]:
    """Work at `bits`. FLINT's precision is global, so threads take turns."""
    with _PRECISION_LOCK, ctx.workprec(bits):
        yield


def bits_for(digits: int) -> int:
    return math.ceil(digits * math.log2(10))


def digits_for(bits: int) -> int:
    return math.ceil(bits * math.log10(2))


def exact_bounds(ball: arb, negligible: arb = NEGLIGIBLE) -> tuple[fmpq, fmpq]:
    """The ends of a ball below HUGE. They move outwards only if a part is negligible."""
    middle, radius = ball.mid(), ball.rad()
    if 0 < middle.abs_upper() < negligible:
        middle, radius = arb(0), (radius + negligible).upper()
    if 0 < radius < negligible:
        radius = negligible
    center, reach = middle.fmpq(), radius.fmpq()
    return center - reach, center + reach


def plus_minus(radius: arb) -> arb:
    """A ball that contains [−r, r] for every r in `radius`."""
    return arb(0, radius.abs_upper())


def smallest(balls: Sequence[arb]) -> arb:
    return reduce(arb.min, balls)


def largest(balls: Sequence[arb]) -> arb:
    return reduce(arb.max, balls)


def total(balls: Sequence[arb]) -> arb:
    return sum(balls, arb(0))


def identity(size: int) -> acb_mat:
    return acb_mat(size, size, 1)


def adjoint(A: acb_mat) -> acb_mat:
    return A.conjugate().transpose()


def hermitian_part(A: acb_mat) -> acb_mat:
    return (A + adjoint(A)) / 2


def hermitian_product(A: acb_mat, B: acb_mat) -> acb_mat:
    """AB†, in half the time. The exact product must be known to be Hermitian."""
    if is_real(A) and is_real(B):
        return A * B.transpose()
    return unfolded(_folded_product(A, B))


def hermitian_distance(H: acb_mat, A: acb_mat, B: acb_mat) -> arb:
    """At least ‖H − AB†‖_F, with radius zero. The exact H and AB† must be known to be Hermitian."""
    return norm_bound(H.real + H.imag - _folded_product(A, B))


def _folded_product(A: acb_mat, B: acb_mat) -> arb_mat:
    """Re AB† + Im AB†."""
    x, y = A.real, A.imag
    T = (y + x) * B.real.transpose()
    return T if is_real(B) else T + (y - x) * B.imag.transpose()


def unfolded(T: arb_mat) -> acb_mat:
    """The Hermitian H with Re H + Im H = T: those are its symmetric and antisymmetric parts."""
    half, mirrored = T / 2, T.transpose() / 2
    return acb_mat(half + mirrored) + acb_mat(half - mirrored) * acb(0, 1)


def real_diagonal(A: acb_mat) -> list[arb]:
    return [A[i, i].real for i in range(A.nrows())]


def is_real(A: acb_mat) -> bool:
    """True proves that A is real. False proves nothing."""
    return bool(A.imag == arb_mat(A.nrows(), A.ncols()))


def submatrix(A: acb_mat, rows: Sequence[int], columns: Sequence[int]) -> acb_mat:
    return acb_mat(len(rows), len(columns), [A[i, j] for i in rows for j in columns])


def columns_of(A: acb_mat, columns: Sequence[int]) -> acb_mat:
    return A if columns == range(A.ncols()) else submatrix(A, range(A.nrows()), columns)


def column_products(A: acb_mat, B: acb_mat) -> list[arb]:
    """Re diag(A†B)."""
    products = list(map(acb.__mul__, A.conjugate().entries(), B.entries()))
    ones = acb_mat(1, A.nrows(), [1] * A.nrows())
    return [z.real for z in (ones * acb_mat(A.nrows(), A.ncols(), products)).entries()]


def scale_columns(A: acb_mat, factors: Sequence[arb | acb]) -> acb_mat:
    """A·diag(factors)."""
    return _entrywise(A, list(map(acb, factors)) * A.nrows())


def scale_rows(A: acb_mat, factors: Sequence[arb | acb]) -> acb_mat:
    """diag(factors)·A."""
    return scale_columns(A.transpose(), factors).transpose()


def scale_both_sides(A: acb_mat, factors: Sequence[arb]) -> acb_mat:
    """diag(factors)·A·diag(factors)."""
    column = acb_mat(len(factors), 1, factors)
    return _entrywise(A, (column * column.transpose()).entries())


def _entrywise(A: acb_mat, factors: list[acb]) -> acb_mat:
    products = starmap(mul, zip(A.entries(), factors, strict=True))
    return acb_mat(A.nrows(), A.ncols(), list(products))


def norm_bound(A: acb_mat | arb_mat) -> arb:
    """An upper bound, of radius zero, on the Frobenius norm of every matrix in A."""
    entries = A.entries() if isinstance(A, arb_mat) else A.real.entries() + A.imag.entries()
    row = arb_mat(1, len(entries), entries)
    with working_precision(32):
        return (row * row.transpose())[0, 0].abs_upper().sqrt().upper()


def norm_squared(vector: Sequence[acb]) -> arb:
    return total([(entry * entry.conjugate()).real for entry in vector])
