"""Density matrices, which have the one basis that they were given in."""

from flint import acb_mat, ctx

from medsym.arithmetic import exact
from medsym.arithmetic.balls import adjoint, columns_of, hermitian_part, identity
from medsym.ensembles.mixed import DensityMatrices
from medsym.ensembles.typed import TypedProblem
from medsym.proof.positivity import solved
from medsym.proving import Goal
from medsym.results.bases import Basis
from medsym.results.measurement.balls import Listed, Stack
from medsym.results.witnessed import WitnessedMeasurement
from medsym.search.conditioning import Survey
from medsym.tasks.measurement.sharp import inverse_root, sharply
from medsym.tasks.measurement.witnessed import WitnessedSource


class MatrixSource(WitnessedSource):
    def __init__(
        self, measurement: WitnessedMeasurement, goal: Goal, states: DensityMatrices
    ) -> None:
        super().__init__(measurement, goal)
        self._states = states

    def carried(self, columns: acb_mat, basis: Basis) -> acb_mat:
        return columns

    def states(self, basis: Basis) -> Listed:
        def evaluate() -> Listed:
            return self._sharp("the states", [rho.gram() for rho in self._states.matrices])

        return sharply("the states", self.goal, evaluate)

    def pretty_good(self, basis: Basis) -> Stack:
        """ρ^-½·pᵢρᵢ·ρ^-½. The first state that is sent also takes what none of them reaches."""
        states, what = self._states, "the pretty good measurement"
        together = _sum_of(states)
        # This proves the rank, or raises.
        support = Survey(together, self.goal.max_bits).basis

        def evaluate() -> Listed:
            unreached = acb_mat(states.dimension, states.dimension)
            if len(support.states) < states.dimension:
                B = columns_of(together.gram(), support.states)
                unreached = identity(states.dimension) - B * solved(adjoint(B) * B, adjoint(B))
            weighted = states.operators()
            Y = inverse_root(hermitian_part(sum(weighted, unreached)))
            operators = [hermitian_part(Y * sigma * Y) for sigma in weighted]
            operators[states.possible_states()[0]] += unreached
            return self._sharp(what, operators)

        return sharply(what, self.goal, evaluate, 2 * support.conditioning.bits)

    def _sharp(self, what: str, operators: list[acb_mat]) -> Listed:
        for operator in operators:
            self.goal.require_absolute(what, operator)
        return Listed(operators, ctx.prec)


def _sum_of(states: DensityMatrices) -> TypedProblem:
    """Of the matrices as typed, which has the support of ρ."""
    sent, side = [states.matrices[i] for i in states.possible_states()], range(states.dimension)
    rows = [[exact.add(*(rho.inner_product(k, m) for rho in sent)) for m in side] for k in side]
    return TypedProblem("gram", rows)
