"""The few primitives that generated code needs from each kind of arithmetic."""

_LISTS = """

def hermitian(n, entry):
    A = [[entry(i, j) if i <= j else None for j in range(n)] for i in range(n)]
    return [[A[i][j] if i <= j else conjugate(A[j][i]) for j in range(n)] for i in range(n)]


def vector(n, entry):
    return [entry(i) for i in range(n)]


def in_row_order(n, entry):
    return [entry(i, j) for i in range(n) for j in range(n)]


def in_rows_and_columns(n, entry):
    return in_row_order(n, lambda i, j: in_row_order(n, lambda a, b: entry(i, j, a, b)))
"""

_MPMATH = """from mpmath import mp

I = 1j


def matrix(rows):
    return [[mp.convert(entry) for entry in row] for row in rows]


def conjugate(z):
    return z.conjugate()


def dot(pairs):
    return mp.fdot(pairs)


def product_sum(pairs):
    span = range(len(pairs[0][0]))
    return [
        [dot((A[i][m], B[m][j]) for A, B in pairs for m in span) for j in span] for i in span
    ]
"""

_FLINT = """from flint import acb, acb_mat

I = acb(0, 1)


def matrix(rows):
    return [[acb(entry) for entry in row] for row in rows]


def conjugate(z):
    return acb(z).conjugate()


def dot(pairs):
    return sum((p * q for p, q in pairs), acb(0))


def product_sum(pairs):
    return sum(acb_mat(A) * acb_mat(B) for A, B in pairs).tolist()
"""

_NUMPY = """import numpy as np
from numpy import asarray as matrix
from numpy import where

I = 1j


def dot(pairs):
    return sum(p * q for p, q in pairs)


def product_sum(pairs):
    return sum(A @ B for A, B in pairs)


def hermitian(n, entry):
    return entry(*np.ogrid[:n, :n])


def vector(n, entry):
    return entry(np.arange(n))


def in_row_order(n, entry):
    return entry(*np.ogrid[:n, :n]).ravel()


def in_rows_and_columns(n, entry):
    return entry(*np.ogrid[:n, :n, :n, :n]).reshape(n * n, n * n)
"""

PRELUDES = {"mpmath": _MPMATH + _LISTS, "numpy": _NUMPY, "flint": _FLINT + _LISTS}
