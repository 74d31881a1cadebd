"""A primal-dual interior-point method: the HKM direction, with Mehrotra's corrector."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from medsym.arithmetic.approx import Matrices
from medsym.search.iteration import Size, Step
from medsym.search.operators.stacks import Arithmetic, adjoints, hermitian_parts, schur_solver


class Point(NamedTuple):
    """Z ≻ Rⱼ and Eⱼ ≻ 0, with the gap Σ tr((Z − Rⱼ)Eⱼ). ΣEⱼ is I but for rounding."""

    Z: Matrices
    E: Matrices
    gap: Size


class InteriorPoint:
    """For a stack of Rⱼ whose norms are at most one."""

    def __init__(self, arithmetic: Arithmetic, R: Matrices, real: bool) -> None:
        self.arithmetic, self.R, self.real = arithmetic, R, real
        self.identity = np.eye(R.shape[-1], dtype=R.dtype)

    def steps(self, point: Point) -> Iterator[tuple[Point, Step]]:
        """The iterates, until the arithmetic breaks down."""
        with suppress(np.linalg.LinAlgError, ZeroDivisionError):
            whiteners = self._whiteners(point)
            while True:
                point = self._next(point, *whiteners)
                # This also finds a point that rounding has pushed outside, before it is offered.
                whiteners = self._whiteners(point)
                yield point, Step(point.gap)

    def _whiteners(self, point: Point) -> tuple[Matrices, Matrices]:
        with self.arithmetic.precision_for(point.gap):
            return self.arithmetic.whitener(point.E), self.arithmetic.whitener(point.Z - self.R)

    def _next(self, point: Point, of_E: Matrices, of_S: Matrices) -> Point:
        (Z, E, gap), product = point, self.arithmetic.product
        with self.arithmetic.precision_for(gap):
            W = product(adjoints(of_S), of_S)
            solve = schur_solver(self.arithmetic, E, W, self.real)

            def direction(aim: Matrices) -> tuple[Matrices, Matrices]:
                """Newton's step for EⱼSⱼ = aimⱼ·Sⱼ and ΣEⱼ = I, where Sⱼ = Z − Rⱼ = Wⱼ⁻¹."""
                dZ = solve(aim.sum(axis=0) - self.identity)
                return dZ, hermitian_parts(aim - product(product(E, dZ[None]), W)) - E

            def advance(dZ: Matrices, dE: Matrices, share: float) -> tuple[Point, float]:
                primal = self._length(of_E, dE, share)
                dual = self._length(of_S, dZ[None], share)
                new_Z, new_E = Z + dZ * dual, E + dE * primal
                new_gap = self.arithmetic.real_part(((new_Z - self.R) * new_E.conj()).sum())
                return Point(new_Z, new_E, new_gap.item()), min(primal, dual)

            dZ, dE = direction(E * 0)
            predicted, length = advance(dZ, dE, 1)
            # After a short step, centre more and stay further from the boundary.
            centring = min(1, abs(float(predicted.gap / gap))) ** max(1, 3 * length**2)
            mu = gap * centring / (len(E) * len(Z))
            aim = W * mu - product(product(dE, dZ[None]), W)
            return advance(*direction(aim), 0.9 + 0.09 * length)[0]

    def _length(self, whitener: Matrices, change: Matrices, share: float) -> float:
        """That share of the way to the boundary, or a full step. Whitened, floats are enough."""
        product = self.arithmetic.product
        relative = self.arithmetic.floats(product(product(whitener, change), adjoints(whitener)))
        return share / max(share, -float(np.linalg.eigvalsh(relative).min()))
