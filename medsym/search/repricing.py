"""Meet conditions on the POVM by adjusting their multipliers around the polar search.

That search copes with large spaces and tiny eigenvalues, which the dense one does not. Broyden's
method needs the gains to be smooth in the multipliers, and gives up where they jump.
"""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from flint import acb_mat, arb, fmpq

from medsym.arithmetic.approx import Floats, approx_log2, in_units, to_floats
from medsym.arithmetic.balls import largest, working_precision
from medsym.proof.bracket import BracketWitness, HermitianOperators
from medsym.proof.witness import as_balls
from medsym.search.history import GaveUpError
from medsym.search.iteration import Trace
from medsym.search.operators.conditions import Conditions, Sides
from medsym.search.operators.optimum import approx_point
from medsym.search.operators.stacks import InFloats, Schur, adjoints
from medsym.search.polar.optimum import polar_bracket
from medsym.search.rounding import rounded_rows

Operators = Callable[[], list[acb_mat]]
# A witness, and the scale of each operator.
Scaled = tuple[BracketWitness, tuple[fmpq, ...]]

# The first guess comes from the dense search, on the heavy dimensions or else on this many.
_GUESS_SIZE, _GUESS_GAP, _HEAVY, _LEAST_WEIGHT = 24, 1e-10, 1e-7, 1e-12
# Each search has this many bits more than the multipliers are known to.
_AHEAD_BITS = 48
_GUARD_BITS = 96


def repriced_bracket(
    operators: Operators, conditions: Conditions, bits: int, traces: list[Trace]
) -> Scaled:
    """As `approx_scaled_bracket`, for operators of a norm up to about one."""
    with working_precision(bits + _GUARD_BITS):
        F, B = operators(), conditions.B
        guess, slope = _guess(F, conditions, traces)
        t, sizes = np.array(list(map(arb, guess)), object), [arb(1)] * 3
        previous: tuple[Floats, arb] | None = None
        traces.append(trace := Trace("multipliers around the polar search", "miss"))
        while True:
            y = rounded_rows(acb_mat([list(np.array(conditions.a, object) + t @ B)]), bits + 16)[0]
            if min(scales := tuple(x.real for x in y)) <= 0:
                raise GaveUpError("a multiplier is not positive")
            now = round(min(bits, 16 + _AHEAD_BITS - 1.25 * approx_log2(sizes[-1])))
            witness = polar_bracket(partial(_scaled, F, scales), now, [])
            missing = np.array(conditions.c, object) - B @ np.array(gains_of(F, witness), object)
            size = largest([abs(x.mid()) for x in missing]).upper().max(arb((1, -now)))
            trace.record(size)
            if now == bits and size < arb((1, 4 - bits)):
                return witness, scales
            if not size < sizes[-3] / 1000:
                raise GaveUpError("the gains are not smooth in the multipliers")
            sizes.append(size)
            miss = in_units(missing, size)
            if previous is not None:
                slope = _updated(slope, previous[0], miss * float(size / previous[1]))
            t += np.array([size * step for step in slope @ miss], object)
            previous = miss, size


def gains_of(F: Sequence[acb_mat], witness: BracketWitness) -> list[arb]:
    """Each tr(FⱼEⱼ), without what the rows leave of the identity."""
    nothing = [acb_mat(F[0].nrows(), F[0].nrows())]
    return HermitianOperators(F).gains(as_balls(witness.M), witness.outcomes, nothing)


def _scaled(F: Sequence[acb_mat], scales: Sequence[fmpq]) -> list[acb_mat]:
    return [A * arb(y) for A, y in zip(F, scales, strict=True)]


def _guess(
    F: Sequence[acb_mat], conditions: Conditions, traces: list[Trace]
) -> tuple[Floats, Floats]:
    """The multipliers, and their derivatives by what the conditions ask."""
    floats = np.array([to_floats(A) for A in F])
    weights, vectors = np.linalg.eigh(floats.sum(axis=0))
    U = vectors[:, weights > _LEAST_WEIGHT][:, -max(_GUESS_SIZE, int(np.sum(weights > _HEAVY))) :]
    sides = Sides(U.conj().T @ floats @ U, conditions.B, in_units(conditions.c, arb(1)))
    R = sides.F * in_units(conditions.a, arb(1))[:, None, None]
    Z, E, _, t = approx_point(R, sides, conditions, traces, _GUESS_GAP)
    # These are the equations of refinement, in which each Eⱼ is in the kernel of its slack.
    slacks, V = np.linalg.eigh(Z - R - sides.scaled(t))
    E = adjoints(V) @ E @ V
    used = E.diagonal(0, 1, 2).real > slacks
    E *= used[:, :, None] & used[:, None, :]
    W = V / slacks[:, None] @ adjoints(V)
    system = Schur(InFloats(), V @ E @ adjoints(V), W, np.isrealobj(R), sides)
    return t, np.array([system.solution(Z * 0, unit / 2)[1] for unit in np.eye(len(t))]).T


def _updated(slope: Floats, before: Floats, after: Floats) -> Floats:
    """Broyden's second update: the step that was to cancel the miss `before` left `after`."""
    gained = before - after
    return slope + np.outer(slope @ after, gained) / (gained @ gained)
