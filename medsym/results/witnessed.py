"""The measurement that an operator witness holds, for mixed states and for every task."""

from flint import acb_mat, ctx

from medsym.arithmetic.balls import working_precision
from medsym.caching import cached_property
from medsym.ensembles.problem import States
from medsym.proof.placement import PlacedStates
from medsym.proof.tasks.task import OperatorWitness
from medsym.proof.witness import as_balls
from medsym.results.measurement.balls import Povm

_GUARD_BITS = 64


class WitnessedMeasurement:
    """The POVM that a proof was about, with `count` outcomes, in the witness's own basis."""

    def __init__(self, states: States, witness: OperatorWitness, count: int, digits: int) -> None:
        self.states, self.witness, self.count, self.digits = states, witness, count, digits
        self.bits = witness.height_bits() + _GUARD_BITS

    @property
    def unused_outcomes(self) -> tuple[int, ...]:
        return tuple(sorted(set(range(self.count)) - set(self.witness.bracket.outcomes)))

    @cached_property
    def placed(self) -> PlacedStates:
        """The weighted states, in the same basis."""
        with working_precision(self.bits):
            return PlacedStates(self.states, self.witness.placement)

    def povm(self) -> Povm:
        """At the working precision."""
        outcomes = self.witness.bracket.outcomes
        return Povm(self._columns, outcomes, self.count, outcomes[0], ctx.prec)

    @property
    def _columns(self) -> acb_mat:
        return as_balls(self.witness.bracket.M).transpose()
