"""Locate a fold: a complex t where F = 0 and the Jacobian is singular. Nothing here is proved."""

from flint import acb, acb_mat, arb, ctx

from medsym.arithmetic.balls import adjoint, norm_bound
from medsym.symbolic.codegen import load_holomorphic

_MAX_STEPS = 400


class NoFoldError(Exception):
    """The guess led to no fold on this branch."""


def _size(column: acb_mat) -> arb:
    return norm_bound(column.mid())


def _solve(A: acb_mat, b: acb_mat) -> acb_mat:
    try:
        return A.mid().solve(b.mid(), algorithm="approx").mid()
    except ZeroDivisionError:
        raise NoFoldError from None


class Branch:
    """The solution along G + tΔ for complex t, continued from its Taylor coefficients at t = 0.

    A point x is a column of the paper's n² variables, which are complex off the real axis.
    """

    def __init__(self, G: acb_mat, Delta: acb_mat, coefficients: list[acb_mat]) -> None:
        self.G, self.Delta, self.coefficients = G.mid(), Delta.mid(), coefficients
        self.code = load_holomorphic()

    def _arguments(self, t: acb, x: acb_mat) -> tuple[list[list[acb]], list[list[acb]]]:
        size = self.G.nrows()
        return (self.G + self.Delta * t).tolist(), acb_mat(size, size, x.entries()).tolist()

    def F(self, t: acb, x: acb_mat) -> acb_mat:
        return acb_mat(x.nrows(), 1, self.code.f(*self._arguments(t, x))).mid()

    def J(self, t: acb, x: acb_mat) -> acb_mat:
        return acb_mat(self.code.jacobian(*self._arguments(t, x))).mid()

    def fold_near(self, guess: acb) -> acb:
        """The fold to the working precision, if the branch itself runs into it."""
        *_, before, last = self.approach(guess, 0.02)
        t, x = self._polish(guess, last, last - before)
        # A root of the extended system may belong to another branch. Ours closes in like √(t* − t).
        first, *_, last = self.approach(t, 1e-5)
        if not _size(last - x) < 1e-3 * _size(first - x):
            raise NoFoldError
        return t

    def approach(self, target: acb, closest: float) -> list[acb_mat]:
        """Points at t = target·(1 − s²), for s down to `closest`. In s the branch is smooth."""
        nodes = [arb(s) for s in (0.875, 0.8125, 0.75, 0.6875, 0.625, 0.5625)]
        points = [self._sum(target * (1 - s * s)) for s in nodes]
        shrink = 0.1
        for _ in range(_MAX_STEPS):
            if nodes[-1] < closest:
                return points
            s = (nodes[-1] * (1 - shrink)).mid()
            guess = _extrapolated(nodes[-8:], points[-8:], s)
            found = self._corrected((target * (1 - s * s)).mid(), guess, _size(guess - points[-1]))
            if found is None:
                shrink /= 2
            else:
                nodes, points, shrink = [*nodes, s], [*points, found], min(0.3, shrink * 1.3)
        raise NoFoldError

    def _sum(self, t: acb) -> acb_mat:
        x = self.coefficients[-1]
        for coefficient in reversed(self.coefficients[:-1]):
            x = (x * t + coefficient).mid()
        return x

    def _corrected(self, t: acb, x: acb_mat, stride: arb) -> acb_mat | None:
        """Newton's method, unless it moves so far that it may have changed branch."""
        for _ in range(12):
            step = _solve(self.J(t, x), self.F(t, x))
            if not _size(step) < stride / 20:
                return None
            x = (x - step).mid()
            if _size(step) < stride * 1e-20:
                return x
        return None

    def _polish(self, t: acb, x: acb_mat, v: acb_mat) -> tuple[acb, acb_mat]:
        """Newton on F = 0, Jv = 0, ℓ·v = 1."""
        size, h = x.nrows(), arb((1, -ctx.prec // 3))
        v = (v / _size(v)).mid()
        ell = adjoint(v)
        for _ in range(60):
            J, F = self.J(t, x), self.F(t, x)
            # F is linear in t and quartic in x, so differences give these derivatives.
            F_t, Jv_t = self.F(t + 1, x) - F, (self.J(t + 1, x) - J) * v
            Jv_x = (self.J(t, x + v * h) - self.J(t, x - v * h)) / (2 * h)
            rows = _side_by_side(J, acb_mat(size, size), F_t) + _side_by_side(Jv_x, J, Jv_t)
            rows += _side_by_side(acb_mat(1, size), ell, acb_mat(1, 1))
            right = [*F.entries(), *(J * v).entries(), (ell * v)[0, 0] - 1]
            *steps, t_step = _solve(acb_mat(rows), acb_mat(len(right), 1, right)).entries()
            x = (x - acb_mat(size, 1, steps[:size])).mid()
            v, t = (v - acb_mat(size, 1, steps[size:])).mid(), (t - t_step).mid()
            if abs(t_step) < abs(t) * arb((1, -ctx.prec // 2)):
                return t, x
        raise NoFoldError


def _side_by_side(*blocks: acb_mat) -> list[list[acb]]:
    rows = zip(*(block.tolist() for block in blocks), strict=True)
    return [[entry for part in parts for entry in part] for parts in rows]


def _extrapolated(nodes: list[arb], points: list[acb_mat], s: arb) -> acb_mat:
    value = acb_mat(points[0].nrows(), 1)
    for k, point in enumerate(points):
        weight = arb(1)
        for node in nodes[:k] + nodes[k + 1 :]:
            weight *= (s - node) / (nodes[k] - node)
        value += point * weight
    return value.mid()
