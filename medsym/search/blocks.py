"""Search block by block, if the operators are block diagonal in the basis that they come in."""

from collections.abc import Callable, Sequence

import numpy as np
from flint import acb_mat, fmpq

from medsym.arithmetic.approx import approx_log2, approx_norm
from medsym.arithmetic.balls import digits_for, submatrix
from medsym.arithmetic.exact import ZERO, Rational
from medsym.proof.bracket import BracketWitness
from medsym.search.iteration import Trace


def common_blocks(R: Sequence[acb_mat]) -> list[list[int]]:
    """The indices of each, largest first."""
    size = R[0].nrows()
    left, blocks = set(range(size)), []
    while left:
        block = [min(left)]
        left.remove(block[0])
        for i in block:
            joined = [k for k in left if not all(A[i, k].is_zero() for A in R)]
            left.difference_update(joined)
            block += joined
        blocks.append(sorted(block))
    return sorted(blocks, key=len, reverse=True)


def by_blocks(
    R: Sequence[acb_mat],
    bits: int,
    search: Callable[[list[acb_mat], list[Trace]], BracketWitness],
    traces: list[Trace],
) -> BracketWitness:
    """The history shows the largest block alone."""
    if len(blocks := common_blocks(R)) == 1:
        return search(list(R), traces)
    size, outcomes = R[0].nrows(), list[int]()
    Z, M = np.full((size, size), ZERO, object), list[list[Rational]]()
    for k, block in enumerate(blocks):
        part = search([submatrix(A, block, block) for A in R], [] if k else traces)
        Z[np.ix_(block, block)] = [list(row) for row in part.Z[0]]
        for row in part.M:
            entries = dict(zip(block, row, strict=True))
            M.append([entries.get(i, ZERO) for i in range(size)])
        outcomes += part.outcomes
    # A faint block has a margin that is too thin beside the others.
    norm = max(max(approx_log2(approx_norm(A)) for A in R), -8 * bits)
    places = digits_for(bits + size.bit_length() - round(norm))
    for i in range(size):
        Z[i, i] = Rational(Z[i, i].real + fmpq(10) ** -places, fmpq(0))
    return BracketWitness((Z.tolist(),), M, tuple(outcomes))
