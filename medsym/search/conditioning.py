"""Find which states span the rest, and how close those are to being dependent."""

import math
from typing import NamedTuple

import numpy as np
from flint import acb_mat, arb

from medsym import limits
from medsym.arithmetic.approx import approx_log2, from_floats, to_scaled_floats
from medsym.arithmetic.balls import (
    adjoint,
    bits_for,
    digits_for,
    scale_rows,
    smallest,
    submatrix,
    working_precision,
)
from medsym.ensembles.problem import Problem
from medsym.ensembles.validation import refuse_negative_direction
from medsym.errors import InputError, UndecidedError
from medsym.proof.rank import is_spanned_by
from medsym.search.cholesky import Factor, pivoted_cholesky

_DEFAULT_BITS = bits_for(limits.DEFAULT_EXTRA_DIGITS)
_RAISE = "raise --max-working-digits (max_working_digits in Python)."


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


class Basis(NamedTuple):
    """Independent states that span the rest: provably, or else to the most precision allowed."""

    states: tuple[int, ...]
    conditioning: Conditioning
    is_proved: bool = True


def approx_basis(problem: Problem, max_bits: int = _DEFAULT_BITS) -> Basis:
    with working_precision(128):
        priors = problem.priors()
    positive = [p for p in priors if p > 0]
    prior_bits = -approx_log2(smallest(positive))
    if len(positive) == problem.size <= (problem.dimension or problem.size):
        least = float(np.linalg.eigvalsh(problem.approx_overlaps())[0])
        if least > 1e-14 * problem.size:
            conditioning = Conditioning(max(0, -math.log2(least)), prior_bits)
            return Basis(tuple(range(problem.size)), conditioning)
    bits = 256
    while True:
        with working_precision(max(128, min(bits, max_bits))):
            # The most distinct state comes next. Among repeats, that is the likeliest.
            factor = factor_of(problem, [-0.999 * approx_log2(p) for p in priors])
            conditioning = Conditioning(factor.least_overlap_bits(priors), prior_bits)
            states = tuple(sorted(factor.pivots))
            if len(states) == problem.size or is_spanned_by(problem, states):
                return Basis(states, conditioning)
            if not problem.is_gram_by_construction:
                _refuse_if_indefinite(problem, factor)
        if bits >= max_bits:
            break
        bits *= 2
    if problem.is_gram_by_construction:
        return Basis(states, conditioning, is_proved=False)
    raise UndecidedError(
        f"at {digits_for(max_bits) - 1} working digits the matrix cannot be told from a singular "
        f"one, nor proved positive semidefinite. Give the states instead, or {_RAISE}"
    )


def factor_of(problem: Problem, bias: list[float]) -> Factor:
    """The pivoted Cholesky factor of G. If the rank is low, most of G is never evaluated."""
    most = min(problem.size, problem.dimension or problem.size)
    if 2 * most < problem.size:
        return pivoted_cholesky(
            lambda i: problem.gram_rows([i]).entries(), problem.priors(), bias, most
        )
    return pivoted_cholesky(problem.gram().tolist().__getitem__, problem.priors(), bias, most)


def _refuse_if_indefinite(problem: Problem, factor: Factor) -> None:
    """Look for a negative direction in what the factor leaves of G."""
    S, everyone = problem.overlaps(), range(problem.size)
    L = scale_rows(factor.L, [p.rsqrt() if p > 0 else arb(0) for p in problem.priors()])
    left = to_scaled_floats((S - L * adjoint(L)).mid())[0]
    v = from_floats(np.linalg.eigh(left).eigenvectors[:, :1])
    rows = submatrix(S, factor.pivots, everyone).mid()
    corner = submatrix(rows, range(len(factor.pivots)), factor.pivots)
    along: acb_mat = corner.solve(rows * v, algorithm="approx")
    for k, i in enumerate(factor.pivots):
        v[i, 0] -= along[k, 0]
    refuse_negative_direction(problem, S, v.mid())


def approx_conditioning(problem: Problem, max_bits: int = _DEFAULT_BITS) -> Conditioning:
    """For what is defined only if the states are independent."""
    return independent(problem, approx_basis(problem, max_bits))


def independent(problem: Problem, basis: Basis) -> Conditioning:
    if len(basis.states) == problem.size:
        return basis.conditioning
    need = 'This needs G > 0, though solve with the method "auto" does not'
    if not basis.is_proved:
        raise UndecidedError(
            f"the states cannot be told from linearly dependent ones. {need}. If they are "
            f"independent, {_RAISE}"
        )
    raise InputError(
        f"the {problem.size} states are linearly dependent, or have a zero prior: G has rank "
        f"{len(basis.states)}. {need}."
    )
