"""Find a POVM and a Z for Rⱼ ⪰ 0: grade them, ascend in floats, and refine."""

import math
from collections.abc import Callable, Sequence

import numpy as np
from flint import acb_mat, arb

from medsym.arithmetic.approx import Matrices, approx_log2
from medsym.arithmetic.balls import (
    hermitian_part,
    hermitian_product,
    total,
    working_precision,
)
from medsym.proof.bracket import BracketWitness
from medsym.search.feasible import feasible_witness
from medsym.search.history import GaveUpError
from medsym.search.iteration import Trace, iterate
from medsym.search.polar.ascent import Ascent, factor
from medsym.search.polar.grading import Graded, common_part, graded, scales_of
from medsym.search.polar.newton import PolarEquations
from medsym.search.refinement import refine

# Z, and Mⱼ with Eⱼ = MⱼMⱼ† for the outcomes that are used.
Optimum = tuple[acb_mat, dict[int, acb_mat]]

# Refinement is tried from each of these errors in turn.
_TOLERANCES = (1e-6, 1e-11)
_MOST_STEPS, _PATIENCE = 600, 80
_GUARD_BITS = 96


def polar_bracket(
    operators: Callable[[], list[acb_mat]], bits: int, traces: list[Trace]
) -> BracketWitness:
    """As `approx_bracket`. It is meant for operators that are positive semidefinite."""
    with working_precision(bits + _GUARD_BITS):
        balls = operators()
        size = balls[0].nrows()
        R = [hermitian_part(A).mid() for A in balls]
        if not (trace := total([A.trace().real for A in R]).mid()) > 0:
            raise GaveUpError("the operators are zero, or not positive semidefinite")
        unit, margin_bits = arb((1, math.ceil(approx_log2(trace)))), bits + size.bit_length() + 4
        R = [A / unit for A in R]
        try:
            Z, M = _optimum(R, margin_bits + 2, traces)
        except GaveUpError:
            shared = common_part(R)
            Z, M = _optimum([(A - shared).mid() for A in R], margin_bits + 2, traces)
            Z += shared
        return feasible_witness(Z, M, balls, unit, margin_bits)


def _optimum(R: Sequence[acb_mat], bits: int, traces: list[Trace]) -> Optimum:
    """For norms of at most one. Each condition of optimality holds to about 2⁻ᵇⁱᵗˢ."""
    tolerance = arb((1, -bits))
    operators = graded(R, tolerance / 4)
    ascent = ascent_for(operators.floats)
    for error in _TOLERANCES:
        traces.append(Trace("polar iteration in float64", "step"))
        settled = iterate(
            ascent.steps(error),
            traces[-1],
            tolerance=error,
            most_steps=_MOST_STEPS,
            patience=_PATIENCE,
        )
        if settled and error > _TOLERANCES[-1] and ascent.point.z[-1] < 100 * error**2:
            continue  # Newton's method cannot sharpen scales that lie so far below its residual
        equations = PolarEquations(operators, ascent.point, error)
        traces.append(Trace("refinement", "residual"))
        if refine(equations, bits + 8, traces[-1]) and equations.is_optimal():
            return _in_own_basis(equations, operators, len(R))
        if not settled:
            break
    raise GaveUpError("the polar iteration did not settle")


def ascent_for(floats: Sequence[Matrices]) -> Ascent:
    kind, scales = np.result_type(*floats), scales_of(floats)
    return Ascent([factor(A.astype(kind), scales) for A in floats])


def _in_own_basis(equations: PolarEquations, operators: Graded, count: int) -> Optimum:
    # Where Z is small, refinement has left ΣMⱼMⱼ† further from I. Newton–Schulz mends that.
    for _ in range(2):
        half = (equations.unused() / 2).mid()
        equations.M = {j: (M + half * M).mid() for j, M in equations.M.items()}
    Z, M, U = equations.Z + operators.shared, equations.M, operators.basis
    M.pop(count, None)
    if U is None:
        return Z, M
    return hermitian_product((U * Z).mid(), U).mid(), {j: (U * A).mid() for j, A in M.items()}
