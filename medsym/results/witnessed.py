"""The measurement that an operator witness holds, for mixed states and for every task."""

from flint import acb_mat

from medsym.arithmetic.balls import columns_of, hermitian_product, identity, working_precision
from medsym.caching import cached_property
from medsym.ensembles.problem import States
from medsym.proof.placement import PlacedStates
from medsym.proof.tasks.task import OperatorWitness
from medsym.proof.witness import as_balls
from medsym.results.arrays import EnclosureArray, enclose_matrix

_GUARD_BITS = 64


class WitnessedMeasurement:
    """The POVM that a proof was about, with `count` outcomes, in an orthonormal basis.

    The methods that give balls work at the working precision, which should be `bits`.
    """

    def __init__(self, states: States, witness: OperatorWitness, count: int, digits: int) -> None:
        self.states, self.witness, self.count, self.digits = states, witness, count, digits
        self.dimension = len(witness.bracket.M[0])
        self.bits = witness.height_bits() + _GUARD_BITS

    @property
    def basis(self) -> str:
        """The states' own, or the one in which the certificate gives its vectors."""
        return "standard" if self.witness.placement.vectors is None else "certificate"

    @property
    def unused_outcomes(self) -> tuple[int, ...]:
        return tuple(sorted(set(range(self.count)) - set(self.witness.bracket.outcomes)))

    @cached_property
    def placed(self) -> PlacedStates:
        """The weighted states, in the same basis."""
        with working_precision(self.bits):
            return PlacedStates(self.states, self.witness.placement)

    def factor(self, outcome: int) -> acb_mat:
        """Mⱼ. Eⱼ is MⱼMⱼ†, but for what the first row's outcome takes besides."""
        own = [k for k, j in enumerate(self.witness.bracket.outcomes) if j == outcome]
        return columns_of(self._columns, own)

    @cached_property
    def _columns(self) -> acb_mat:
        with working_precision(self.bits):
            return as_balls(self.witness.bracket.M).transpose()

    def element(self, outcome: int) -> acb_mat:
        M = self.factor(outcome)
        E = hermitian_product(M, M) if M.ncols() else acb_mat(self.dimension, self.dimension)
        if outcome != self.witness.bracket.outcomes[0]:
            return E
        return E + identity(self.dimension) - hermitian_product(self._columns, self._columns)

    @property
    def povm(self) -> EnclosureArray:
        shape = self.count, self.dimension, self.dimension
        return EnclosureArray(self._enclosed_element, shape, real=False)

    def _enclosed_element(self, outcome: int) -> EnclosureArray:
        with working_precision(self.bits):
            return enclose_matrix(self.element(outcome), self.digits)

    @cached_property
    def Z(self) -> EnclosureArray:
        """The witness's own."""
        with working_precision(self.bits):
            return enclose_matrix(as_balls(self.witness.bracket.Z[0]), self.digits)
