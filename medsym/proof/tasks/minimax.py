"""The least error on the state that fares worst."""

from collections.abc import Mapping, Sequence
from typing import Self

from flint import acb_mat, arb, fmpq

from medsym.arithmetic.balls import plus_minus, smallest, total
from medsym.ensembles.problem import States
from medsym.errors import InputError
from medsym.proof.placement import PlacedStates
from medsym.proof.positivity import NotProvedError
from medsym.proof.tasks.task import Bounds, Task


class Minimax(Task):
    """Outcome j gains the success on state j. The multipliers are priors, up to a factor."""

    name, meaning = "minimax", "Least worst-case error"

    @classmethod
    def read(cls, parameters: Mapping[str, object], states: States) -> Self:
        for i, prior in enumerate(states.priors(), 1):
            if prior.is_zero():
                raise InputError(
                    f"minimax needs every state, and state {i} has the weight zero. Remove it, or "
                    "give the states without priors."
                )
        return cls()

    def operators(self, placed: PlacedStates) -> list[acb_mat]:
        return [placed.operator(i) / prior for i, prior in enumerate(placed.priors)]

    def scales(self, multipliers: Sequence[fmpq], count: int) -> list[arb]:
        if len(multipliers) != count or min(multipliers) < 0 or max(multipliers) == 0:
            raise NotProvedError("the multipliers are not priors for these states")
        return list(map(arb, multipliers))

    def successes(self, placed: PlacedStates, gains: Sequence[arb]) -> list[arb]:
        """For each exact state, the probability that the witness's POVM names it."""
        return [gain + self._allowance(placed) for gain in gains]

    def values(self, states: States, placed: PlacedStates, bounds: Bounds) -> dict[str, arb]:
        least = smallest(self.successes(placed, bounds.gains))
        most = bounds.ceiling / total(bounds.scales) + self._allowance(placed)
        both = (1 - least.union(most)).nonnegative_part()
        return {"value": arb(0) if states.is_orthogonal else both, "achieved": both}

    def _allowance(self, placed: PlacedStates) -> arb:
        return plus_minus(placed.allowance / smallest(placed.priors))
