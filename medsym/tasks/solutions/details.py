"""The measurement and what follows from it, from a witness of version 1."""

from collections.abc import Callable, Sequence
from copy import deepcopy
from typing import Any

from flint import acb_mat, arb, ctx, fmpq

from medsym.arithmetic.balls import exact_bounds
from medsym.arithmetic.decimals import upper_bound_text
from medsym.caching import cached_property
from medsym.memory import require_memory
from medsym.proof.operators import Operators, povm_element
from medsym.proof.span_operators import SpanOperators
from medsym.proof.witness import Witness
from medsym.proving import Goal
from medsym.results.arrays import EnclosureArray, enclose_matrix, enclose_vector
from medsym.results.findings import CLAIM_SLACK, ends_of
from medsym.search import plan
from medsym.search.conditioning import Survey
from medsym.search.routes import Route, Settled
from medsym.tasks.solutions.probabilities import enclosed
from medsym.tasks.solutions.sharpening import Sharpest, derived

# An operator in balls, its working copies, and its entries as exact enclosures.
_OPERATOR_COPIES = 12


class _Details:
    """`error_bits` is None if P_e is not told from zero."""

    def __init__(
        self, survey: Survey, goal: Goal, error_bits: int | None, known: Sharpest | None
    ) -> None:
        self._survey, self._goal = survey, goal

        def adopt(proof: Any, witness: Witness) -> None:
            self._claims = enclosed(proof, witness, goal, error_bits is not None).claims()
            self._adopt(proof)

        routes = plan.to_optimum(survey, [])
        _, self._sharpest = derived(known, survey.problem, routes, goal, adopt, error_bits or 0)
        self.witness = self._sharpest.witness

    def _adopt(self, proof: Any) -> None:
        """Take from the proof what the certificate claims."""

    def claims(self) -> dict[str, object]:
        return deepcopy(self._claims)

    def _matrix(
        self, what: str, derive: Callable[[Any], acb_mat], routes: Sequence[Route[Witness]]
    ) -> tuple[EnclosureArray, Sharpest]:
        def attempt(proof: Any, _: Witness) -> EnclosureArray:
            balls = derive(proof)
            self._goal.require_absolute(what, balls)
            return enclose_matrix(balls, self._goal.digits)

        return derived(self._sharpest, self._survey.problem, routes, self._goal, attempt)

    def _require_room_for_an_operator(self) -> None:
        side = self._survey.problem.dimension or 0
        what, remedy = f"an operator in dimension {side:,}", "Use the vectors in measurement."
        require_memory(_OPERATOR_COPIES * side * side, self._sharpest.bits, what, remedy)


class IndependentDetails(_Details):
    def _adopt(self, proof: Operators) -> None:
        self._goal.require_relative("d and q", [*proof.d, *proof.q])
        self._goal.require_absolute("X", proof.X)
        # A checker's own rounding would keep it from confirming anything smaller.
        floor, digits = arb((1, -ctx.prec)), self._goal.digits
        self.residual: fmpq = exact_bounds(proof.residual + floor)[1] * 2
        self.d, self.q = (enclose_vector(x, digits, CLAIM_SLACK) for x in (proof.d, proof.q))
        X_error = exact_bounds(proof.X_error + floor)[1] * CLAIM_SLACK
        self._claims |= {
            "residual": {"upper": upper_bound_text(self.residual)},
            "X_error": {"upper": upper_bound_text(X_error)},
            "d": [ends_of(entry) for entry in self.d],
            "q": [ends_of(entry) for entry in self.q],
        }

    @cached_property
    def X(self) -> EnclosureArray:
        return self._of_optimum("X", lambda proof: proof.X)

    @cached_property
    def measurement(self) -> EnclosureArray:
        return self._of_optimum("the measurement", lambda proof: proof.measurement)

    @cached_property
    def dual_vectors(self) -> EnclosureArray:
        return self._of_optimum("the dual vectors", lambda proof: proof.dual_vectors)

    @cached_property
    def Z(self) -> EnclosureArray:
        self._require_room_for_an_operator()
        return self._of_optimum("Z", lambda proof: proof.Z)

    def povm_element(self, index: int) -> EnclosureArray:
        def derive(proof: Operators) -> acb_mat:
            return povm_element(proof.measurement, index, None if index else proof.whole_space)

        self._require_room_for_an_operator()
        return self._of_optimum("the POVM", derive)

    def _of_optimum(self, what: str, derive: Callable[[Operators], acb_mat]) -> EnclosureArray:
        """The optimum is unique, so a sharper witness may serve if an inverse needs one."""
        array, self._sharpest = self._matrix(what, derive, plan.to_optimum(self._survey, []))
        return array


class DependentDetails(_Details):
    d = q = X = dual_vectors = residual = None

    @cached_property
    def measurement(self) -> EnclosureArray:
        return self._of_witness("the measurement", lambda proof: proof.measurement)

    @cached_property
    def Z(self) -> EnclosureArray | None:
        if self._survey.problem.dimension is None:
            return None
        self._require_room_for_an_operator()
        # Z is unique, so any witness will do. It has half the digits of P_s.
        return self._matrix("Z", lambda proof: proof.Z, plan.to_optimum(self._survey, []))[0]

    def povm_element(self, index: int) -> EnclosureArray:
        is_first = index == next(i for i, weight in enumerate(self.witness.w) if weight)

        def derive(proof: SpanOperators) -> acb_mat:
            return povm_element(proof.measurement, index, proof.whole_space if is_first else None)

        self._require_room_for_an_operator()
        return self._of_witness("the POVM", derive)

    def _of_witness(self, what: str, derive: Callable[[SpanOperators], acb_mat]) -> EnclosureArray:
        """The POVM need not be unique, so only the precision may rise, never the witness change."""
        array, self._sharpest = self._matrix(what, derive, [Settled(self.witness)])
        return array
