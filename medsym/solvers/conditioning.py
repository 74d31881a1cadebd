"""Find how close the states are to being dependent, and refuse those that are."""

import math
from typing import NamedTuple

import numpy as np
from flint import acb_mat, fmpq_mat

from medsym import limits
from medsym.arithmetic.approx import approx_eigh, approx_log2, to_floats
from medsym.arithmetic.balls import bits_for, digits_for, real_diagonal, smallest, working_precision
from medsym.arithmetic.exact import Rational
from medsym.ensembles.problem import Problem
from medsym.ensembles.typed import TypedProblem
from medsym.ensembles.validation import refuse_negative_direction
from medsym.errors import InputError, UndecidedError

_DEFAULT_BITS = bits_for(limits.DEFAULT_EXTRA_DIGITS)
_DEPENDENT_REMEDY = (
    "Only linearly independent states can be certified. Remove the redundant states, or use "
    "medsym.estimate for an unproved answer."
)


class Conditioning(NamedTuple):
    """About −log₂ of the least eigenvalue of the overlap matrix, and of the least prior."""

    overlap_bits: float
    prior_bits: float

    @property
    def bits(self) -> int:
        """About −log₂ λ_min(G), or more."""
        return math.ceil(self.overlap_bits + self.prior_bits)

    def working_bits(self, bits: int) -> int:
        """A precision that leaves `bits` right. The eigenvalues of DGD reach λ_min(G)²."""
        return bits + 2 * self.bits + 64


def approx_conditioning(problem: Problem, max_bits: int = _DEFAULT_BITS) -> Conditioning:
    overlap_bits = _overlap_bits(problem, max_bits)
    with working_precision(128):
        return Conditioning(overlap_bits, -approx_log2(smallest(real_diagonal(problem.gram()))))


def _overlap_bits(problem: Problem, max_bits: int) -> float:
    if problem.size > (problem.dimension or problem.size):
        raise InputError(
            f"{problem.kind}: {problem.size} states in dimension {problem.dimension} are "
            f"linearly dependent (each row is read as one state). {_DEPENDENT_REMEDY}"
        )
    with working_precision(128):
        least = float(np.linalg.eigvalsh(to_floats(problem.overlaps()))[0])
    if least > 1e-14 * problem.size:
        return max(0, -math.log2(least))
    if isinstance(problem, TypedProblem):
        _refuse_exact_dependence(problem)
    bits = 128
    while bits < max_bits:
        bits = min(2 * bits, max_bits)
        with working_precision(bits):
            S = problem.overlaps()
            values, vectors = approx_eigh(S.mid())
            if values[0] > 0 and approx_log2(values[0]) > 32 - bits:
                return -approx_log2(values[0])
            refuse_negative_direction(problem, S, acb_mat([row[:1] for row in vectors.tolist()]))
    raise UndecidedError(
        f"at {digits_for(max_bits) - 1} working digits the states cannot be told from linearly "
        "dependent ones, which are not supported. If they are independent, raise "
        "--max-working-digits (max_working_digits in Python)."
    )


def _refuse_exact_dependence(problem: TypedProblem) -> None:
    rows = [[z for z in row if isinstance(z, Rational)] for row in problem.rows]
    if any(len(row) < len(problem.rows[0]) for row in rows):
        return
    # Over the reals, a complex row z spans z and iz.
    embedded = []
    for row in rows:
        embedded.append([z.real for z in row] + [z.imag for z in row])
        embedded.append([-z.imag for z in row] + [z.real for z in row])
    echelon, rank = fmpq_mat(embedded).transpose().rref()
    if rank < len(embedded):
        first = next(k for k in range(len(embedded)) if k == rank or echelon[k, k] == 0)
        raise InputError(
            f"{problem.kind}, row {first // 2 + 1}: this row is a combination of those before it, "
            f"so the states are linearly dependent. {_DEPENDENT_REMEDY}"
        )
