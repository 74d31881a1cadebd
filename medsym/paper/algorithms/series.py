"""The Taylor series of the solution about one point of a line G(t)."""

from __future__ import annotations

import math
from typing import Any

import mpmath
import numpy as np

from medsym.arguments import whole_number
from medsym.arithmetic.balls import working_precision
from medsym.arithmetic.mp import Grid, Number, to_global, to_matrix, to_real
from medsym.caching import cached_property
from medsym.ensembles.entries import read_number
from medsym.errors import InputError, quoted
from medsym.paper.algorithms.approximation import Approximation
from medsym.paper.algorithms.polynomial_system import Factor, PolynomialSystem, combine


class Series:
    """The solution near t = `center`, in powers of t − center. Nothing about it is proved."""

    def __init__(
        self,
        system: PolynomialSystem,
        line: tuple[Grid, Grid],
        center: Number,
        x: Grid,
        order: int,
    ) -> None:
        self._system, self._center, self._Delta = system, center, line[1]
        self._G = combine(*line, center)
        self.center, self.order = to_global(center), order
        code, zero = system.code, [[system.mp.zero] * len(x)] * len(x)
        solve = system.factorise(self._G, x)
        self._x = [x]
        self._X: list[Grid] = []
        self._d: list[list[Number]] = []
        self._unpack(0)
        for k in range(1, order + 1):
            # The k-th coefficient of f is J·xₖ plus what it would be for xₖ = 0.
            self._x.append(zero)
            self._unpack(k)
            self._x[k] = solve(code.f_coefficient(self._G, self._Delta, self._X, self._d, k))
            self._unpack(k)
        # Let go of FLINT's copies.
        self._X = [list(X) for X in self._X]

    def _unpack(self, k: int) -> None:
        X, d = self._system.code.unpack_coefficient(self._x, k)
        self._X[k:], self._d[k:] = [Factor(X)], [d]

    @property
    def d_coefficients(self) -> list[mpmath.matrix]:
        """For each order, the matrix of the coefficients of the paper's d_kl."""
        return [to_matrix(x) for x in self._x]

    @property
    def X_coefficients(self) -> list[mpmath.matrix]:
        return [to_matrix(X) for X in self._X]

    @property
    def success_coefficients(self) -> list[mpmath.mpf]:
        """The coefficients of P_s = tr X."""
        fsum = self._system.mp.fsum
        return [to_global(fsum(row[i] for i, row in enumerate(X))) for X in self._X]

    @cached_property
    def _units(self) -> list[tuple[int, int, Number]]:
        """The natural size of each variable: dᵢ or dᵢdⱼ."""
        d, span = self._d[0], range(len(self._G))
        return [(i, j, abs(d[i] if i == j else d[i] * d[j])) for i in span for j in span]

    @cached_property
    def _sizes(self) -> list[Number]:
        """The largest entry of each coefficient, in those units."""
        return [max(abs(x[i][j]) / unit for i, j, unit in self._units) for x in self._x]

    @cached_property
    def radius_estimate(self) -> mpmath.mpf:
        """The radius R, from a fit of c·R⁻ᵏ·k^(−3/2) to the last half of the orders."""
        mp = self._system.mp
        orders = [k for k in range(max(1, self.order // 2), self.order + 1) if self._sizes[k]]
        if len(orders) < 2:
            return (
                to_global(self._sizes[orders[0]] ** (-mp.one / orders[0])) if orders else mpmath.inf
            )
        logs = [float(mp.log(self._sizes[k])) + 1.5 * math.log(k) for k in orders]
        return to_global(mp.exp(-np.polyfit(orders, logs, 1)[0]))

    def _reach(self, tolerance: Number) -> Number:
        """How far the series can be trusted: half its radius, or less if its last terms say so."""
        mp = self._system.mp
        last = [k for k in range(max(1, self.order - 2), self.order + 1) if self._sizes[k]]
        by_terms = (mp.root(tolerance / self._sizes[k], k) for k in last)
        return min([mp.mpf(self.radius_estimate) / 2, *by_terms])

    def _sum(self, t: Number, order: int) -> Grid:
        h, mp, span = t - self._center, self._system.mp, range(len(self._G))
        powers = [h**k for k in range(order + 1)]
        return [[mp.fdot(powers, [x[i][j] for x in self._x]) for j in span] for i in span]

    def evaluate(self, t: object, order: int | None = None) -> Approximation:
        """Sum the series at a real t, up to `order`. Its `residual` estimates the error."""
        order = self.order if order is None else whole_number("order", order, 0, self.order)
        with working_precision(self._system.bits):
            at = read_real(self._system.mp, t)
            G = combine(self._G, self._Delta, at - self._center)
            return Approximation(*self._system.in_flint(G, self._sum(at, order)))

    def __repr__(self) -> str:
        center, radius = mpmath.nstr(self.center, 6), mpmath.nstr(self.radius_estimate, 4)
        return f"<Series of order {self.order} about t = {center}, radius estimated at {radius}>"


def read_real(mp: Any, value: object) -> Number:
    """An mpmath real, or any real number that an ensemble accepts, in the context `mp`."""
    if hasattr(value, "_mpf_") and mpmath.isfinite(value):
        return mp.mpf(value)
    with working_precision(mp.prec):
        ball = read_number(value).ball()
    if not ball.imag.contains(0):
        raise InputError(f"{quoted(value)} is complex. Give a real number.")
    return to_real(ball.real, mp)
