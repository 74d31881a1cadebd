"""Join the search for a cover to its proof, and keep whatever part of the answer is proved."""

from contextlib import suppress
from itertools import takewhile

from flint import acb, acb_mat, arb, ctx, fmpq

from medsym import limits
from medsym.arithmetic.approx import approx_log2
from medsym.arithmetic.balls import bits_for, exact_bounds, norm_bound, smallest, working_precision
from medsym.arithmetic.decimals import leading_place, power_of_ten, round_down, round_up
from medsym.arithmetic.mp import to_complex, to_real
from medsym.errors import UndecidedError
from medsym.paper.proof.cell import MOST_DENSE_STATES, Cell
from medsym.paper.proof.disc import Disc, Sector
from medsym.paper.proof.linearisation import packed
from medsym.paper.proof.pattern import Pattern, pattern_of
from medsym.paper.proof.singularities import Candidate, candidates, crossing, loop_bound
from medsym.paper.proof.truncation import coefficient_sum, first_coefficients
from medsym.paper.radius.bounds import Bounds
from medsym.paper.radius.coefficients import approx_optimum
from medsym.paper.radius.covering import Covering
from medsym.paper.radius.crossings import approx_crossings
from medsym.paper.radius.findings import Singularity, number_text
from medsym.paper.radius.line import Line
from medsym.paper.radius.patches import Patches, first_of_many
from medsym.proof.positivity import NotProvedError

# Less than a minute.
_MOST_WORK = 5e7
# They make the first coefficients sharp, for the truncation error.
_FIRST_CELL_BITS = 80


def prove_radius(line: Line, digits: int, located: Singularity) -> tuple[Bounds, Singularity]:
    """The bounds, and the nearest singularity: as proved, or else as it was located.

    The proof takes nothing from `located`, which only chooses among singularities that tie.
    """
    digit_bits = bits_for(max(digits, 20) + 6)
    with working_precision(digit_bits + 6 * line.bits + 200):
        proof = _Proof(line, digits, digit_bits)
        with suppress(NotProvedError):
            proof.run()
        return proof.bounds(), proof.singularity(located)


class _Proof:
    """Δ is scaled to a norm near one, and `unit` takes t back. `obstacle` is kept up to date."""

    def __init__(self, line: Line, digits: int, digit_bits: int) -> None:
        self.line, self.digits, self.digit_bits = line, digits, digit_bits
        self.G, Delta = line.balls()
        self.unit = arb((1, -round(approx_log2(norm_bound(Delta)))))
        self.Delta, self.slack = Delta * self.unit, arb((1, -digit_bits))
        try:
            self.crossings = _first_crossings(self.G, self.Delta, self.slack)
        except NotProvedError as error:
            raise UndecidedError(f"{error}. Raise --digits.") from None
        self.boundary = smallest([abs(t) for t in self.crossings])
        self.upper = self.boundary.upper()
        self.disc: Disc | None = None
        self.nearest: list[Candidate] = []
        self.obstacle: str | None = (
            "no cell was proved at the center, which may be too near the boundary"
        )

    def run(self) -> None:
        if (size := self.line.size) > limits.MAX_LOWER_BOUND_STATES:
            self.obstacle = (
                f"a lower bound is proved for up to {limits.MAX_LOWER_BOUND_STATES} states"
            )
        elif size > MOST_DENSE_STATES:
            with working_precision(ctx.prec // 2):
                C, w = approx_optimum(self.G)
                first = first_of_many(self.G, self.Delta, C, w, self.boundary.lower())
            sectors = [Sector(k / 32, (k + 1) / 32, ()) for k in range(32)]
            self._prove_disc(first, sectors, first.reach * 0.998)
            self.obstacle = f"the whole disc is covered for up to {MOST_DENSE_STATES} states"
        else:
            self._cover()

    def _prove_disc(self, first: Cell, sectors: list[Sector], radius: arb) -> Disc:
        radius = (radius.min(self.boundary) * (1 - self.slack)).lower()
        self.disc = Disc(self.G, self.Delta, first, sectors, radius)
        self.upper = smallest([self.upper, *(abs(c.singular) for c in self.disc.charts())]).upper()
        return self.disc

    def _cover(self) -> None:
        start, end = self.line.start, self.line.end
        pattern = Pattern(end.size) if start is None else pattern_of([start, end])
        C, w = approx_optimum(self.G)
        patches = Patches(self.G, self.Delta, pattern, w)
        first = patches.cell(acb(0), packed(C, w), 2 * self.upper, _FIRST_CELL_BITS)
        cover = Covering(patches, first, self.boundary, self.digit_bits)
        cause = "the limit on work was reached"
        try:
            cover.advance(_MOST_WORK, self.digits)
        except NotProvedError:
            cause = "the cells stopped: a singularity may be not simple, or close to another"
        distance, _, hindmost = cover.hindmost()
        reached = [abs(chart.singular) for chart in cover.charts_in_use()]
        reached.append(self.upper if cover.is_complete() else cover.unit * distance)
        disc = self._prove_disc(first, cover.sectors(), smallest(reached))
        if cover.is_complete():
            self._identify(disc)
            return
        self.obstacle = f"near t = {self._text(hindmost.point(disc.radius))}, {cause}"
        # A loop pays where the cells have closed in on a point that is not the boundary.
        if cover.cell_of(hindmost).radius < (disc.radius / 50).min((self.upper - disc.radius) / 8):
            sector = next(each for each in disc.sectors if each.start == hindmost.start)
            self.upper = self.upper.min(loop_bound(disc, sector, cover.loop(sector))).upper()

    def _identify(self, disc: Disc) -> None:
        self.obstacle = "the kind of the nearest singularity is not proved"
        nearest = candidates(disc, self.crossings, self.upper)
        # Midpoints are printed, so the balls must be narrower than the last digit.
        widths = [self.upper - disc.radius, *(each.t.rad() for each in nearest)]
        if not all(width < disc.radius * arb(10) ** (-self.digits - 3) for width in widths):
            self.obstacle = "the nearest singularity is not enclosed to these digits"
            return
        self.nearest, self.obstacle = nearest, None
        if len(self.nearest) > 1:
            places = " and ".join(self._text(each.t) for each in self.nearest)
            self.obstacle = f"the singularities at t = {places} tie, to these digits"

    def _t(self, offset: acb) -> acb:
        """Of a conjugate pair, the upper one."""
        return acb(offset.real, abs(offset.imag)) * self.unit + self.line.center.ball().real

    def _text(self, offset: acb) -> str:
        return number_text(to_complex(self._t(offset)), 6, to_real(abs(offset) * self.unit))

    def bounds(self) -> Bounds:
        upper = exact_bounds(self.upper * self.unit)[1]
        lower, constant, terms, digits = fmpq(0), None, [], self.digits + 2
        if self.disc is not None:
            lower = exact_bounds(self.disc.radius * self.unit)[0]
            with working_precision(64 + 2 * self.line.bits):
                constant = exact_bounds(total := coefficient_sum(self.disc))[1]
                terms = [
                    exact_bounds(a)[1]
                    for a in takewhile(total.__gt__, first_coefficients(self.disc))
                ]
            shared = leading_place(upper) - leading_place(upper - lower)
            place = leading_place(lower) + 1 - min(digits, shared + 3)
            lower = power_of_ten(place) * round_down(lower, place)
        place = leading_place(upper) + 1 - digits
        upper = power_of_ten(place) * round_up(upper, place)
        center = self.line.center
        return Bounds(lower, upper, center, self.digits, constant, tuple(terms), self.obstacle)

    def singularity(self, located: Singularity) -> Singularity:
        if not self.nearest:
            return located
        kind, t, C_is_singular, weights = min(
            self.nearest, key=lambda c: abs(self._t(c.t) - acb(located.t)).mid()
        )
        at, distance = to_complex(self._t(t)), to_real(abs(t) * self.unit)
        return Singularity(kind, at, distance, C_is_singular, weights, located.swept, proved=True)


def _first_crossings(G: acb_mat, Delta: acb_mat, slack: arb) -> list[arb]:
    """Ahead and behind, but not one that is far beyond the other."""
    nearest, *others = approx_crossings(G, Delta)
    opposite = [c for c in others if -2 < c.offset / nearest.offset < 0]
    return [crossing(G, Delta, v, slack) for _, v in [nearest, *opposite[:1]]]
