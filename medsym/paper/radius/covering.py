"""Cover a disc with cells and charts, from the inside out. `proof.disc` checks the result."""

import cmath
import heapq
import math
from itertools import count
from typing import NamedTuple

from flint import acb, arb

from medsym.paper.proof.cell import Cell
from medsym.paper.proof.chart import Chart
from medsym.paper.proof.disc import Patch, Sector
from medsym.paper.radius.patches import Patches, leading_entry
from medsym.proof.positivity import NotProvedError

# Floats place the cells, and resolve no more than this.
_MOST_DIGITS = 12
_LOOP_CELLS = 60


class Front(NamedTuple):
    """The rays of a sector have been followed this far."""

    distance: float
    ticket: int
    sector: Sector


class Covering:
    """Floats here are in units of the first cell's radius."""

    def __init__(self, patches: Patches, first: Cell, boundary: arb, digit_bits: int) -> None:
        self.patches, self.first, self.digit_bits = patches, first, digit_bits
        self.unit, self._tickets = first.radius, count()
        self.target = float(boundary / self.unit)
        self._discs: dict[Patch, tuple[complex, float]] = {}
        self._joined: dict[tuple[Cell, Cell], bool] = {}
        self._searched: list[tuple[complex, float]] = []
        self._fronts: list[Front] = []
        self._add(first)
        for k in range(16):
            sector = Sector(k / 16, (k + 1) / 16, ())
            self._push(self._exit(first, sector, 0), sector)

    def sectors(self) -> list[Sector]:
        return sorted((front.sector for front in self._fronts), key=lambda sector: sector.start)

    def charts_in_use(self) -> set[Chart]:
        steps = (step for front in self._fronts for step in front.sector.steps)
        return {patch for _, patch in steps if isinstance(patch, Chart)}

    def hindmost(self) -> Front:
        return self._fronts[0]

    def is_complete(self) -> bool:
        return self.hindmost().distance >= self.target

    def advance(self, most_work: float, digits: int) -> None:
        """Until the cover is complete or the work is spent. NotProvedError says where it sticks."""
        while not self.is_complete() and self.patches.work < most_work:
            distance, _, sector = self.hindmost()
            cell = self.cell_of(sector)
            size = self._discs[cell][1]
            if size < distance * 0.1 ** min(max(digits + 1, 6), _MOST_DIGITS):
                raise NotProvedError("the cells shrink to nothing")
            if (sector.stop - sector.start) * math.pi * distance > size / 3:
                self._split()
            elif not self._hand_over(cell, size / 8):
                self._grow(cell)

    def cell_of(self, sector: Sector) -> Cell:
        cells = [self.first, *(patch for _, patch in sector.steps if isinstance(patch, Cell))]
        return cells[-1]

    def loop(self, sector: Sector) -> list[Cell]:
        """Cells from the sector's last one, once round the singularity that limits it, and back."""
        start = cell = self.cell_of(sector)
        k = leading_entry(start)
        arm = (
            -complex(start.entries[k][12] / start.entries[k][13] * start.radius / self.unit) * 0.89
        )
        if not (arm and cmath.isfinite(arm)):
            raise NotProvedError("no singularity is in sight")
        pivot, angle = self._discs[start][0] - arm, 0.0
        cells: list[Cell] = []
        while len(cells) < _LOOP_CELLS:
            angle += 0.9 * float(cell.radius / self.unit) / abs(arm)
            if angle >= math.tau:
                guess = cell.near((start.center - cell.center) / cell.radius).mid()
                return [*cells, self.patches.cell(start.center, guess, start.radius)]
            cells.append(cell := self._cell_at(pivot + arm * cmath.exp(1j * angle), cell))
        raise NotProvedError("the loop does not close")

    def _split(self) -> None:
        distance, _, sector = heapq.heappop(self._fronts)
        middle = (sector.start + sector.stop) / 2
        self._push(distance, sector._replace(stop=middle))
        self._push(distance, sector._replace(start=middle))

    def _push(self, distance: float, sector: Sector) -> None:
        heapq.heappush(self._fronts, Front(distance, next(self._tickets), sector))

    def _add(self, patch: Patch) -> None:
        # The margin keeps rounding from deciding the check in balls.
        self._discs[patch] = (
            complex(patch.center / self.unit),
            float(patch.reach / self.unit) * 0.99,
        )

    def _exit(self, patch: Patch, sector: Sector, distance: float) -> float:
        """How far the patch takes the sector from this distance."""
        center, reach = self._discs[patch]
        half, exits = math.pi * (sector.stop - sector.start) / 2, []
        for k in range(3):
            seen = center * cmath.exp(-1j * (math.pi * sector.start + k * half))
            if abs(seen - distance) > reach * 1.002:
                return 0
            ahead = seen.real + math.sqrt(max(0, reach**2 - seen.imag**2))
            exits.append(ahead * math.cos(half) if k == 1 else ahead)
        return min(exits)

    def _hand_over(self, cell: Cell, gain: float) -> bool:
        """Pass the hindmost sector to the patch that takes it furthest, if that gains enough."""
        distance, _, sector = self.hindmost()
        entry, t = (self.unit * distance).mid(), _ray(sector) * distance
        near = [p for p, (center, reach) in self._discs.items() if abs(t - center) < reach]
        exits = {patch: self._exit(patch, sector, distance) for patch in near}
        for patch in sorted(near, key=lambda p: (isinstance(p, Chart), exits[p]), reverse=True):
            if isinstance(patch, Chart):
                target = min(self.target, abs(self._discs[patch][0]))
                if not (
                    distance < target <= exits[patch] and patch.holds(cell, sector.point(entry))
                ):
                    continue
                self.target, exits[patch] = target, math.inf
            elif exits[patch] <= min(distance + gain, self.target) or not self._joins(cell, patch):
                continue
            heapq.heappop(self._fronts)
            self._push(exits[patch], sector._replace(steps=(*sector.steps, (entry, patch))))
            return True
        return False

    def _joins(self, cell: Cell, other: Cell) -> bool:
        if (cell, other) not in self._joined:
            self._joined[cell, other] = cell.joins(other)
        return self._joined[cell, other]

    def _grow(self, cell: Cell) -> None:
        """A new cell for the hindmost sector: ahead of it if that works, and otherwise on it."""
        distance, _, sector = self.hindmost()
        size = self._discs[cell][1]
        for ahead in (min(0.3 * size, (self.target - distance) / 2), 0):
            try:
                new = self._cell_at(_ray(sector) * (distance + ahead), cell)
            except NotProvedError:
                continue
            if not self._joins(cell, new):
                continue
            self._add(new)
            self._look_for_a_fold(new)
            if self._hand_over(cell, 0):
                return
            if not ahead and (sector.stop - sector.start) * distance > self._discs[new][1] / 8:
                self._split()
                return
        raise NotProvedError("no cell could be proved")

    def _cell_at(self, t: complex, cell: Cell) -> Cell:
        center = (acb(t) * self.unit).mid()
        guess = cell.near((center - cell.center) / cell.radius).mid()
        return self.patches.cell(center, guess, 2 * cell.radius)

    def _look_for_a_fold(self, cell: Cell) -> None:
        center, size = self._discs[cell]
        if size > abs(center) / 8 or any(
            abs(center - other) < 6 * reach and size > reach / 3 for other, reach in self._searched
        ):
            return
        self._searched.append((center, size))
        try:
            point, pinned = self.patches.fold_near(cell, 40)
            t = complex(point[0] / self.unit)
            charts = [disc for patch, disc in self._discs.items() if isinstance(patch, Chart)]
            if abs(t) < 1.01 * self.target and all(abs(t - z) > reach for z, reach in charts):
                point, pinned = self.patches.fold_near(cell, self.digit_bits)
                self._add(self.patches.chart(point, pinned, self.digit_bits))
        except NotProvedError:
            return


def _ray(sector: Sector) -> complex:
    return cmath.exp(0.5j * math.pi * (sector.start + sector.stop))
