"""Locate a fold: a complex t where F = 0 and the Jacobian is singular. Nothing here is proved."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
from flint import acb, arb, ctx

from medsym.paper.radius.branch import Branch, Point
from medsym.paper.radius.linearised import (
    Array,
    Linearised,
    LostError,
    array_of,
    length,
    midpoints,
)
from medsym.search.iteration import Step, iterate_from


class Fold(NamedTuple):
    """t is measured from the center, and g has the eigenvalues of X."""

    t: acb
    log_d: Array
    g: Array


def fold_near(branch: Branch, guess: acb) -> Fold:
    """The fold to half the working precision, if this sheet runs into it. Otherwise LostError."""
    last = _approach(branch, guess, 1e-3)[-1]
    start = Fold(guess * last.t, *(midpoints(v.astype(object)) for v in (last.log_d, last.g)))
    steps, tolerance = partial(_newton_steps, branch), arb((1, -ctx.prec // 2))
    fold, converged = iterate_from(start, steps, tolerance=tolerance, most_steps=30)
    if not converged:
        raise LostError
    # Newton's method may have left this sheet. On it, the path closes in like √(t* − t).
    points = _approach(branch, fold.t, 1e-8)
    earlier = next(point for point in points if point.t.real > 1 - 1e-4)
    far, near = (length(fold.log_d - p.log_d.astype(object)) for p in (earlier, points[-1]))
    if not near < far / 10:
        raise LostError
    return fold


def _approach(branch: Branch, target: acb, gap: float) -> list[Point]:
    """Along the ray from the center to target·(1 − gap)."""
    return branch.follow(target.mid(), lambda s: 1 - gap**s, 0.01)


def _newton_steps(branch: Branch, fold: Fold) -> Iterator[tuple[Fold, Step]]:
    """In a parameter s along the curve F = 0, a fold is a regular point with dt/ds = 0."""
    G, Delta, h = array_of(branch.G), array_of(branch.Delta), arb((1, -ctx.prec // 4))
    t, log_d, g = fold
    while True:
        here = Linearised(G + Delta * t, log_d, g)
        tangent: Array = -here.solve(here.slope(Delta))
        # s is the unknown that moves fastest.
        lead = max(range(len(g)), key=lambda i: length(tangent[i : i + 1]))
        velocity = midpoints(np.append(tangent, 1) / tangent[lead])
        ahead = Linearised(G + Delta * (t + velocity[-1] * h), log_d + velocity[:-1] * h, here.g)
        # Changes of (log d, t) that cancel these changes of F, and leave s as it is.
        correction, bend = (
            velocity * u[lead] - np.append(u, 0)
            for u in map(here.solve, (here.F, (ahead.F - here.F) / h**2))
        )
        ds = (-velocity[-1] / (2 * bend[-1].mid())).mid()
        move = midpoints(correction + velocity * ds + bend * ds**2)
        if not length(move[:-1]) < 1:
            return
        t, log_d, g = (t + move[-1]).mid(), midpoints(log_d + move[:-1]), here.g
        yield Fold(t, log_d, g), Step(abs(move[-1] / t).mid())
