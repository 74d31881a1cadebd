"""Continue the optimum along every ray from t = 0. docs/radius-proof.md, §5."""

from collections.abc import Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from flint import acb, acb_mat, arb

from medsym.paper.proof.cell import Cell
from medsym.paper.proof.chart import Chart
from medsym.proof.positivity import NotProvedError, least_eigenvalue_bound

Patch = Cell | Chart


class Sector(NamedTuple):
    """The rays with start·π ≤ arg t ≤ stop·π. Each patch takes them over at its own |t|."""

    start: float
    stop: float
    steps: tuple[tuple[arb, Patch], ...]

    def point(self, distance: arb, share: float = 0.5) -> acb:
        turn = arb(self.start) + (arb(self.stop) - self.start) * share
        return acb(turn).exp_pi_i() * distance

    def fits(self, patch: Patch, inner: arb, outer: arb) -> bool:
        """True proves that the part with inner ≤ |t| ≤ outer lies within the patch's reach."""
        hull = [self.point(distance, share) for distance in (inner, outer) for share in (0, 1)]
        hull.append(self.point(outer / ((arb(self.stop) - self.start) / 2).cos_pi()))
        return all(abs(corner - patch.center) <= patch.reach for corner in hull)


class Disc:
    """Building one proves that the series of the d_kl along G + tΔ converge for |t| ≤ radius.

    Every patch must be one of that line. `sectors` keeps the steps that start inside the disc.
    """

    def __init__(
        self, G: acb_mat, Delta: acb_mat, first: Cell, sectors: Sequence[Sector], radius: arb
    ) -> None:
        self.G, self.Delta, self.first, self.radius = G, Delta, first, radius
        if not (radius > 0 and first.center == 0 and first.is_positive(0)):
            raise NotProvedError("the first cell is not proved to hold the optimum")
        for sign in (1, -1):
            least_eigenvalue_bound(G + Delta * (sign * radius), "G at the edge of the disc")
        ends = [0, *(end for sector in sectors for end in sector[:2]), 1]
        if ends[::2] != ends[1::2] or not all(0 < s.stop - s.start <= 0.5 for s in sectors):
            raise NotProvedError("the sectors do not fill the upper half of the disc")
        self.sectors = [
            sector._replace(steps=tuple(step for step in sector.steps if step[0] < radius))
            for sector in sectors
        ]
        self._joins = cache(Cell.joins)
        for sector in self.sectors:
            self._follow(sector)

    def _follow(self, sector: Sector) -> None:
        steps = [(arb(0), self.first), *sector.steps]
        for (inner, patch), (outer, _) in pairwise([*steps, (self.radius, self.first)]):
            if not (inner <= outer and sector.fits(patch, inner, outer)):
                raise NotProvedError("a sector leaves its patch")
        for (_, before), (distance, patch) in pairwise(steps):
            if not isinstance(before, Cell):
                raise NotProvedError("a sector goes on after a chart")
            if isinstance(patch, Cell):
                joined = self._joins(before, patch)
            elif abs(patch.singular) > self.radius:
                joined = patch.holds(before, sector.point(distance))
            else:
                raise NotProvedError("a branch point may lie in the disc")
            if not joined:
                raise NotProvedError("two patches are not proved to lie on one branch")

    def last(self, sector: Sector) -> tuple[arb, Patch]:
        """The patch in which the sector meets the edge, and where it enters that."""
        return sector.steps[-1] if sector.steps else (arb(0), self.first)

    def charts(self) -> list[Chart]:
        """Each bounds the radius of convergence from above, by |singular|."""
        patches = dict.fromkeys(self.last(sector)[1] for sector in self.sectors)
        return [patch for patch in patches if isinstance(patch, Chart)]
