"""Find a POVM on the kernels, and a Z, that hold the value closely between them."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from flint import acb_mat, arb

from medsym.arithmetic.approx import (
    Matrices,
    approx_cholesky,
    approx_log2,
    from_floats,
    to_floats,
)
from medsym.arithmetic.balls import (
    adjoint,
    columns_of,
    hermitian_part,
    identity,
    is_real,
    largest,
    norm_bound,
    submatrix,
    working_precision,
)
from medsym.memory import require_memory
from medsym.proof.bracket import BracketWitness
from medsym.proof.kernels import Kernels
from medsym.proof.vectors import orthonormalised, radius_of
from medsym.search.history import GaveUpError
from medsym.search.iteration import Trace, iterate_from
from medsym.search.operators.stacks import InFlint, InFloats, stacked
from medsym.search.refinement import refine
from medsym.search.rounding import rounded_hermitian, rounded_rows
from medsym.search.unambiguous.equations import Complementarity, factor_above
from medsym.search.unambiguous.program import Point, Program

GUARD_BITS = 64
_FLOAT_GAP = 2e-12
# In high precision, refinement is tried again at this gap, and then ever less often.
_SECOND_TRY_BITS = 64


class Reduced(NamedTuple):
    """The program's U and C: on the span of the kernels, and with C in this unit."""

    span: acb_mat | None
    U: acb_mat
    C: acb_mat
    unit: arb

    @classmethod
    def of(cls, kernels: Kernels) -> "Reduced":
        span, (_, U, C) = None, kernels.bases()
        if U.nrows() > U.ncols():
            span = kernels.vectors.sharply(lambda: orthonormalised(kernels.bases().U), radius_of)
            U = adjoint(span) * U
        norm = largest([norm_bound(submatrix(C, own, own)) for _, own in kernels.blocks()])
        unit = arb((1, math.ceil(approx_log2(norm))))
        return cls(span, U.mid(), (hermitian_part(C) / unit).mid(), unit)

    def floats(self) -> Matrices:
        kind = float if is_real(self.U) and is_real(self.C) else complex
        return np.array([to_floats(self.U), to_floats(self.C)], kind)


@dataclass(frozen=True)
class KernelRoute:
    kernels: Kernels
    traces: list[Trace]

    def approx_loss_bits(self) -> float:
        return 0

    def candidate(self, bits: int) -> BracketWitness:
        """Strictly feasible, with a bracket of about 2⁻ᵇⁱᵗˢ relative to the value."""
        with working_precision(bits + GUARD_BITS):
            reduced, U = Reduced.of(self.kernels), self.kernels.bases().U
            margin_bits = bits + U.nrows().bit_length() + 2
            Z, factors = _Search(self.kernels, reduced, margin_bits + 2, self.traces).optimum()
            if reduced.span is not None:
                Z = reduced.span * Z * adjoint(reduced.span)
            margin, entry_bits = arb((1, -margin_bits)), margin_bits + U.nrows().bit_length() + 2
            Z = (Z + identity(U.nrows()) * margin) * reduced.unit
            rows = (U * factors.columns).transpose() * (1 - margin)
            return BracketWitness(
                (rounded_hermitian(Z, entry_bits - round(approx_log2(reduced.unit))),),
                rounded_rows(rows, entry_bits),
                factors.outcomes,
            )


def in_floats(
    U: Matrices, C: Matrices, owners: Sequence[int], trace: Trace | None, gap: float = _FLOAT_GAP
) -> tuple[Program, Point]:
    """For a C of norm one or less."""
    unknowns = int((np.bincount(owners) ** 2).sum())
    require_memory(unknowns**2, 53, f"the search in {unknowns:,} unknowns")
    program = Program(InFloats(), U, C, owners, np.isrealobj(U))
    point, _ = iterate_from(
        program.start(), program.steps, trace, tolerance=gap * len(C), most_steps=60
    )
    return program, point


class _Factors(NamedTuple):
    """X is the sum of xx† over these columns, each of which lies in the block of its outcome."""

    columns: acb_mat
    outcomes: tuple[int, ...]


class _Search:
    """Each condition of optimality is to hold to about 2⁻ᵇⁱᵗˢ."""

    def __init__(self, kernels: Kernels, reduced: Reduced, bits: int, traces: list[Trace]) -> None:
        self.kernels, self.reduced, self.bits, self.traces = kernels, reduced, bits, traces
        self.U, self.C, self.tolerance = reduced.U, reduced.C, arb((1, -bits))

    def optimum(self) -> tuple[acb_mat, _Factors]:
        U, C = self.reduced.floats()
        self.traces.append(Trace("interior point in float64", "gap"))
        program, point = in_floats(U, C, self.kernels.owners, self.traces[-1])
        if found := self._refined(program, point):
            return found
        program, point = self._in_flint(program, point)
        trace, reach = Trace("interior point in high precision", "gap"), _SECOND_TRY_BITS
        self.traces.append(trace)
        while True:
            tolerance = arb((1, -min(reach, self.bits + 2)))
            point, converged = iterate_from(
                point, program.steps, trace, tolerance=tolerance, most_steps=2 * reach + 100
            )
            if point.gap < self.tolerance / 4:
                X, Z = (acb_mat(A.tolist()) for A in (point.primal[1], point.dual[0]))
                return Z, self._factors(X)
            if found := self._refined(program, point):
                return found
            if not converged:
                raise GaveUpError("the interior-point method did not close the gap")
            reach += reach // 2

    def _in_flint(self, rough: Program, near: Point) -> tuple[Program, Point]:
        unknowns, size = len(rough.places), len(near.primal[0])
        require_memory(8 * unknowns**2 + 64 * size**2, 2 * self.bits, "the search")
        U, C = stacked([self.U, self.C])
        program = Program(InFlint(), U, C, self.kernels.owners, rough.real)
        # What is positive in floats is so exactly with this much more.
        lift = 4 * size * np.finfo(float).eps
        X = stacked([from_floats(near.primal[1]) * (1 - arb(lift))])[0]
        dual = stacked(list(map(from_floats, near.dual + lift * np.eye(size))))
        return program, Point(program.primal(X), dual, arb(near.gap))

    def _refined(self, program: Program, near: Point) -> tuple[acb_mat, _Factors] | None:
        equations = Complementarity(self.U, self.C, program, near, self.bits)
        trace = Trace("refinement", "residual")
        with suppress(np.linalg.LinAlgError, ZeroDivisionError):
            if (
                refine(equations, self.bits + 8, trace)
                and equations.residual_size() < self.tolerance
            ):
                N, factors = equations.factors[0], self._factors(equations.X)
                # With a wrong rank, the equations can hold where S or X is not semidefinite.
                M = self.U * factors.columns
                S = identity(M.nrows()) * (1 + self.tolerance) - M * adjoint(M)
                dropped = norm_bound(equations.X - factors.columns * adjoint(factors.columns))
                if dropped < self.tolerance and approx_cholesky(S) is not None:
                    self.traces.append(trace)
                    return N * adjoint(N), factors
        return None

    def _factors(self, X: acb_mat) -> _Factors:
        size, outcomes = X.nrows(), list[int]()
        F, floor = acb_mat(size, size), self.tolerance / (4 * size)
        for j, own in self.kernels.blocks():
            for column in factor_above(submatrix(X, own, own), floor).transpose().tolist():
                if not all(entry.is_zero() for entry in column):
                    for row, entry in zip(own, column, strict=True):
                        F[row, len(outcomes)] = entry
                    outcomes.append(j)
        return _Factors(columns_of(F, range(len(outcomes))), tuple(outcomes))
