"""The least probability of ruling out the state that was sent."""

from flint import acb_mat, arb

from medsym.arithmetic.balls import plus_minus, total
from medsym.ensembles.problem import States
from medsym.proof.placement import PlacedStates
from medsym.proof.tasks.task import Bounds, Task


class Exclusion(Task):
    """Outcome j rules out state j, and gains if any other was sent."""

    name, meaning = "exclusion", "Least probability of ruling out the state that was sent"

    def operators(self, placed: PlacedStates) -> list[acb_mat]:
        average = placed.mixture([arb(1)] * placed.size)
        return [average - placed.operator(j) for j in range(placed.size)]

    def values(self, states: States, placed: PlacedStates, bounds: Bounds) -> dict[str, arb]:
        success = total(bounds.gains).union(bounds.ceiling) + plus_minus(placed.allowance)
        return {"value": (1 - success).nonnegative_part()}
