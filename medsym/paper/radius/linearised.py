"""The equation diag (DGD)^½ = D² in its n unknowns log dᵢ, at a real or complex t.

Arrays hold either floats or FLINT's numbers, of which only the midpoints count. Nothing here is
proved.
"""

from typing import Any

import numpy as np
from flint import acb, acb_mat, arb, ctx
from numpy.typing import NDArray

from medsym.arithmetic.approx import approx_inverse, from_floats
from medsym.arithmetic.balls import norm_bound
from medsym.caching import cached_property

Array = NDArray[Any]


class LostError(ArithmeticError):
    """Newton's method or a path did not get where it was going."""


def array_of(A: acb_mat) -> Array:
    return np.fromiter(A.mid().entries(), object).reshape(A.nrows(), A.ncols())


def matrix_of(A: Array) -> acb_mat:
    return acb_mat(len(A), A.shape[1], A.ravel().tolist()).mid()


def midpoints(v: Array) -> Array:
    return np.fromiter((acb(z).mid() for z in v), object) if v.dtype == object else v


def length(v: Array) -> arb:
    """The largest modulus. A ball of radius zero, since it may lie below every float."""
    return max(abs(z).mid() for z in v) if v.dtype == object else arb(float(np.abs(v).max()))


def _product(A: Array, B: Array) -> Array:
    return array_of(matrix_of(A) * matrix_of(B)) if A.dtype == object else A @ B


def _inverse(A: Array) -> Array:
    return array_of(approx_inverse(matrix_of(A))) if A.dtype == object else np.linalg.inv(A)


def _eigen(A: Array) -> tuple[Array, Array]:
    if A.dtype != object:
        return np.linalg.eig(A)
    # Noise splits repeated eigenvalues, whose vectors might otherwise come out parallel.
    M, noise = matrix_of(A), from_floats(np.cos(np.arange(A.size) ** 2).reshape(A.shape))
    M += noise * (norm_bound(M) * arb((1, 16 - ctx.prec)))
    values, U = M.mid().eig(right=True, algorithm="approx")
    return midpoints(np.fromiter(values, object)), array_of(U)


def coupling(U: Array, V: Array, g: Array) -> Array:
    """The matrix of s ↦ diag(U·(K ∘ V·diag(s)·U)·V), where Kᵢⱼ = gᵢgⱼ/(gᵢ + gⱼ) and V = U⁻¹."""
    K, (a, b) = np.outer(g, g) / np.add.outer(g, g), np.triu_indices(len(g))
    # It is symmetric, and its entry (a, b) is p·K·q with pᵢ = UₐᵢVᵢᵦ and qⱼ = UᵦⱼVⱼₐ.
    H = np.empty_like(U)
    H[a, b] = H[b, a] = (_product(U[a] * V.T[b], K) * U[b] * V.T[a]).sum(axis=1)
    return H


class Linearised:
    """X = U·diag(g)·V is the root of DGD whose eigenvalues continue those in `near`."""

    def __init__(self, G: Array, log_d: Array, near: Array | None) -> None:
        d = np.exp(log_d)
        self.w, self._scale = d * d, np.outer(d, d)
        squares, self._U = _eigen(G * self._scale)
        self._V, self.g = _inverse(self._U), midpoints(np.sqrt(squares))
        if near is not None:
            self.g = self.g * _signs(self.g, near)
        self.F = midpoints((self._U * self._V.T * self.g).sum(axis=1) / self.w - 1)

    @cached_property
    def _jacobian(self) -> Array:
        return np.asarray(coupling(self._U, self._V, self.g) * (-2 / self.w)[:, None])

    def determinant(self) -> acb:
        """Of the Jacobian. It vanishes at a fold, like a square root."""
        if self.w.dtype == object:
            return matrix_of(self._jacobian).det().mid()
        sign, log = np.linalg.slogdet(self._jacobian)
        return acb(complex(sign)) * arb(float(log)).exp()

    def solve(self, change: Array) -> Array:
        """The change of log d that changes F by this much."""
        if self.w.dtype != object:
            return np.linalg.solve(self._jacobian, change)
        J, column = matrix_of(self._jacobian), matrix_of(change[:, None])
        return array_of(J.solve(column, algorithm="approx"))[:, 0]

    def slope(self, Delta: Array) -> Array:
        """The derivative of F as G moves along Δ."""
        U, V = self._U, self._V
        B = _product(_product(V, Delta * self._scale), U) / np.add.outer(self.g, self.g)
        return midpoints((_product(U, B) * V.T).sum(axis=1) / self.w)


def _signs(g: Array, near: Array) -> Array:
    ratios = np.divide.outer(g, near).astype(complex)
    same, opposite = (np.abs(ratios - sign).min(axis=1) for sign in (1, -1))
    if not (2 * np.minimum(same, opposite) < np.maximum(same, opposite)).all():
        raise LostError
    return np.where(same < opposite, 1, -1).astype(g.dtype)
