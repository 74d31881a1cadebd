"""P_s and P_e of the pretty good measurement of mixed states."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from flint import acb_mat, arb

from medsym.arithmetic.approx import approx_inverse, to_floats
from medsym.arithmetic.balls import identity, working_precision
from medsym.proof.placement import PlacedStates
from medsym.proof.pretty_good import pgm_success_probability
from medsym.proving import Goal, prove
from medsym.results.enclosure import Enclosure, enclose_real
from medsym.search import plan
from medsym.search.placing import Placer
from medsym.search.polar.grading import is_graded
from medsym.search.polar.inverse_root import approx_inverse_root
from medsym.search.refinement import GUARD_BITS

# The states, about ρ^-½, and the precision at which to use them.
Guess = tuple[PlacedStates, acb_mat, int]
# No certificate claims these values, and each digit costs thermal states two of their tail.
_SPARE_DIGITS = 3


@dataclass(frozen=True)
class _InverseRootRoute:
    placer: Placer
    inverse_root: Callable[[acb_mat, int], acb_mat]

    def approx_loss_bits(self) -> float:
        return -8

    def candidate(self, bits: int) -> Guess:
        """The proof takes the root of the tail, and of the floor under ρ."""
        precision = 3 * bits + 3 * GUARD_BITS
        placed = self.placer.at(bits, tail_bits=2 * bits, precision=precision).states
        with working_precision(precision):
            floor = identity(placed.dimension) * arb((1, -2 * bits - placed.dimension.bit_length()))
            rho = placed.mixture([arb(1)] * placed.size) + floor
            Y = self.inverse_root(rho, bits + 8)
        return placed, Y, 2 * bits + 2 * GUARD_BITS if is_graded([to_floats(rho)]) else precision


def _inverse_of_root(rho: acb_mat, _: int) -> acb_mat:
    """Slower, but not bound to the range of floats."""
    return approx_inverse(plan.approx_root(rho))


def prove_pgm(placer: Placer, goal: Goal, error_bits: int) -> tuple[Enclosure, Enclosure]:
    goal = replace(goal, spare_digits=_SPARE_DIGITS)

    def attempt(guess: Guess) -> tuple[Enclosure, Enclosure]:
        placed, Y, precision = guess
        with working_precision(precision):
            success = pgm_success_probability(placed, Y)
            goal.require_relative("the pretty good measurement's P_e", [success, 1 - success])
            return enclose_real(success, goal.digits), enclose_real(1 - success, goal.digits)

    routes = [_InverseRootRoute(placer, root) for root in (approx_inverse_root, _inverse_of_root)]
    return prove(routes, goal, attempt, error_bits=error_bits)
