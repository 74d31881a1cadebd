"""What is proved about a radius of convergence."""

from __future__ import annotations

from dataclasses import dataclass, field

import mpmath
from flint import acb, acb_mat, arb, arb_poly, fmpq

from medsym import limits
from medsym.arguments import whole_number
from medsym.arithmetic import exact
from medsym.arithmetic.balls import exact_bounds, largest, total, working_precision
from medsym.arithmetic.decimals import exact_text
from medsym.arithmetic.exact import Exact, Rational
from medsym.ensembles.entries import read_number
from medsym.errors import InputError, located
from medsym.paper.algorithms.series import Series
from medsym.paper.proof.radius_bounds import distance_to_series
from medsym.results.enclosure import to_mpf


@dataclass(frozen=True, repr=False)
class RadiusBounds:
    """lower ≤ radius ≤ upper. Everything in this class is proved."""

    _lower: fmpq | None  # None stands for infinity
    _upper: fmpq | None
    _center: Exact
    _digits: int
    # _tails[K] bounds Σ |aₖ|·lowerᵏ over k > K, for every d_kl. The last serves all later K.
    _tails: tuple[fmpq, ...] = field(default=(), compare=False)

    @property
    def lower(self) -> mpmath.mpf:
        return mpmath.inf if self._lower is None else to_mpf(self._lower, self._digits + 20, "f")

    @property
    def upper(self) -> mpmath.mpf:
        return mpmath.inf if self._upper is None else to_mpf(self._upper, self._digits + 20, "c")

    def truncation_error(self, order: int, t: object) -> mpmath.mpf:
        """A bound on the error of every d_kl's exact Taylor polynomial of this order, at t.

        t may be complex, and must be within `lower` of the center.
        """
        order = whole_number("order", order, 0, 10 * limits.MAX_TAYLOR_ORDER)
        with located("t"):
            at = read_number(t)
        if self._lower is None:
            return mpmath.mpf(0)
        with working_precision(2 * max(256, self._lower.height_bits())):
            share = abs(at.ball() - acb(self._center.ball().real)) / self._lower
            offset = exact.subtract(at, self._center)
            is_inside = share <= 1 or (
                isinstance(offset, Rational) and offset.real**2 + offset.imag**2 <= self._lower**2
            )
            if not (self._tails and is_inside):
                raise InputError(
                    f"t is not within {exact_text(self._lower)} of the center, where the series is "
                    "proved to converge. Choose a t inside that disc."
                )
            bound = share.abs_upper() ** (order + 1) * self._tails[min(order, len(self._tails) - 1)]
            return to_mpf(exact_bounds(bound)[1], 15, "c")

    def _texts(self) -> tuple[str, str]:
        lower, upper = ("inf" if x is None else exact_text(x) for x in (self._lower, self._upper))
        return lower, upper

    def __repr__(self) -> str:
        return "<RadiusBounds, proved: {} <= radius <= {}>".format(*self._texts())


def proved_tails(series: Series, G: acb_mat, Delta: acb_mat, radius: fmpq) -> tuple[fmpq, ...]:
    """Prove that the series converges out to `radius`, and bound its tails there."""
    powers, span = [arb(radius) ** k for k in range(series.order + 1)], range(G.nrows())
    x = [
        [
            arb_poly([(arb(a[i][j]) * r).mid() for a, r in zip(series._x, powers, strict=True)])
            for j in span
        ]
        for i in span
    ]
    tail = distance_to_series(G, Delta * arb(radius), x)
    tails = []
    for k in range(series.order, -1, -1):
        tails.append(exact_bounds(tail)[1])
        tail = total([tail, largest([entry[k].abs_upper() for row in x for entry in row])])
    return tuple(reversed(tails))
