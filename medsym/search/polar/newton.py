"""Newton's method for (Z − Rⱼ)Mⱼ = 0 and ΣMⱼMⱼ† = I, by conjugate gradients in float64.

No system in d² unknowns is formed. In the eigenbasis of Z and the unknown D = Z^½·ΔM, the Hessian
is I − Z^-½RⱼZ^-½, projected on the tangent space. It lies between 0 and I at every scale.
"""

import math
from collections.abc import Callable

import numpy as np
from flint import acb_mat, arb

from medsym.arithmetic.approx import (
    Matrices,
    approx_log2,
    approx_norm,
    from_floats,
    to_floats,
)
from medsym.arithmetic.balls import hermitian_product, identity, total
from medsym.search.polar.ascent import Point
from medsym.search.polar.grading import Graded
from medsym.search.weights.spectrum import dagger

# Below this, rounding and the directions in which the optimum is not unique would take over.
_LEAST_TOLERANCE = 1e-12
_MOST_PRODUCTS = 3000


class PolarEquations:
    """The equations for `refine`. M holds Mⱼ for the outcomes that are used."""

    gain_bits = 48

    def __init__(self, operators: Graded, near: Point, error: float) -> None:
        self._R, self._floats, self._V, self._z = operators.R, operators.floats, near.V, near.z
        self.guard_bits = 48 + math.ceil(-math.log2(near.z[-1]) / 2)
        self._columns = {int(j): np.flatnonzero(near.owners == j) for j in np.unique(near.owners)}
        Z = near.Z()
        self.Z = from_floats((Z + dagger(Z)) / 2)
        self.M = {j: from_floats(near.M[:, own]) for j, own in self._columns.items()}
        self._linearise(Z, near.M, error)
        self._floor = error**2 * near.z[0]

    def residual_size(self) -> arb:
        slack = [((self.Z - self._R[j]) * M).mid() for j, M in self.M.items()]
        unused = self.unused().mid()
        size = approx_log2(total(list(map(approx_norm, [unused, *slack]))))
        self._unit = arb((1, round(size) if math.isfinite(size) else 0))
        bras = dagger(self._V)
        self._F = bras @ np.hstack([to_floats(F / self._unit) for F in slack])
        self._N = bras @ to_floats(unused / self._unit) @ self._V
        root = np.sqrt(self._z + self._floor)[:, None]
        scaled = np.hstack([self._F / root, self._N * np.minimum(root, root.T)])
        self._size = self._unit * float(np.linalg.norm(scaled))
        return self._size

    def unused(self) -> acb_mat:
        whole = acb_mat(
            [row for M in self.M.values() for row in M.transpose().tolist()]
        ).transpose()
        return identity(whole.nrows()) - hermitian_product(whole, whole)

    def correct(self) -> None:
        # Scales below the residual are held still, or the solver's own error would move them.
        self._floor = float(self._size) ** 2
        dZ, dM = self._change()
        dZ, dM = self._V @ dZ @ dagger(self._V), self._V @ dM
        self.Z = (self.Z + from_floats((dZ + dagger(dZ)) / 2) * self._unit).mid()
        for j, own in self._columns.items():
            self.M[j] = (self.M[j] + from_floats(dM[:, own]) * self._unit).mid()
        step = float(self._unit) * float(np.abs(dM).max())
        # Where they were held, Z has taken up that error, and is no good to linearise at.
        if max(step, self._error) > _LEAST_TOLERANCE and self._floor < self._z[-1]:
            M = np.hstack(list(map(to_floats, self.M.values())))
            self._linearise(to_floats(self.Z), M, min(100 * step * max(step, self._error), 1e-4))
        self._floor *= self._error**2

    def is_optimal(self) -> bool:
        """With a wrong rank, the equations can hold at a Z that is not above every Rⱼ."""
        root = np.sqrt(self._z)
        least = np.linalg.eigvalsh(self._S / root / root[:, None]).min()
        return bool(least > -100 * self._error)

    def _linearise(self, Z: Matrices, M: Matrices, error: float) -> None:
        """At a point that is about `error` from the solution, relative to each scale."""
        bras = dagger(self._V)
        self._S, self._near = bras @ (Z - np.array(self._floats)) @ self._V, bras @ M
        self._error = max(error, _LEAST_TOLERANCE)

    def _change(self) -> tuple[Matrices, Matrices]:
        z, M, tolerance = self._z + self._floor, self._near, self._error
        root, bras = np.sqrt(z)[:, None], dagger(M)
        lift = np.diag(self._floor / z + tolerance)
        blocks = [S / root / root.T + lift for S in self._S[list(self.M)]]
        spans = [slice(own[0], own[-1] + 1) for own in self._columns.values()]
        share = z / (z + z[:, None])
        cross = np.sqrt(share) * np.sqrt(share.T)

        def curved(D: Matrices) -> Matrices:
            return np.hstack([S @ D[:, span] for S, span in zip(blocks, spans, strict=True)])

        def normal(D: Matrices) -> Matrices:
            """The Λ for which D − ΛM keeps ΣMⱼMⱼ† as it is."""
            P = D @ bras
            return np.asarray(share * P + cross * dagger(P))

        def tangent(D: Matrices) -> Matrices:
            return np.asarray(D - normal(D) @ M)

        slack, D = self._F / root, (root * share * self._N) @ M
        enough = tolerance * (np.linalg.norm(slack) + np.linalg.norm(D))
        aim = -tangent(tangent(slack + curved(D)))
        D = D + tangent(_conjugate_gradients(lambda x: tangent(curved(x)), aim, float(enough)))
        return -root * normal(slack + curved(D)), D / root


def _conjugate_gradients(
    product: Callable[[Matrices], Matrices], aim: Matrices, enough: float
) -> Matrices:
    """The best iterate, for a Hessian that is singular and may be slightly indefinite."""
    x = best = np.zeros_like(aim)
    residual = direction = aim
    size = least = np.vdot(aim, aim).real
    for _ in range(_MOST_PRODUCTS):
        if least <= enough**2 or size > 1e8 * least:
            break
        image = product(direction)
        if not (curvature := np.vdot(direction, image).real) > 0:
            break
        x, residual = x + size / curvature * direction, residual - size / curvature * image
        before, size = size, np.vdot(residual, residual).real
        direction = residual + size / before * direction
        if size < least:
            best, least = x, size
    return best
