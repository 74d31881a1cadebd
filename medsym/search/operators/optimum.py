"""Find a POVM and a Z that hold the optimum closely between them.

The interior-point method takes the HKM direction, with Mehrotra's corrector, to a gap near 10⁻¹³ in
float64. Refinement stalls at some ties, and when Z has an eigenvalue below about 10⁻¹⁰. The same
interior-point code then carries on in FLINT.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from flint import acb, acb_mat, arb, fmpq

from medsym.arithmetic.approx import Matrices, approx_log2, from_floats, in_units, to_floats
from medsym.arithmetic.balls import (
    adjoint,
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
from medsym.errors import UndecidedError
from medsym.memory import require_memory
from medsym.proof.bracket import BracketWitness
from medsym.search.feasible import feasible_witness
from medsym.search.history import GaveUpError
from medsym.search.iteration import Trace, iterate_from
from medsym.search.operators.conditions import Ceiling, Conditions, Sides
from medsym.search.operators.equations import Complementarity, Programme, start_at
from medsym.search.operators.interior_point import InteriorPoint, Point
from medsym.search.operators.stacks import InFlint, InFloats, stacked
from medsym.search.operators.support import approx_support
from medsym.search.operators.threshold import AtThreshold, is_at_ceiling
from medsym.search.refinement import refine
from medsym.search.rounding import rounded_rows

_GUARD_BITS = 64
# The gap in floats, for each eigenvalue of each Eⱼ.
_FLOAT_GAP = 1e-13
# Floats cannot hold conditions that leave an outcome less than this.
_LEAST_FLOAT_SHARE = 1e-9
# Up to these dimensions a whole search takes about a second.
_QUICK_FLOAT_SIZE, _QUICK_FLINT_SIZE = 32, 6
# Past this the polar search is quicker, unless it has to be repeated for multipliers.
_SMALL_SIZE = 24
_MOST_UNKNOWNS = 1100


class Aims(NamedTuple):
    """A hasty search gives up where it would be slow, so that another can be tried first."""

    conditions: Conditions | None = None
    ceiling: Ceiling | None = None
    is_hasty: bool = False


class _Optimum(NamedTuple):
    """Eⱼ = MⱼMⱼ† for the outcomes that are used. t holds the multipliers."""

    Z: acb_mat
    M: dict[int, acb_mat]
    t: Sequence[arb]


def approx_bracket(
    operators: Callable[[], list[acb_mat]], bits: int, traces: list[Trace]
) -> BracketWitness:
    """A strictly feasible witness, whose bracket is about 2⁻ᵇⁱᵗˢ of the largest norm of an Rⱼ.

    `operators` gives the Rⱼ at the working precision. If they are all zero, the norm counts as one.
    """
    return approx_scaled_bracket(operators, Aims(), bits, traces)[0]


def approx_scaled_bracket(
    operators: Callable[[], list[acb_mat]],
    aims: Aims,
    bits: int,
    traces: list[Trace],
) -> tuple[BracketWitness, tuple[fmpq, ...]]:
    """The same for Rⱼ = yⱼFⱼ, with the scales y ≥ 0 that make the POVM meet the conditions."""
    with working_precision(bits + _GUARD_BITS):
        balls = operators()
        size, F = balls[0].nrows(), [hermitian_part(A).mid() for A in balls]
        scale, margin_bits = _unit(F, arb(1)), bits + size.bit_length() + 4
        Z, M, t = _on_support([A / scale for A in F], aims, scale, margin_bits + 2, traces)
        witness = feasible_witness(Z, M, balls, scale, margin_bits)
        if (conditions := aims.conditions) is None:
            return witness, ()
        return witness, rounded_scales(conditions, t, margin_bits + 16)


def rounded_scales(conditions: Conditions, t: Sequence[arb], bits: int) -> tuple[fmpq, ...]:
    scales = acb_mat([list(np.array(conditions.a, object) + np.array(t, object) @ conditions.B)])
    return tuple(max(x.real, fmpq(0)) for x in rounded_rows(scales, bits)[0])


def _unit(matrices: Sequence[acb_mat], if_zero: arb) -> arb:
    """A power of two that is at least every norm."""
    norm = largest([norm_bound(A) for A in matrices])
    return arb((1, math.ceil(approx_log2(norm)))) if norm > 0 else if_zero


def _on_support(
    F: Sequence[acb_mat], aims: Aims, scale: arb, bits: int, traces: list[Trace]
) -> _Optimum:
    """The operators have been divided by `scale`, so that their norms are at most one."""
    if (U := approx_support(F, bits + 2)) is not None:
        F = [hermitian_part(adjoint(U) * A * U).mid() for A in F]
    zero = acb_mat(F[0].nrows(), F[0].nrows())
    if (conditions := aims.conditions) is None:
        # A part that all share only shifts Z, and would hide their differences from floats.
        shift, differences = F[0], [(A - F[0]).mid() for A in F]
        unit = _unit(differences, arb(1))
        R = [A / unit for A in differences]
        problem = Programme(R, _floats(R))
    else:
        shift, unit = zero, arb(1)
        R = [(A * a).mid() for A, a in zip(F, conditions.a, strict=True)]
        c, floats = [(x / scale).mid() for x in conditions.c], _floats(F)
        sides = Sides(floats, conditions.B, in_units(c, arb(1)))
        problem = Programme(R, _floats(R).astype(floats.dtype), F, c, sides)
    if aims.ceiling is not None:
        top = sum((A * arb(w) for A, w in zip(F, aims.ceiling.weights, strict=True)), -shift)
        problem = problem._replace(ceiling=((top / unit).mid(), aims.ceiling.t))
    Z, M, t = _optimum(problem, aims, bits + (unit > 1), traces)
    Z = Z * unit + shift
    if U is None:
        return _Optimum(Z, M, t)
    return _Optimum(U * Z * adjoint(U), {j: U * A for j, A in M.items()}, t)


def _floats(R: Sequence[acb_mat]) -> Matrices:
    return np.array([to_floats(A) for A in R], float if all(map(is_real, R)) else complex)


def _optimum(problem: Programme, aims: Aims, bits: int, traces: list[Trace]) -> _Optimum:
    """Each condition of optimality holds to about 2⁻ᵇⁱᵗˢ."""
    conditions, size = aims.conditions, problem.floats.shape[-1]
    if aims.is_hasty and _is_for_the_polar_search(problem):
        raise GaveUpError("the dense system is large")
    if conditions is not None and (least := min(conditions.shares)) < _LEAST_FLOAT_SHARE:
        if aims.is_hasty and size > _QUICK_FLINT_SIZE:
            raise GaveUpError("floats cannot hold the conditions")
        shares, t = (np.array(part, object) for part in (conditions.shares, conditions.start))
        start = first_point(stacked([identity(size)])[0], shares, precise_sides(problem), t)
        return _in_flint(problem, start, bits, traces, math.ceil(-approx_log2(least)))
    near = approx_point(problem.floats, problem.sides, conditions, traces)
    for equations in _equations(problem, near, bits):
        traces.append(Trace("refinement", "residual"))
        with suppress(np.linalg.LinAlgError):
            if refine(equations, bits + 8, traces[-1]) and equations.is_optimal(arb((1, -bits))):
                top, multipliers = equations.dual()
                return _Optimum(top, equations.M, multipliers)
    if aims.is_hasty and size > _QUICK_FLINT_SIZE:
        raise GaveUpError("floats were not enough")
    # What is positive in floats is so exactly with this much more.
    lift = np.eye(len(near.Z)) * len(near.Z) * np.finfo(float).eps
    Z, E = (stacked(list(map(from_floats, A + lift))) for A in (near.Z[None], near.E))
    t = np.array(list(map(arb, near.t)), object)
    return _in_flint(problem, Point(Z[0], E, arb(near.gap), t), bits, traces)


def is_surely_slow(average: Matrices, has_conditions: bool) -> bool:
    """Whether a hasty search would give up, from the average state and without the operators."""
    weights = np.linalg.eigvalsh(average)
    weights = weights[weights > 1e-14]
    is_graded = len(average) > _QUICK_FLOAT_SIZE and weights[0] < 1e-9
    return bool(is_graded or (len(weights) > _SMALL_SIZE and not has_conditions))


def _is_for_the_polar_search(problem: Programme) -> bool:
    size = problem.R[0].nrows()
    if problem.sides is None:
        return bool(size > _SMALL_SIZE)
    least = float(np.linalg.eigvalsh(problem.sides.F.sum(axis=0))[0])
    return bool(size > _QUICK_FLOAT_SIZE and least < 1e-9)


def _equations(problem: Programme, near: Point, bits: int) -> Iterator[Complementarity]:
    yield Complementarity(problem, *start_at(near))
    if is_at_ceiling(problem, near):
        yield AtThreshold(problem, near, bits + 12)


def first_point(unit: Matrices, shares: Matrices, sides: Sides | None, t: Matrices) -> Point:
    Z = 2 * unit
    if sides is not None:
        Z = Z + sides.scaled(t)[t @ sides.B > 0].sum(axis=0)
    return Point(Z, unit * shares[:, None, None], 2.0 * len(unit), t)


def approx_point(
    R: Matrices,
    sides: Sides | None,
    conditions: Conditions | None,
    traces: list[Trace],
    gap: float = 0,
) -> Point:
    """One with this gap, or as near to the optimum as floats get. The norms are at most one."""
    count, size, _ = R.shape
    # Three copies of the system of equations, where a ball has room for twelve floats.
    require_memory(size**4 / 4, 53, f"the search in dimension {size}")
    shares, t = np.full(count, 1 / count), np.zeros(0)
    if conditions is not None:
        shares, t = (in_units(part, arb(1)) for part in (conditions.shares, conditions.start))
    start = first_point(np.eye(size, dtype=R.dtype), shares, sides, t)
    method = InteriorPoint(InFloats(), R, np.isrealobj(R), sides)
    traces.append(Trace("interior point in float64", "gap"))
    tolerance = max(gap, _FLOAT_GAP * count * size)
    return iterate_from(start, method.steps, traces[-1], tolerance=tolerance, most_steps=60)[0]


def precise_sides(problem: Programme) -> Sides | None:
    return problem.sides and Sides(stacked(problem.F), problem.sides.B, np.array(problem.c, object))


def _in_flint(
    problem: Programme, start: Point, bits: int, traces: list[Trace], extra_bits: int = 0
) -> _Optimum:
    R, size, real = problem.R, len(start.Z), np.isrealobj(problem.floats)
    if size**2 > _MOST_UNKNOWNS * (1 + real):
        raise UndecidedError(
            f"the quick searches did not settle, and in dimension {size} the one in high precision "
            "would take too long. Ask for fewer digits, or use estimate for a value without proof."
        )
    require_memory(3 * size**4 + 16 * len(R) * size**2, 2 * bits, f"the search in dimension {size}")
    sides = precise_sides(problem)
    # Eigenvalues of the Eⱼ below this cost only its square to drop, once ΣEⱼ = I is restored.
    negligible = arb((1, -(bits // 2 + len(R).bit_length())))
    traces.append(Trace("interior point in high precision", "gap"))
    point, converged = iterate_from(
        start,
        InteriorPoint(InFlint(extra_bits), stacked(R), real, sides).steps,
        traces[-1],
        tolerance=negligible**2 / 4,
        most_steps=2 * bits + 100,
    )
    if not converged:
        raise GaveUpError("the interior-point method did not close the gap")
    # A condition feels all that is dropped.
    M = _factors(point.E, negligible if sides is None else negligible**2)
    return _Optimum(acb_mat(point.Z.tolist()), M, [acb(x).real for x in point.t])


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
