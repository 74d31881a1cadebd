"""Newton's method for (Z − Rⱼ)Mⱼ = 0 and ΣMⱼMⱼ† = I, with corrections in float64."""

import math
from collections.abc import Sequence

import numpy as np
from flint import acb_mat, arb

from medsym.arithmetic.approx import Matrices, approx_cholesky, approx_norm, from_floats, to_floats
from medsym.arithmetic.balls import hermitian_product, identity, total
from medsym.search.operators.interior_point import Point
from medsym.search.operators.stacks import InFloats, adjoints, schur_solver

# A high floor distorts small eigenvalues, and a low one magnifies rounding. A round that shrinks
# the residual by less than _BRISK moves on to the next.
_FLOORS = (1e-10, 3e-12, 1e-13)
_BRISK = 2**14
# A correction larger than this outdates the factorisation.
_FAR = 1e-8


class Complementarity:
    """The equations for `refine`. M holds Mⱼ for the outcomes that are used.

    With a floor under the eigenvalues of Z − Rⱼ, ΔMⱼ can be eliminated. That leaves the system of
    the interior-point method, which is regular even if the best measurement is not unique.
    """

    gain_bits = 48
    guard_bits = 48

    def __init__(self, R: Sequence[acb_mat], floats: Matrices, near: Point) -> None:
        self.R, self._floats, self.Z = R, floats, from_floats(near.Z)
        # Eigenvalues of Eⱼ that vanish at the optimum fall at least like the root of the gap.
        values, vectors = np.linalg.eigh(near.E)
        self.M = {
            j: from_floats(vectors[j][:, kept] * np.sqrt(values[j, kept]))
            for j, kept in enumerate(values > min(30 * math.sqrt(near.gap), 0.5 / len(R)))
            if kept.any()
        }
        self._moved, self._floors, self._corrected = math.inf, list(_FLOORS), arb.pos_inf()

    def residual_size(self) -> arb:
        self._slack = [(self.Z - self.R[j]) * M for j, M in self.M.items()]
        self._unused = identity(self.Z.nrows())
        for M in self.M.values():
            self._unused -= hermitian_product(M, M)
        self._size = total([approx_norm(A.mid()) for A in (self._unused, *self._slack)]).mid()
        return self._size

    def correct(self) -> None:
        if self._moved > _FAR:
            self._factorise()
        elif self._size * _BRISK > self._corrected and len(self._floors) > 1:
            del self._floors[0]
            self._factorise()
        self._corrected = self._size
        unused, *slack = (to_floats(A / self._size) for A in (self._unused, *self._slack))
        parts = list(zip(self._W, slack, self._near_M, strict=True))
        dZ = self._solve(-unused / 2 - sum(W @ F @ adjoints(M) for W, F, M in parts))
        dM = [-W @ (F + dZ @ M) for W, F, M in parts]
        self.Z = (self.Z + from_floats(dZ) * self._size).mid()
        for j, change in zip(self.M, dM, strict=True):
            self.M[j] = (self.M[j] + from_floats(change) * self._size).mid()
        self._moved += float(self._size) * max(np.abs(change).max() for change in (dZ, *dM))

    def is_optimal(self, tolerance: arb) -> bool:
        """With a wrong rank, the equations can hold at a Z that is not above every Rⱼ."""
        raised = self.Z + identity(self.Z.nrows()) * tolerance
        is_solved = self.residual_size() < tolerance
        return is_solved and all(approx_cholesky(raised - A) is not None for A in self.R)

    def _factorise(self) -> None:
        values, vectors = np.linalg.eigh(to_floats(self.Z) - self._floats[list(self.M)])
        self._W = vectors / np.maximum(np.abs(values), self._floors[0])[:, None] @ adjoints(vectors)
        self._near_M = [to_floats(M) for M in self.M.values()]
        E = np.array([M @ adjoints(M) for M in self._near_M])
        self._solve = schur_solver(InFloats(), E, self._W, np.isrealobj(self._floats))
        self._moved = 0.0
