"""What a task states, and the proof that all tasks share."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar, NamedTuple, Self

from flint import acb_mat, arb, fmpq

from medsym.arithmetic import exact
from medsym.ensembles.mixed import check_operator_size
from medsym.ensembles.problem import States
from medsym.ensembles.validation import differ
from medsym.errors import InputError, quoted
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
    meaning: ClassVar[str]  # of the value, for reports
    keys: ClassVar[tuple[str, ...]] = ()  # the names of its parameters
    abstains: ClassVar[bool] = False  # whether one more outcome, the last, gives no answer
    needs_kernels: ClassVar[bool] = False  # whether its witness is of another kind
    is_probability: ClassVar[bool] = True

    @classmethod
    def read(cls, parameters: Mapping[str, object], states: States) -> Self:
        """Raises InputError unless the task is defined for these parameters and states."""
        return cls()

    def parameters(self) -> dict[str, object]:
        """As exact text, for JSON."""
        return {}

    def outcome_count(self, size: int) -> int:
        return size + self.abstains

    def __str__(self) -> str:
        return self.name

    @abstractmethod
    def operators(self, placed: PlacedStates) -> list[acb_mat]:
        """The Fⱼ."""

    def scales(self, multipliers: Sequence[fmpq], count: int) -> list[arb] | None:
        """The yⱼ, or None if all are one. Raises NotProvedError if the multipliers do not fit."""
        if multipliers:
            raise NotProvedError(f"the task {self.name} takes no multipliers")
        return None

    @abstractmethod
    def values(self, states: States, placed: PlacedStates, bounds: Bounds) -> dict[str, arb]:
        """For each name that may be claimed, a ball around its value for the exact states.

        Unless that ball also holds what the witness's POVM achieves, `achieved` holds both.
        """


def check_real(number: exact.Exact, place: str) -> None:
    """As with priors, a formula that is not proved complex stands for its real part."""
    if differ(number, exact.conjugate(number)):
        raise InputError(f"{place}: {quoted(number)} is not real. Give a real number.")


def enclosed_values(
    task: Task, states: States, placed: PlacedStates, witness: OperatorWitness
) -> dict[str, arb]:
    """`placed` must come from these states and the witness's placement."""
    check_operator_size(task.outcome_count(placed.size), placed.dimension)
    F = task.operators(placed)
    scales = task.scales(witness.multipliers, len(F))
    gains, ceiling = gains_and_ceiling(HermitianOperators(F, scales), witness.bracket)
    return task.values(states, placed, Bounds(gains, ceiling, scales or [arb(1)] * len(F)))
