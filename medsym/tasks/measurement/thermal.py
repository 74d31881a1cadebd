"""Thermal states, on the space of the certificate's vectors or in the Fock basis."""

from flint import acb_mat, arb, ctx

from medsym.arithmetic.balls import (
    adjoint,
    columns_of,
    hermitian_product,
    scale_columns,
    scale_rows,
    smallest,
    working_precision,
)
from medsym.ensembles.thermal import ThermalStates
from medsym.memory import require_memory
from medsym.proof import fock
from medsym.proof.maps import widened
from medsym.proof.positivity import solved
from medsym.proof.witness import as_balls
from medsym.proving import Goal
from medsym.results.bases import Basis, amplitudes_of
from medsym.results.measurement.balls import Listed, Povm, Stack
from medsym.results.witnessed import WitnessedMeasurement
from medsym.tasks.measurement.sharp import definite_root, sharply
from medsym.tasks.measurement.witnessed import WitnessedSource

# Below this prior, the witness's vectors say too little about a state.
_RARE = 2.0**-16


class ThermalSource(WitnessedSource):
    def __init__(
        self, measurement: WitnessedMeasurement, goal: Goal, states: ThermalStates
    ) -> None:
        super().__init__(measurement, goal)
        self._states, self._terms = states, measurement.witness.placement.terms or 0
        self._rank = states.rank(self._terms)

    def carried(self, columns: acb_mat, basis: Basis) -> acb_mat:
        if basis.name != "fock":
            return columns
        return self._frame(basis) * (self.isometry(self._states.gram(self._terms)) * columns)

    def states(self, basis: Basis) -> Listed:
        if basis.name != "fock":
            return sharply("the states", self.goal, self._on_the_vectors, self.loss_bits)
        signal, side = self._states.signal, basis.levels**self._states.modes
        what, remedy = f"density matrices in dimension {side:,}", "Give a smaller cutoff."
        require_memory((signal.size + 2) * side * side, self.goal.bits, what, remedy)

        def evaluate() -> Listed:
            noise = signal.noise.ball().real
            found = [fock.thermal_state(row, noise, basis.levels) for row in amplitudes_of(signal)]
            for rho in found:
                self.goal.require_absolute("the states", rho)
            return Listed(found, ctx.prec)

        return sharply("the states", self.goal, evaluate)

    def pretty_good(self, basis: Basis) -> Stack:
        """That of the certificate's vectors, since the exact one needs infinitely many."""

        def own() -> Povm:
            Phi, size = self.Phi, self._states.size
            columns = solved(definite_root(hermitian_product(Phi, Phi)), Phi)
            outcomes = [i for i in range(size) for _ in range(self._rank)]
            return Povm(columns, outcomes, size, self._states.possible_states()[0], ctx.prec)

        return self.carried_povm("the pretty good measurement", own, basis)

    def Z(self, basis: Basis) -> acb_mat:
        """The certificate's, since the exact one has no end."""

        def evaluate() -> acb_mat:
            own = as_balls(self.measurement.witness.bracket.Z[0])
            T = self.carried(acb_mat(own.nrows(), own.nrows(), 1), basis)
            self.goal.require_absolute("Z", Z := T * own * adjoint(T))
            return Z

        return sharply("Z", self.goal, evaluate, self.loss_bits)

    def _on_the_vectors(self) -> Listed:
        """The part of each whole state that lies in that space, by Theorem 15.

        With `reach` for its distance, that holds for the POVM in the Fock basis too.
        """
        states, priors = self._states, self._states.priors()
        if smallest(priors) > _RARE:
            columns = scale_columns(self.Phi, self._each([p.rsqrt() for p in priors]))
            allowance = self.reach * (2 + self.reach) + self.measurement.placed.tail
            errors = [allowance / p for p in priors]
        else:
            alike = ThermalStates(states.signal).gram(self._terms) * states.size
            along = scale_rows(alike, self._each([p.sqrt() for p in priors]))
            columns = adjoint(self.isometry(states.gram(self._terms))) * along
            self.goal.require_absolute("the states", columns)
            errors = [states.tail(self._terms)] * states.size
        # The errors are fixed by the witness, and far above what is rounded here.
        with working_precision(bits := self.measurement.bits):
            spans = (range(i * self._rank, (i + 1) * self._rank) for i in range(states.size))
            factors = (columns_of(columns, span) for span in spans)
            pairs = zip(factors, errors, strict=True)
            return Listed([widened(hermitian_product(A, A), error) for A, error in pairs], bits)

    def _frame(self, basis: Basis) -> acb_mat:
        """The vectors √(pᵢtₖ)·D(αᵢ)|k⟩ that the cut-off keeps."""
        states = self._states
        numbers = states.numbers(self._terms)
        kets = [
            ket.entries()
            for row in amplitudes_of(states.signal)
            for ket in fock.displaced_numbers(row, numbers, basis.levels)
        ]
        weights = [p * states.weight(sum(k)) for p in states.priors() for k in numbers]
        return scale_columns(acb_mat(kets).transpose(), [weight.sqrt() for weight in weights])

    def _each(self, values: list[arb]) -> list[arb]:
        return [value for value in values for _ in range(self._rank)]
