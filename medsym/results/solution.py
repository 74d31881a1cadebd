"""The certified answer, with everything beyond the probabilities computed on demand."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import Any

import mpmath
from flint import acb_mat, arb, ctx

from medsym.arithmetic.balls import exact_bounds, working_precision
from medsym.arithmetic.decimals import upper_bound_text
from medsym.documents import FilePath, write_json
from medsym.ensembles.ensemble import Ensemble
from medsym.proof.certificate import certificate_document
from medsym.proof.maps import pgm_success_probability
from medsym.proof.operators import Operators
from medsym.proof.optimum import Witness
from medsym.proof.positivity import NotProvedError
from medsym.results import report
from medsym.results.arrays import EnclosureArray, enclose_matrix, enclose_vector
from medsym.results.enclosure import Enclosure, enclose_real, to_mpf
from medsym.results.prover import Goal, prove, prove_from_root
from medsym.solvers.history import Stage
from medsym.solvers.refinement import OptimumRefinement

# Claims are this many times wider than proved, so that a checker that rounds in another way, or
# has a weaker bound on λ_min(C), still accepts them.
_CLAIM_SLACK = 1024


class Solution:
    """The optimum of an ensemble. Every enclosure is proved to contain the exact value.

    Only `medsym.solve` builds one. Vectors are rows. If the ensemble has no state vectors, then
    vectors and operators are coefficients of the weighted states: see `basis`.
    """

    def __init__(
        self,
        ensemble: Ensemble,
        witness: Witness,
        goal: Goal,
        method: str,
        history: tuple[Stage, ...],
    ) -> None:
        proof = Operators(ensemble._problem, witness)
        goal.require_relative("P_s", [proof.success_probability])
        goal.require_relative("P_e", [proof.error_probability])
        goal.require_relative("d and q", [*proof.d, *proof.q])
        goal.require_absolute("X", proof.X)
        # A checker's own rounding would keep it from confirming anything smaller.
        floor = arb((1, -ctx.prec))
        self._X_error = exact_bounds(proof.X_error + floor)[1] * _CLAIM_SLACK
        self._residual = exact_bounds(proof.residual + floor)[1] * 2
        self.ensemble, self.digits = ensemble, goal.digits
        self.method, self.history = method, history
        self._witness, self._goal, self._bits = witness, goal, ctx.prec
        self._sharpest: tuple[Operators, int] | None = (proof, ctx.prec)
        self.success_probability = self._enclose(proof.success_probability)
        self.error_probability = self._enclose(proof.error_probability)
        self.d = enclose_vector(proof.d, self.digits, _CLAIM_SLACK)
        self.q = enclose_vector(proof.q, self.digits, _CLAIM_SLACK)

    def __getstate__(self) -> dict[str, object]:
        # Balls don't pickle. They are proved again from the witness when next needed.
        return {**self.__dict__, "_sharpest": None}

    @property
    def basis(self) -> str:
        """What vectors and operators are expanded in: "standard" or "weighted_states"."""
        return "standard" if self.ensemble.dimension else "weighted_states"

    @property
    def notes(self) -> tuple[str, ...]:
        return self.ensemble.notes

    @property
    def residual_bound(self) -> mpmath.mpf:
        """At least ‖X² − DGD‖_F, for the exact X and D of the certificate's witness."""
        return to_mpf(self._residual, 15, "c")

    @cached_property
    def X(self) -> EnclosureArray:
        """The X > 0 with X² = DGD and diag X = D²."""
        return self._enclose_matrix("X", lambda proof: proof.X)

    @cached_property
    def measurement(self) -> EnclosureArray:
        """Row i is |wᵢ⟩, the vector on which state i is guessed, with ⟨wᵢ|ψᵢ⟩ > 0."""
        return self._enclose_matrix("the measurement", lambda proof: proof.measurement)

    @property
    def povm(self) -> EnclosureArray:
        """The projectors |wᵢ⟩⟨wᵢ|, each computed when indexed.

        The first also projects on the space that no state reaches, so they sum to the identity.
        """
        side = self.ensemble.dimension or len(self.ensemble)
        return EnclosureArray(self._povm_element, (len(self.ensemble), side, side), real=False)

    @cached_property
    def dual_vectors(self) -> EnclosureArray:
        """Row i is the |ũᵢ⟩ in the span of the states with √pⱼ⟨ψⱼ|ũᵢ⟩ = δᵢⱼ."""
        return self._enclose_matrix("the dual vectors", lambda proof: proof.dual_vectors)

    @cached_property
    def Z(self) -> EnclosureArray:
        """The operator of least trace with Z ⪰ pᵢ|ψᵢ⟩⟨ψᵢ| for every i. Its trace is P_s."""
        return self._enclose_matrix("Z", lambda proof: proof.Z)

    @cached_property
    def pgm_success_probability(self) -> Enclosure:
        """What the pretty good measurement achieves with the ensemble's own priors."""
        problem, goal = self.ensemble._problem, self._goal

        def attempt(root: acb_mat) -> arb:
            ball = pgm_success_probability(root)
            goal.require_relative("the pretty good measurement's P_s", [ball])
            return ball

        if problem.is_orthogonal:
            return self._enclose(arb(1))
        return self._enclose(prove_from_root(problem, goal, attempt))

    def certificate(self) -> dict[str, Any]:
        """A dictionary, ready for JSON, from which `medsym.verify` proves the answer again."""

        def ends(enclosure: Enclosure) -> dict[str, str]:
            return {side: text for side, text in enclosure.to_dict().items() if side != "value"}

        claims = {
            "success_probability": ends(self.success_probability),
            "error_probability": ends(self.error_probability),
            "residual": {"upper": upper_bound_text(self._residual)},
            "X_error": {"upper": upper_bound_text(self._X_error)},
            "d": [ends(entry) for entry in self.d],
            "q": [ends(entry) for entry in self.q],
        }
        return certificate_document(self.ensemble, self._witness, claims)

    def save_certificate(self, path: FilePath) -> None:
        write_json(path, self.certificate())

    def to_dict(self) -> dict[str, Any]:
        """What `medsym solve --json` prints."""
        return {
            "certified": True,
            "digits": self.digits,
            "success_probability": self.success_probability.to_dict(),
            "error_probability": self.error_probability.to_dict(),
            "pgm_success_probability": self.pgm_success_probability.to_dict(),
            "residual_bound": upper_bound_text(self._residual),
            "d": self.d.to_strings(),
            "q": self.q.to_strings(),
            "X": self.X.to_strings(),
            "measurement": self.measurement.to_strings(),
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

    def _enclose(self, ball: arb) -> Enclosure:
        return enclose_real(ball, self.digits, _CLAIM_SLACK)

    def _povm_element(self, index: int) -> EnclosureArray:
        return self._enclose_matrix("the POVM", lambda proof: proof.povm_element(index))

    def _enclose_matrix(self, what: str, derive: Callable[[Operators], acb_mat]) -> EnclosureArray:
        return enclose_matrix(self._narrow_enough(what, derive), self.digits)

    def _narrow_enough(self, what: str, derive: Callable[[Operators], acb_mat]) -> acb_mat:
        """Derive from the sharpest proof so far, or from a sharper one if an inverse needs it."""
        problem, goal = self.ensemble._problem, self._goal

        def attempt(proof: Operators) -> acb_mat:
            balls = derive(proof)
            goal.require_absolute(what, balls)
            self._sharpest = proof, ctx.prec
            return balls

        known, bits = self._sharpest or (None, self._bits)
        try:
            with working_precision(bits):
                return attempt(known or Operators(problem, self._witness))
        except NotProvedError:
            search = OptimumRefinement(problem, goal.max_bits)
            return prove(search, goal, lambda witness: attempt(Operators(problem, witness)), bits)
