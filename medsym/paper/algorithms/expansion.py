"""The Taylor coefficients of the solution about one point of a line G(t)."""

import math

import numpy as np

from medsym.arithmetic.mp import Grid, Number
from medsym.caching import cached_property
from medsym.paper.algorithms.polynomial_system import Factor, PolynomialSystem


class Expansion:
    """x[k] and X[k] are the k-th coefficients along G + (t − center)·Δ, where x solves G."""

    def __init__(
        self, system: PolynomialSystem, G: Grid, Delta: Grid, center: Number, x: Grid, order: int
    ) -> None:
        self.system, self.mp, self.G, self.Delta = system, system.mp, G, Delta
        self.center, self.order, self.x = center, order, [x]
        solve, zero = system.factorise(G, x), [[system.mp.zero] * len(x)] * len(x)
        self.X: list[Grid] = []
        self._d: list[list[Number]] = []
        self._unpack(0)
        for k in range(1, order + 1):
            # The k-th coefficient of f is J·xₖ plus what it would be for xₖ = 0.
            self.x.append(zero)
            self._unpack(k)
            self.x[k] = solve(system.code.f_coefficient(G, Delta, self.X, self._d, k))
            self._unpack(k)
        # Let go of FLINT's copies.
        self.X = [list(X) for X in self.X]

    def _unpack(self, k: int) -> None:
        X, d = self.system.code.unpack_coefficient(self.x, k)
        self.X[k:], self._d[k:] = [Factor(X)], [d]

    def traces(self) -> list[Number]:
        return [self.mp.fsum(row[i] for i, row in enumerate(X)) for X in self.X]

    @cached_property
    def units(self) -> list[tuple[int, int, Number]]:
        """The natural size of each variable: dᵢ or dᵢdⱼ."""
        d, span = self._d[0], range(len(self.G))
        return [(i, j, abs(d[i] if i == j else d[i] * d[j])) for i in span for j in span]

    @cached_property
    def sizes(self) -> list[Number]:
        """The largest entry of each coefficient, in those units."""
        return [max(abs(x[i][j]) / unit for i, j, unit in self.units) for x in self.x]

    @cached_property
    def radius_estimate(self) -> Number:
        mp, sizes = self.mp, self.sizes
        orders = [k for k in range(max(1, self.order // 2), self.order + 1) if sizes[k]]
        if len(orders) < 2:
            return sizes[orders[0]] ** (-mp.one / orders[0]) if orders else mp.inf
        logs = [float(mp.log(sizes[k])) + 1.5 * math.log(k) for k in orders]
        return mp.exp(-np.polyfit(orders, logs, 1)[0])

    def reach(self, tolerance: Number) -> Number:
        """How far the series can be trusted: half its radius, or less if its last terms say so."""
        last = [k for k in range(max(1, self.order - 2), self.order + 1) if self.sizes[k]]
        by_terms = (self.mp.root(tolerance / self.sizes[k], k) for k in last)
        return min([self.radius_estimate / 2, *by_terms])

    def summed(self, t: Number, order: int) -> Grid:
        h, span = t - self.center, range(len(self.G))
        powers = [h**k for k in range(order + 1)]
        return [[self.mp.fdot(powers, [x[i][j] for x in self.x]) for j in span] for i in span]
