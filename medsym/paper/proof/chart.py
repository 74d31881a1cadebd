"""A square-root branch point, in a chart where the equations are regular.

One entry of Y is the parameter, and t is an unknown in its place. docs/radius-proof.md, §4.
"""

from collections.abc import Sequence

from flint import acb, acb_mat, acb_poly, arb, ctx

from medsym.arithmetic.balls import norm_bound, total
from medsym.paper.proof.cell import INNER, Cell, Tube, blurred
from medsym.paper.proof.linearisation import Coefficients, dense_bound
from medsym.paper.proof.pattern import Pattern
from medsym.proof.positivity import NotProvedError


class Chart(Tube):
    """Building one proves that Y is a holomorphic function of √(t − t*), and is none of t.

    That holds for |t − center| ≤ reach, where no weight vanishes. `singular` contains t*. The
    arguments are guesses at the Taylor coefficients of t and Y in τ, with τ = 0 near the branch
    point. The entry `pinned` of Y must be linear in τ.
    """

    def __init__(
        self,
        G: acb_mat,
        Delta: acb_mat,
        t: Sequence[acb],
        Y: Coefficients,
        pinned: int,
        pattern: Pattern,
    ) -> None:
        t, Y, self.pinned = [z.mid() for z in t], [pattern.imposed(term) for term in Y], pinned
        beta = dense_bound(Y, pattern, (pinned, -Delta))
        super().__init__(G, Delta, acb_poly(t), Y, beta)
        if self.entries[pinned].degree() != 1:
            raise NotProvedError("the parameter of the chart is not linear")
        if any(weight.contains(0) for weight in self.ranges()[:: self.size + 1]):
            raise NotProvedError("a weight may vanish on the chart")
        bend = total([k * (k - 1) * abs(z) for k, z in enumerate(t) if k > 2])
        bend += 2 * self.error() / (1 - INNER) ** 2
        # They bound |t″| from both sides, for |τ| ≤ INNER.
        self.least, self.most = (2 * abs(t[2]) - bend).lower(), (2 * abs(t[2]) + bend).upper()
        small = arb((1, -ctx.prec // 4))
        slope = abs(t[1]) + self.error(small) / small
        offset = slope / self.least
        if not (self.least > 0 and offset < INNER):
            raise NotProvedError("t is not proved to turn back exactly once on the chart")
        miss = self.error(0) + slope * offset + self.most * offset * offset / 2
        self.center, self.singular = t[0], blurred(t[0], miss)
        self.reach = (self.least / 2 * (INNER - offset) ** 2 * 0.999 - miss).lower()

    def ranges(self) -> list[acb]:
        """Balls that hold each entry of the root, on the whole chart."""
        return [
            blurred(entry[0], total(list(map(abs, entry.coeffs()[1:]))) + self.error())
            for entry in self.entries
        ]

    def holds(self, cell: Cell, t: acb) -> bool:
        """True proves that the root of the cell at t is one of the two on this chart."""
        Y, error = cell.at(t)
        start, step = self.entries[self.pinned].coeffs()
        tau = (blurred(Y.entries()[self.pinned], error) - start) / step
        gap = norm_bound(Y - self.near(tau)) + error + abs(t - self.t(tau))
        return bool(abs(t - self.center) <= self.reach and abs(tau) < INNER and gap < self.unique)
