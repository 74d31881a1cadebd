"""The iteration M ← (BB†)^-½·B with Bⱼ = RⱼMⱼ, with Nesterov's momentum, in float64.

With Rⱼ = AⱼAⱼ† and Tⱼ = Aⱼ†Mⱼ, it is the gradient ascent of 2·tr (BB†)^½ − ‖T‖² for Bⱼ = AⱼTⱼ. So
Wⱼ = TⱼTⱼ† are the blocks of weights, and Z = (BB†)^½. In a graded basis, all scales of Z converge
at once and keep their relative digits. A method with inner products would see only the largest.
"""

from collections.abc import Iterator, Sequence
from itertools import count
from typing import NamedTuple

import numpy as np
from scipy.linalg import qr, svd

from medsym.arithmetic.approx import Floats, Matrices
from medsym.search.iteration import Step
from medsym.search.weights.spectrum import dagger

# This many steps count as one of the search. Then the momentum is checked and the columns ordered.
_STRIDE = 8
# A shrinking column is dropped when its part of the identity is this small, and one that turns out
# to be needed comes back with the second.
_DROPPED, _REVIVED = 1e-6, 1e-3
# Below this error, missing columns are looked for after every so many steps.
_NEAR, _REVIEW = 1e-3, 6
_FLAT = 30
_EPSILON = float(np.finfo(float).eps)


class Point(NamedTuple):
    """Z = V·diag(z)·V†. M has the Mⱼ side by side, and column k belongs to outcome owners[k]."""

    V: Matrices
    z: Floats
    M: Matrices
    owners: Matrices

    def Z(self) -> Matrices:
        return np.asarray((self.V * self.z) @ dagger(self.V))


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


def _flat_polar(B: Matrices) -> tuple[Matrices, Floats, Matrices]:
    """The same in a third of the time, if B is well conditioned."""
    squares, V = np.linalg.eigh(-B @ dagger(B))
    z = np.sqrt(np.abs(squares))
    return (V, z, (V / z) @ (dagger(V) @ B)) if z[0] < 3 * _FLAT * z[-1] else polar(B)


def _graded(T: Matrices) -> tuple[Matrices, Matrices]:
    """TQ and a unitary Q, which gives what is small its own columns, out of reach of rounding."""
    order = np.argsort(-np.abs(T).max(axis=0))
    Q, R, pivots = qr(dagger(T)[order], mode="economic", pivoting=True, check_finite=False)
    return dagger(R)[np.argsort(pivots)], Q[np.argsort(order)]


def _lengths(A: Matrices) -> Floats:
    """Of the columns, without underflow."""
    largest = np.abs(A).max(axis=0, initial=1e-300)
    return np.asarray(largest * np.linalg.norm(A / largest, axis=0).clip(1))


class Ascent:
    """It starts from the pretty good measurement. ΣAⱼAⱼ† must be positive definite.

    T has the Tⱼ side by side, padded with rows of zeros.
    """

    def __init__(self, A: Sequence[Matrices]) -> None:
        ranks = [a.shape[1] for a in A]
        self._A = np.array([np.pad(a, ((0, 0), (0, max(ranks) - a.shape[1]))) for a in A])
        self._bras, self._is_flat = self._A.conj().swapaxes(1, 2), False
        unit = np.eye(max(ranks), dtype=self._A.dtype)
        self._assign(np.repeat(range(len(A)), ranks))
        self._T = self._before = self._image(np.hstack([unit[:, :rank] for rank in ranks]))
        self._speed = 0

    def _assign(self, owners: Matrices) -> None:
        used, starts, sizes = np.unique(owners, return_index=True, return_counts=True)
        self._owners = owners
        self._spans = dict(zip(used.tolist(), map(slice, starts, starts + sizes), strict=True))

    def _image(self, T: Matrices) -> Matrices:
        B = np.concatenate([self._A[j] @ T[:, own] for j, own in self._spans.items()], axis=1)
        V, z, M = _flat_polar(B) if self._is_flat else polar(B)
        self._is_flat = z[0] < _FLAT * z[-1]
        # `measured` stays a whole POVM, while `point` loses the columns that are dropped.
        self.point = self.measured = Point(V, z, M, self._owners)
        return np.concatenate([self._bras[j] @ M[:, own] for j, own in self._spans.items()], axis=1)

    def steps(self, tolerance: float) -> Iterator[Step]:
        """The error is about how far a step moves M, or else how far Z falls below an Rⱼ."""
        for stride in count(1):
            for _ in range(_STRIDE):
                ahead = self._T + self._speed / (self._speed + 3) * (self._T - self._before)
                self._before, self._T, self._speed = self._T, self._image(ahead), self._speed + 1
            shares, lengths = np.linalg.norm(self.point.M, axis=0) ** 2, _lengths(self._T)
            weights = np.sqrt(shares) / lengths
            gradient = (self._T - ahead) * weights
            if np.vdot(gradient, (self._T - self._before) * weights).real < 0:
                self._speed //= 3
            miss = float(np.linalg.norm(gradient, axis=0).max())
            # Once all has settled, a column that shrinks about as fast as it is long is at a tie.
            shrinking = 100 * (1 - lengths / _lengths(ahead))
            self._keep(shares > shrinking.clip(1e-30, _REVIVED if miss < tolerance else _DROPPED))
            # Without a column that it needs, the iteration may creep and never settle.
            if miss < tolerance or (miss < _NEAR and stride % _REVIEW == 0):
                miss = max(miss, self._revive(30 * tolerance if miss < tolerance else 100 * miss))
            yield Step(miss)

    def _keep(self, is_kept: Matrices) -> None:
        self._T, self._before = self._T[:, is_kept], self._before[:, is_kept]
        self._assign(self._owners[is_kept])
        self.point = self.point._replace(M=self.point.M[:, is_kept], owners=self._owners)
        for own in self._spans.values():
            if own.stop - own.start > 1:
                self._T[:, own], Q = _graded(self._T[:, own])
                self._before[:, own] = self._before[:, own] @ Q

    def _revive(self, tolerance: float) -> float:
        """Give a new column to each outcome with Aⱼ†Z⁻¹Aⱼ above one. Returns the worst excess."""
        roots = np.sqrt(self.point.z)[:, None]
        a = dagger(self.point.V) @ self._A / roots
        values, vectors = np.linalg.eigh(a.conj().swapaxes(1, 2) @ a)
        if not (wanted := np.flatnonzero(values[:, -1] > 1 + tolerance)).size:
            return 0
        parts = {j: self._T[:, own] for j, own in self._spans.items()}
        for j in wanted.tolist():
            column = vectors[j, :, -1:] * np.sqrt(_REVIVED)
            column /= _lengths(a[j] @ vectors[j, :, -1:] / roots)
            parts[j] = _graded(np.hstack([parts.get(j, column[:, :0]), column]))[0]
        used = sorted(parts)
        self._assign(np.repeat(used, [parts[j].shape[1] for j in used]))
        self._T = self._before = np.hstack([parts[j] for j in used])
        self._speed = 0
        return float(values.max() - 1)
