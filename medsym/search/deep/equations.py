"""Refinement from the end of the deep path: of the whole optimum, or only of the POVM."""

import math
from collections.abc import Sequence

import numpy as np
from flint import acb_mat, arb

from medsym.arithmetic.approx import Matrices, from_floats, in_units, to_floats
from medsym.search.deep.charges import BlockSchur, blocks_of
from medsym.search.deep.path import ScaledPoint
from medsym.search.operators.equations import Complementarity, Programme
from medsym.search.operators.stacks import InFloats, Schur, adjoints, hermitian_parts


class _InBlocks(Complementarity):
    """ΣMⱼMⱼ† = I is asked only between coordinates of equal charge.

    The last outcome keeps the charges apart, and rounding must not join them.
    """

    def __init__(self, problem: Programme, near: ScaledPoint, charges: Matrices) -> None:
        self._charges, self._is_joined = charges, charges == charges[:, None]
        self._near_Z, self._mu = to_floats(near.Z), near.gap / near.diagonals.size
        *others, last = near.factors()
        factors = [self._columns(M, [np.arange(len(M))]) for M in others]
        factors.append(self._columns(last, blocks_of(charges)))
        super().__init__(problem, near.Z, near.t, factors)

    def _columns(self, M: Matrices, blocks: Sequence[Matrices]) -> Matrices:
        """Orthogonal ones, each in one block, without those that the optimum does not have."""
        columns, lengths = np.zeros_like(M), np.zeros(len(M))
        for block in blocks:
            columns[np.ix_(block, block)], lengths[block], _ = np.linalg.svd(M[block], False)
        return np.asarray((columns * lengths)[:, lengths**2 > self._least(columns)])

    def _least(self, directions: Matrices) -> Matrices | float:
        """Renormalising makes up for so small an eigenvalue of Eⱼ, at the cost of its square."""
        return math.sqrt(self._mu)

    def _left_over(self) -> acb_mat:
        unused = super()._left_over()
        if self._is_joined.all():
            return unused
        return acb_mat(np.where(self._is_joined, np.array(unused.tolist(), object), 0).tolist())


class Feasibility(_InBlocks):
    """Z stays. The POVM moves by a rounding error, which adds only its square to the gap."""

    def residual_size(self) -> arb:
        self._missing, self._unused = self._missing_from_conditions(), self._left_over()
        self._size = self._size_of([self._unused])
        return self._size

    def correct(self) -> None:
        assert self._sides is not None
        sides, M = self._sides, list(map(to_floats, self.M.values()))
        E = np.array([A @ adjoints(A) for A in M])
        # Each Mⱼ is multiplied by I + a step. These keep ΣEⱼ, and each is a condition's gradient.
        pulls = sides.B[:, :, None, None] * sides.F
        pulls = pulls - self._is_joined * hermitian_parts((pulls @ E).sum(axis=1))[:, None]
        slopes = np.array([2 * sides.B @ sides.gains(pull @ E).real for pull in pulls]).T
        half = to_floats(self._unused / self._size) / 2
        missing = in_units(self._missing, self._size) - 2 * sides.B @ sides.gains(half @ E).real
        steps = half + np.tensordot(np.linalg.solve(slopes, missing), pulls, 1)
        for j, step, A in zip(self.M, steps, M, strict=True):
            self.M[j] = (self.M[j] + from_floats(step @ A) * self._size).mid()


class Interior(Feasibility):
    """The same with every column kept, so that the path can go on."""

    def _least(self, directions: Matrices) -> Matrices | float:
        return 0


class GradedEquations(_InBlocks):
    """Every floor and cut is relative to Z, so that each of its scales is refined alike."""

    guard_bits = 96

    def _least(self, directions: Matrices) -> Matrices | float:
        weights = np.abs((directions.conj() * (self._near_Z @ directions)).sum(axis=0))
        return np.asarray(np.sqrt(self._mu / weights).clip(max=1e-3))

    def _inverses(self, S: Matrices) -> Matrices:
        scales = np.sqrt(self._near_Z.diagonal().real)
        white = np.linalg.inv(np.linalg.cholesky(self._near_Z / scales / scales[:, None])) / scales
        W = adjoints(white) @ super()._inverses(white @ S @ adjoints(white)) @ white
        W[np.array(list(self.M)) == len(self._problem.R) - 1] *= self._is_joined
        return np.asarray(W)

    def _schur(self, E: Matrices) -> Schur:
        return BlockSchur(
            InFloats(), E, self._W, np.isrealobj(self._problem.floats), self._sides, self._charges
        )

    def _mended(self, dM: list[Matrices], unused: Matrices) -> list[Matrices]:
        """Rounding is magnified in the light rows, so they take up what ΣMⱼMⱼ† still misses."""
        weights = self._near_Z.diagonal().real
        gained = np.hstack(dM) @ adjoints(np.hstack(self._near_M))
        shares = self._is_joined * weights / (weights + weights[:, None])
        step = shares * (unused - gained - adjoints(gained))
        return [change + step @ M for change, M in zip(dM, self._near_M, strict=True)]
