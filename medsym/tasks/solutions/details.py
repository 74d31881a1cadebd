"""The measurement and what follows from it, from a witness of version 1."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from copy import deepcopy
from typing import Any, TypeVar

from flint import acb_mat, arb, ctx, fmpq

from medsym.arithmetic.balls import exact_bounds
from medsym.arithmetic.decimals import upper_bound_text
from medsym.caching import cached_property
from medsym.proof.operators import Operators
from medsym.proof.witness import Witness
from medsym.proving import Goal
from medsym.results.arrays import EnclosureArray, enclose_matrix, enclose_vector
from medsym.results.bases import Basis
from medsym.results.findings import CLAIM_SLACK, ends_of
from medsym.results.measurement.balls import Povm
from medsym.results.measurement.view import require_room_for_an_operator
from medsym.search import plan
from medsym.search.routes import Route, Settled
from medsym.tasks.measurement.sharp import require_sharp_products
from medsym.tasks.measurement.space import PureSpace
from medsym.tasks.solutions.probabilities import enclosed
from medsym.tasks.solutions.sharpening import Sharpest, derived

Result = TypeVar("Result")


class _Details(ABC):
    """`error_bits` is None if P_e is not told from zero."""

    def __init__(
        self, space: PureSpace, goal: Goal, error_bits: int | None, known: Sharpest | None
    ) -> None:
        survey = space.survey
        self._space, self._survey, self._goal = space, survey, goal

        def adopt(proof: Any, witness: Witness) -> None:
            self._claims = enclosed(proof, witness, goal, error_bits is not None).claims()
            self._adopt(proof)

        routes = plan.to_optimum(survey, [])
        _, self._sharpest = derived(known, survey.problem, routes, goal, adopt, error_bits or 0)
        self.witness = self._sharpest.witness

    def _adopt(self, proof: Any) -> None:  # noqa: B027
        """Take from the proof what the certificate claims."""

    def claims(self) -> dict[str, object]:
        return deepcopy(self._claims)

    def measurement(self, basis: Basis) -> EnclosureArray:
        def derive(proof: Any) -> acb_mat:
            return proof.measurement(self._space.frame(basis))  # type: ignore[no-any-return]

        return self._kept(self._matrix("the measurement", derive, basis.of_kets))

    def povm(self, basis: Basis) -> Povm:
        space, size = self._space, self._survey.problem.size
        first = next(i for i, weight in enumerate(self.witness.w) if weight)

        def attempt(proof: Any, _: Witness) -> Povm:
            columns = proof.measurement(space.frame(basis)).transpose()
            require_sharp_products("the POVM", self._goal, columns)
            if (whole := space.whole(basis)) is not None:
                self._goal.require_absolute("the POVM", whole)
            rest = None if space.is_filled(basis) else first
            return Povm(columns, range(size), size, rest, ctx.prec, whole)

        return self._kept(self._derived(attempt, self._routes()))

    @abstractmethod
    def _routes(self) -> Sequence[Route[Witness]]:
        """To the witnesses of this same measurement."""

    def _derived(
        self, attempt: Callable[[Any, Witness], Result], routes: Sequence[Route[Witness]]
    ) -> tuple[Result, Sharpest]:
        return derived(self._sharpest, self._survey.problem, routes, self._goal, attempt)

    def _kept(self, found: tuple[Result, Sharpest]) -> Result:
        result, self._sharpest = found
        return result

    def _matrix(
        self,
        what: str,
        derive: Callable[[Any], acb_mat],
        basis: Basis | None = None,
        routes: Sequence[Route[Witness]] = (),
    ) -> tuple[EnclosureArray, Sharpest]:
        def attempt(proof: Any, _: Witness) -> EnclosureArray:
            balls = derive(proof)
            self._goal.require_absolute(what, balls)
            return enclose_matrix(balls, self._goal.digits, basis)

        return self._derived(attempt, routes or self._routes())

    def _Z(self, basis: Basis) -> tuple[EnclosureArray, Sharpest]:
        """Z is unique, so any witness will do. For dependent states it has half the digits."""

        def derive(proof: Any) -> acb_mat:
            frame = self._space.frame(basis)
            require_room_for_an_operator(frame.nrows(), self._sharpest.bits)
            return proof.Z(frame)  # type: ignore[no-any-return]

        return self._matrix("Z", derive, basis, plan.to_optimum(self._survey, []))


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
        return self._kept(self._matrix("X", lambda proof: proof.X))

    def dual_vectors(self, basis: Basis) -> EnclosureArray:
        def derive(proof: Operators) -> acb_mat:
            return proof.dual_vectors(self._space.frame(basis))

        return self._kept(self._matrix("the dual vectors", derive, basis.of_kets))

    def Z(self, basis: Basis) -> EnclosureArray:
        return self._kept(self._Z(basis))

    def _routes(self) -> Sequence[Route[Witness]]:
        """The optimum is unique, so a sharper witness may serve if an inverse needs one."""
        return plan.to_optimum(self._survey, [])


class DependentDetails(_Details):
    d = q = X = residual = None

    def dual_vectors(self, basis: Basis) -> None:
        return None

    def Z(self, basis: Basis) -> EnclosureArray | None:
        return None if basis.is_skew else self._Z(basis)[0]

    def _routes(self) -> Sequence[Route[Witness]]:
        """The POVM need not be unique, so only the precision may rise, never the witness change."""
        return [Settled(self.witness)]
