"""Find a POVM and a Z that hold the optimum closely between them.

The interior-point method takes the HKM direction, with Mehrotra's corrector, to a gap near 10⁻¹³ in
float64. Refinement stalls at some ties, and when Z has an eigenvalue below about 10⁻¹⁰. The same
interior-point code then carries on in FLINT.
"""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np
from flint import acb_mat, arb

from medsym.arithmetic.approx import Matrices, approx_log2, from_floats, to_floats
from medsym.arithmetic.balls import (
    columns_of,
    hermitian_part,
    hermitian_product,
    identity,
    is_real,
    largest,
    norm_bound,
    scale_columns,
    working_precision,
)
from medsym.arithmetic.eigen import approx_eigh
from medsym.memory import require_memory
from medsym.proof.bracket import BracketWitness
from medsym.search.history import GaveUpError
from medsym.search.iteration import Trace, iterate_from
from medsym.search.operators.equations import Complementarity
from medsym.search.operators.interior_point import InteriorPoint, Point
from medsym.search.operators.stacks import InFlint, InFloats, stacked
from medsym.search.refinement import refine
from medsym.search.rounding import rounded_hermitian, rounded_rows

# Z, and Mⱼ with Eⱼ = MⱼMⱼ† for the outcomes that are used.
Optimum = tuple[acb_mat, dict[int, acb_mat]]

_GUARD_BITS = 64
# The gap in floats, for each eigenvalue of each Eⱼ.
_FLOAT_GAP = 1e-13


def approx_bracket(
    operators: Callable[[], list[acb_mat]], bits: int, traces: list[Trace]
) -> BracketWitness:
    """A strictly feasible witness, whose bracket is about 2⁻ᵇⁱᵗˢ of the largest norm of an Rⱼ.

    `operators` gives the Rⱼ at the working precision. If they are all zero, the norm counts as one.
    """
    with working_precision(bits + _GUARD_BITS):
        balls = operators()
        size = balls[0].nrows()
        R = [hermitian_part(A).mid() for A in balls]
        scale = _unit(R, arb(1))
        # A part that all share only shifts Z, and would hide their differences from floats.
        differences = [(A - R[0]).mid() for A in R]
        unit = _unit(differences, scale)
        margin_bits = bits + size.bit_length() + 4
        Z, M = _optimum([A / unit for A in differences], margin_bits + 2, traces)
        margin = arb((1, -margin_bits))
        blur = largest([norm_bound(ball - A) for ball, A in zip(balls, R, strict=True)])
        Z = Z * unit + R[0] + identity(size) * (margin * scale + 4 * blur)
        rows = acb_mat([row for A in M.values() for row in A.transpose().tolist()]) * (1 - margin)
        # Rounding all the entries uses up a small part of each margin.
        entry_bits = margin_bits + max(size, rows.nrows()).bit_length() + 2
        return BracketWitness(
            (rounded_hermitian(Z, max(0, entry_bits - round(approx_log2(scale)))),),
            rounded_rows(rows, entry_bits),
            tuple(j for j, A in M.items() for _ in range(A.ncols())),
        )


def _unit(matrices: Sequence[acb_mat], if_zero: arb) -> arb:
    """A power of two that is at least every norm."""
    norm = largest([norm_bound(A) for A in matrices])
    return arb((1, math.ceil(approx_log2(norm)))) if norm > 0 else if_zero


def _optimum(R: Sequence[acb_mat], bits: int, traces: list[Trace]) -> Optimum:
    """For norms of at most one. Each condition of optimality holds to about 2⁻ᵇⁱᵗˢ."""
    floats = np.array([to_floats(A) for A in R], float if all(map(is_real, R)) else complex)
    near = _in_floats(floats, traces)
    equations = Complementarity(R, floats, near)
    traces.append(Trace("refinement", "residual"))
    with suppress(np.linalg.LinAlgError):
        if refine(equations, bits + 8, traces[-1]) and equations.is_optimal(arb((1, -bits))):
            return equations.Z, equations.M
    return _in_flint(R, np.isrealobj(floats), near, bits, traces)


def _in_floats(R: Matrices, traces: list[Trace]) -> Point:
    count, size, _ = R.shape
    # Three copies of the system of equations, where a ball has room for twelve floats.
    require_memory(size**4 / 4, 53, f"the search in dimension {size}")
    unit = np.eye(size, dtype=R.dtype)
    start = Point(2 * unit, np.array([unit / count] * count), 2.0 * size)
    method = InteriorPoint(InFloats(), R, np.isrealobj(R))
    traces.append(Trace("interior point in float64", "gap"))
    tolerance = _FLOAT_GAP * count * size
    return iterate_from(start, method.steps, traces[-1], tolerance=tolerance, most_steps=60)[0]


def _in_flint(
    R: Sequence[acb_mat], real: bool, near: Point, bits: int, traces: list[Trace]
) -> Optimum:
    size = len(near.Z)
    require_memory(3 * size**4 + 16 * len(R) * size**2, 2 * bits, f"the search in dimension {size}")
    # What is positive in floats is so exactly with this much more.
    lift = np.eye(size) * size * np.finfo(float).eps
    Z, E = (stacked(list(map(from_floats, A + lift))) for A in (near.Z[None], near.E))
    # Eigenvalues of the Eⱼ below this cost only its square to drop, once ΣEⱼ = I is restored.
    negligible = arb((1, -(bits // 2 + len(R).bit_length())))
    traces.append(Trace("interior point in high precision", "gap"))
    point, converged = iterate_from(
        Point(Z[0], E, arb(near.gap)),
        InteriorPoint(InFlint(), stacked(R), real).steps,
        traces[-1],
        tolerance=negligible**2 / 4,
        most_steps=2 * bits + 100,
    )
    if not converged:
        raise GaveUpError("the interior-point method did not close the gap")
    return acb_mat(point.Z.tolist()), _factors(point.E, negligible)


def _factors(E: Matrices, negligible: arb) -> dict[int, acb_mat]:
    M = {}
    for j, rows in enumerate(E.tolist()):
        values, vectors = approx_eigh(acb_mat(rows))
        if kept := [k for k, value in enumerate(values) if value > negligible]:
            M[j] = scale_columns(columns_of(vectors, kept), [values[k].sqrt() for k in kept])
    # Newton–Schulz restores ΣMⱼMⱼ† = I.
    for _ in range(2):
        step = identity(E.shape[-1]) * 3
        for A in M.values():
            step -= hermitian_product(A, A)
        M = {j: (step * A / 2).mid() for j, A in M.items()}
    return M
