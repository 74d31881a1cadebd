"""Follow the central path in the cheapest arithmetic that resolves it, then refine its end.

A step solves with H + diag(wz), and the end is refined in Z⁻¹ and w. The Cholesky factor is
computed in FLINT, and pivoted for the present weights. For P_s alone, directions of weight below
10^(−2·digits) are cut off, and the path stops at a gap of 10^−digits. An idle state is dropped once
its weight falls with μ and holds up no dimension, and is taken back if it is needed after all.

The arithmetic rises only where the objective is too flat for the last. Before that, the search
tries whether the flat directions are exactly flat, as they are when the optimum is not unique.

- float64 resolves a condition number of H up to about 10¹¹, at O(n³) a step for each few orders of
  grading.
- Sharpened floats take c from one residual in FLINT, and the root of H from a QR factorisation.
  They resolve about 10²³, at O(n⁴) a step in BLAS.
- FLINT's floating point, from 58 digits up, resolves any. Its O(n⁴) takes minutes past 50 states.
"""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from flint import acb_mat, arb

from medsym.arithmetic.balls import digits_for, working_precision
from medsym.search.history import GaveUpError
from medsym.search.iteration import Trace
from medsym.search.refinement import GUARD_BITS, MatrixEquations, Parts, real_entries
from medsym.search.routes import failing_softly
from medsym.search.span.central_path import Arithmetic, CentralPath
from medsym.search.span.equations import optimum_residual, root_residual
from medsym.search.span.float_point import FloatPoint, SharpPoint
from medsym.search.span.frame import Frame
from medsym.search.span.precise_point import PrecisePoint

_NAME = "Newton on the weights along the central path"
_FIRST_TRY = arb((1, -20))
# Past this, corrections from plain floats gain too little in a round.
_SHARPENING_BITS = 22


class Found(NamedTuple):
    """Y = Z⁻¹ for each block of the frame, and the weight of each class."""

    frame: Frame
    Y: Parts
    w: list[arb]


def approx_optimum_in(frame: Frame, bits: int, gap_bits: int, traces: list[Trace]) -> Found:
    """With residuals near 2⁻ᵇⁱᵗˢ, at the end of the path or at a duality gap of 2^−gap_bits."""
    with working_precision(128):
        path, least_mu, next_try = CentralPath(frame), arb((1, -gap_bits)), _FIRST_TRY
    for arithmetic, precision in _arithmetics(gap_bits):
        traces.append(arithmetic.trace)
        with working_precision(precision):
            idle, tried = None, None
            for _ in path.follow(arithmetic, least_mu):
                idle, is_at_rest = path.outlook()
                if is_at_rest and path.mu < next_try:
                    tried, next_try = path.mu, path.mu * path.mu
                    if found := _finished(path.without(idle), least_mu, bits, traces):
                        return found
            if idle is None:
                continue
            # The last try drops nobody, for a state may be within rounding of being guessed.
            tries = [idle] * (tried is not path.mu) + [[]] * (bool(idle) and path.mu <= least_mu)
            for dropped in tries:
                if found := _finished(path.without(dropped), least_mu, bits, traces):
                    return found
    raise GaveUpError


def _arithmetics(gap_bits: int) -> Iterator[tuple[Arithmetic, int]]:
    """With the precision that the path needs for each."""
    yield Arithmetic(Trace(_NAME, "gap"), FloatPoint), 192
    yield Arithmetic(Trace(f"{_NAME}, sharpened", "gap"), SharpPoint), 192
    bits = 192
    while bits < 4 * gap_bits + 400:
        trace = Trace(f"{_NAME}, at {digits_for(bits)} digits", "gap")
        yield Arithmetic(trace, partial(PrecisePoint, bits)), bits + 64
        bits *= 2


def _finished(path: CentralPath, least_mu: arb, bits: int, traces: list[Trace]) -> Found | None:
    """None if the guesses that this copy of the path was made with turn out to be wrong."""
    with suppress(GaveUpError), failing_softly():
        for _ in path.follow(path.arithmetic, least_mu):
            if path.mu <= least_mu:
                return _refined(path, path.mu, bits, traces)
            if path.outlook() == ([], True):
                return _refined(path, arb(0), bits, traces)
    return None


def _refined(path: CentralPath, mu: arb, bits: int, traces: list[Trace]) -> Found | None:
    arithmetic = path.arithmetic
    if arithmetic.point_at is FloatPoint and path.amplification_bits > _SHARPENING_BITS:
        arithmetic = arithmetic._replace(point_at=SharpPoint)
    path.polish(arithmetic, mu)
    residual = partial(optimum_residual, path.part, [(mu * p).mid() for p in path.p])
    equations = MatrixEquations(residual, path.point, [*path.point.Y(), acb_mat([path.w])])
    traces.append(Trace("refinement", "residual"))
    if not equations.reach(bits, traces[-1]):
        return None
    weights = dict(zip(path.kept, real_entries(equations.x[-1]), strict=True))
    Y, w = equations.x[:-1], [weights.get(r, arb(0)) for r in range(len(path.frame.classes))]
    with working_precision(bits + 2 * GUARD_BITS):
        c = root_residual(path.frame, Y, w)[1] if len(weights) < len(w) else []
        is_covered = all(x < 1 + arb((1, 4 - bits)) for r, x in enumerate(c) if r not in weights)
    return Found(path.frame, Y, w) if is_covered and all(x > 0 for x in weights.values()) else None


def approx_root_in(frame: Frame, bits: int) -> Found:
    """The same with every weight held at one, so that LYL† is G^½."""
    w = [arb(1)] * len(frame.classes)
    for point_at in (FloatPoint, partial(PrecisePoint, 192)):
        with suppress(GaveUpError), failing_softly():
            point = point_at(frame, w)
            equations = MatrixEquations(lambda Y: root_residual(frame, Y, w)[0], point, point.Y())
            if equations.reach(bits, Trace("refinement", "residual")):
                return Found(frame, equations.x, w)
    raise GaveUpError
