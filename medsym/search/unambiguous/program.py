"""The most of tr CX, over block-diagonal X ⪰ 0 with S = I − UXU† ⪰ 0. U is square.

Its dual is the least tr Z, over Z ⪰ 0 for which T, the diagonal blocks of U†ZU − C, is ⪰ 0.
The unknowns are the entries of the blocks: one for each pure state.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from medsym.arithmetic.approx import Matrices
from medsym.search.iteration import Size, Step
from medsym.search.operators.stacks import Arithmetic, adjoints, hermitian_parts


class Point(NamedTuple):
    """The stacks (S, X) and (Z, T), all positive definite, and the gap tr ZS + tr TX."""

    primal: Matrices
    dual: Matrices
    gap: Size


class Program:
    """`owners` gives the block of each row. The norm of C is at most one."""

    def __init__(
        self, arithmetic: Arithmetic, U: Matrices, C: Matrices, owners: Sequence[int], real: bool
    ) -> None:
        self.arithmetic, self.U, self.C, self.real = arithmetic, U[None], C, real
        self._bras, self._identity = adjoints(self.U), np.eye(len(C), dtype=C.dtype)
        self._rows, self._columns = np.nonzero(np.equal.outer(owners, owners))
        self.places = list(zip(self._rows.tolist(), self._columns.tolist(), strict=True))
        place = np.zeros(C.shape, int)
        place[self._rows, self._columns] = range(len(self._rows))
        self._mirror = place[self._columns, self._rows]
        self._is_diagonal = len(self._rows) == len(C)

    def spread(self, X: Matrices) -> Matrices:
        """How S and X change with X."""
        product = self.arithmetic.product
        return np.concatenate([-product(product(self.U, X[None]), self._bras), X[None]])

    def primal(self, X: Matrices) -> Matrices:
        """S and X."""
        both = self.spread(X)
        both[0] += self._identity
        return both

    def seen(self, Z: Matrices) -> Matrices:
        """U†ZU."""
        product = self.arithmetic.product
        return np.asarray(product(product(self._bras, Z[None]), self.U)[0])

    def gathered(self, dual: Matrices) -> Matrices:
        """What the dual's equation sets to C, but for entries outside the blocks."""
        return np.asarray(self.seen(dual[0]) - dual[1])

    def solver(self, dual: Matrices, W: Matrices) -> Callable[[Matrices], Matrices]:
        """B ↦ the X for which −gathered(dual·spread(X)·W) has the Hermitian blocks of B."""
        a, b, real_part = self._rows, self._columns, self.arithmetic.real_part
        Z, V = self.seen(dual[0]), self.seen(W[0])
        if self._is_diagonal:
            K = real_part(Z * V.T + dual[1] * W[1])
        else:
            # The unknowns are the entries of Re X + Im X.
            pairs = (Z, V), (V, Z), (dual[1], W[1]), (W[1], dual[1])
            Q = sum(left[np.ix_(a, a)] * right.T[np.ix_(b, b)] for left, right in pairs)
            K = real_part(Q - 1j * np.take(Q, self._mirror, axis=1)) / 2
        solve = self.arithmetic.solver(K)

        def solution(B: Matrices) -> Matrices:
            X = B * 0
            if self._is_diagonal:
                X[a, a] = solve(real_part(B.diagonal()))
                return X
            X[a, b] = solve(real_part(hermitian_parts(B)[a, b] * (1 - 1j)))
            return hermitian_parts(X if self.real else X * (1 + 1j))

        return solution

    def start(self) -> Point:
        """In floats."""
        unit = self._identity
        primal = self.primal(unit * (0.7 / np.linalg.norm(self.U[0], 2) ** 2))
        dual = np.array([1.1 * unit, 1.1 * unit - self.C])
        return Point(primal, dual, np.vdot(primal, dual).real)

    def steps(self, point: Point) -> Iterator[tuple[Point, Step]]:
        """The HKM direction with Mehrotra's corrector, until the arithmetic breaks down."""
        with suppress(np.linalg.LinAlgError, ZeroDivisionError):
            whiteners = self._whiteners(point)
            while True:
                point = self._next(point, whiteners)
                whiteners = self._whiteners(point)
                yield point, Step(point.gap)

    def _whiteners(self, point: Point) -> Matrices:
        """Of S, X, Z and T. For pure states, X and T are diagonal and need no factorisation."""
        stack, whitener, a = np.concatenate(point[:2]), self.arithmetic.whitener, self._rows
        with self.arithmetic.precision_for(point.gap):
            if not self._is_diagonal:
                return whitener(stack)
            stack[::2] = whitener(stack[::2])
            stack[1::2, a, a] **= -0.5
            return stack

    def _falls(self, relative: Matrices) -> list[float]:
        """For each of the four, minus the least eigenvalue."""
        if not self._is_diagonal:
            return list((-np.linalg.eigvalsh(relative)[:, 0]).tolist())
        least = relative.diagonal(0, 1, 2).real.min(axis=1)
        least[::2] = np.linalg.eigvalsh(relative[::2])[:, 0]
        return list((-least).tolist())

    def _next(self, point: Point, whiteners: Matrices) -> Point:
        (primal, dual, gap), product = point, self.arithmetic.product
        with self.arithmetic.precision_for(gap):
            bras = adjoints(whiteners)
            W = product(bras[:2], whiteners[:2])
            solve = self.solver(dual, W)

            def direction(aim: Matrices | None) -> tuple[Matrices, Matrices]:
                """Newton's step for dual·primal = aim·primal."""
                change = self.spread(solve(self.C if aim is None else self.C - self.gathered(aim)))
                pushed = product(product(dual, change), W)
                return change, hermitian_parts(-pushed if aim is None else aim - pushed) - dual

            def advance(changes: tuple[Matrices, Matrices], share: float) -> tuple[Point, float]:
                relative = product(product(whiteners, np.concatenate(changes)), bras)
                falls = self._falls(self.arithmetic.floats(relative))
                lengths = share / max(share, *falls[:2]), share / max(share, *falls[2:])
                new = primal + changes[0] * lengths[0], dual + changes[1] * lengths[1]
                new_gap = self.arithmetic.real_part((new[0] * new[1].conj()).sum())
                return Point(*new, new_gap.item()), min(lengths)

            changes = direction(None)
            predicted, length = advance(changes, 1)
            centring = min(1, abs(float(predicted.gap / gap))) ** max(1, 2 * length**2)
            mu = gap * centring / (2 * len(self.C))
            aim = W * mu - product(product(changes[1], changes[0]), W)
            point = advance(direction(aim), 0.9 + 0.09 * length)[0]
            # The precision rises from step to step, and S must not keep the errors of early ones.
            is_precise = primal.dtype == object
            return point._replace(primal=self.primal(point.primal[1])) if is_precise else point
