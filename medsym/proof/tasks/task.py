"""What a task states, and the proof that all tasks share."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

from flint import acb_mat, arb, fmpq

from medsym.ensembles.problem import States
from medsym.proof.bracket import BracketWitness, HermitianOperators, gains_and_ceiling
from medsym.proof.placement import PlacedStates, Placement
from medsym.proof.positivity import NotProvedError
from medsym.proof.witness import height_bits


@dataclass(frozen=True)
class OperatorWitness:
    """The witness of version 2 for mixed states, and for every task but the minimum error."""

    placement: Placement
    bracket: BracketWitness
    multipliers: tuple[fmpq, ...] = ()

    def height_bits(self) -> int:
        return max(map(height_bits, (self.bracket.M, *self.bracket.Z)))


class Bounds(NamedTuple):
    """For the placed states: tr(FⱼEⱼ) of the witness's POVM, and tr Z ≥ Σ yⱼ·tr(FⱼEⱼ) of any."""

    gains: list[arb]
    ceiling: arb
    scales: Sequence[arb]


class Task(ABC):
    """Outcome j gains tr(FⱼEⱼ), which the bracket weighs by a scale yⱼ."""

    name: ClassVar[str]

    @abstractmethod
    def operators(self, placed: PlacedStates) -> list[acb_mat]:
        """The Fⱼ."""

    def scales(self, multipliers: Sequence[fmpq]) -> list[arb] | None:
        """The yⱼ, or None if all are one. Raises NotProvedError if the multipliers do not fit."""
        if multipliers:
            raise NotProvedError(f"the task {self.name} takes no multipliers")
        return None

    @abstractmethod
    def values(self, states: States, placed: PlacedStates, bounds: Bounds) -> dict[str, arb]:
        """For each name that may be claimed, a ball around its value for the exact states."""


def enclosed_values(
    task: Task, states: States, placed: PlacedStates, witness: OperatorWitness
) -> dict[str, arb]:
    """`placed` must come from these states and the witness's placement."""
    F, scales = task.operators(placed), task.scales(witness.multipliers)
    if scales is not None and len(scales) != len(F):
        raise NotProvedError(f"the multipliers do not fit the {len(F)} outcomes")
    gains, ceiling = gains_and_ceiling(HermitianOperators(F, scales), witness.bracket)
    return task.values(states, placed, Bounds(gains, ceiling, scales or [arb(1)] * len(F)))
