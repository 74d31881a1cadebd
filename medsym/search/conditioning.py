"""Find which states span the rest, and how close those are to being dependent."""

import math
from typing import NamedTuple

import numpy as np
from flint import acb_mat, arb

from medsym import limits
from medsym.arithmetic.approx import Floats, approx_log2, from_floats, to_scaled_floats
from medsym.arithmetic.balls import (
    adjoint,
    bits_for,
    digits_for,
    scale_rows,
    smallest,
    submatrix,
    working_precision,
)
from medsym.caching import cached_property
from medsym.ensembles.density_validation import refuse_negative_weight
from medsym.ensembles.problem import Problem
from medsym.ensembles.validation import refuse_negative_direction
from medsym.errors import InputError, UndecidedError
from medsym.proof.coordinates import Rank
from medsym.proof.rank import is_spanned_by
from medsym.search.cholesky import Factor, pivoted_cholesky

_DEFAULT_BITS = bits_for(limits.DEFAULT_EXTRA_DIGITS)
_FIRST_BITS, _FLOAT_NOISE = 256, 1e-14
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

    def pair_loss_bits(self, weight_bits: float, size: int) -> float:
        """What the proof for C and w loses, if the least weight is 2^−weight_bits."""
        return 1.25 * (weight_bits + self.overlap_bits) + math.log2(size)


class Basis(NamedTuple):
    """Independent states that span the rest: provably, or else to the most precision allowed."""

    states: tuple[int, ...]
    conditioning: Conditioning
    is_proved: bool = True

    def as_rank(self) -> Rank:
        """For a witness, with the digits at which a checker can prove these states independent."""
        return Rank(self.states, digits_for(2 * self.conditioning.bits) + 20)


class Survey:
    """What is known of a problem's rank and conditioning. Each fact is found when first needed."""

    def __init__(self, problem: Problem, max_bits: int = _DEFAULT_BITS) -> None:
        self.problem, self.max_bits = problem, max_bits

    @classmethod
    def of(cls, problem: Problem, basis: Basis) -> "Survey":
        survey = cls(problem)
        survey.basis = basis
        return survey

    @cached_property
    def basis(self) -> Basis:
        """Next to the boundary, this can cost more than P_s does."""
        return self._quick_basis or approx_basis(self.problem, self.max_bits)

    @cached_property
    def _quick_basis(self) -> Basis | None:
        return _float_basis(self.problem, self.overlap_eigenvalues)

    @cached_property
    def overlap_eigenvalues(self) -> Floats:
        """In float64, rising."""
        if has_few_dimensions(self.problem):
            return np.zeros(1)
        return np.asarray(np.linalg.eigvalsh(self.problem.approx_overlaps()), float)

    def cheap_basis(self, most_bits: float) -> Basis | None:
        """The basis, if its overlaps lose fewer bits than that and it is quickly proved to span."""
        problem = self.problem
        if "basis" not in vars(self) and problem.is_gram_by_construction:
            values = self.overlap_eigenvalues
            if ((values > _FLOAT_NOISE * problem.size) & (values < 2.0**-most_bits)).any():
                return None
            basis = self._quick_basis or approx_basis(problem, min(_FIRST_BITS, self.max_bits))
            if not basis.is_proved:
                return None
            self.basis = basis
        return self.basis if self.basis.conditioning.overlap_bits < most_bits else None

    @property
    def is_independent(self) -> bool:
        return len(self.basis.states) == self.problem.size

    def independent(self) -> "Survey":
        """For what is defined only if the states are independent."""
        if self.is_independent:
            return self
        need = 'This needs G > 0, though solve with the method "auto" does not'
        if not self.basis.is_proved:
            raise UndecidedError(
                f"the states cannot be told from linearly dependent ones. {need}. If they are "
                f"independent, {_RAISE}"
            )
        raise InputError(
            f"the {self.problem.size} states are linearly dependent, or have a zero prior: G has "
            f"rank {len(self.basis.states)}. {need}."
        )


def _float_basis(problem: Problem, overlap_eigenvalues: Floats) -> Basis | None:
    if not (least := float(overlap_eigenvalues[0])) > _FLOAT_NOISE * problem.size:
        return None
    with working_precision(128):
        prior_bits = -approx_log2(smallest(problem.priors()))
    return Basis(tuple(range(problem.size)), Conditioning(max(0, -math.log2(least)), prior_bits))


def approx_basis(problem: Problem, max_bits: int) -> Basis:
    with working_precision(128):
        priors = problem.priors()
        prior_bits = -approx_log2(smallest([p for p in priors if p > 0]))
    bits = _FIRST_BITS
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
    is_density = problem.kind == "density_matrices"
    remedy = "Give its entries as decimals" if is_density else "Give the states instead"
    raise UndecidedError(
        f"at {digits_for(max_bits) - 1} working digits the matrix cannot be told from a singular "
        f"one, nor proved positive semidefinite. {remedy}, or {_RAISE}"
    )


def has_few_dimensions(problem: Problem) -> bool:
    """Then the whole of G costs far more than the problem does, and is never evaluated."""
    return problem.size > 2 * (problem.dimension or problem.size)


def factor_of(problem: Problem, bias: list[float], floor: arb | int = 0) -> Factor:
    """The pivoted Cholesky factor of G. If the rank is low, most of G is never evaluated."""
    most = min(problem.size, problem.dimension or problem.size)
    if has_few_dimensions(problem):
        return pivoted_cholesky(
            lambda i: problem.gram_rows([i]).entries(), problem.priors(), bias, most, floor
        )
    return pivoted_cholesky(
        problem.gram().tolist().__getitem__, problem.priors(), bias, most, floor
    )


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
    if problem.kind == "density_matrices":
        refuse_negative_weight(problem, v.mid())
    else:
        refuse_negative_direction(problem, S, v.mid())


def approx_conditioning(problem: Problem, max_bits: int = _DEFAULT_BITS) -> Conditioning:
    """Raises unless the states are independent."""
    return Survey(problem, max_bits).independent().basis.conditioning
