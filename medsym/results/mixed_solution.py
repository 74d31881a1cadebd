"""The certified answer for mixed states."""

from typing import Any, Protocol

from medsym.caching import cached_property
from medsym.errors import InputError
from medsym.inputs.ensemble import Ensemble
from medsym.results import summary
from medsym.results.arrays import EnclosureArray
from medsym.results.bases import Basis
from medsym.results.findings import ProbabilityFindings
from medsym.results.measurement.balls import Source
from medsym.results.pure_only import pure_only
from medsym.results.solution import Solution
from medsym.results.witnessed import WitnessedMeasurement


class OperatorFindings(ProbabilityFindings, Protocol):
    measurement: WitnessedMeasurement

    @property
    def source(self) -> Source: ...
    def Z(self, basis: Basis) -> EnclosureArray: ...


class MixedSolution(Solution):
    """The optimal POVM need not be unique, so `povm` is the one that the certificate holds."""

    d, q, X = pure_only("d"), pure_only("q"), pure_only("X")
    rank, independent = pure_only("rank"), pure_only("independent")
    measurement, dual_vectors = pure_only("measurement"), pure_only("dual_vectors")
    residual_bound = pure_only("residual_bound")

    def __init__(
        self, ensemble: Ensemble, digits: int, findings: OperatorFindings, basis: Basis
    ) -> None:
        self._begin(ensemble, digits, "auto", findings)
        self._offer(findings.source, basis)
        self._operators = findings

    @property
    def never_guessed(self) -> tuple[int, ...]:
        return self._operators.measurement.unused_outcomes

    @property
    def notes(self) -> tuple[str, ...]:
        return self.ensemble.notes + self._shown.basis.notes

    @cached_property
    def Z(self) -> EnclosureArray:
        return self._operators.Z(self._shown.basis)

    def certificate(self, *, probabilities_only: bool = False) -> dict[str, Any]:
        return super().certificate(probabilities_only=True)

    def _details(self) -> dict[str, Any]:
        names = () if self._pgm_obstacle else ("pgm_success_probability", "pgm_error_probability")
        return {
            **{name: getattr(self, name).to_dict() for name in names},
            "never_guessed": list(self.never_guessed),
            **self._povm_keys(),
        }

    @cached_property
    def _pgm_obstacle(self) -> str:
        """For thermal states it needs more room than the optimum, and must not cost the report."""
        try:
            _ = self._found.pgm
        except InputError as error:
            return str(error)
        return ""

    def _comparison_rows(self) -> summary.Rows:
        if self._pgm_obstacle:
            return [["Pretty good measurement", f"left out: {self._pgm_obstacle}"]]
        return super()._comparison_rows()

    def _proved_and_states(self, labels: list[str]) -> tuple[list[str], summary.Rows]:
        proved = list(summary.POVM_PROVED)
        if terms := self._operators.measurement.witness.placement.terms:
            proved.append(
                f"The proof is for the whole thermal states: it bounds what {terms} or more noise "
                "photons can change."
            )
        return proved, summary.idle_rows([labels[i] for i in self.never_guessed])
