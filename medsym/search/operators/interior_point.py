"""A primal-dual interior-point method: the HKM direction, with Mehrotra's corrector."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from medsym.arithmetic.approx import Matrices
from medsym.search.iteration import Size, Step
from medsym.search.operators.conditions import Sides
from medsym.search.operators.stacks import Arithmetic, Schur, adjoints, hermitian_parts


class Point(NamedTuple):
    """Sⱼ = Z − Rⱼ − yⱼFⱼ ≻ 0 and Eⱼ ≻ 0, with the gap Σ tr(SⱼEⱼ). ΣEⱼ is I but for rounding.

    y = Bᵀt is zero unless there are conditions.
    """

    Z: Matrices
    E: Matrices
    gap: Size
    t: Matrices


class _Direction(NamedTuple):
    Z: Matrices
    t: Matrices
    S: Matrices
    E: Matrices


class InteriorPoint:
    """For a stack of Rⱼ whose norms are at most one."""

    def __init__(
        self, arithmetic: Arithmetic, R: Matrices, real: bool, sides: Sides | None = None
    ) -> None:
        self.arithmetic, self.R, self.real, self.sides = arithmetic, R, real, sides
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
            S = self._lowered(point.Z, point.t) - self.R
            return self.arithmetic.whitener(point.E), self.arithmetic.whitener(S)

    def _system(self, E: Matrices, W: Matrices) -> Schur:
        return Schur(self.arithmetic, E, W, self.real, self.sides)

    def _lowered(self, Z: Matrices, t: Matrices) -> Matrices:
        return Z[None] if self.sides is None else Z - self.sides.scaled(t)

    def _next(self, point: Point, of_E: Matrices, of_S: Matrices) -> Point:
        (Z, E, gap, t), arithmetic, sides = point, self.arithmetic, self.sides
        product = arithmetic.product
        with arithmetic.precision_for(gap):
            W = product(adjoints(of_S), of_S)
            system = self._system(E, W)

            def direction(aim: Matrices) -> _Direction:
                """Newton's step for EⱼSⱼ = aimⱼ·Sⱼ, ΣEⱼ = I and the conditions. Wⱼ is Sⱼ⁻¹."""
                missing = sides and sides.c - sides.B @ arithmetic.real_part(sides.gains(aim))
                dZ, dt = system.solution(aim.sum(axis=0) - self.identity, missing)
                dS = self._lowered(dZ, dt)
                return _Direction(dZ, dt, dS, hermitian_parts(aim - product(product(E, dS), W)) - E)

            def advance(d: _Direction, share: float) -> tuple[Point, float]:
                primal, dual = self._length(of_E, d.E, share), self._length(of_S, d.S, share)
                new_Z, new_t, new_E = Z + d.Z * dual, t + d.t * dual, E + d.E * primal
                S = self._lowered(new_Z, new_t) - self.R
                new_gap = arithmetic.real_part((S * new_E.conj()).sum())
                return Point(new_Z, new_E, new_gap.item(), new_t), min(primal, dual)

            affine = direction(E * 0)
            predicted, length = advance(affine, 1)
            # After a short step, centre more and stay further from the boundary.
            centring = min(1, abs(float(predicted.gap / gap))) ** max(1, 3 * length**2)
            mu = gap * centring / (len(E) * len(Z))
            aim = W * mu - product(product(affine.E, affine.S), W)
            return advance(direction(aim), 0.9 + 0.09 * length)[0]

    def _length(self, whitener: Matrices, change: Matrices, share: float) -> float:
        """That share of the way to the boundary, or a full step. Whitened, floats are enough."""
        product = self.arithmetic.product
        relative = self.arithmetic.floats(product(product(whitener, change), adjoints(whitener)))
        return share / max(share, -float(np.linalg.eigvalsh(relative).min()))
