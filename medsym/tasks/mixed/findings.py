"""The probabilities and the POVM at once, and the rest of a MixedSolution on first use."""

from flint import acb, acb_mat, arb

from medsym.arithmetic.balls import hermitian_part, plus_minus
from medsym.caching import cached_property
from medsym.ensembles.problem import States
from medsym.errors import UndecidedError
from medsym.progress import during
from medsym.proof.tasks.min_error import MinError
from medsym.proof.tasks.task import enclosed_values
from medsym.proving import Goal, prove
from medsym.results.arrays import EnclosureArray, enclose_matrix
from medsym.results.bases import Basis
from medsym.results.enclosure import Enclosure
from medsym.results.findings import Probabilities, enclose_claim
from medsym.results.witnessed import WitnessedMeasurement
from medsym.search import plan
from medsym.search.iteration import Trace
from medsym.search.placing import Placer
from medsym.search.task_routes import Offer
from medsym.tasks.measurement.sources import source_of
from medsym.tasks.measurement.thermal import ThermalSource
from medsym.tasks.measurement.witnessed import WitnessedSource
from medsym.tasks.mixed.pretty_good import prove_pgm
from medsym.tasks.mixed.smallness import approx_error_bits
from medsym.tasks.solutions.findings import TOO_SMALL


class MixedFindings:
    def __init__(self, states: States, goal: Goal, is_capped: bool) -> None:
        error_bits = approx_error_bits(states)
        self._obstacle, self._error_bits = TOO_SMALL if error_bits is None else "", error_bits or 0
        self._goal = goal if is_capped else goal.allowing(goal.bits + self._error_bits)
        self._states, self._placer = states, Placer(states, self._goal.max_bits)
        traces = list[Trace]()
        routes = plan.to_task(self._placer, MinError(), traces)
        self.probabilities, self.measurement = prove(
            routes, self._goal, self._enclosed, error_bits=self._error_bits
        )
        self.history = tuple(trace.stage() for trace in traces)

    def _values(self, offer: Offer) -> dict[str, arb]:
        return enclosed_values(MinError(), self._states, offer.placed, offer.witness)

    def _enclosed(self, offer: Offer) -> tuple[Probabilities, WitnessedMeasurement]:
        values, goal = self._values(offer), self._goal
        success = values["success_probability"]
        goal.require_relative("P_s", [values["achieved"]])
        goal.require_relative("P_e", [] if self._obstacle else [1 - success])
        error = None if self._obstacle else enclose_claim(1 - success, goal.digits)
        probabilities = Probabilities(enclose_claim(success, goal.digits), error, offer.witness)
        return probabilities, self._measurement_of(offer)

    def _measurement_of(self, offer: Offer) -> WitnessedMeasurement:
        states = self._states
        return WitnessedMeasurement(states, offer.witness, states.size, self._goal.digits)

    def error_probability(self) -> Enclosure:
        if self.probabilities.error is None:
            raise UndecidedError(self._obstacle)
        return self.probabilities.error

    @cached_property
    def pgm(self) -> tuple[Enclosure, Enclosure]:
        error = self.error_probability()
        if self._states.is_orthogonal:
            return self.probabilities.success, error
        with during("proving what the pretty good measurement achieves"):
            return prove_pgm(self._placer, self._goal, self._error_bits)

    @cached_property
    def source(self) -> WitnessedSource:
        return source_of(self.measurement, self._goal)

    def Z(self, basis: Basis) -> EnclosureArray:
        if isinstance(self.source, ThermalSource):
            return enclose_matrix(self.source.Z(basis), self._goal.digits, basis)
        routes = plan.to_task(self._placer, MinError(), [])
        with during("proving Z"):
            Z = prove(routes, self._goal, self._sharp_Z, 2 * self._goal.bits + 48)
        return enclose_matrix(Z, self._goal.digits, basis)

    def _sharp_Z(self, offer: Offer) -> acb_mat:
        """Theorem 16: the optimal Z is within √gap of ΣσⱼEⱼ, for any POVM with that gap."""
        povm, success = self._measurement_of(offer).povm(), self._values(offer)["achieved"]
        size = povm.dimension
        terms = (offer.placed.operator(j) * povm.operator(j) for j in range(self._states.size))
        near = sum(terms, acb_mat(size, size))
        reach = plus_minus((success - near.trace().real).abs_upper().sqrt())
        Z = hermitian_part(near + acb_mat(size, size, [acb(reach, reach)] * size**2))
        self._goal.require_absolute("Z", Z)
        return Z
