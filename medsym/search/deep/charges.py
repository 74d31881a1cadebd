"""Newton's equations for a Z that joins only coordinates of equal charge."""

import numpy as np

from medsym.arithmetic.approx import Matrices
from medsym.search.operators.conditions import Sides
from medsym.search.operators.interior_point import InteriorPoint
from medsym.search.operators.stacks import Arithmetic, Schur


def blocks_of(charges: Matrices) -> list[Matrices]:
    return [np.flatnonzero(charges == charge) for charge in np.unique(charges)]


class BlockSchur(Schur):
    """H joins only coordinates of equal charge, and only those entries of A are met."""

    def __init__(
        self,
        arithmetic: Arithmetic,
        E: Matrices,
        W: Matrices,
        real: bool,
        sides: Sides | None,
        charges: Matrices,
    ) -> None:
        self._blocks = blocks_of(charges)
        super().__init__(arithmetic, E, W, real, sides)

    def _matrix(self, E: Matrices, W: Matrices) -> tuple[Matrices, tuple[Matrices, Matrices]]:
        left, right = np.concatenate([E, W]), np.concatenate([W, E]).conj()
        pairs = [
            np.triu_indices(len(p)) if self._real else np.indices((len(p), len(p))).reshape(2, -1)
            for p in self._blocks
        ]
        parts: dict[tuple[int, int], Matrices] = {}
        for i, (p, (a, b)) in enumerate(zip(self._blocks, pairs, strict=True)):
            for k, (q, (c, d)) in enumerate(zip(self._blocks[: i + 1], pairs, strict=False)):
                x, y = (A[:, p[:, None], q].reshape(len(A), -1) for A in (left, right))
                T = self._arithmetic.product(x.T[None], y[None])
                T = T.reshape(len(p), len(q), len(p), len(q))[a, :, b, :]
                part = T[:, c, d] + T[:, d, c] if self._real else 2 * T[:, c, d] - 2j * T[:, d, c]
                parts[i, k] = self._arithmetic.real_part(part)
                parts[k, i] = parts[i, k].T
        count = range(len(pairs))
        rows, columns = np.hstack(
            [p[np.array(pair)] for p, pair in zip(self._blocks, pairs, strict=True)]
        )
        return np.block([[parts[i, k] for k in count] for i in count]), (rows, columns)


class BlockInteriorPoint(InteriorPoint):
    def __init__(
        self,
        arithmetic: Arithmetic,
        R: Matrices,
        real: bool,
        sides: Sides | None,
        charges: Matrices,
    ) -> None:
        super().__init__(arithmetic, R, real, sides)
        self._charges = charges

    def _system(self, E: Matrices, W: Matrices) -> Schur:
        return BlockSchur(self.arithmetic, E, W, self.real, self.sides, self._charges)
