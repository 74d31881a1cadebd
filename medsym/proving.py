"""Join a search to its proof, and raise the precision until the enclosures are narrow enough."""

import math
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TypeVar

from flint import acb_mat, arb

from medsym import limits
from medsym.arguments import digit_count, whole_number
from medsym.arithmetic.approx import approx_log2
from medsym.arithmetic.balls import bits_for, digits_for, norm_bound, working_precision
from medsym.errors import UndecidedError
from medsym.progress import announce
from medsym.proof.maps import square_root
from medsym.proof.positivity import NotPositiveError, NotProvedError, least_eigenvalue_bound
from medsym.search import plan
from medsym.search.conditioning import Survey
from medsym.search.history import GaveUpError
from medsym.search.refinement import GUARD_BITS
from medsym.search.routes import Route, failing_softly

Candidate = TypeVar("Candidate")
Result = TypeVar("Result")

# Enclosures are proved this much narrower than asked. The spare digits decide the rounding, and
# leave a certificate's claims some slack for other checkers.
_SPARE_DIGITS = 10
_MOST_FAILURES = 2
_PROOF_GUARD_BITS = 2 * GUARD_BITS


class TooWideError(NotProvedError):
    """An enclosure is proved, but is about `missing_bits` too wide."""

    def __init__(self, what: str, missing_bits: float) -> None:
        verdict = "cannot be told from zero" if math.isinf(missing_bits) else "is too wide"
        super().__init__(f"the enclosure of {what} {verdict}")
        self.missing_bits = missing_bits


@dataclass(frozen=True)
class Goal:
    """How narrow the enclosures must be, and how much precision may be spent on them."""

    digits: int
    max_working_digits: int
    spare_digits: int = _SPARE_DIGITS

    @classmethod
    def of(cls, digits: object, max_working_digits: object = None) -> "Goal":
        """From a user's arguments."""
        count, most = digit_count(digits), limits.MAX_WORKING_DIGITS
        if max_working_digits is None:
            return cls(count, count + limits.DEFAULT_EXTRA_DIGITS)
        return cls(count, whole_number("max_working_digits", max_working_digits, count, most))

    def allowing(self, extra_bits: int) -> "Goal":
        most = self.max_working_digits + digits_for(extra_bits)
        return replace(self, max_working_digits=min(most, limits.MAX_WORKING_DIGITS))

    @property
    def bits(self) -> int:
        return bits_for(self.digits + self.spare_digits)

    @property
    def max_bits(self) -> int:
        return bits_for(self.max_working_digits)

    def undecided(self, reason: str) -> UndecidedError:
        return UndecidedError(
            f"no proof of {self.digits} digits within {self.max_working_digits} working digits: "
            f"{reason}. Raise --max-working-digits (max_working_digits in Python)."
        )

    def require_relative(self, what: str, balls: Iterable[arb]) -> None:
        for ball in balls:
            if not (ball.is_zero() or ball.abs_lower() > 0):
                raise TooWideError(what, math.inf)
            if not ball.is_zero():
                self._require(what, (ball.rad() / ball.abs_lower()).upper())

    def require_absolute(self, what: str, matrix: acb_mat) -> None:
        self._require(what, norm_bound(matrix - matrix.mid()))

    def _require(self, what: str, width: arb) -> None:
        if not width < arb((1, -self.bits)):
            missing = self.bits + approx_log2(width) if width.is_finite() else math.inf
            raise TooWideError(what, missing)


def prove(
    routes: Sequence[Route[Candidate]],
    goal: Goal,
    attempt: Callable[[Candidate], Result],
    bits: int = 0,
    error_bits: int = 0,
) -> Result:
    """Offer `attempt` ever better candidates, from `bits` up, until it raises no NotProvedError.

    A P_e near 2^−error_bits needs that many bits more.
    """
    reason = "the search did not converge"
    for route in routes:
        with suppress(GaveUpError):
            with failing_softly():
                loss = math.ceil(route.approx_loss_bits())
            now, failures = max(bits, goal.bits + error_bits + loss + 16), 0
            # Refinement would only polish what may be the wrong root.
            while failures < _MOST_FAILURES or route is routes[-1]:
                now = min(now, goal.max_bits)
                with failing_softly():
                    candidate = route.candidate(now)
                announce(f"proving at {digits_for(now)} digits")
                try:
                    with working_precision(now + _PROOF_GUARD_BITS):
                        return attempt(candidate)
                except NotProvedError as error:
                    reason = str(error)
                    if now == goal.max_bits and isinstance(error, TooWideError):
                        # Another route would need those digits too.
                        raise goal.undecided(reason) from None
                    if now == goal.max_bits:
                        break
                    failures += isinstance(error, NotPositiveError)
                    missing = error.missing_bits if isinstance(error, TooWideError) else math.inf
                    now += math.ceil(missing) + 16 if math.isfinite(missing) else now
    raise goal.undecided(reason)


def prove_from_root(survey: Survey, goal: Goal, attempt: Callable[[acb_mat], Result]) -> Result:
    """The same, with ever narrower balls around G^½ as the candidates."""
    routes, problem = plan.to_root(survey.independent()), survey.problem
    return prove(routes, goal, lambda guess: attempt(_root_of_definite(problem.gram(), guess)))


def _root_of_definite(G: acb_mat, guess: acb_mat) -> acb_mat:
    least_eigenvalue_bound(G, "G")
    return square_root(G, guess)
