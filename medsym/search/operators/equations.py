"""Newton's method for (Z − Rⱼ)Mⱼ = 0 and ΣMⱼMⱼ† = I, with corrections in float64."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from flint import acb_mat, arb

from medsym.arithmetic.approx import (
    Matrices,
    approx_cholesky,
    approx_norm,
    from_floats,
    in_units,
    to_floats,
)
from medsym.arithmetic.balls import column_products, hermitian_product, identity, total
from medsym.search.operators.conditions import Sides
from medsym.search.operators.interior_point import Point
from medsym.search.operators.stacks import InFloats, Schur, adjoints

# A high floor distorts small eigenvalues, and a low one magnifies rounding. A round that shrinks
# the residual by less than _BRISK moves on to the next.
_FLOORS = (1e-10, 3e-12, 1e-13)
_BRISK = 2**14
# A correction larger than this outdates the factorisation.
_FAR = 1e-8


class Programme(NamedTuple):
    """The Rⱼ, with norms of at most one. With conditions, there are Fⱼ and c too."""

    R: Sequence[acb_mat]
    floats: Matrices
    F: Sequence[acb_mat] = ()
    c: Sequence[arb] = ()
    sides: Sides | None = None  # in floats
    ceiling: tuple[acb_mat, Sequence[int]] | None = None  # a Z and t that may be optimal

    def slack(self, j: int, Z: acb_mat, t: Matrices) -> acb_mat:
        S = Z - self.R[j]
        return S if self.sides is None else S - self.F[j] * (t @ self.sides.B[:, j])


def start_at(near: Point) -> tuple[acb_mat, Matrices, list[Matrices]]:
    """Z, t and the Mⱼ."""
    # Eigenvalues of Eⱼ that vanish at the optimum fall at least like the root of the gap.
    values, vectors = np.linalg.eigh(near.E)
    factors = [
        vectors[j][:, kept] * np.sqrt(values[j, kept])
        for j, kept in enumerate(values > min(30 * math.sqrt(near.gap), 0.5 / len(near.E)))
    ]
    return from_floats(near.Z), np.array(list(map(arb, near.t)), object), factors


class Complementarity:
    """The equations for `refine`. M holds Mⱼ for the outcomes that are used.

    With a floor under the eigenvalues of Z − Rⱼ, ΔMⱼ can be eliminated. That leaves the system of
    the interior-point method, which is regular even if the best measurement is not unique.
    """

    gain_bits = 48
    guard_bits = 48

    def __init__(
        self, problem: Programme, Z: acb_mat, t: Matrices, factors: Sequence[Matrices]
    ) -> None:
        self._problem, self.Z, self.t = problem, Z, t.copy()
        self.M = {j: from_floats(M) for j, M in enumerate(factors) if M.size}
        self._sides = problem.sides and problem.sides.of(list(self.M))
        self._moved, self._floors, self._corrected = math.inf, list(_FLOORS), arb.pos_inf()

    def _left_over(self) -> acb_mat:
        unused = identity(self.Z.nrows())
        for M in self.M.values():
            unused -= hermitian_product(M, M)
        return unused

    def _S(self, j: int) -> acb_mat:
        return self._problem.slack(j, self.Z, self.t)

    def _missing_from_conditions(self) -> list[arb]:
        if self._sides is None:
            return []
        F, c = self._problem.F, self._problem.c
        gains = np.array([total(column_products(M, F[j] * M)) for j, M in self.M.items()], object)
        return list(np.array(c, object) - self._sides.B @ gains)

    def residual_size(self) -> arb:
        self._missing = self._missing_from_conditions()
        self._slack = [self._S(j) * M for j, M in self.M.items()]
        self._unused = self._left_over()
        self._size = self._size_of([self._unused, *self._slack])
        return self._size

    def _size_of(self, residuals: Sequence[acb_mat]) -> arb:
        sizes = [approx_norm(A.mid()) for A in residuals]
        return total([*sizes, *(abs(x.mid()) for x in self._missing)]).mid()

    def correct(self) -> None:
        if self._moved > _FAR:
            self._factorise()
        elif self._size * _BRISK > self._corrected and len(self._floors) > 1:
            del self._floors[0]
            self._factorise()
        self._corrected = self._size
        unused, *slack = (to_floats(A / self._size) for A in (self._unused, *self._slack))
        parts = list(zip(self._W, slack, self._near_M, strict=True))
        pulls, sides = np.array([W @ F @ adjoints(M) for W, F, M in parts]), self._sides
        missing = (
            sides and in_units(self._missing, self._size) / 2 + sides.B @ sides.gains(pulls).real
        )
        dZ, dt = self._system.solution(-unused / 2 - pulls.sum(axis=0), missing)
        dS = [dZ] * len(parts) if sides is None else dZ - sides.scaled(dt)
        dM = [-W @ (F + change @ M) for (W, F, M), change in zip(parts, dS, strict=True)]
        dM = self._mended(dM, unused)
        self.Z = (self.Z + from_floats(dZ) * self._size).mid()
        self.t[:] = [(x + self._size * dx).mid() for x, dx in zip(self.t, dt, strict=True)]
        for j, change in zip(self.M, dM, strict=True):
            self.M[j] = (self.M[j] + from_floats(change) * self._size).mid()
        self._moved += float(self._size) * max(np.abs(change).max() for change in (*dS, *dM))

    def _mended(self, dM: list[Matrices], unused: Matrices) -> list[Matrices]:
        return dM

    def dual(self) -> tuple[acb_mat, list[arb]]:
        return self.Z, list(self.t)

    def is_optimal(self, tolerance: arb) -> bool:
        """With a wrong rank, the equations can hold at a Z that is not above every Rⱼ."""
        lift, outcomes = identity(self.Z.nrows()) * tolerance, range(len(self._problem.R))
        is_solved = self.residual_size() < tolerance
        return is_solved and all(approx_cholesky(self._S(j) + lift) is not None for j in outcomes)

    def _float_S(self) -> Matrices:
        S, sides = to_floats(self.Z) - self._problem.floats[list(self.M)], self._sides
        return np.asarray(S if sides is None else S - sides.scaled(self.t.astype(float)))

    def _factorise(self) -> None:
        self._W = self._inverses(self._float_S())
        self._near_M = [to_floats(M) for M in self.M.values()]
        self._system = self._schur(np.array([M @ adjoints(M) for M in self._near_M]))
        self._moved = 0.0

    def _inverses(self, S: Matrices) -> Matrices:
        values, vectors = np.linalg.eigh(S)
        values = np.maximum(np.abs(values), self._floors[0])
        return np.asarray(vectors / values[:, None] @ adjoints(vectors))

    def _schur(self, E: Matrices) -> Schur:
        return Schur(InFloats(), E, self._W, np.isrealobj(self._problem.floats), self._sides)
