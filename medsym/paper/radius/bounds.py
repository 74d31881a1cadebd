"""What is proved about a radius of convergence."""

from dataclasses import dataclass, field

import mpmath
from flint import acb, arb, fmpq

from medsym import limits
from medsym.arguments import whole_number
from medsym.arithmetic import exact
from medsym.arithmetic.balls import exact_bounds, working_precision
from medsym.arithmetic.decimals import exact_text
from medsym.arithmetic.exact import Exact, Rational
from medsym.ensembles.entries import read_number
from medsym.errors import InputError, located
from medsym.results.enclosure import to_mpf


@dataclass(frozen=True)
class Bounds:
    """None stands for infinity."""

    lower: fmpq | None
    upper: fmpq | None
    center: Exact
    digits: int
    # For every d_kl, these bound Σ|aₖ|·lowerᵏ over k ≥ 1, and its first terms.
    constant: fmpq | None = None
    terms: tuple[fmpq, ...] = field(default=(), compare=False)
    obstacle: str | None = None

    def texts(self) -> list[str]:
        return ["inf" if x is None else exact_text(x) for x in (self.lower, self.upper)]


@dataclass(frozen=True, repr=False)
class RadiusBounds:
    """lower ≤ radius ≤ upper. All is proved but `obstacle`, which names a likely cause.

    mpmath prints its numbers rounded to nearest, so print this object itself to see digits that are
    rounded outwards.
    """

    _bounds: Bounds

    @property
    def lower(self) -> mpmath.mpf:
        return self._rounded(self._bounds.lower, "f")

    @property
    def upper(self) -> mpmath.mpf:
        return self._rounded(self._bounds.upper, "c")

    @property
    def obstacle(self) -> str | None:
        """What kept the bounds apart or the singularity unproved, or None. It is only a report."""
        return self._bounds.obstacle

    def _rounded(self, end: fmpq | None, direction: str) -> mpmath.mpf:
        return mpmath.inf if end is None else to_mpf(end, self._bounds.digits + 20, direction)

    def truncation_error(self, order: int, t: object) -> mpmath.mpf:
        """A bound on the error of every d_kl's exact Taylor polynomial of this order, at t.

        t may be complex, and must be within `lower` of the center.

        It is sharper than `truncation_constant`, since it bounds the first terms one by one.
        """
        order = whole_number("order", order, 0, 10 * limits.MAX_TAYLOR_ORDER)
        with located("t"):
            at = read_number(t)
        lower, center, constant = self._bounds.lower, self._bounds.center, self._bounds.constant
        if lower is None:
            return mpmath.mpf(0)
        with working_precision(2 * max(256, lower.height_bits())):
            share = abs(at.ball() - acb(center.ball().real)) / lower
            offset = exact.subtract(at, center)
            is_inside = share <= 1 or (
                isinstance(offset, Rational) and offset.real**2 + offset.imag**2 <= lower**2
            )
            if constant is None or not is_inside:
                raise InputError(
                    f"t is not within {exact_text(lower)} of the center, where the series is "
                    "proved to converge. Choose a t inside that disc."
                )
            # Any number of terms may be bounded one by one, and the rest by the constant.
            share, known = share.abs_upper(), arb(0)
            bound = constant * (power := share ** (order + 1))
            for term in self._bounds.terms[order:]:
                known, power = known + term * power, power * share
                bound = bound.min(known + constant * power)
            return to_mpf(exact_bounds(bound)[1], 15, "c")

    def __repr__(self) -> str:
        return "<RadiusBounds, proved: {} <= radius <= {}>".format(*self._bounds.texts())
