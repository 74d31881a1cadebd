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
        self.center, self.order = center, order
        self.x = self._coefficients(x)

    def _coefficients(self, first: Grid) -> list[Grid]:
        """By the paper's recursion."""
        code, x = self.system.code, [first]
        solve, zero = (
            self.system.factorise(self.G, first),
            [[self.mp.zero] * len(first)] * len(first),
        )
        X: list[Grid] = []
        d: list[list[Number]] = []

        def unpack(k: int) -> None:
            X_k, d_k = code.unpack_coefficient(x, k)
            X[k:], d[k:] = [Factor(X_k)], [d_k]

        unpack(0)
        for k in range(1, self.order + 1):
            # The k-th coefficient of f is J·xₖ plus what it would be for xₖ = 0.
            x.append(zero)
            unpack(k)
            x[k] = solve(code.f_coefficient(self.G, self.Delta, X, d, k))
            unpack(k)
        return x

    @cached_property
    def X(self) -> list[Grid]:
        return [self.system.code.unpack_coefficient(self.x, k)[0] for k in range(self.order + 1)]

    def traces(self) -> list[Number]:
        d = [[row[i] for i, row in enumerate(x)] for x in self.x]
        return [
            self.mp.fdot(pair for j in range(k + 1) for pair in zip(d[j], d[k - j], strict=True))
            for k in range(self.order + 1)
        ]

    @cached_property
    def units(self) -> list[tuple[int, int, Number]]:
        """The natural size of each variable: dᵢ or dᵢdⱼ."""
        d, span = [row[i] for i, row in enumerate(self.x[0])], range(len(self.G))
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
