"""The space of pure states, in each basis.

A basis is given by its frame Ψ, whose columns are the weighted states. A vector in their span is Ψ
times its coefficients, so that is all that it takes to go from one basis to another.
"""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

from flint import acb_mat, arb, ctx

from medsym.arithmetic.balls import (
    adjoint,
    columns_of,
    hermitian_part,
    hermitian_product,
    identity,
    scale_both_sides,
    scale_columns,
    scale_rows,
    submatrix,
    working_precision,
)
from medsym.ensembles.typed import TypedProblem
from medsym.errors import InputError, UndecidedError
from medsym.memory import require_memory
from medsym.proof import fock
from medsym.proof.coordinates import prove_semidefinite
from medsym.proof.maps import inverse, square_root, widened
from medsym.proof.positivity import NotProvedError, solved
from medsym.proof.repair import semidefinite_root
from medsym.proof.span import Span
from medsym.proving import Goal
from medsym.results.bases import Basis, amplitudes_of, signal_of
from medsym.results.measurement.balls import Listed, Povm
from medsym.search import plan
from medsym.search.conditioning import Survey
from medsym.search.routes import first_candidate
from medsym.tasks.measurement.sharp import (
    definite_root,
    require_sharp_products,
    sharply,
)

Balls = TypeVar("Balls")
_COPIES = 8


class PureSpace:
    """The methods that take no goal give balls at the working precision or more."""

    def __init__(self, survey: Survey) -> None:
        self.survey, self.problem = survey, survey.problem
        self._known: dict[object, tuple[int, Any]] = {}

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_known": {}}

    def frame(self, basis: Basis) -> acb_mat:
        if basis.name == "standard":
            return self.problem.frame()
        if basis.is_skew:
            return identity(self.problem.size)
        if basis.name == "fock":
            return scale_columns(self._coherent(basis), [p.sqrt() for p in self.problem.priors()])
        return self._kept("root", self._root)

    def spanning(self, basis: Basis) -> acb_mat:
        """The columns of the frame that span the rest."""
        return columns_of(self.frame(basis), self.survey.basis.states)

    def whole(self, basis: Basis) -> acb_mat | None:
        """In the skew basis of dependent states, the projector on their span."""
        if not basis.is_skew or self.survey.is_independent:
            return None
        spanning = self.spanning(basis)
        return spanning * solved(self._span.S, adjoint(spanning))

    def is_filled(self, basis: Basis) -> bool:
        """Whether the states are a basis of the whole space that these coordinates describe."""
        has_room = basis.name == "standard" and self.problem.dimension != self.problem.size
        return self.survey.is_independent and basis.name != "fock" and not has_room

    def projected(self, vectors: acb_mat, basis: Basis) -> acb_mat:
        """The part of these columns, in the states' own coordinates, that lies in their span."""
        along = adjoint(self.spanning(Basis("standard"))) * vectors
        return self.spanning(basis) * solved(self._span.S, along)

    def states(self, basis: Basis, goal: Goal) -> Listed:
        def evaluate() -> Listed:
            require_sharp_products("the states", goal, kets := self._kets(basis))
            return Listed.of_kets(kets, ctx.prec)

        return sharply("the states", goal, evaluate)

    def pretty_good(self, basis: Basis, goal: Goal) -> Povm:
        """Its vectors are ρ^-½ times the weighted states, with the inverse taken on their span."""
        size, what = self.problem.size, "the pretty good measurement"
        first = min(self.survey.basis.states)

        def evaluate() -> Povm:
            if not self.survey.is_independent:
                root, _, vectors = self._kept("polar", self._polar)
                columns = self.spanning(basis) * solved(root, vectors)
            elif basis.name == "square_root":
                columns = identity(size)
            else:
                columns = self.frame(basis) * inverse(self._kept("root", self._root))
            require_sharp_products(what, goal, columns)
            if (whole := self.whole(basis)) is not None:
                goal.require_absolute(what, whole)
            rest = None if self.is_filled(basis) else first
            return Povm(columns, range(size), size, rest, ctx.prec, whole)

        return sharply(what, goal, evaluate)

    def _kept(self, name: str, evaluate: Callable[[], Balls]) -> Balls:
        """With bits to spare for the conditioning."""
        if name not in self._known or self._known[name][0] < ctx.prec:
            asked = ctx.prec
            with working_precision(asked + 2 * self.survey.basis.conditioning.bits + 32):
                self._known[name] = asked, evaluate()
        kept: Balls = self._known[name][1]
        return kept

    @property
    def _span(self) -> Span:
        return self._kept("span", partial(Span, self.problem, self.survey.basis.states))

    def _polar(self) -> tuple[acb_mat, acb_mat, acb_mat]:
        """S^½, the weighted states Φ in an orthonormal basis of their span, and (ΦΦ†)^-½·Φ."""
        span = Span(self.problem, self.survey.basis.states)
        root = definite_root(span.S)
        Phi = root * span.a
        return root, Phi, solved(definite_root(hermitian_product(Phi, Phi)), Phi)

    def _root(self) -> acb_mat:
        """G^½. Weight τ outside the span moves it by at most √(2τ), as in Theorem 17."""
        size = self.problem.size
        require_memory(_COPIES * size * size, ctx.prec, f"the square root of G for {size:,} states")
        if self.survey.is_independent:
            guess = first_candidate(plan.to_root(self.survey), ctx.prec)
            return square_root(self.problem.gram(), guess)
        _, Phi, vectors = self._polar()
        outside = Span(self.problem, self.survey.basis.states).tau
        root = hermitian_part(adjoint(Phi) * vectors)
        return root if outside.is_zero() else widened(root, (2 * outside).sqrt())

    def _coherent(self, basis: Basis) -> acb_mat:
        signal = signal_of(self.problem)
        assert signal is not None
        kets = [fock.coherent_state(row, basis.levels) for row in amplitudes_of(signal)]
        return acb_mat([ket.entries() for ket in kets]).transpose()

    def _kets(self, basis: Basis) -> acb_mat:
        problem = self.problem
        if basis.name == "fock":
            return self._coherent(basis)
        if basis.name == "standard" and isinstance(problem, TypedProblem):
            return scale_columns(
                problem.typed_matrix().transpose(), _shrink(problem.lengths_squared())
            )
        priors = problem.priors()
        kets = scale_columns(self.frame(basis), _shrink(priors))
        unsent = [i for i, prior in enumerate(priors) if prior.is_zero()]
        if unsent and self.has_unsent_states():
            placed = self._unsent(unsent, basis)
            for k, i in enumerate(unsent):
                for row in range(problem.size):
                    kets[row, i] = placed[row, k]
        return kets

    def _unsent(self, unsent: list[int], basis: Basis) -> acb_mat:
        """States of prior zero. G^½ leaves their own axes free, for what lies outside the span."""
        problem, spanning = self.problem, self.survey.basis.states
        overlaps = scale_both_sides(problem.inner_products(), _shrink(problem.lengths_squared()))
        priors = problem.priors()
        along = scale_rows(
            submatrix(overlaps, spanning, unsent), [priors[i].sqrt() for i in spanning]
        )
        coefficients = solved(self._span.S, along)
        inside = self.spanning(basis) * coefficients
        if basis.is_skew:
            return inside
        left = submatrix(overlaps, unsent, unsent) - adjoint(along) * coefficients
        return inside + columns_of(identity(problem.size), unsent) * semidefinite_root(left)

    def has_unsent_states(self) -> bool:
        """Whether the input describes a state for a prior of zero. Only G ⪰ 0 is proved so far."""
        problem = self.problem
        if problem.is_gram_by_construction or not problem.takes_priors:
            return problem.takes_priors
        assert isinstance(problem, TypedProblem)
        alike = TypedProblem(problem.kind, problem.rows)
        try:
            prove_semidefinite(alike, Survey(alike, self.survey.max_bits).basis.as_rank())
        except (InputError, UndecidedError, NotProvedError):
            return False
        return True


def _shrink(squares: list[arb]) -> list[arb]:
    """What scales vectors of these squared lengths to one. A zero vector stays zero."""
    return [square if square.is_zero() else square.rsqrt() for square in squares]
