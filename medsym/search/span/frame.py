"""The states as the rows of a factor of G, in an orthonormal basis that follows their grading.

A pivoted Cholesky factor is a well-conditioned matrix times a steeply falling diagonal. Rounded to
floats, it still fixes every singular value to 13 digits or so, however small.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from flint import acb, acb_mat, arb

from medsym.arithmetic.approx import Matrices, approx_log2, to_floats
from medsym.arithmetic.balls import (
    adjoint,
    column_products,
    hermitian_product,
    real_diagonal,
    scale_rows,
    submatrix,
    working_precision,
)
from medsym.caching import cached_property
from medsym.ensembles.problem import Problem
from medsym.search.cholesky import pivoted_cholesky
from medsym.search.conditioning import factor_of, has_few_dimensions
from medsym.search.symmetry import Sparse, Symmetry, approx_symmetry

# Below this, looking for a symmetry costs more than it saves.
_LEAST_SYMMETRIC_SIZE = 9


@dataclass(frozen=True)
class Block:
    """T†GT = LL†, where the columns of T are `vectors`. Row k has the weight of `owners[k]`."""

    L: acb_mat
    owners: Sequence[int]
    charge: int = 0
    vectors: Sequence[Sparse] | None = None  # None stands for T = I

    @cached_property
    def floats(self) -> Matrices:
        return to_floats(self.L)

    def rows_of(self, states: Sequence[int]) -> acb_mat:
        """These rows of TL."""
        if self.vectors is None:
            return submatrix(self.L, states, range(self.L.ncols()))
        return (_dense(self.vectors, states) * self.L).mid()

    def pivoted(self, bias: Sequence[float]) -> "Block":
        """The same vectors in another basis."""
        L, bras = self.L, adjoint(self.L)
        is_tall = L.nrows() > 2 * L.ncols()
        rows = (L if is_tall else hermitian_product(L, L)).tolist()
        factor = pivoted_cholesky(
            lambda i: (acb_mat([rows[i]]) * bras).entries() if is_tall else rows[i],
            column_products(bras, bras),
            [bias[owner] for owner in self.owners],
            L.ncols(),
        )
        return replace(self, L=factor.L)


@dataclass(frozen=True)
class Frame:
    """Blocks that sum to G, and the classes of states that a symmetry gives one weight."""

    blocks: Sequence[Block]
    classes: Sequence[tuple[int, ...]]
    symmetry: Symmetry
    bits: int  # the precision of the factor
    depth_bits: int  # about −log₂ of its least squared pivot

    def pivoted(self, w: dict[int, arb]) -> "Frame":
        """In the basis that suits these weights. Classes without one come last."""
        bias = [approx_log2(w.get(r, arb(0))) for r in range(len(self.classes))]
        with working_precision(self.bits + spread_bits(list(w.values()))):
            return replace(self, blocks=[block.pivoted(bias) for block in self.blocks])

    def restricted(self, kept: Sequence[int]) -> "Frame":
        """With only these classes, numbered anew."""
        if len(kept) == len(self.classes):
            return self
        numbers, blocks = {r: k for k, r in enumerate(kept)}, []
        for block in self.blocks:
            rows = [k for k, owner in enumerate(block.owners) if owner in numbers]
            L = submatrix(block.L, rows, range(block.L.ncols()))
            blocks.append(Block(L, [numbers[block.owners[k]] for k in rows]))
        return replace(self, blocks=blocks, classes=[self.classes[r] for r in kept])

    def class_means(self, by_block: Sequence[Sequence[arb]]) -> list[arb]:
        """From a value for each row of each block, the share of each state of each class."""
        sums = [arb(0)] * len(self.classes)
        for block, values in zip(self.blocks, by_block, strict=True):
            for owner, value in zip(block.owners, values, strict=True):
                sums[owner] += value
        return [(x / len(states)).mid() for x, states in zip(sums, self.classes, strict=True)]

    def priors(self) -> list[arb]:
        """Without what was cut off."""
        with working_precision(64):
            columns = [block.L.transpose() for block in self.blocks]
            return self.class_means([column_products(A, A) for A in columns])


def spread_bits(values: Sequence[arb]) -> int:
    return math.ceil(approx_log2(max(values) / min(values)))


def frame_of(problem: Problem, cut_bits: int, bits: int, use_symmetry: bool = True) -> Frame:
    """G to 2⁻ᵇⁱᵗˢ, but without the directions in which no state has a weight of 2^−cut_bits."""
    size, floor = problem.size, arb((1, -cut_bits))
    with working_precision(precision := max(bits, cut_bits + 32) + 64):
        symmetry = Symmetry(tuple(range(size)))
        if use_symmetry and size >= _LEAST_SYMMETRIC_SIZE and not has_few_dimensions(problem):
            symmetry = approx_symmetry(problem.gram())
        classes, blocks, roots = symmetry.classes(), [], []
        if len(classes) == size:
            factor = factor_of(problem, [0] * size, floor)
            blocks, roots = [Block(factor.L, range(size))], factor.roots
        else:
            owner = {i: r for r, states in enumerate(classes) for i in states}
            first = [orbit[0] for orbit in symmetry.orbits]
            # The rest of an orbit repeats what its first state adds to an inner product.
            lengths = [arb(len(orbit)) for orbit in symmetry.orbits]
            rows = scale_rows(submatrix(problem.gram(), first, range(size)), lengths)
            for charge, vectors in symmetry.sectors():
                G = adjoint(_dense(vectors, first)) * (rows * _dense(vectors, range(size)))
                G = acb_mat(G.real) if symmetry.mirror else G
                count = len(vectors)
                factor = pivoted_cholesky(
                    G.tolist().__getitem__, real_diagonal(G), [0] * count, count, floor
                )
                if factor.pivots:
                    blocks.append(
                        Block(factor.L, [owner[min(v)] for v in vectors], charge, vectors)
                    )
                    roots += factor.roots
    return Frame(
        blocks, classes, symmetry, precision, -2 * math.floor(min(map(approx_log2, roots)))
    )


def _dense(vectors: Sequence[Sparse], states: Sequence[int]) -> acb_mat:
    zero = acb(0)
    return acb_mat(len(states), len(vectors), [v.get(i, zero) for i in states for v in vectors])
