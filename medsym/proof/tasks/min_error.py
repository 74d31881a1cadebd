"""The greatest probability of guessing the state that was sent."""

from flint import acb_mat, arb

from medsym.arithmetic.balls import plus_minus, total
from medsym.ensembles.problem import States
from medsym.proof.placement import PlacedStates
from medsym.proof.tasks.task import Bounds, Task


class MinError(Task):
    name = "min_error"

    def operators(self, placed: PlacedStates) -> list[acb_mat]:
        return [placed.operator(i) for i in range(placed.size)]

    def values(self, states: States, placed: PlacedStates, bounds: Bounds) -> dict[str, arb]:
        both = total(bounds.gains).union(bounds.ceiling) + plus_minus(placed.allowance)
        success = arb(1) if states.is_orthogonal else both
        return {"success_probability": success, "error_probability": 1 - success, "achieved": both}
