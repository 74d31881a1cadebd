"""The certified answer, with everything beyond the probabilities computed on first use."""

from typing import Any

import mpmath

from medsym.arithmetic.decimals import upper_bound_text
from medsym.caching import cached_property
from medsym.documents import FilePath
from medsym.inputs.ensemble import Ensemble, statement_of
from medsym.proof.writing import certificate_document
from medsym.results import summary
from medsym.results.arrays import EnclosureArray
from medsym.results.bases import Basis
from medsym.results.enclosure import Enclosure, to_mpf
from medsym.results.findings import Findings, ProbabilityFindings
from medsym.results.measurement.measured import Measured
from medsym.results.measurement.view import Captions, labels_of
from medsym.saving import write_json

_RANK_DOUBT = (
    "The states cannot be told from linearly dependent ones, so the rank may be higher. "
    "The probabilities and the POVM are proved either way."
)


class Solution(Measured):
    """The optimum of an ensemble. Every enclosure is proved to contain the exact value.

    Only `medsym.solve` builds one. Vectors are rows. If the ensemble has no state vectors, then by
    default vectors and operators are coefficients of the weighted states: see `basis`. What is not
    defined for dependent states is None for them. Next to the boundary, all but the probabilities
    can take far longer than `solve` did.
    """

    def __init__(
        self, ensemble: Ensemble, digits: int, method: str, findings: Findings, basis: Basis
    ) -> None:
        self._begin(ensemble, digits, method, findings)
        self._offer(findings, basis)
        self._findings = findings

    def _begin(
        self, ensemble: Ensemble, digits: int, method: str, found: ProbabilityFindings
    ) -> None:
        self.ensemble, self.digits, self.method = ensemble, digits, method
        self.success_probability, self.history = found.probabilities.success, found.history
        self._found = found

    @property
    def error_probability(self) -> Enclosure:
        """Raises UndecidedError if it can be neither proved zero nor told from zero."""
        return self._found.error_probability()

    @property
    def independent(self) -> bool:
        """Whether G > 0 is proved, so that the optimum is a unique orthonormal basis."""
        return self.rank == len(self.ensemble)

    @property
    def rank(self) -> int:
        """The dimension that the states with a positive prior span, or less if a note says so."""
        return self._findings.rank

    @property
    def never_guessed(self) -> tuple[int, ...]:
        """The indices, from 0, of the states whose element of `povm` is exactly zero."""
        return () if self.independent else self._findings.details.witness.idle

    @property
    def notes(self) -> tuple[str, ...]:
        return self.ensemble.notes + (() if self._findings.is_rank_proved else (_RANK_DOUBT,))

    @property
    def d(self) -> EnclosureArray | None:
        """The diagonal of D."""
        return self._findings.details.d

    @property
    def q(self) -> EnclosureArray | None:
        """The priors whose pretty good measurement is optimal."""
        return self._findings.details.q

    @property
    def residual_bound(self) -> mpmath.mpf | None:
        """At least ‖X² − DGD‖_F, for the exact X and D of the certificate's witness."""
        residual = self._findings.details.residual
        return None if residual is None else to_mpf(residual, 15, "c")

    @property
    def X(self) -> EnclosureArray | None:
        """The X > 0 with X² = DGD and diag X = D²."""
        return self._findings.details.X

    @cached_property
    def dual_vectors(self) -> EnclosureArray | None:
        """Row i is the |ũᵢ⟩ in the span of the states with √pⱼ⟨ψⱼ|ũᵢ⟩ = δᵢⱼ."""
        return self._findings.details.dual_vectors(self._shown.basis)

    @cached_property
    def measurement(self) -> EnclosureArray:
        """Row i is |wᵢ⟩, the vector on which state i is guessed, with ⟨wᵢ|ψᵢ⟩ ≥ 0."""
        return self._findings.details.measurement(self._shown.basis)

    @cached_property
    def Z(self) -> EnclosureArray | None:
        """The operator of least trace with Z ⪰ pᵢ|ψᵢ⟩⟨ψᵢ| for every i. Its trace is P_s."""
        return self._findings.details.Z(self._shown.basis)

    @property
    def pgm_success_probability(self) -> Enclosure:
        """What the pretty good measurement achieves with the ensemble's own priors."""
        return self._found.pgm[0]

    @property
    def pgm_error_probability(self) -> Enclosure:
        """One minus that, with all its significant digits."""
        return self._found.pgm[1]

    def certificate(self, *, probabilities_only: bool = False) -> dict[str, Any]:
        """A dictionary, ready for JSON, from which `medsym.verify` proves the answer again.

        With `probabilities_only` it claims P_s and P_e alone. That needs no further search, and
        next to the boundary it is far shorter.
        """
        part = self._found.probabilities if probabilities_only else self._findings.details
        return certificate_document(statement_of(self.ensemble), part.witness, part.claims())

    def save_certificate(self, path: FilePath, *, probabilities_only: bool = False) -> None:
        write_json(path, self.certificate(probabilities_only=probabilities_only))

    def to_dict(self, *, probabilities_only: bool = False) -> dict[str, Any]:
        """What `medsym solve --json` prints.

        For pure states it has `certified`, `digits`, the four probabilities, `independent`, `rank`,
        `never_guessed`, `residual_bound`, `d`, `q`, `X`, `measurement`, `basis`, `notes`, `method`
        and `history`. Keys that are not defined for the ensemble are left out.
        """
        return {
            "certified": True,
            "digits": self.digits,
            "success_probability": self.success_probability.to_dict(),
            "error_probability": self.error_probability.to_dict(),
            **({} if probabilities_only else self._details()),
            "notes": list(self.ensemble.notes if probabilities_only else self.notes),
            "method": self.method,
            "history": summary.history_records(self.history),
        }

    def _details(self) -> dict[str, Any]:
        arrays = {"d": self.d, "q": self.q, "X": self.X, "measurement": self.measurement}
        residual = self._findings.details.residual
        return {
            "pgm_success_probability": self.pgm_success_probability.to_dict(),
            "pgm_error_probability": self.pgm_error_probability.to_dict(),
            "independent": self.independent,
            "rank": self.rank,
            "never_guessed": list(self.never_guessed),
            **({} if residual is None else {"residual_bound": upper_bound_text(residual)}),
            **{name: array.to_strings() for name, array in arrays.items() if array is not None},
            **self._basis_keys(),
        }

    def _captions(self) -> Captions:
        found = self._found.probabilities
        values = {"success_probability": found.success, "error_probability": found.error}
        known = {name: value for name, value in values.items() if value is not None}
        return Captions("min_error", "Success probability", known, labels_of(self.ensemble), {})

    def _summary(self) -> summary.Summary:
        answer = summary.answer_rows(self.success_probability, self.error_probability)
        proved, states = self._proved_and_states(labels_of(self.ensemble))
        about = [["Ensemble", str(self.ensemble)], *self._basis_rows(), *self._comparison_rows()]
        about += summary.history_rows(self.history)
        return summary.Summary(answer, proved, [about, states])

    def _comparison_rows(self) -> summary.Rows:
        return summary.comparison_rows(self._found.pgm)

    def _proved_and_states(self, labels: list[str]) -> tuple[list[str], summary.Rows]:
        details = self._findings.details
        if details.d is None or details.q is None or details.residual is None:
            rank = (
                "is singular, with rank" if self._findings.is_rank_proved else "has rank at least"
            )
            proved = [
                *summary.POVM_PROVED,
                f"G {rank} {self.rank}. X, d and q are left out, and the optimal POVM need not be "
                "unique.",
            ]
            states = summary.idle_rows([labels[i] for i in self.never_guessed])
        else:
            proved = [
                f"Proved: each probability, d and q shown {summary.ROUNDED}",
                f"The witness has X > 0 and ||X^2 - DGD|| <= {upper_bound_text(details.residual)}.",
            ]
            states = summary.weight_rows(labels, details.d, details.q)
        return proved, states

    def __str__(self) -> str:
        return self._summary().text()

    def __repr__(self) -> str:
        return f"<Solution, proved to {self.digits} digits: P_s = {self.success_probability}>"

    def _repr_html_(self) -> str:
        return self._summary().html(self.notes)


def brief_text(solution: Solution) -> str:
    """The report without anything that needs a further search."""
    answer = summary.answer_rows(solution.success_probability, solution.error_probability)
    about = [["Ensemble", str(solution.ensemble)], *summary.history_rows(solution.history)]
    return summary.Summary(answer, summary.POVM_PROVED[:1], [about]).text()
