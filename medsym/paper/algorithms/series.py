"""The Taylor series of the solution about one point of a line G(t)."""

from typing import Any

import mpmath

from medsym.arguments import whole_number
from medsym.arithmetic.balls import working_precision
from medsym.arithmetic.mp import Number, to_global, to_matrix, to_real
from medsym.ensembles.entries import read_number
from medsym.errors import InputError, quoted
from medsym.paper.algorithms.approximation import Approximation
from medsym.paper.algorithms.expansion import Expansion
from medsym.paper.algorithms.polynomial_system import combine


class Series:
    """The solution near t = `center`, in powers of t − center. Nothing about it is proved.

    One inverse of the Jacobian serves every order, up to `order`.
    """

    def __init__(self, expansion: Expansion) -> None:
        self._expansion = expansion
        self.center, self.order = to_global(expansion.center), expansion.order

    @property
    def d_coefficients(self) -> list[mpmath.matrix]:
        """For each order, the matrix of the coefficients of the paper's d_kl."""
        return [to_matrix(x) for x in self._expansion.x]

    @property
    def X_coefficients(self) -> list[mpmath.matrix]:
        return [to_matrix(X) for X in self._expansion.X]

    @property
    def success_coefficients(self) -> list[mpmath.mpf]:
        """The coefficients of P_s = tr X."""
        return list(map(to_global, self._expansion.traces()))

    @property
    def radius_estimate(self) -> mpmath.mpf:
        """The radius R, from a fit of c·R⁻ᵏ·k^(−3/2) to the last half of the orders.

        It is good to a few per cent. `medsym.radius` does much better.
        """
        return to_global(self._expansion.radius_estimate)

    def evaluate(self, t: object, order: int | None = None) -> Approximation:
        """Sum the series at a real t, up to `order`. Its `residual` estimates the error."""
        order = self.order if order is None else whole_number("order", order, 0, self.order)
        series, system = self._expansion, self._expansion.system
        with working_precision(system.bits):
            at = read_real(system.mp, t)
            G = combine(series.G, series.Delta, at - series.center)
            return Approximation(*system.in_flint(G, series.summed(at, order)))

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
