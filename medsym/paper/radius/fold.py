"""Locate a fold: a complex t where F = 0 and the Jacobian is singular. Nothing here is proved."""

from collections.abc import Iterator
from functools import partial

from flint import acb, acb_mat, arb, ctx

from medsym.arithmetic.balls import adjoint
from medsym.paper.radius.branch import Branch, LostError, Point, approx_solve, length
from medsym.search.iteration import Step, iterate_from


def fold_near(branch: Branch, guess: acb) -> acb:
    """The fold to the working precision, if this sheet runs into it. Otherwise LostError."""
    *_, before, last = _approach(branch, guess, 1e-3)
    steps, tolerance = partial(_newton_steps, branch, last.x - before.x), arb((1, -ctx.prec // 2))
    fold, converged = iterate_from(Point(guess, last.x), steps, tolerance=tolerance, most_steps=30)
    if not converged:
        raise LostError
    # A root of the extended system may be on another sheet. Ours closes in like √(t* − t).
    first, *_, last = _approach(branch, fold.t, 1e-10)
    if not length(last.x - fold.x) < 1e-3 * length(first.x - fold.x):
        raise LostError
    return fold.t


def _approach(branch: Branch, target: acb, gap: float) -> list[Point]:
    """Along the ray from target/2 to target·(1 − gap)."""

    def ray(s: float) -> acb:
        return target * (1 - arb(2 * gap) ** s / 2)

    return branch.follow(ray, branch.summed(ray(0)).x, 0.002)


def _newton_steps(branch: Branch, v: acb_mat, start: Point) -> Iterator[tuple[Point, Step]]:
    """Newton on F = 0, Jv = 0, ℓ·v = 1."""
    t, x = start
    size, h = x.nrows(), arb((1, -ctx.prec // 3))
    v = (v / length(v)).mid()
    ell = adjoint(v)
    while True:
        J, F = branch.J(t, x), branch.F(t, x)
        # F is linear in t and quartic in x, so differences give these derivatives.
        F_t, Jv_t = branch.F(t + 1, x) - F, (branch.J(t + 1, x) - J) * v
        Jv_x = (branch.J(t, x + v * h) - branch.J(t, x - v * h)) / (2 * h)
        rows = _side_by_side(J, acb_mat(size, size), F_t) + _side_by_side(Jv_x, J, Jv_t)
        rows += _side_by_side(acb_mat(1, size), ell, acb_mat(1, 1))
        right = [*F.entries(), *(J * v).entries(), (ell * v)[0, 0] - 1]
        *steps, t_step = approx_solve(acb_mat(rows), acb_mat(len(right), 1, right)).entries()
        x = (x - acb_mat(size, 1, steps[:size])).mid()
        v, t = (v - acb_mat(size, 1, steps[size:])).mid(), (t - t_step).mid()
        yield Point(t, x), Step(abs(t_step / t).mid())


def _side_by_side(*blocks: acb_mat) -> list[list[acb]]:
    rows = zip(*(block.tolist() for block in blocks), strict=True)
    return [[entry for part in parts for entry in part] for parts in rows]
