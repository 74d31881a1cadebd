"""X = (DGD)^½ in float64, for a stack of problems, and the linear equations around it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache

import numpy as np

from medsym.arithmetic.approx import Floats, Matrices
from medsym.caching import cached_property

EPSILON = float(np.finfo(np.float64).eps)

# Forming H beats conjugate gradients for small n, and for longer if H is stiff.
_DIRECT_SIZE = 24
_STIFF_DIRECT_SIZE = 400
_STIFF_RATIO = 1e-3
_NONE = np.zeros(1)


def dagger(A: Matrices) -> Matrices:
    return A.mT.conj()


@cache
def _pairs(size: int) -> tuple[Matrices, Matrices, Matrices]:
    """The indices a ≤ b, and how many ordered pairs each stands for."""
    a, b = np.triu_indices(size)
    return a, b, 2.0 - (a == b)


@dataclass
class Spectrum:
    """X = U·diag(g)·U† at the weights w, with x = diag X. The first axis runs over problems."""

    w: Floats
    U: Matrices
    g: Floats
    x: Floats

    def __getitem__(self, items: Matrices) -> Spectrum:
        return Spectrum(self.w[items], self.U[items], self.g[items], self.x[items])

    def __setitem__(self, items: Matrices, other: Spectrum) -> None:
        for name in ("w", "U", "g", "x"):
            getattr(self, name)[items] = getattr(other, name)
        self.__dict__.pop("K", None)
        self.__dict__.pop("scaled_H", None)

    @cached_property
    def K(self) -> Floats:
        inverse = 1 / self.g
        return 1 / (inverse[:, :, None] + inverse[:, None, :])

    def X(self) -> Matrices:
        return (self.U * self.g[:, None, :]) @ dagger(self.U)

    def mismatch(self) -> Floats:
        """max |log(xᵢ/wᵢ)|, which is zero at the optimum."""
        return np.asarray(np.abs(np.log(self.x / self.w)).max(axis=1))

    def sylvester_in_eigenbasis(self, R: Matrices) -> Matrices:
        """U†YU for the Y with XY + YX = R."""
        sums = self.g[:, :, None] + self.g[:, None, :]
        return np.asarray(dagger(self.U) @ R @ self.U / sums)

    def weight_response(self, s: Floats) -> Matrices:
        """K ∘ (U†·diag(s)·U)."""
        return self.K * ((dagger(self.U) * s[:, None, :]) @ self.U)

    def diagonal_of(self, B: Matrices) -> Floats:
        """diag(U B U†)."""
        return np.asarray(np.vecdot(self.U, self.U @ B).real)

    def solve_H(self, right: Floats, damping: Floats = _NONE, tolerance: Floats = _NONE) -> Floats:
        """s with (H + damping·diag(x)) s = right, where Hs = diag(U (K ∘ U†·diag(s)·U) U†)."""
        size, root_x = self.x.shape[1], np.sqrt(self.x)
        shift = damping[:, None] + 4 * EPSILON
        stiff = bool((self.g.min(axis=1) < _STIFF_RATIO * self.g.max(axis=1)).any())
        if size > (_STIFF_DIRECT_SIZE if stiff else _DIRECT_SIZE):
            return self._conjugate_gradients(right / root_x, shift, tolerance, self) / root_x
        return self.solve_H_directly(right, damping)

    def solve_H_directly(self, right: Floats, damping: Floats = _NONE) -> Floats:
        """The same from H itself, which is kept. That pays at any size for a few right sides."""
        root_x, shift = np.sqrt(self.x), damping[:, None, None] + 4 * EPSILON
        return _solved(self.scaled_H + shift * np.eye(self.x.shape[1]), right / root_x) / root_x

    def solve_H_roughly(self, right: Floats, tolerance: Floats) -> Floats:
        """The same for well-conditioned overlaps, with no damping and to 7 digits at best."""
        root_x = np.sqrt(self.x)
        if self.x.shape[1] <= _DIRECT_SIZE:
            return _solved(self.scaled_H, right / root_x) / root_x
        U = self.U.astype(np.complex64 if np.iscomplexobj(self.U) else np.float32)
        single = Spectrum(self.w, U, self.g.astype(np.float32), self.x)
        rough = np.maximum(tolerance, 1e-7)
        return self._conjugate_gradients(right / root_x, _NONE, rough, single) / root_x

    @cached_property
    def scaled_H(self) -> Floats:
        """x^-½·H·x^-½."""
        V = self.U / np.sqrt(np.sqrt(self.x))[:, :, None]
        count, size, rank = V.shape
        if rank <= _DIRECT_SIZE:
            a, b, multiplicity = _pairs(rank)
            inverse = 1 / self.g[:, None, :]
            P = V.take(a, axis=2)
            P *= V.conj().take(b, axis=2)
            P *= np.sqrt(multiplicity / (inverse.take(a, axis=2) + inverse.take(b, axis=2)))
            return np.asarray(P.view(np.float64) @ P.view(np.float64).mT)
        # Kᵢⱼ/√(gᵢgⱼ) is a smooth kernel in log g. Each of its few eigenvectors costs one product.
        root_g, H = np.sqrt(self.g), np.zeros((count, size, size))
        values, vectors = np.linalg.eigh(self.K / root_g[:, :, None] / root_g[:, None, :])
        for k in np.flatnonzero((values > 4 * EPSILON * values[:, -1:]).any(axis=0)):
            term = (V * (vectors[:, :, k] * root_g)[:, None, :]) @ dagger(V)
            H += values[:, k, None, None] * np.abs(term) ** 2
        return H

    def _conjugate_gradients(
        self, right: Floats, shift: Floats, tolerance: Floats, copy: Spectrum
    ) -> Floats:
        """Solve with x^-½ H x^-½ + shift, preconditioned by its diagonal. `copy` applies H."""
        root_x, moduli = np.sqrt(self.x), np.abs(copy.U) ** 2
        diagonal = np.vecdot(moduli @ copy.K, moduli) / self.x + shift
        solution, residual = np.zeros_like(right), right.copy()
        direction = residual / diagonal
        energy = np.vecdot(residual, direction)
        goal = np.maximum(tolerance, 1e-15) ** 2 * energy
        for _ in range(4 * right.shape[1]):
            if not (active := energy > goal).any():
                break
            s = (direction / root_x).astype(copy.g.dtype, copy=False)
            image = copy.diagonal_of(copy.weight_response(s)) / root_x
            image += shift * direction
            length = _ratio(energy, np.vecdot(direction, image), active)
            solution += length * direction
            residual -= length * image
            previous, energy = energy, np.vecdot(residual, residual / diagonal)
            direction = residual / diagonal + _ratio(energy, previous, active) * direction
        return solution


def _solved(A: Floats, right: Floats) -> Floats:
    return np.asarray(np.linalg.solve(A, right[:, :, None])[:, :, 0])


def _ratio(above: Floats, below: Floats, active: Matrices) -> Floats:
    """A column of above/below, with zeros for the problems that are done."""
    return np.divide(above, below, out=np.zeros_like(above), where=active & (below > 0))[:, None]
