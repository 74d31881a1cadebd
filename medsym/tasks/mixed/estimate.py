"""The optimum of mixed states in float64, with no proof."""

import numpy as np

from medsym.arithmetic.approx import Matrices, to_floats
from medsym.arithmetic.balls import working_precision
from medsym.ensembles.mixed import DensityMatrices
from medsym.ensembles.problem import States
from medsym.errors import UndecidedError
from medsym.search.iteration import Trace, iterate
from medsym.search.placing import Placer
from medsym.search.polar.ascent import Ascent, factor
from medsym.search.polar.grading import scales_of
from medsym.search.weights.spectrum import dagger

# The value is off by about the square of a step.
_STEP, _WIDEST_STEP = 1e-7, 1e-5
_MOST_STEPS = 1000
_TAIL_BITS = 42
_MOSTLY_COMMON = 0.5


def approx_probabilities(states: States) -> tuple[float, float]:
    """P_s, and a P_e that keeps the digits which 1 − P_s loses when it is small."""
    A, shared = _factors(states)
    # The singular vectors are a graded basis of the span.
    U, values, _ = np.linalg.svd(np.hstack(A), full_matrices=False)
    bras = dagger(U[:, values > 1e-14 * values[0]])
    A = [bras @ a for a in A]
    ascent, trace = Ascent(A), Trace("polar iteration in float64", "step")
    iterate(ascent.steps(_STEP), trace, tolerance=_STEP, most_steps=_MOST_STEPS)
    if not min(trace.values[-20:]) < _WIDEST_STEP:
        raise UndecidedError("float64 did not converge. Use medsym.solve instead.")
    *_, M, owners = ascent.measured
    weights = np.array([(np.abs(dagger(a) @ M) ** 2).sum(axis=0) for a in A])
    is_right = np.arange(len(A))[:, None] == owners
    error = float(weights[~is_right].sum() + (len(A) - 1) * shared)
    return 1 - error, error


def _factors(states: States) -> tuple[list[Matrices], float]:
    """Of the pᵢρᵢ, less a part that all share. Also the trace of that part."""
    if not isinstance(states, DensityMatrices):
        placed = Placer(states, 4096).at(_TAIL_BITS).states
        assert placed.columns is not None
        return np.split(to_floats(placed.columns), states.size, axis=1), 0
    with working_precision(64):
        sigma = np.array(list(map(to_floats, states.operators())))
    # Less the negative parts of the differences from it, the mean lies below every state.
    mean = sigma.mean(axis=0)
    values, vectors = np.linalg.eigh(sigma - mean)
    common = mean + np.einsum(
        "jak,jk,jbk->ab", vectors, values.clip(max=0), vectors.conj(), optimize=True
    )
    # Where it is most of them, the steps are far longer without it.
    share = float(common.trace().real)
    if not _MOSTLY_COMMON < share * states.size < 1 - 1e-14:
        common, share = 0 * common, 0
    sigma = sigma - common
    scales = np.full(states.dimension, scales_of(list(sigma)).max())
    return [factor(operator, scales) for operator in sigma], share
