"""G in floats, for ensembles whose G would not fit in memory as balls."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from medsym.arithmetic.approx import Matrices, to_floats
from medsym.arithmetic.balls import working_precision
from medsym.ensembles.families import Family
from medsym.ensembles.problem import Problem
from medsym.progress import during

_BLOCK_ENTRIES = 2**17


def float_gram(problem: Problem) -> NDArray[np.complex128]:
    size, step = problem.size, max(1, _BLOCK_ENTRIES // problem.size)
    with working_precision(128):
        # A typed matrix was in balls already, to be validated.
        if step >= size or not problem.is_gram_by_construction:
            return to_floats(problem.gram()).astype(np.complex128)
        G = np.empty((size, size), np.complex128)
        blocks = [range(size)[i : i + step] for i in range(0, size, step)]
        if isinstance(problem, Family):
            values = _family_blocks(problem, blocks)
        else:
            values = (to_floats(problem.gram_rows(rows)) for rows in blocks)
        for rows in blocks:
            with during(f"building the Gram matrix: row {rows.start + 1:,} of {size:,}"):
                G[rows.start : rows.stop] = next(values)
    return G


def _family_blocks(family: Family, blocks: list[range]) -> Iterator[Matrices]:
    """Most families have few distinct overlaps, and only those go through balls."""
    known: dict[tuple[int, ...], complex] = {}

    def overlap(i: int, j: int) -> complex:
        if i >= j:
            return 1 if i == j else overlap(j, i).conjugate()
        if (relation := family.relation(i, j)) not in known:
            ball = family.inner_product(i, j).ball()
            known[relation] = complex(ball) if ball.rad() < 1e-20 else np.nan
        return known[relation]

    roots = np.array([float(prior.sqrt()) for prior in family.priors()])
    for rows in blocks:
        if len(known) > _BLOCK_ENTRIES:
            known.clear()
        A = np.array([[overlap(i, j) for j in range(family.size)] for i in rows])
        # Extreme cancellation needs the rising precision of `gram_rows`.
        is_blurred = np.isnan(A).any()
        yield to_floats(family.gram_rows(rows)) if is_blurred else A * np.outer(roots[rows], roots)
