"""What a Solution is made of. The tasks supply it, and prove each part when it is first used."""

from typing import NamedTuple, Protocol

from flint import arb, fmpq

from medsym.proof.coordinates import PureWitness
from medsym.proof.tasks.task import OperatorWitness
from medsym.proof.witness import Witness
from medsym.results.arrays import EnclosureArray
from medsym.results.bases import Basis
from medsym.results.enclosure import Enclosure, enclose_real
from medsym.results.measurement.balls import Source
from medsym.search.history import Stage

# Claims are this many times wider than proved, so that a checker that rounds in another way, or
# has a weaker bound on λ_min(C), still accepts them.
CLAIM_SLACK = 1024


class Probabilities(NamedTuple):
    """P_s and P_e, and the witness that proves them. P_e is None if it is not told from zero."""

    success: Enclosure
    error: Enclosure | None
    witness: Witness | PureWitness | OperatorWitness

    def claims(self) -> dict[str, object]:
        named = {"success_probability": self.success, "error_probability": self.error}
        return {name: ends_of(value) for name, value in named.items() if value is not None}


class Details(Protocol):
    """The measurement, and all that follows from it. What is not defined is None."""

    @property
    def witness(self) -> Witness: ...
    @property
    def d(self) -> EnclosureArray | None: ...
    @property
    def q(self) -> EnclosureArray | None: ...
    @property
    def residual(self) -> fmpq | None: ...
    @property
    def X(self) -> EnclosureArray | None: ...
    def dual_vectors(self, basis: Basis) -> EnclosureArray | None: ...
    def measurement(self, basis: Basis) -> EnclosureArray: ...
    def Z(self, basis: Basis) -> EnclosureArray | None: ...
    def claims(self) -> dict[str, object]: ...


class ProbabilityFindings(Protocol):
    probabilities: Probabilities
    history: tuple[Stage, ...]

    def error_probability(self) -> Enclosure:
        """Raises UndecidedError, with the cause, if it is not told from zero."""

    @property
    def pgm(self) -> tuple[Enclosure, Enclosure]: ...


class Findings(ProbabilityFindings, Source, Protocol):
    """For pure states."""

    @property
    def details(self) -> Details: ...
    @property
    def rank(self) -> int: ...
    @property
    def is_rank_proved(self) -> bool: ...


def enclose_claim(ball: arb, digits: int) -> Enclosure:
    return enclose_real(ball, digits, CLAIM_SLACK)


def ends_of(enclosure: Enclosure) -> dict[str, str]:
    return {side: text for side, text in enclosure.to_dict().items() if side != "value"}
