"""Find the singularity nearest to a series' center. Nothing here is proved."""

from itertools import pairwise

from flint import acb, acb_mat, arb

from medsym.arithmetic.balls import working_precision
from medsym.arithmetic.mp import Grid
from medsym.errors import UndecidedError
from medsym.paper.algorithms.expansion import Expansion
from medsym.paper.radius.branch import Branch, LostError, length
from medsym.paper.radius.coefficients import approx_variables, mixture
from medsym.paper.radius.estimates import singularities_of
from medsym.paper.radius.fold import fold_near

_MAX_SWEEPS = 30


def seen_singularities(series: Expansion, digits: int) -> list[tuple[acb, arb]]:
    """Offsets from the center, in the upper half plane, with their estimated errors."""
    mp, a = series.mp, mixture(series)
    with mp.workdps(digits), working_precision(mp.prec):
        seen = singularities_of(mp, a)
    return [(acb(z), arb(error)) for z, _, error in seen if z.imag >= -abs(z) * 1e-9]


def _column(x: Grid) -> acb_mat:
    return acb_mat([[entry] for row in x for entry in row])


class FoldSearch:
    """Keeps the nearest fold found so far, and the distance `reach` to it or to the boundary."""

    def __init__(self, series: Expansion, G: acb_mat, Delta: acb_mat, boundary: arb) -> None:
        self.branch = Branch(G, Delta, list(map(_column, series.x)))
        self.fold: acb | None = None
        self.reach = boundary.mid()

    def try_guess(self, guess: acb) -> bool:
        try:
            fold = fold_near(self.branch, guess)
        except LostError:
            return False
        # Inside 𝒢 the Jacobian is regular, so a real root of the extended system is the boundary.
        if abs(fold) < self.reach * (1 - arb(1e-20)) and abs(fold.imag) > abs(fold) * 1e-20:
            self.fold, self.reach = acb(fold.real, abs(fold.imag)), abs(fold).mid()
            return True
        return False

    def try_sightings(self, seen: list[tuple[acb, arb]]) -> None:
        for guess, error in seen:
            if abs(guess) - 10 * error < self.reach and guess.imag > 10 * error + abs(guess) * 1e-6:
                self.try_guess(guess)

    def sweep(self, gap: float, bits: int) -> bool:
        """Find any fold within reach·(1 − gap) that the coefficients hid. False if it broke down.

        A half circle from one real solution ends on the other unless it passes round a branch
        point. If it does not, bisect on its radius until the place where it crowds is a good guess.
        """
        clear, blocked = arb(0), None
        for _ in range(_MAX_SWEEPS):
            radius = self.reach * (1 - gap) if blocked is None else (clear + blocked) / 2
            try:
                with working_precision(bits):
                    returns, crowded = self._half_circle(radius.mid(), gap)
            except LostError:
                if blocked is None:
                    return False
                break
            if returns and blocked is None:
                return True
            clear, blocked = (radius, blocked) if returns else (clear, radius)
            if self.try_guess(crowded):
                clear, blocked = arb(0), None
        raise UndecidedError(
            f"the solution branches within {float(self.reach):.6g} of the center, but no fold "
            "could be located there. Raise --order."
        )

    def _half_circle(self, radius: arb, gap: float) -> tuple[bool, acb]:
        """Whether it returns to the real solution, and where its steps were shortest."""
        G, Delta = self.branch.G, self.branch.Delta
        first, last = (_column(approx_variables(G + Delta * t)) for t in (radius, -radius))
        points = self.branch.follow(lambda s: radius * acb(s).exp_pi_i(), first, gap / 10)
        returns = length(points[-1].x - last) < 1e-6 * length(points[-1].x - points[-2].x)
        # Steps also shrink towards a boundary point at either end, but only in proportion to Im t.
        steps = [((abs(b.t - a.t) / a.t.imag).mid(), a.t) for a, b in pairwise(points[1:-1])]
        return returns, min(steps, key=lambda step: step[0])[1]
