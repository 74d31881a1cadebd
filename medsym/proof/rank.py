"""Prove that a few states span all the others. docs/dependent.md has the argument."""

from collections.abc import Sequence
from functools import reduce

from flint import arb, fmpq, fmpq_mat, fmpz

from medsym.arithmetic.balls import norm_bound, submatrix, working_precision
from medsym.arithmetic.exact import Exact, Rational
from medsym.arithmetic.separation import minor_separation_bits
from medsym.ensembles.mixed import DensityMatrix
from medsym.ensembles.problem import Problem


def is_spanned_by(problem: Problem, basis: Sequence[int]) -> bool:
    """Given G > 0 on the basis, True proves G ⪰ 0 with rank len(basis). False proves nothing."""
    rank = len(basis)
    if min(problem.size, problem.dimension or problem.size) <= rank:
        return True
    if isinstance(problem, DensityMatrix) and problem.is_quickly_of_rank(rank):
        return True
    states = problem.distinct_states()
    if len(states) <= rank:
        return True
    if (exact_rank := _rational_rank(problem, states)) is not None:
        return exact_rank <= rank
    return _minors_vanish(problem, basis, sorted({*states, *basis}))


def _rational_rank(problem: Problem, states: Sequence[int]) -> int | None:
    embedded = []
    for i in states:
        entries: Sequence[Exact] = problem.defining_row(i, states)
        row = [z for z in entries if isinstance(z, Rational)]
        if len(row) < len(entries):
            return None
        # Over the reals, a complex row z spans z and iz.
        embedded.append([z.real for z in row] + [z.imag for z in row])
        embedded.append([-z.imag for z in row] + [z.real for z in row])
    columns = [_without_common_denominator(column) for column in zip(*embedded, strict=True)]
    return int(fmpq_mat(columns).transpose().rank()) // 2


def _without_common_denominator(column: Sequence[fmpq]) -> list[fmpq]:
    """Scaling keeps the rank. FLINT clears rows only, which is slow on entries like a/(qᵢqⱼ)."""
    factor = reduce(fmpz.gcd, (x.q for x in column if x.q != 1), fmpz(0)) or 1
    return [x * factor for x in column]


def _minors_vanish(problem: Problem, basis: Sequence[int], states: Sequence[int]) -> bool:
    """Whether each minor of A that borders the basis is too small to be anything but zero."""
    entries = (problem.inner_product(i, j) for i in states for j in states)
    if (separation := minor_separation_bits(entries, len(basis) + 1)) is None:
        return False
    for bits in (256, 2 * separation + 256, 8 * separation + 1024):
        with working_precision(bits):
            A = problem.inner_products()
            corner, side = submatrix(A, basis, basis), submatrix(A, basis, states)
            try:
                explained = submatrix(A, states, basis) * corner.solve(side)
            except ZeroDivisionError:
                continue
            minors = (submatrix(A, states, states) - explained) * corner.det()
            if norm_bound(minors) < arb((1, -separation)):
                return True
            if any(minor.abs_lower() > 0 for minor in minors.entries()):
                return False
    return False
