"""The Solution for linearly dependent states, or zero priors."""

from collections.abc import Callable
from contextlib import suppress

from flint import acb_mat, ctx

from medsym.arithmetic.balls import working_precision
from medsym.caching import cached_property
from medsym.inputs.ensemble import Ensemble
from medsym.proof.operators import povm_element
from medsym.proof.positivity import NotProvedError
from medsym.proof.span import Span
from medsym.proof.span_operators import SpanOperators, span_pgm_success_probability
from medsym.proof.witness import Witness
from medsym.proving import Goal, Settled, prove
from medsym.results.arrays import EnclosureArray, enclose_matrix
from medsym.results.enclosure import Enclosure
from medsym.results.solution import Solution
from medsym.search.conditioning import Basis
from medsym.search.history import Stage
from medsym.search.interior.root import approx_root
from medsym.search.span.optimum import DependentSearch


class DependentSolution(Solution):
    def __init__(
        self,
        ensemble: Ensemble,
        witness: Witness,
        goal: Goal,
        basis: Basis,
        history: tuple[Stage, ...],
    ) -> None:
        proof = SpanOperators(ensemble._problem, witness)
        super().__init__(ensemble, witness, proof, goal, "auto", history)
        self._basis = basis
        self._sharpest: tuple[SpanOperators, int] | None = (proof, ctx.prec)

    @property
    def notes(self) -> tuple[str, ...]:
        if self._basis.is_proved:
            return self.ensemble.notes
        doubt = (
            "The states cannot be told from linearly dependent ones, so the rank may be higher. "
            "The probabilities and the POVM are proved either way."
        )
        return (*self.ensemble.notes, doubt)

    @cached_property
    def measurement(self) -> EnclosureArray:
        return self._enclose_matrix("the measurement", lambda proof: proof.measurement)

    @cached_property
    def Z(self) -> EnclosureArray | None:
        problem, goal = self.ensemble._problem, self._goal
        if problem.dimension is None:
            return None

        def attempt(witness: Witness) -> EnclosureArray:
            Z = SpanOperators(problem, witness).Z
            goal.require_absolute("Z", Z)
            return enclose_matrix(Z, self.digits)

        # Z is unique, so any witness will do. It has half the digits of P_s.
        search = DependentSearch(problem, self._basis, goal.max_bits)
        return prove(search, goal, attempt, self._bits + goal.bits)

    def _rank_statement(self) -> str:
        if self._basis.is_proved:
            return f"G is singular, with rank {self.rank}."
        return f"G has rank at least {self.rank}."

    def _prove_pgm(self) -> tuple[Enclosure, Enclosure]:
        def attempt(basis: tuple[int, ...]) -> tuple[Enclosure, Enclosure]:
            ball = span_pgm_success_probability(Span(self.ensemble._problem, basis), approx_root)
            return self._enclose_pgm(ball, 1 - ball)

        return prove(Settled(self._basis.states), self._goal, attempt, self._bits)

    def _povm_element(self, index: int) -> EnclosureArray:
        is_first = index == next(i for i, weight in enumerate(self._witness.w) if weight)

        def derive(proof: SpanOperators) -> acb_mat:
            return povm_element(proof.measurement, index, proof.whole_space if is_first else None)

        return self._enclose_matrix("the POVM", derive)

    def _enclose_matrix(
        self, what: str, derive: Callable[[SpanOperators], acb_mat]
    ) -> EnclosureArray:
        """The POVM need not be unique, so only the precision may rise, never the witness change."""

        def attempt(proof: SpanOperators) -> EnclosureArray:
            balls = derive(proof)
            self._goal.require_absolute(what, balls)
            self._sharpest = proof, ctx.prec
            return enclose_matrix(balls, self.digits)

        if self._sharpest is not None:
            with suppress(NotProvedError), working_precision(self._sharpest[1]):
                return attempt(self._sharpest[0])
        problem, search = self.ensemble._problem, Settled(self._witness)
        return prove(search, self._goal, lambda w: attempt(SpanOperators(problem, w)), self._bits)
