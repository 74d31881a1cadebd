"""Guess the polynomials of cells and charts, and have each proved. The guesses decide nothing."""

import math
from collections.abc import Callable, Iterator
from itertools import islice
from typing import TypeVar

import numpy as np
from flint import acb, acb_mat, arb, ctx

from medsym.arithmetic.approx import approx_inverse, approx_log2
from medsym.arithmetic.balls import (
    hermitian_part,
    norm_bound,
    real_diagonal,
    scale_both_sides,
    working_precision,
)
from medsym.paper.proof.cell import Cell
from medsym.paper.proof.chart import Chart
from medsym.paper.proof.linearisation import coercive_bound, jacobian, packed, unpacked
from medsym.paper.proof.pattern import Pattern
from medsym.paper.radius.linearised import Array, array_of, matrix_of
from medsym.paper.radius.recursion import approx_coefficients
from medsym.proof.positivity import NotProvedError
from medsym.search.iteration import Step, iterate_from

# A value of t with one of Y, or a Taylor coefficient of both.
Term = tuple[acb, acb_mat]
Proved = TypeVar("Proved")
_LEAST_ORDER, _ORDER_OF_MANY, _MOST_ORDER = 14, 100, 600
# The O(n³) bound on J⁻¹ is used unless it loses more bits than this.
_COERCIVE_LOSS = 16


class Patches:
    """The cells and charts of one line. `work` counts their cost, in about microseconds."""

    def __init__(self, G: acb_mat, Delta: acb_mat, pattern: Pattern, w: list[arb]) -> None:
        self.G, self.Delta, self.pattern = G, Delta, pattern
        # Every error must be small beside the least of the weights w at the center.
        self._weight_bits = -min(map(approx_log2, w))
        self.size, self.work = G.nrows(), 0.0
        # The last cell was more exact than it had to be, by this many bits.
        self._spare = 0.0

    def cell(self, t: acb, Y: acb_mat, most: arb, extra_bits: int = 0) -> Cell:
        """A cell about t, no wider than `most`, for the root near Y."""
        log_beta = self._log_beta(Y)
        extra_bits += max(0, int(self._weight_bits - log_beta))
        with working_precision(_bits(log_beta + _COERCIVE_LOSS) + extra_bits):
            start = self._polished((t.mid(), self.pattern.imposed(Y)), None)
            series = Series(self._terms(start, None), self._charge)
            radius = series.radius(0.5, most)

            def prove(radius: arb) -> Cell:
                rough = coercive_bits(series.scaled(radius, _LEAST_ORDER)[1])
                dense = not rough < log_beta + _COERCIVE_LOSS
                spare, self._spare = self._spare * dense, 0
                terms = series.enough(radius, log_beta if dense else rough, extra_bits - spare)[1]
                terms = [hermitian_part(term) for term in terms] if t.imag == 0 else terms
                self._charge_products(dense * 4 * len(terms))
                cell = Cell(self.G, self.Delta, start[0], radius, terms, self.pattern, dense)
                if dense and not extra_bits:
                    margin = -approx_log2(cell.error() / cell.unique)
                    self._spare = max(0, min(log_beta, spare + margin - 18))
                return cell

            return shrinking(prove, radius, 7)

    def fold_near(self, cell: Cell, digit_bits: int) -> tuple[Term, int]:
        """The branch point that limits the cell, and the entry of Y that moves most there."""
        pinned = leading_entry(cell)

        def steps(point: Term) -> Iterator[tuple[Term, Step]]:
            while abs(point[0] - cell.center) < 5 * cell.radius:
                (t, Y), (t1, Y1), (t2, Y2) = islice(self._terms(point, pinned), 3)
                s = -t1 / (2 * t2)
                point = self._polished((t + t1 * s / 2, Y + (Y1 + Y2 * s) * s), pinned)
                yield point, Step(abs(t1 * s / cell.radius).mid())

        with working_precision(_bits(approx_log2(cell.beta) + self._weight_bits / 2) + digit_bits):
            point, converged = iterate_from(
                self._polished((cell.center, cell.Y[0]), pinned),
                steps,
                tolerance=arb((1, -digit_bits)),
                most_steps=6 + digit_bits.bit_length(),
            )
        if not converged:
            raise NotProvedError("no simple branch point is near")
        return point, pinned

    def chart(self, point: Term, pinned: int, digit_bits: int) -> Chart:
        log_beta = self._log_beta(point[1], pinned) + 4
        small = max(0, int(self._weight_bits), -_exponent(abs(point[0])))
        with working_precision(_bits(log_beta) + digit_bits + small):
            series = Series(self._terms(self._polished(point, pinned), pinned), self._charge)
            radius = series.radius(0.3, arb(1))
            while _bend(series.scaled(radius, _LEAST_ORDER)[0]) > 0.7:
                radius *= 0.8

            def prove(radius: arb) -> Chart:
                t = series.scaled(radius, 2)[0]
                # The error must also be small beside t's own range on the chart.
                extra = max(0, max(self._weight_bits, -_exponent(abs(t[2]))) - log_beta)
                t, Y = series.enough(radius, log_beta, extra)
                self._charge_products(4 * len(Y))
                return Chart(self.G, self.Delta, t, Y, pinned, self.pattern)

            return shrinking(prove, radius.mid(), 8)

    def _charge(self, order: int) -> None:
        self.work += (order + 40) * (self.size**3 + 30) * (1 + ctx.prec / 400) / 4

    def _charge_products(self, count: int) -> None:
        self.work += count * len(self.pattern.leaders) ** 3 * (1 + ctx.prec / 400) / 8 + 1000

    def _inverse(self, Y: acb_mat, pinned: int | None) -> acb_mat:
        self._charge_products(1)
        try:
            J = jacobian([Y], self.pattern, None if pinned is None else (pinned, -self.Delta))[0]
            return approx_inverse(J).mid()
        except ZeroDivisionError:
            raise NotProvedError("the Jacobian is singular") from None

    def _log_beta(self, Y: acb_mat, pinned: int | None = None) -> float:
        log_beta = approx_log2(norm_bound(self._inverse(Y, pinned))) + 3
        if not log_beta < ctx.prec / 2:
            raise NotProvedError("the Jacobian is singular")
        return max(3, log_beta)

    def _corrected(self, point: Term, miss: acb_mat, inverse: acb_mat, pinned: int | None) -> Term:
        t, Y = point
        change = (inverse * acb_mat(inverse.nrows(), 1, self.pattern.picked(miss.mid()))).entries()
        if pinned is not None:
            label = self.pattern.labels[pinned]
            t, change[label] = t - change[label], acb(0)
        return t.mid(), (Y - self.pattern.filled(change)).mid()

    def _polished(self, point: Term, pinned: int | None) -> Term:
        """By Newton's method, with t or the pinned entry held."""

        def steps(point: Term) -> Iterator[tuple[Term, Step]]:
            while (t := point[0]).is_finite():
                C, W = _matrices(point[1], 1)
                miss = C * W * C - self.G - self.Delta * t
                point = self._corrected(point, miss, self._inverse(point[1], pinned), pinned)
                yield point, Step(norm_bound(miss.mid()))

        tolerance, most = arb((1, 24 - ctx.prec)), 6 + ctx.prec.bit_length()
        point, converged = iterate_from(point, steps, tolerance=tolerance, most_steps=most)
        if not converged:
            raise NotProvedError("Newton's method finds no root")
        return point

    def _terms(self, point: Term, pinned: int | None) -> Iterator[Term]:
        """Taylor coefficients in t, or in the pinned entry."""
        inverse, zero = self._inverse(point[1], pinned), acb_mat(self.size, self.size)
        C, W = ([A] for A in _matrices(point[1], 1))
        CW, known = [(C[0] * W[0]).mid()], (acb(1), zero)
        if pinned is not None:
            moves = [acb(label == self.pattern.labels[pinned]) for label in self.pattern.labels]
            known = acb(0), acb_mat(self.size, self.size, moves)
        while True:
            yield point
            k, (C_k, W_k) = len(C), _matrices(known[1], 0)
            inner = sum((C[j] * W[k - j] for j in range(1, k)), zero)
            miss = sum((CW[j] * C[k - j] for j in range(1, k)), CW[0] * C_k - self.Delta * known[0])
            miss += (inner + C_k * W[0] + C[0] * W_k) * C[0]
            point, known = self._corrected(known, miss, inverse, pinned), (acb(0), zero)
            C_k, W_k = _matrices(point[1], 0)
            C, W = [*C, C_k], [*W, W_k]
            CW.append((inner + C_k * W[0] + C[0] * W_k).mid())


def first_of_many(G: acb_mat, Delta: acb_mat, C: acb_mat, w: list[arb], most: arb) -> Cell:
    """The widest cell about t = 0 that costs O(n³), from the optimum there."""
    d = [weight.sqrt().mid() for weight in w]
    roots = approx_coefficients(G.mid(), Delta.mid(), scale_both_sides(C, d).mid(), d)
    series = Series((acb(0), Y) for Y in _in_weights(roots))
    radius = series.radius(0.6, most)
    for _ in range(200):
        if math.isfinite(log_beta := coercive_bits(series.scaled(radius, _LEAST_ORDER)[1])):
            break
        radius = (radius * 0.9).mid()
    # An ill-conditioned G gets a narrower cell, so that the terms stay few.
    log_beta = min(log_beta, ctx.prec)
    radius = radius.min(series.radius(2 ** -((2 * log_beta + 10) / _ORDER_OF_MANY), most)).mid()

    def prove(radius: arb) -> Cell:
        terms = series.enough(radius, log_beta - 4)[1]
        return Cell(G, Delta, acb(0), radius, [hermitian_part(term) for term in terms])

    return shrinking(prove, radius, 4)


def _in_weights(terms: Iterator[tuple[acb_mat, list[arb]]]) -> Iterator[acb_mat]:
    """The coefficients of Y from those of X and d: w = diag X, and C is X over ddᵀ."""
    d: list[Array] = []
    outers: list[Array] = []
    C: list[Array] = []
    for X, root in terms:
        d.append(np.array(root, object))
        outers.append(array_of(matrix_of(np.array(d).T) * matrix_of(np.array(d[::-1]))))
        known = sum(outer * term for outer, term in zip(outers[:0:-1], C, strict=True))
        C.append(array_of(matrix_of((array_of(X) - known) / outers[0])))
        yield packed(matrix_of(C[-1]), real_diagonal(X))


class Series:
    """Taylor coefficients of t and Y, computed as they are needed."""

    def __init__(self, terms: Iterator[Term], charge: Callable[[int], object] = abs) -> None:
        self._source, self._charge = terms, charge
        self._terms: list[Term] = []
        self._logs: list[float] = []

    def _log_size(self, k: int) -> float:
        """The larger of terms k − 1 and k counts, since every second one may vanish."""
        while len(self._terms) <= k:
            self._terms.append(next(self._source))
            self._logs.append(approx_log2(norm_bound(self._terms[-1][1])))
            self._charge(len(self._terms))
        return self._logs[k]

    def radius(self, share: float, most: arb) -> arb:
        """About this share of the radius of convergence."""
        half, log_radius = _LEAST_ORDER // 2, approx_log2(most / share)
        for _ in range(2):
            early, late = (self._peak(k, log_radius) for k in (half, 2 * half))
            if math.isfinite(change := (early - late - 1.5) / half):
                log_radius += change
        return (share * arb(2) ** log_radius).min(most).mid()

    def _peak(self, k: int, log_radius: float) -> float:
        return max(self._log_size(j) + j * log_radius for j in (k - 1, k))

    def scaled(self, radius: arb, order: int) -> tuple[list[acb], list[acb_mat]]:
        self._log_size(order)
        terms = [(term, radius**k) for k, term in enumerate(self._terms[: order + 1])]
        return [t * r for (t, _), r in terms], [Y * r for (_, Y), r in terms]

    def enough(
        self, radius: arb, log_beta: float, extra_bits: float = 0
    ) -> tuple[list[acb], list[acb_mat]]:
        """So many that the error is far below the distance to any other root."""
        wanted, log_radius = 2 * log_beta + 18 + extra_bits, approx_log2(radius)
        for order in range(_LEAST_ORDER, min(_MOST_ORDER, int(1.5 * wanted) + _LEAST_ORDER)):
            if self._peak(order, log_radius) < -wanted:
                return self.scaled(radius, order)
        raise NotProvedError("the series needs too many terms")


def leading_entry(cell: Cell) -> int:
    """The entry of Y that feels the nearest singularity most."""
    return max(range(cell.size**2), key=lambda k: abs(cell.entries[k][_LEAST_ORDER]).mid())


def shrinking(prove: Callable[[arb], Proved], radius: arb, tries: int) -> Proved:
    for _ in range(tries - 1):
        try:
            return prove(radius)
        except NotProvedError:
            radius = (radius * 0.6).mid()
    return prove(radius)


def coercive_bits(Y: list[acb_mat]) -> float:
    try:
        return approx_log2(coercive_bound(Y)) + 1
    except NotProvedError:
        return math.inf


def _bits(log_beta: float) -> int:
    return 64 + int(2.5 * log_beta)


def _exponent(x: arb) -> int:
    if not (x.is_finite() and x.mid() > 0):
        raise NotProvedError("the branch point is not simple")
    return int(approx_log2(x))


def _bend(t: list[acb]) -> float:
    """How far t″ moves on the chart, beside its size."""
    return float(sum(k * (k - 1) * abs(t[k]) for k in range(3, len(t))) / abs(2 * t[2]))


def _matrices(Y: acb_mat, diagonal: int) -> tuple[acb_mat, acb_mat]:
    C, w = unpacked(Y, diagonal)
    return C, packed(acb_mat(len(w), len(w)), w)
