"""The measurement that a witness of unambiguous discrimination holds, in any basis."""

from flint import acb_mat, arb

from medsym.arithmetic import exact
from medsym.arithmetic.balls import columns_of, real_diagonal, working_precision
from medsym.ensembles.problem import Problem, States
from medsym.ensembles.thermal import ThermalStates
from medsym.errors import InputError
from medsym.proof.bracket import BracketWitness
from medsym.proof.kernels import Kernels
from medsym.proof.placement import Placement, typed_matrices
from medsym.proof.positivity import solved
from medsym.proof.tasks.task import OperatorWitness
from medsym.proof.tasks.unambiguous import parts_in_kernels
from medsym.proving import Goal
from medsym.results.bases import Basis
from medsym.results.measurement.balls import Stack
from medsym.results.witnessed import WitnessedMeasurement
from medsym.search.cholesky import pivoted_cholesky
from medsym.search.placing import terms_for
from medsym.search.rounding import rounded_rows
from medsym.tasks.measurement.sources import source_of
from medsym.tasks.measurement.thermal import ThermalSource
from medsym.tasks.measurement.witnessed import PureSource, WitnessedSource

# One element is the identity for thermal states, so a space of so few vectors will do.
_THERMAL_VECTORS = 16


class KernelMeasurement(WitnessedMeasurement):
    """The rows of the witness, each projected on its kernel, so that no answer is ever wrong.

    The last outcome takes the rest. Of `witness`, only the placement and the outcomes are used.
    """

    def __init__(
        self, states: States, kernels: Kernels | None, bracket: BracketWitness | None, goal: Goal
    ) -> None:
        self.kernels, self._bracket = kernels, bracket
        if kernels is not None:
            placement = Placement(ranks=kernels.vectors.ranks[: len(typed_matrices(states))])
            rest = states.size
        else:
            assert isinstance(states, ThermalStates)
            placement, sent = _thermal_placement(states, goal.bits), states.possible_states()
            rest = sent[0] if len(sent) == 1 else states.size
        # A column of zeros comes first, since the first outcome takes what the others leave.
        outcomes = (rest, *(bracket.outcomes if bracket else ()))
        witness = OperatorWitness(placement, BracketWitness((), [[exact.ZERO]], outcomes))
        super().__init__(states, witness, states.size + 1, goal.digits)
        self.bits += goal.bits

    @property
    def _columns(self) -> acb_mat:
        if self.kernels is None:
            return acb_mat(len((self.witness.placement.vectors or ())[0]), 1)
        U = self.kernels.bases().U
        if self._bracket is None:
            return acb_mat(U.nrows(), 1)
        columns = U * parts_in_kernels(self.kernels, self._bracket)
        return acb_mat([[0, *row] for row in columns.tolist()])

    def source(self, goal: Goal) -> WitnessedSource:
        if isinstance(self.states, Problem) and self.kernels is not None:
            return _PureKernelSource(self, goal, self.states, self.kernels)
        if isinstance(self.states, ThermalStates):
            return _ThermalKernelSource(self, goal, self.states)
        return source_of(self, goal)


class _ThermalKernelSource(ThermalSource):
    def pretty_good(self, basis: Basis) -> Stack:
        raise InputError(
            "for thermal states, pgm_povm comes from a certificate's vectors, and that of "
            "unambiguous discrimination has none. Take it from solve."
        )


class _PureKernelSource(PureSource):
    def __init__(
        self, measurement: KernelMeasurement, goal: Goal, problem: Problem, kernels: Kernels
    ) -> None:
        super().__init__(measurement, goal, problem)
        self._kernels = kernels

    def carried(self, columns: acb_mat, basis: Basis) -> acb_mat:
        """By their coefficients in the witness's basis of states."""
        spanning = self._kernels.vectors.basis
        own = columns_of(self._kernels.bases().coordinates, spanning)
        return columns_of(self._space.frame(basis), spanning) * solved(own, columns)


def _thermal_placement(states: ThermalStates, bits: int) -> Placement:
    terms, enough = 1, terms_for(states, bits)
    while terms < enough and states.size * states.rank(terms + 1) <= _THERMAL_VECTORS:
        terms += 1
    with working_precision(3 * bits):
        G, floor = states.gram(terms), arb((1, -2 * bits))
        size = G.nrows()
        factor = pivoted_cholesky(G.tolist().__getitem__, real_diagonal(G), [0] * size, size, floor)
        return Placement(rounded_rows(factor.L.conjugate(), 2 * bits + 32), terms)
