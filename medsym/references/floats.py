"""The library's ensembles in floats, from their certificates of the minimum error."""

import numpy as np
from flint import acb_mat

from medsym.arithmetic.approx import Floats, Matrices, approx_cholesky, to_floats
from medsym.arithmetic.balls import real_diagonal, scale_both_sides, scale_rows, working_precision
from medsym.ensembles.mixed import DensityMatrices
from medsym.ensembles.problem import Problem, States
from medsym.ensembles.typed import TypedProblem
from medsym.proof.placement import Placement
from medsym.proof.witness import Witness, as_balls

# Enough to factor the worst Gram matrix here, and for a zero's rounding error to underflow.
_BITS = 2048


def approx_priors(states: States) -> Floats:
    with working_precision(_BITS):
        return np.array([float(prior) for prior in states.priors()])


def approx_gram(problem: Problem) -> Matrices:
    with working_precision(_BITS):
        return _rounded(problem.gram())


def approx_vectors(problem: Problem, witness: Witness) -> Matrices:
    with working_precision(_BITS):
        A = problem.inner_products()
        scales = [length.rsqrt() for length in real_diagonal(A)]
        if isinstance(problem, TypedProblem) and problem.has_states:
            return _rounded(scale_rows(problem.typed_matrix(), scales))
        overlaps = scale_both_sides(A, scales).tolist()
        basis = witness.basis or range(problem.size)
        L = approx_cholesky(acb_mat([[overlaps[i][j] for j in basis] for i in basis]))
        assert L is not None, "the certificate proves that the basis is independent"
        columns = L.solve(acb_mat([overlaps[i] for i in basis]), algorithm="approx")
        return _rounded(columns.transpose())


def approx_operators(states: States, placement: Placement) -> Matrices:
    """Each ρᵢ. Those of thermal states are made from the certificate's vectors."""
    with working_precision(_BITS):
        if isinstance(states, DensityMatrices):
            return np.array([_rounded(rho.gram()) for rho in states.matrices])
        assert placement.vectors is not None, "thermal states have no coordinates of their own"
        factors = np.split(_rounded(as_balls(placement.vectors)), states.size)
    weighted = np.array([A.T @ A.conj() for A in factors])
    return hermitian(weighted / approx_priors(states)[:, None, None])


def hermitian(stack: Matrices) -> Matrices:
    """Exactly so, which a product of floats need not be."""
    mean: Matrices = (stack + stack.conj().transpose(0, 2, 1)) / 2 + 0.0
    return mean


def _rounded(balls: acb_mat) -> Matrices:
    # Adding zero turns −0.0 into 0.0.
    return to_floats(balls) + 0.0
