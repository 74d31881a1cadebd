"""Find the multipliers along with the POVM, when the states have weights of many scales.

Up to about 15 digits, the deep path closes the gap by itself. For more, Newton's method refines its
end, and where that stalls at a near tie, the path goes on in high precision.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np
from flint import acb, acb_mat, arb, fmpq

from medsym.arithmetic.approx import Matrices, approx_cholesky, approx_log2, in_units, to_floats
from medsym.arithmetic.balls import (
    hermitian_part,
    hermitian_product,
    identity,
    is_real,
    working_precision,
)
from medsym.memory import require_memory
from medsym.progress import during
from medsym.proof.bracket import BracketWitness
from medsym.search.deep.charges import BlockInteriorPoint
from medsym.search.deep.cycle import cycle_in
from medsym.search.deep.equations import Feasibility, GradedEquations, Interior
from medsym.search.deep.frame import eigenframe
from medsym.search.deep.path import DeepPath, ScaledPoint
from medsym.search.feasible import feasible_witness
from medsym.search.history import GaveUpError
from medsym.search.iteration import Trace, iterate_from
from medsym.search.operators.conditions import Conditions, Sides
from medsym.search.operators.equations import Programme
from medsym.search.operators.interior_point import Point
from medsym.search.operators.optimum import first_point, precise_sides, rounded_scales
from medsym.search.operators.stacks import InFlint, InFloats, stacked
from medsym.search.refinement import refine

# Z, the Mⱼ of the outcomes that are used, and the multipliers.
_Optimum = tuple[acb_mat, dict[int, acb_mat], Sequence[arb]]

_GUARD_BITS = 96
# Where the deep path begins and ends, for each eigenvalue of each Eⱼ.
_SHALLOW, _DEEPEST = 1e-12, 1e-29
_MOST_STEPS, _LEAST_SHARE, _WIDEST_GAP = 60, 1e-3, 1e-6
# Floats cannot hold a rate that leaves an answer less than this.
_LEAST_ANSWER = 1e-9
# The proof asks for more bits than it needs. The path aims to leave out the first count, at most
# the second.
_SAVED_BITS, _SPARE_BITS = 10, 16
# The most unknowns in floats and in high precision: for some seconds, and for some minutes.
_FEW_UNKNOWNS, _MOST_UNKNOWNS = (1100, 150), (2600, 1100)


def deep_bracket(
    operators: Callable[[], list[acb_mat]],
    conditions: Conditions,
    bits: int,
    traces: list[Trace],
    is_hasty: bool,
) -> tuple[BracketWitness, tuple[fmpq, ...]]:
    """As `approx_scaled_bracket`, for Fⱼ ⪰ 0 of a norm up to about one."""
    most = _FEW_UNKNOWNS if is_hasty else _MOST_UNKNOWNS
    with during("looking for a symmetry"), working_precision(2 * bits + _GUARD_BITS):
        balls = operators()
        F = [hermitian_part(A).mid() for A in balls]
        frame = eigenframe(sum(F[1:], F[0]), bits + 4)
        cycle = cycle_in(F, frame, arb((1, -bits))) if _treats_alike(conditions) else None
        if cycle is None:
            F, asked, charges = list(map(frame.seen, F)), conditions, np.zeros(len(frame.z), int)
        else:
            frame, charges, orbits, F = cycle
            asked = _merged(conditions, orbits)
    sizes = np.bincount(charges)
    unknowns = int(sizes @ (sizes + 1) // 2 if all(map(is_real, F)) else sizes @ sizes)
    # QR takes a row for each entry of each slack, so many outcomes count as more unknowns.
    if unknowns > most[0] or len(F) * len(charges) ** 2 * unknowns**2 > 8 * most[0] ** 3:
        raise GaveUpError("the dense system is large")
    is_too_deep = max(frame.z[-1], 2.0 ** (_SPARE_BITS - bits)) < _DEEPEST
    if is_too_deep and unknowns > most[1]:
        raise GaveUpError("the lightest directions matter, and are beyond floats")
    require_memory(unknowns * len(F) * len(charges) ** 2 / 4, 53, "the search")
    with working_precision(bits + _GUARD_BITS):
        Z, M, t = _optimum(F, asked, charges, bits + 2, traces, unknowns <= most[1])
        M = {j: (frame.V * A).mid() for j, A in (M if cycle is None else cycle.spread(M)).items()}
        Z = hermitian_product((frame.V * Z).mid(), frame.V).mid()
        witness = feasible_witness(Z, dict(sorted(M.items())), balls, arb(1), bits - 1)
        return witness, rounded_scales(conditions, t, bits + 16)


def _treats_alike(conditions: Conditions) -> bool:
    """Every outcome but the last."""
    a, B = conditions.a[:-1], conditions.B[:, :-1]
    return len(a) > 1 and all(x == a[0] for x in a) and not B.any()


def _merged(conditions: Conditions, orbits: Sequence[Sequence[int]]) -> Conditions:
    a, B, c, shares, start = conditions
    firsts = [orbit[0] for orbit in orbits]
    shares = [shares[orbit[0]] * len(orbit) for orbit in orbits]
    return Conditions([a[j] for j in firsts], B[:, firsts], c, shares, start)


def _optimum(
    F: Sequence[acb_mat],
    conditions: Conditions,
    charges: Matrices,
    bits: int,
    traces: list[Trace],
    may_go_on: bool,
) -> _Optimum:
    """The gap is about 2⁻ᵇⁱᵗˢ."""
    floats, a = np.array(list(map(to_floats, F))), conditions.a
    R = [(A * x).mid() for A, x in zip(F, a, strict=True)]
    sides = Sides(floats, conditions.B, in_units(conditions.c, arb(1)))
    problem = Programme(R, floats * in_units(a, arb(1))[:, None, None], F, conditions.c, sides)
    if may_go_on and (least := conditions.shares[0]) < _LEAST_ANSWER:
        shares, t = (np.array(part, object) for part in (conditions.shares, conditions.start))
        start = first_point(stacked([identity(len(charges))])[0], shares, precise_sides(problem), t)
        return _in_flint(problem, start, charges, bits, traces, round(-approx_log2(least)))
    end = _in_floats(problem, sides, conditions, charges, bits, traces)
    if not end.gap < _WIDEST_GAP:
        raise GaveUpError("floats cannot hold the conditions")
    traces.append(trace := Trace("refinement", "residual"))
    with suppress(np.linalg.LinAlgError):
        if end.gap < 2.0 ** (_SPARE_BITS - bits):
            if refine(povm := Feasibility(problem, end, charges), bits + 8, trace):
                return povm.Z, povm.M, list(povm.t)
        else:
            whole = GradedEquations(problem, end, charges)
            if refine(whole, bits + 8, trace) and whole.is_optimal(arb((1, -bits))):
                return whole.Z, whole.M, list(whole.t)
    if not may_go_on:
        raise GaveUpError("floats were not enough")
    return _going_on(problem, end, charges, bits, traces)


def _in_floats(
    problem: Programme,
    sides: Sides,
    conditions: Conditions,
    charges: Matrices,
    bits: int,
    traces: list[Trace],
) -> ScaledPoint:
    R, count = problem.floats, len(problem.R) * len(charges)
    shares, t = (in_units(part, arb(1)) for part in (conditions.shares, conditions.start))
    # A start that meets an extreme condition has a Z so large that floats lose the slacks.
    shares, t = shares.clip(_LEAST_SHARE), t.clip(-1 / _LEAST_SHARE, 1 / _LEAST_SHARE)
    first = first_point(np.eye(len(charges), dtype=R.dtype), shares, sides, t)
    traces.append(trace := Trace("interior point in float64", "gap"))
    steps = BlockInteriorPoint(InFloats(), R, np.isrealobj(R), sides, charges).steps
    near, _ = iterate_from(first, steps, trace, tolerance=_SHALLOW * count, most_steps=_MOST_STEPS)
    return iterate_from(
        ScaledPoint.of(near),
        DeepPath(problem, sides, charges).steps,
        trace,
        tolerance=max(2.0 ** (_SAVED_BITS - bits), _DEEPEST * count),
        most_steps=_MOST_STEPS,
    )[0]


def _going_on(
    problem: Programme, end: ScaledPoint, charges: Matrices, bits: int, traces: list[Trace]
) -> _Optimum:
    inside = Interior(problem, end, charges)
    with suppress(np.linalg.LinAlgError):
        refine(inside, bits + 8, None)
    E = stacked([hermitian_product(M, M) for M in inside.M.values()])
    # Z may have drifted from the slacks that the deep path held.
    Z = end.Z + identity(len(charges)) * (end.gap / end.diagonals.size)
    start = Point(stacked([Z])[0], E, arb(end.gap), end.t)
    Z, inside.M, t = _in_flint(problem, start, charges, bits, traces)
    # What the start missed of the conditions has fallen only as fast as the gap.
    with suppress(np.linalg.LinAlgError):
        refine(inside, bits + 8, None, bits)
    return Z, inside.M, t


def _in_flint(
    problem: Programme,
    start: Point,
    charges: Matrices,
    bits: int,
    traces: list[Trace],
    extra_bits: int = 0,
) -> _Optimum:
    real, sides = np.isrealobj(problem.floats), precise_sides(problem)
    traces.append(Trace("interior point in high precision", "gap"))
    point, converged = iterate_from(
        start,
        BlockInteriorPoint(InFlint(extra_bits), stacked(problem.R), real, sides, charges).steps,
        traces[-1],
        tolerance=arb((1, _SAVED_BITS - bits)),
        most_steps=2 * bits,
    )
    M = dict(enumerate(approx_cholesky(acb_mat(rows)) for rows in point.E.tolist()))
    factors = {j: L for j, L in M.items() if L is not None}
    if not converged or len(factors) < len(M):
        raise GaveUpError("the interior-point method did not close the gap")
    return acb_mat(point.Z.tolist()), factors, [acb(x).real for x in point.t]
