"""The end of the central path, in the scaling of Nesterov and Todd.

Eⱼ = GⱼΛⱼGⱼ† and Gⱼ†SⱼGⱼ = Λⱼ, with a diagonal Λⱼ. Floats hold Gⱼ until the gap is the square of a
rounding error, and Newton's step is a projection, which QR finds without squaring its condition.
Only Z and the multipliers need more digits.
"""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from flint import acb_mat, arb
from scipy.linalg import lapack, solve_triangular

from medsym.arithmetic.approx import Floats, Matrices, from_floats, to_floats
from medsym.arithmetic.balls import adjoint, hermitian_product
from medsym.search.deep.charges import blocks_of
from medsym.search.iteration import Step
from medsym.search.operators.conditions import Sides
from medsym.search.operators.equations import Programme
from medsym.search.operators.interior_point import Point
from medsym.search.operators.stacks import adjoints, hermitian_parts

# Generously, how far a step of length one lets Z drift from the slacks that the Gⱼ stand for.
_ROUNDING = 1e-13
_PANEL = 64


class ScaledPoint(NamedTuple):
    Z: acb_mat
    t: Matrices
    G: Matrices
    diagonals: Floats

    @classmethod
    def of(cls, point: Point) -> "ScaledPoint":
        t = np.array(list(map(arb, point.t)), object)
        # What is positive in floats is so exactly with this much more.
        lift = np.eye(len(point.Z)) * len(point.Z) * np.finfo(float).eps * np.abs(point.Z).max()
        Z = from_floats(point.Z + lift)
        return cls(Z, t, np.linalg.cholesky(point.E), np.ones(point.E.shape[:2]))

    @property
    def gap(self) -> float:
        return float((self.diagonals**2).sum())

    def factors(self) -> Matrices:
        """Mⱼ with Eⱼ = MⱼMⱼ†."""
        return np.asarray(self.G * np.sqrt(self.diagonals)[:, None])

    def matrices(self) -> Matrices:
        """The Λⱼ."""
        return np.asarray(self.diagonals[:, None] * np.eye(self.G.shape[-1]))


class _Projection:
    """The changes of Z and t as one vector x, and the map A from x to the scaled slacks."""

    def __init__(self, G: Matrices, sides: Sides, charges: Matrices) -> None:
        self._real, self._shape, size = np.isrealobj(G), G.shape, G.shape[-1]
        is_joined, self._half = charges == charges[:, None], np.triu_indices(size)
        self._lengths = np.where(np.equal(*self._half), 1, np.sqrt(2))
        self._places = np.nonzero(np.triu(is_joined) if self._real else is_joined)
        # The last outcome keeps the charges apart, so most of its rows would be zero.
        last = np.flatnonzero(is_joined[self._half] if self._real else is_joined)
        width = len(self._lengths) if self._real else size**2
        self._rows = np.concatenate([np.arange((len(G) - 1) * width), (len(G) - 1) * width + last])
        count = len(self._places[0])
        columns = np.empty((count + len(sides.B), len(self._rows)))
        for j, rows in enumerate(G):
            own = last if j == len(G) - 1 else np.arange(width)
            columns[:count, j * width : (j + 1) * width] = self._outer(rows, own)
        seen = adjoints(G) @ sides.F @ G
        columns[count:] = [self._packed(-row[:, None, None] * seen) for row in sides.B]
        self._QR, self._T, _ = lapack.dgeqrt(min(_PANEL, len(columns)), columns.T, overwrite_a=True)
        self._R = np.asfortranarray(self._QR[: len(columns)])

    def _outer(self, G: Matrices, entries: Matrices) -> Floats:
        """Those entries of the packed G†XG, for the X of each unknown in Z."""
        a, b = self._places
        if self._real:
            c, d = (indices[entries] for indices in self._half)
            x, y = G.take(c, axis=1) * (self._lengths[entries] / 2), G.take(d, axis=1)
            return np.asarray(x[a] * y[b] + y[a] * x[b])
        x, y = (G.take(indices, axis=1) for indices in np.divmod(entries, len(G)))
        return np.asarray((x.conj()[a] * y[b]).real - (y.conj()[a] * x[b]).imag)

    def _packed(self, H: Matrices) -> Floats:
        """A stack of Hermitian matrices as a real vector of the same length."""
        packed = H[:, *self._half] * self._lengths if self._real else H.real + H.imag
        return np.asarray(packed.ravel()[self._rows])

    def _unpacked(self, packed: Floats) -> Matrices:
        H = np.zeros(self._shape)
        if not self._real:
            H.flat[self._rows] = packed
            return hermitian_parts(H * (1 + 1j))
        halves = np.zeros((len(H), len(self._lengths)))
        halves.flat[self._rows] = packed
        H[:, *self._half] = halves * self._lengths
        return hermitian_parts(H)

    def step(
        self, aim: Matrices, unused: Matrices, missing: Floats
    ) -> tuple[Matrices, Matrices, Floats]:
        """The changes of the scaled Sⱼ, Z and t, where aim − ΔS makes up for what the Eⱼ miss."""
        wanted = np.concatenate([(unused.real + unused.imag)[self._places], -missing])
        u = lapack.dgemqrt(self._QR, self._T, self._packed(aim).reshape(-1, 1), trans="T")[0]
        u[len(wanted) :] = 0
        u[: len(wanted), 0] -= solve_triangular(self._R, wanted, "T", check_finite=False)
        x = solve_triangular(self._R, u[: len(wanted), 0], check_finite=False)
        dZ, count = np.zeros(self._shape[1:]), len(wanted) - len(missing)
        dZ[self._places] = x[:count]
        dS = self._unpacked(lapack.dgemqrt(self._QR, self._T, u)[0])
        return dS, hermitian_parts(dZ if self._real else dZ * (1 + 1j)), x[count:]


class DeepPath:
    def __init__(self, problem: Programme, sides: Sides, charges: Matrices) -> None:
        self._problem, self._sides, self._charges = problem, sides, charges

    def steps(self, point: ScaledPoint) -> Iterator[tuple[ScaledPoint, Step]]:
        """The iterates, until the arithmetic breaks down."""
        with suppress(np.linalg.LinAlgError):
            point, drift = self._refreshed(point), 0.0
            while True:
                point, moved = self._next(point)
                drift += _ROUNDING * moved
                if drift > point.gap / point.diagonals.size:
                    point, drift = self._refreshed(point), 0.0
                yield point, Step(point.gap)

    def _rescaled(self, point: ScaledPoint, E: Matrices, S: Matrices) -> ScaledPoint:
        """The point that has these in place of Λ."""
        of_E, of_S = np.linalg.cholesky(E), np.linalg.cholesky(S)
        products, turns, values = (
            adjoints(of_S) @ of_E,
            np.zeros_like(point.G),
            np.empty(E.shape[:2]),
        )
        _, values[:-1], turns[:-1] = np.linalg.svd(products[:-1])
        for block in blocks_of(self._charges):
            part = np.ix_(block, block)
            _, values[-1, block], turns[-1][part] = np.linalg.svd(products[-1][part])
        G = point.G @ (of_E @ adjoints(turns) / np.sqrt(values)[:, None])
        return point._replace(G=G, diagonals=values)

    def _refreshed(self, point: ScaledPoint) -> ScaledPoint:
        """With the slacks taken anew from Z."""
        bras = [adjoint(from_floats(G)) for G in point.G]
        halves = [(A * self._problem.slack(j, point.Z, point.t)).mid() for j, A in enumerate(bras)]
        slacks = np.array(list(map(to_floats, map(hermitian_product, halves, bras))))
        return self._rescaled(point, point.matrices(), slacks)

    def _next(self, point: ScaledPoint) -> tuple[ScaledPoint, float]:
        """Also how far Z has moved."""
        sides, now, values = self._sides, point.matrices(), point.diagonals
        E, unit = point.G @ now @ adjoints(point.G), np.eye(now.shape[-1])
        misses = unit - E.sum(axis=0), sides.c - sides.B @ sides.gains(E).real
        projection = _Projection(point.G, sides, self._charges)
        scales = np.sqrt(values[:, None] * values[:, :, None])

        def length(change: Matrices, share: float) -> float:
            return share / max(share, -float(np.linalg.eigvalsh(change / scales).min()))

        dS = projection.step(-now, *misses)[0]
        dE = -now - dS
        primal, dual = length(dE, 1), length(dS, 1)
        predicted, short = np.vdot(now + primal * dE, now + dual * dS).real, min(primal, dual)
        centring = min(1, abs(predicted / point.gap)) ** max(1, 3 * short**2)
        product = unit * (centring * point.gap / values.size) - hermitian_parts(dE @ dS)
        aim = 2 * product / (values[:, None] + values[:, :, None]) - now
        dS, dZ, dt = projection.step(aim, *misses)
        primal, dual = (length(change, 0.9 + 0.09 * short) for change in (aim - dS, dS))
        t = np.array([(x + dual * dx).mid() for x, dx in zip(point.t, dt, strict=True)], object)
        moved = point._replace(Z=(point.Z + from_floats(dual * dZ)).mid(), t=t)
        distance = dual * float(np.abs(dZ).max() + np.abs(dt).max())
        return self._rescaled(moved, now + primal * (aim - dS), now + dual * dS), distance
