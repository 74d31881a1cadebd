"""Routes to a witness for any task: place the states, and search on the task's operators."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from flint import acb_mat

from medsym.proof.bracket import BracketWitness
from medsym.proof.placement import PlacedStates
from medsym.proof.tasks.task import OperatorWitness, Task
from medsym.search.iteration import Trace
from medsym.search.placing import Placer

# From the Rⱼ at the working precision, to a bracket of about 2⁻ᵇⁱᵗˢ. It may raise GaveUpError.
Search = Callable[[Callable[[], list[acb_mat]], int, list[Trace]], BracketWitness]


class Offer(NamedTuple):
    """A witness, and the states as its placement puts them."""

    witness: OperatorWitness
    placed: PlacedStates


@dataclass(frozen=True)
class TaskRoute:
    """For a task that has no multipliers."""

    placer: Placer
    task: Task
    search: Search
    traces: list[Trace]

    def approx_loss_bits(self) -> float:
        return 0

    def candidate(self, bits: int) -> Offer:
        placement, placed = self.placer.at(bits)
        bracket = self.search(lambda: self.task.operators(placed), bits, self.traces)
        return Offer(OperatorWitness(placement, bracket), placed)
