"""The Solution for linearly independent states."""

from collections.abc import Callable

from flint import acb_mat, arb, ctx, fmpq

from medsym.arithmetic.balls import exact_bounds, norm_squared, working_precision
from medsym.arithmetic.decimals import upper_bound_text
from medsym.caching import cached_property
from medsym.inputs.ensemble import Ensemble
from medsym.proof.maps import pgm_success_probability
from medsym.proof.operators import Operators, povm_element
from medsym.proof.positivity import NotProvedError
from medsym.proof.witness import Witness
from medsym.proving import Goal, prove, prove_from_root
from medsym.results.arrays import EnclosureArray, enclose_matrix, enclose_vector
from medsym.results.enclosure import Enclosure
from medsym.results.solution import CLAIM_SLACK, Solution, ends_of
from medsym.search.history import Stage
from medsym.search.interior.circulant import default_search


class IndependentSolution(Solution):
    d: EnclosureArray
    q: EnclosureArray
    _residual: fmpq

    def __init__(
        self,
        ensemble: Ensemble,
        witness: Witness,
        goal: Goal,
        method: str,
        history: tuple[Stage, ...],
    ) -> None:
        proof = Operators(ensemble._problem, witness)
        super().__init__(ensemble, witness, proof, goal, method, history)
        goal.require_relative("d and q", [*proof.d, *proof.q])
        goal.require_absolute("X", proof.X)
        # A checker's own rounding would keep it from confirming anything smaller.
        floor = arb((1, -ctx.prec))
        self._X_error = exact_bounds(proof.X_error + floor)[1] * CLAIM_SLACK
        self._residual = exact_bounds(proof.residual + floor)[1] * 2
        self._sharpest: tuple[Operators, int] | None = (proof, ctx.prec)
        self.d = enclose_vector(proof.d, self.digits, CLAIM_SLACK)
        self.q = enclose_vector(proof.q, self.digits, CLAIM_SLACK)

    @cached_property
    def X(self) -> EnclosureArray:
        return self._enclose_matrix("X", lambda proof: proof.X)

    @cached_property
    def measurement(self) -> EnclosureArray:
        return self._enclose_matrix("the measurement", lambda proof: proof.measurement)

    @cached_property
    def dual_vectors(self) -> EnclosureArray:
        return self._enclose_matrix("the dual vectors", lambda proof: proof.dual_vectors)

    @cached_property
    def Z(self) -> EnclosureArray:
        return self._enclose_matrix("Z", lambda proof: proof.Z)

    def _prove_pgm(self) -> tuple[Enclosure, Enclosure]:
        def attempt(root: acb_mat) -> tuple[Enclosure, Enclosure]:
            # Summing the confusions keeps the digits that 1 − P_s loses when it is small.
            above = [z for i, row in enumerate(root.tolist()) for z in row[i + 1 :]]
            return self._enclose_pgm(pgm_success_probability(root), 2 * norm_squared(above))

        return prove_from_root(self.ensemble._problem, self._goal, attempt)

    def _claims(self) -> dict[str, object]:
        return super()._claims() | {
            "residual": {"upper": upper_bound_text(self._residual)},
            "X_error": {"upper": upper_bound_text(self._X_error)},
            "d": [ends_of(entry) for entry in self.d],
            "q": [ends_of(entry) for entry in self.q],
        }

    def _povm_element(self, index: int) -> EnclosureArray:
        def derive(proof: Operators) -> acb_mat:
            return povm_element(proof.measurement, index, None if index else proof.whole_space)

        return self._enclose_matrix("the POVM", derive)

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
            search = default_search(problem, goal.max_bits)
            return prove(search, goal, lambda witness: attempt(Operators(problem, witness)), bits)
