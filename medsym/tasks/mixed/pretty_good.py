"""P_s and P_e of the pretty good measurement of mixed states."""

from dataclasses import dataclass

from flint import acb_mat, arb

from medsym.arithmetic.approx import approx_inverse
from medsym.arithmetic.balls import identity, working_precision
from medsym.proof.placement import PlacedStates
from medsym.proof.pretty_good import pgm_success_probability
from medsym.proving import Goal, prove
from medsym.results.enclosure import Enclosure, enclose_real
from medsym.search import plan
from medsym.search.placing import Placer
from medsym.search.refinement import GUARD_BITS

Guess = tuple[PlacedStates, acb_mat, int]


@dataclass(frozen=True)
class _InverseRootRoute:
    placer: Placer

    def approx_loss_bits(self) -> float:
        return 0

    def candidate(self, bits: int) -> Guess:
        """The proof takes the root of the tail, of the floor under ρ, and of all rounding."""
        precision = 3 * bits + 2 * GUARD_BITS
        placed = self.placer.at(bits, tail_bits=2 * bits, precision=precision).states
        with working_precision(precision):
            floor = identity(placed.dimension) * arb((1, -2 * bits))
            root = plan.approx_root(placed.mixture([arb(1)] * placed.size) + floor)
            return placed, approx_inverse(root), precision


def prove_pgm(placer: Placer, goal: Goal, error_bits: int) -> tuple[Enclosure, Enclosure]:
    def attempt(guess: Guess) -> tuple[Enclosure, Enclosure]:
        placed, Y, precision = guess
        with working_precision(precision):
            success = pgm_success_probability(placed, Y)
            goal.require_relative(
                "the pretty good measurement's P_s or P_e", [success, 1 - success]
            )
            return enclose_real(success, goal.digits), enclose_real(1 - success, goal.digits)

    return prove([_InverseRootRoute(placer)], goal, attempt, error_bits=error_bits)
