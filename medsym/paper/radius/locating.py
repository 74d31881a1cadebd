"""Find the singularities nearest to a series' center. Nothing here is proved.

The coefficients come from one eigendecomposition of X, which leaves n unknowns at each order in
place of the paper's n². Paths and folds use the same n unknowns, with t in units of the radius.

- The boundary comes from the eigenvalues of G⁻¹Δ. Its cause is read from how λ_min(C) and the
  weights fall on the way there.
- Each complex singularity that Hermite–Padé sees nearer than that is polished by Newton's method on
  dt/ds = 0, for a parameter s along the solution. It is kept only if the solution, followed along
  the ray, runs into it.
- The solution is followed round a half circle, at 1 − 10⁻⁶ of the radius. It arrives at the optimum
  on the other side unless it has passed round a fold. In that case the fold is found by bisection,
  and the sweep is repeated. If the path itself is lost, `swept` is false. Past 24 states paths are
  followed in floats alone, which loses them on ill-conditioned lines.
- If the coefficients contradict what was found, the order and the precision are doubled, at most
  twice, and for up to 12 states. If that does not help, UndecidedError is raised.

The number of coefficients that this needs grows with log(1/λ_min(G)).
"""

from itertools import pairwise

import numpy as np
from flint import acb, acb_mat, arb

from medsym.arithmetic.balls import working_precision
from medsym.ensembles.typed import problem_near
from medsym.errors import UndecidedError
from medsym.paper.algorithms.expansion import Expansion
from medsym.paper.radius.branch import Branch, half_circle
from medsym.paper.radius.coefficients import mixture
from medsym.paper.radius.estimates import singularities_of
from medsym.paper.radius.fold import Fold, fold_near
from medsym.paper.radius.linearised import LostError, length
from medsym.search.conditioning import approx_conditioning

_MAX_SWEEPS = 40
_SAME = 1e-20


def seen_singularities(series: Expansion, digits: int) -> list[tuple[acb, arb]]:
    """Offsets from the center, in the upper half plane, with their estimated errors."""
    mp, a = series.mp, mixture(series)
    with mp.workdps(digits), working_precision(mp.prec):
        seen = singularities_of(mp, a)
    return [(acb(z), arb(error)) for z, error in seen if z.imag >= -abs(z) * 1e-9]


class FoldSearch:
    """Keeps the folds found in the upper half plane, nearest first.

    `reach` is the distance to the first of them, or to the boundary if that is no further.
    """

    def __init__(self, series: Expansion, G: acb_mat, Delta: acb_mat, boundary: arb) -> None:
        self.branch = Branch(G, Delta, approx_conditioning(problem_near(G)))
        self.folds: list[Fold] = []
        self.fold: acb | None = None
        self.reach, self._estimate = boundary.mid(), arb(series.radius_estimate)

    def try_guess(self, guess: acb) -> bool:
        """Whether it leads to a fold that is nearer than all before."""
        try:
            fold = fold_near(self.branch, guess)
        except (LostError, ZeroDivisionError):
            return False
        if fold.t.imag < 0:
            fold = Fold(fold.t.conjugate(), np.conjugate(fold.log_d), np.conjugate(fold.g))
        distance = abs(fold.t).mid()
        # Inside 𝒢 the Jacobian is regular, so a real fold is at the boundary or beyond.
        if not fold.t.imag > distance * _SAME or self._has(fold.t, distance * _SAME):
            return False
        self.folds = sorted([*self.folds, fold], key=lambda each: abs(each.t).mid())
        if is_nearer := distance < self.reach * (1 - arb(_SAME)):
            self.fold, self.reach = fold.t, distance
        return is_nearer

    def _has(self, t: acb, error: arb) -> bool:
        return any(abs(fold.t - t) < error for fold in self.folds)

    def try_sightings(self, seen: list[tuple[acb, arb]], margin: float = 1) -> None:
        """Those within `margin` times the reach."""
        for guess, error in seen:
            is_complex = guess.imag > 10 * error + abs(guess) * 1e-6
            if is_complex and abs(guess) - 10 * error < self.reach * margin:
                self.try_guess(guess)

    def sweep(self, gap: float) -> bool:
        """Find any fold within reach·(1 − gap) that the coefficients hid. False if it broke down.

        A half circle from one real solution ends on the other unless it passes round a branch
        point. If it does not, bisect on its radius until the place where it crowds is a good guess.
        """
        clear, blocked = arb(0), None
        for _ in range(_MAX_SWEEPS):
            radius = self.reach * (1 - arb(gap)) if blocked is None else (clear + blocked) / 2
            if blocked is not None:
                # The boundary may be many decades further than the folds.
                radius = radius.min(1.1 * clear.max(self._estimate))
            try:
                returns, crowded = self._half_circle(radius.mid(), gap)
            except LostError:
                if blocked is None and not self._estimate < 0.9 * radius:
                    return False
                blocked = radius
                continue
            if returns and blocked is None:
                return True
            clear, blocked = (radius, blocked) if returns else (clear, radius)
            if self.try_guess(crowded):
                clear, blocked = arb(0), None
        raise UndecidedError(
            f"the solution branches within {self.reach.str(6, radius=False)} of the center, but "
            "not at a simple fold that could be located. Move the center or an end a little."
        )

    def _half_circle(self, radius: arb, gap: float) -> tuple[bool, acb]:
        """Whether it returns to the optimum, and where its steps were shortest."""
        points = self.branch.follow(acb(radius), half_circle, gap / 10)
        # Only the optimum has a real d and a positive X.
        end, stride = points[-1], max(length(b.log_d - a.log_d) for a, b in pairwise(points[-4:]))
        is_real = length(end.log_d - np.conjugate(end.log_d)) < stride / 50
        returns = is_real and all(acb(g).real > 10 * abs(acb(g).imag) for g in end.g)
        # Steps also shrink towards a boundary point at either end, but only in proportion to Im t.
        steps = [(abs(b.t - a.t) / a.t.imag, a.t) for a, b in pairwise(points[1:-1])]
        return returns, acb(min(steps, key=lambda step: step[0])[1]) * radius
