"""The certified answer, with everything beyond the probabilities computed on demand."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Any

import mpmath
from flint import arb, ctx, fmpq

from medsym.arithmetic.decimals import upper_bound_text
from medsym.caching import cached_property
from medsym.documents import FilePath
from medsym.inputs.ensemble import Ensemble, statement_of
from medsym.proof.certificate import certificate_document
from medsym.proof.optimum import Optimum
from medsym.proof.span import SpanBracket
from medsym.proof.witness import Witness
from medsym.proving import Goal
from medsym.results import report
from medsym.results.arrays import EnclosureArray
from medsym.results.enclosure import Enclosure, enclose_real, to_mpf
from medsym.saving import write_json
from medsym.search.history import Stage

# Claims are this many times wider than proved, so that a checker that rounds in another way, or
# has a weaker bound on λ_min(C), still accepts them.
CLAIM_SLACK = 1024


class Solution(ABC):
    """The optimum of an ensemble. Every enclosure is proved to contain the exact value.

    Only `medsym.solve` builds one. Vectors are rows. If the ensemble has no state vectors, then
    vectors and operators are coefficients of the weighted states: see `basis`. What is not defined
    for dependent states is None for them.
    """

    d: EnclosureArray | None = None
    q: EnclosureArray | None = None
    _residual: fmpq | None = None

    def __init__(
        self,
        ensemble: Ensemble,
        witness: Witness,
        proof: Optimum | SpanBracket,
        goal: Goal,
        method: str,
        history: tuple[Stage, ...],
    ) -> None:
        goal.require_relative("P_s", [proof.success_probability])
        goal.require_relative("P_e", [proof.error_probability])
        self.ensemble, self.digits = ensemble, goal.digits
        self.method, self.history = method, history
        self._witness, self._goal, self._bits = witness, goal, ctx.prec
        self.success_probability = self._enclose(proof.success_probability)
        self.error_probability = self._enclose(proof.error_probability)

    def __getstate__(self) -> dict[str, object]:
        # Balls don't pickle. They are proved again from the witness when next needed.
        return {**self.__dict__, "_sharpest": None}

    @property
    def independent(self) -> bool:
        """Whether G > 0 is proved, so that the optimum is a unique orthonormal basis."""
        return self._witness.basis is None

    @property
    def rank(self) -> int:
        """The dimension that the states with a positive prior span, or less if a note says so."""
        return len(self._witness.C)

    @property
    def never_guessed(self) -> tuple[int, ...]:
        """The indices, from 0, of the states whose element of `povm` is exactly zero."""
        return self._witness.idle

    @property
    def basis(self) -> str:
        """What vectors and operators are expanded in: "standard" or "weighted_states"."""
        return "standard" if self.ensemble.dimension else "weighted_states"

    @property
    def notes(self) -> tuple[str, ...]:
        return self.ensemble.notes

    @property
    def residual_bound(self) -> mpmath.mpf | None:
        """At least ‖X² − DGD‖_F, for the exact X and D of the certificate's witness."""
        return None if self._residual is None else to_mpf(self._residual, 15, "c")

    @property
    def X(self) -> EnclosureArray | None:
        """The X > 0 with X² = DGD and diag X = D²."""
        return None

    @property
    def dual_vectors(self) -> EnclosureArray | None:
        """Row i is the |ũᵢ⟩ in the span of the states with √pⱼ⟨ψⱼ|ũᵢ⟩ = δᵢⱼ."""
        return None

    @property
    @abstractmethod
    def measurement(self) -> EnclosureArray:
        """Row i is |wᵢ⟩, the vector on which state i is guessed, with ⟨wᵢ|ψᵢ⟩ ≥ 0."""

    @property
    def povm(self) -> EnclosureArray:
        """The operators |wᵢ⟩⟨wᵢ|, each computed when indexed.

        The first that is not zero also takes what they leave, so they sum to the identity.
        """
        side = self.ensemble.dimension or len(self.ensemble)
        return EnclosureArray(self._povm_element, (len(self.ensemble), side, side), real=False)

    @property
    @abstractmethod
    def Z(self) -> EnclosureArray | None:
        """The operator of least trace with Z ⪰ pᵢ|ψᵢ⟩⟨ψᵢ| for every i. Its trace is P_s."""

    @property
    def pgm_success_probability(self) -> Enclosure:
        """What the pretty good measurement achieves with the ensemble's own priors."""
        return self._pgm[0]

    @property
    def pgm_error_probability(self) -> Enclosure:
        """One minus that, with all its significant digits."""
        return self._pgm[1]

    @cached_property
    def _pgm(self) -> tuple[Enclosure, Enclosure]:
        if self.ensemble._problem.is_orthogonal:
            return self.success_probability, self.error_probability
        return self._prove_pgm()

    def _enclose_pgm(self, success: arb, error: arb) -> tuple[Enclosure, Enclosure]:
        self._goal.require_relative("the pretty good measurement's P_s or P_e", [success, error])
        return self._enclose(success), self._enclose(error)

    def certificate(self) -> dict[str, Any]:
        """A dictionary, ready for JSON, from which `medsym.verify` proves the answer again."""
        return certificate_document(statement_of(self.ensemble), self._witness, self._claims())

    def save_certificate(self, path: FilePath) -> None:
        write_json(path, self.certificate())

    def to_dict(self) -> dict[str, Any]:
        """What `medsym solve --json` prints."""
        arrays = {"d": self.d, "q": self.q, "X": self.X, "measurement": self.measurement}
        residual = self._residual
        return {
            "certified": True,
            "digits": self.digits,
            "success_probability": self.success_probability.to_dict(),
            "error_probability": self.error_probability.to_dict(),
            "pgm_success_probability": self.pgm_success_probability.to_dict(),
            "pgm_error_probability": self.pgm_error_probability.to_dict(),
            "independent": self.independent,
            "rank": self.rank,
            "never_guessed": list(self.never_guessed),
            **({} if residual is None else {"residual_bound": upper_bound_text(residual)}),
            **{name: array.to_strings() for name, array in arrays.items() if array is not None},
            "basis": self.basis,
            "notes": list(self.notes),
            "method": self.method,
            "history": [
                {
                    "name": stage.name,
                    "measure": stage.measure,
                    "iterations": stage.iterations,
                    "residuals": [mpmath.nstr(residual, 3) for residual in stage.residuals],
                }
                for stage in self.history
            ],
        }

    def __str__(self) -> str:
        return report.text(self)

    def __repr__(self) -> str:
        return f"<Solution, proved to {self.digits} digits: P_s = {self.success_probability}>"

    def _repr_html_(self) -> str:
        return report.html(self)

    def _rank_statement(self) -> str:
        return f"G has rank {self.rank}."

    def _enclose(self, ball: arb) -> Enclosure:
        return enclose_real(ball, self.digits, CLAIM_SLACK)

    def _claims(self) -> dict[str, object]:
        return {
            "success_probability": ends_of(self.success_probability),
            "error_probability": ends_of(self.error_probability),
        }

    @abstractmethod
    def _povm_element(self, index: int) -> EnclosureArray: ...

    @abstractmethod
    def _prove_pgm(self) -> tuple[Enclosure, Enclosure]: ...


def ends_of(enclosure: Enclosure) -> dict[str, str]:
    return {side: text for side, text in enclosure.to_dict().items() if side != "value"}
