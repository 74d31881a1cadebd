"""What is proved about a radius of convergence."""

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
from medsym.paper.algorithms.expansion import Expansion
from medsym.paper.proof.radius_bounds import distance_to_series
from medsym.results.enclosure import to_mpf


@dataclass(frozen=True)
class Bounds:
    """None stands for infinity."""

    lower: fmpq | None
    upper: fmpq | None
    center: Exact
    digits: int
    # tails[K] bounds Σ |aₖ|·lowerᵏ over k > K, for every d_kl. The last serves all later K.
    tails: tuple[fmpq, ...] = field(default=(), compare=False)

    def texts(self) -> list[str]:
        return ["inf" if x is None else exact_text(x) for x in (self.lower, self.upper)]


@dataclass(frozen=True, repr=False)
class RadiusBounds:
    """lower ≤ radius ≤ upper. Everything in this class is proved."""

    _bounds: Bounds

    @property
    def lower(self) -> mpmath.mpf:
        return self._rounded(self._bounds.lower, "f")

    @property
    def upper(self) -> mpmath.mpf:
        return self._rounded(self._bounds.upper, "c")

    def _rounded(self, end: fmpq | None, direction: str) -> mpmath.mpf:
        return mpmath.inf if end is None else to_mpf(end, self._bounds.digits + 20, direction)

    def truncation_error(self, order: int, t: object) -> mpmath.mpf:
        """A bound on the error of every d_kl's exact Taylor polynomial of this order, at t.

        t may be complex, and must be within `lower` of the center.
        """
        order = whole_number("order", order, 0, 10 * limits.MAX_TAYLOR_ORDER)
        with located("t"):
            at = read_number(t)
        lower, center, tails = self._bounds.lower, self._bounds.center, self._bounds.tails
        if lower is None:
            return mpmath.mpf(0)
        with working_precision(2 * max(256, lower.height_bits())):
            share = abs(at.ball() - acb(center.ball().real)) / lower
            offset = exact.subtract(at, center)
            is_inside = share <= 1 or (
                isinstance(offset, Rational) and offset.real**2 + offset.imag**2 <= lower**2
            )
            if not (tails and is_inside):
                raise InputError(
                    f"t is not within {exact_text(lower)} of the center, where the series is "
                    "proved to converge. Choose a t inside that disc."
                )
            bound = share.abs_upper() ** (order + 1) * tails[min(order, len(tails) - 1)]
            return to_mpf(exact_bounds(bound)[1], 15, "c")

    def __repr__(self) -> str:
        return "<RadiusBounds, proved: {} <= radius <= {}>".format(*self._bounds.texts())


def proved_tails(series: Expansion, G: acb_mat, Delta: acb_mat, radius: fmpq) -> tuple[fmpq, ...]:
    """Prove that the series converges out to `radius`, and bound its tails there."""
    powers, span = [arb(radius) ** k for k in range(series.order + 1)], range(G.nrows())
    terms = list(zip(series.x, powers, strict=True))
    x = [[arb_poly([(arb(a[i][j]) * r).mid() for a, r in terms]) for j in span] for i in span]
    tail = distance_to_series(G, Delta * arb(radius), x)
    tails = []
    for k in range(series.order, -1, -1):
        tails.append(exact_bounds(tail)[1])
        tail = total([tail, largest([entry[k].abs_upper() for row in x for entry in row])])
    return tuple(reversed(tails))
