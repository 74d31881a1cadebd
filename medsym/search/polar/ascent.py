"""The iteration M ← (BB†)^-½·B with Bⱼ = RⱼMⱼ, with Nesterov's momentum, in float64.

With Rⱼ = AⱼAⱼ† and Tⱼ = Aⱼ†Mⱼ, it is the gradient ascent of 2·tr (BB†)^½ − ‖T‖² for Bⱼ = AⱼTⱼ. So
Wⱼ = TⱼTⱼ† are the blocks of weights, and Z = (BB†)^½. In a graded basis, all scales of Z converge
at once and keep their relative digits. A method with inner products would see only the largest.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy.linalg import qr, svd

from medsym.arithmetic.approx import Floats, Matrices
from medsym.search.iteration import Step

# The columns are put in order after this many steps, which count as one step of the search.
_STRIDE = 8
# A shrinking column is dropped when its part of the identity is this small, and one that turns out
# to be needed comes back with the second.
_DROPPED, _REVIVED = 1e-6, 1e-3
_EPSILON = float(np.finfo(float).eps)


class Point(NamedTuple):
    """Z = V·diag(z)·V†. M has the Mⱼ side by side, and column k belongs to outcome owners[k]."""

    V: Matrices
    z: Floats
    M: Matrices
    owners: Matrices

    def Z(self) -> Matrices:
        return np.asarray((self.V * self.z) @ dagger(self.V))


def dagger(A: Matrices) -> Matrices:
    return A.conj().T


def factor(R: Matrices, scales: Floats) -> Matrices:
    """An A with falling columns, for which AA† is R to a rounding error times those scales."""
    values, vectors = np.linalg.eigh(R / scales / scales[:, None])
    kept = values > 4 * _EPSILON * max(values[-1], _EPSILON)
    A = scales[:, None] * vectors[:, kept] * np.sqrt(values[kept])
    return _graded(A)[0] if kept.any() else A


def polar(B: Matrices) -> tuple[Matrices, Floats, Matrices]:
    """V, z and M with B = V·diag(z)·V†·M. Sorted and pivoted, it is accurate at every scale."""
    order = np.argsort(-np.abs(B).max(axis=0))
    Q, R, pivots = qr(dagger(B)[order], mode="economic", pivoting=True, check_finite=False)
    U, z, Vh = svd(R, lapack_driver="gesvd", check_finite=False)
    V = dagger(Vh)[np.argsort(pivots)]
    return V, z, V @ dagger(Q @ U)[:, np.argsort(order)]


def _graded(T: Matrices) -> tuple[Matrices, Matrices]:
    """TQ and a unitary Q, which gives what is small its own columns, out of reach of rounding."""
    order = np.argsort(-np.abs(T).max(axis=0))
    Q, R, pivots = qr(dagger(T)[order], mode="economic", pivoting=True, check_finite=False)
    return dagger(R)[np.argsort(pivots)], Q[np.argsort(order)]


def _lengths(A: Matrices) -> Floats:
    """Of the columns, without underflow."""
    largest = np.abs(A).max(axis=0, initial=1e-300)
    return np.asarray(largest * np.linalg.norm(A / largest, axis=0))


class Ascent:
    """It starts from the pretty good measurement. ΣAⱼAⱼ† must be positive definite."""

    def __init__(self, A: Sequence[Matrices]) -> None:
        self.A, self._bras = A, list(map(dagger, A))
        self._T = {j: np.eye(a.shape[1], dtype=a.dtype) for j, a in enumerate(A) if a.size}
        self._T = self._before = self._image(self._T)
        self._speed = 0

    def _image(self, T: dict[int, Matrices]) -> dict[int, Matrices]:
        V, z, M = polar(np.hstack([self.A[j] @ part for j, part in T.items()]))
        sizes = [part.shape[1] for part in T.values()]
        self.point = Point(V, z, M, np.repeat(list(T), sizes))
        parts = np.split(M, np.cumsum(sizes[:-1], dtype=int), axis=1)
        return {j: self._bras[j] @ part for j, part in zip(T, parts, strict=True)}

    def steps(self, tolerance: float) -> Iterator[Step]:
        """The error is about how far a step moves M, or else how far Z falls below an Rⱼ."""
        while True:
            for _ in range(_STRIDE):
                miss = self._advance()
            is_settled = miss < tolerance
            self._tidy(is_settled)
            yield Step(max(miss, self._revive(30 * tolerance)) if is_settled else miss)

    def _advance(self) -> float:
        momentum, self._speed = self._speed / (self._speed + 3), self._speed + 1
        ahead = {j: T + momentum * (T - self._before[j]) for j, T in self._T.items()}
        self._before, self._T = self._T, self._image(ahead)
        old, start, new = (self._stacked(T) for T in (self._before, ahead, self._T))
        self._shares, lengths = np.linalg.norm(self.point.M, axis=0) ** 2, _lengths(new)
        self._growth = lengths / _lengths(start).clip(1e-300) - 1
        weights = np.sqrt(self._shares) / lengths.clip(1e-300)
        gradient = (new - start) * weights
        if np.vdot(gradient, (new - old) * weights).real < 0:
            self._speed //= 3
        return float(np.linalg.norm(gradient, axis=0).max())

    def _stacked(self, T: dict[int, Matrices]) -> Matrices:
        whole = np.zeros((max(map(len, T.values())), len(self.point.owners)), self.point.M.dtype)
        end = 0
        for part in T.values():
            end += part.shape[1]
            whole[: len(part), end - part.shape[1] : end] = part
        return whole

    def _tidy(self, is_settled: bool) -> None:
        """Once all has settled, a column that shrinks about as fast as it is long is at a tie."""
        limit = np.clip(-100 * self._growth, 0, _REVIVED if is_settled else _DROPPED)
        is_kept, T, before = self._shares >= np.maximum(limit, _EPSILON**2), {}, {}
        for j, part in self._T.items():
            if (kept := is_kept[self.point.owners == j]).any():
                T[j], Q = _graded(part[:, kept])
                before[j] = self._before[j][:, kept] @ Q
        self._T, self._before = T, before
        self.point = self.point._replace(
            M=self.point.M[:, is_kept], owners=self.point.owners[is_kept]
        )

    def _revive(self, tolerance: float) -> float:
        """Give a new column to each outcome with Aⱼ†Z⁻¹Aⱼ above one. Returns the worst excess."""
        roots, worst = np.sqrt(self.point.z)[:, None], 0.0
        for j, A in enumerate(self.A):
            if A.size:
                a = dagger(self.point.V) @ A / roots
                values, vectors = np.linalg.eigh(dagger(a) @ a)
                if values[-1] > 1 + tolerance:
                    worst, v = max(worst, values[-1] - 1), vectors[:, -1:]
                    column = v * np.sqrt(_REVIVED) / _lengths(a @ v / roots)
                    self._T[j] = _graded(np.hstack([self._T.get(j, column[:, :0]), column]))[0]
        if worst:
            self._T = self._before = dict(sorted(self._T.items()))
            self._speed = 0
        return worst
