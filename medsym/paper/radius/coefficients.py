"""The Taylor series at any Gram matrix, and the sequences that the estimates are made from."""

import random
from itertools import islice

from flint import acb_mat, arb, ctx

from medsym.arithmetic.balls import working_precision
from medsym.arithmetic.mp import Grid, Number, to_global, to_grid, to_real
from medsym.ensembles.typed import problem_near
from medsym.paper.algorithms.expansion import Expansion
from medsym.paper.algorithms.polynomial_system import PolynomialSystem
from medsym.paper.equations.layout import variables_of, variables_of_pair
from medsym.paper.radius.estimates import RadiusEstimate, estimates_of
from medsym.paper.radius.line import Line
from medsym.paper.radius.recursion import approx_coefficients
from medsym.search import plan

_MAX_DISCS = 30


def approx_optimum(G: acb_mat) -> tuple[acb_mat, list[arb]]:
    """C and w, to about the working precision."""
    return plan.approx_optimum(problem_near(G), ctx.prec)


def approx_variables(G: acb_mat) -> list[list[arb]]:
    """The optimal x, to about the working precision."""
    return [[entry.mid() for entry in row] for row in variables_of_pair(*approx_optimum(G))]


class _QuickExpansion(Expansion):
    def _coefficients(self, first: Grid) -> list[Grid]:
        G, X, d = self.system.in_flint(self.G, first)
        terms = approx_coefficients(G, acb_mat(self.Delta), X, d)
        return [self.system.from_flint(variables_of(*x)) for x in islice(terms, self.order + 1)]


def expand(
    system: PolynomialSystem, G: acb_mat, Delta: acb_mat, center: arb, order: int
) -> Expansion:
    """The series about G, which is the point `center` of a line with the direction Δ."""
    mp, x = system.mp, system.from_flint(approx_variables(G))
    line = to_grid(G, mp), to_grid(Delta, mp)
    return _QuickExpansion(system, *line, to_real(center, mp), x, order)


def continuation_discs(line: Line) -> list[tuple[Number, float]]:
    """Centers and estimated radii, in steps of half a radius from the center towards t = 1."""
    system = PolynomialSystem(4 * line.bits + 128)
    discs: list[tuple[Number, float]] = []
    # Each disc costs a series, which is slow for many states.
    most = min(_MAX_DISCS, 5000 // line.size**2)
    with working_precision(system.bits):
        (G, Delta), start = line.balls(), line.center.ball().real
        offset, sign = arb(0), 1 if start < 1 else -1
        while len(discs) < most and (1 - start - offset) * sign > 0:
            series = expand(system, G + Delta * offset, Delta, start + offset, 48)
            estimates = joint_estimates(series, 40)
            size = estimates[0].radius if estimates else series.radius_estimate
            # Those that dwarf the first would only clutter its figure.
            if discs and size > 10 * discs[0][1]:
                break
            discs.append((to_global(series.center), float(size)))
            offset += sign * arb(size) / 2
    return discs


def mixture(series: Expansion) -> list[Number]:
    """The coefficients of a generic combination of the d_kl. It has all their singularities."""
    rng = random.Random(0)
    weights = [(i, j, rng.uniform(1, 2) / unit) for i, j, unit in series.units]
    return [series.mp.fdot((weight, x[i][j]) for i, j, weight in weights) for x in series.x]


def joint_estimates(series: Expansion, digits: int) -> tuple[RadiusEstimate, ...]:
    return estimates_at(digits, series, mixture(series))


def estimates_at(digits: int, series: Expansion, a: list[Number]) -> tuple[RadiusEstimate, ...]:
    with series.mp.workdps(digits), working_precision(series.mp.prec):
        return estimates_of(series.mp, a)


def resolved_traces(series: Expansion, digits: int) -> list[Number]:
    """The coefficients of P_s, with zeros where they sink below 10^−digits of those of the d_kl."""
    floor = series.mp.mpf(10) ** -digits
    pairs = zip(series.traces(), series.sizes, strict=True)
    return [c if abs(c) > floor * size else series.mp.zero for c, size in pairs]
