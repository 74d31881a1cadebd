"""Hold P_s between a POVM and a dual operator, for any rank. Theorems: docs/dependent.md."""

from flint import arb

from medsym.arithmetic.balls import (
    adjoint,
    column_products,
    largest,
    scale_columns,
    submatrix,
    total,
)
from medsym.caching import cached_property
from medsym.ensembles.problem import Problem
from medsym.proof.positivity import NotProvedError, least_eigenvalue_bound, solved
from medsym.proof.rank import is_spanned_by
from medsym.proof.witness import Witness, check_hermitian


def _check_form(witness: Witness, basis: tuple[int, ...], size: int) -> None:
    check_hermitian(witness.C, len(basis), "C")
    if len(witness.w) != size or not all(0 <= i < size for i in basis):
        raise NotProvedError(f"the witness does not have the size of the problem, {size}")
    if any(weight < 0 for weight in witness.w) or not any(witness.w):
        raise NotProvedError("w has a negative entry, or no positive one")


class Span:
    """Every state's coordinates in a basis of some of them. Building one proves G ⪰ 0."""

    def __init__(self, problem: Problem, basis: tuple[int, ...]) -> None:
        self.problem, self.basis = problem, basis
        self.rows = problem.gram_rows(basis)
        self.S = submatrix(self.rows, range(len(basis)), basis)
        least_eigenvalue_bound(self.S, "G on the basis")
        self.a = solved(self.S, self.rows, sharply=True)
        # At least the total weight of the states outside the span of the basis.
        self.tau = arb(0)
        if not is_spanned_by(problem, basis):
            if not problem.is_gram_by_construction:
                raise NotProvedError("G is not proved to be positive semidefinite")
            self.tau = (1 - total(column_products(self.rows, self.a))).abs_upper()


class SpanBracket(Span):
    """Building one proves that the witness's POVM is valid."""

    def __init__(self, problem: Problem, witness: Witness) -> None:
        _check_form(witness, witness.basis or (), problem.size)
        super().__init__(problem, witness.basis or ())
        self.C, self.w = witness.balls()
        if problem.is_orthogonal and witness.idle != tuple(
            i for i, p in enumerate(problem.priors()) if p.is_zero()
        ):
            raise NotProvedError("for orthogonal states, w must be zero just where the priors are")
        least_eigenvalue_bound(self.C, "C")
        self.Ca = self.C * self.a
        self.c = column_products(self.a, self.Ca)
        unused = self.S - scale_columns(self.Ca, self.w) * adjoint(self.Ca)
        least_eigenvalue_bound(unused, "what the measurement leaves of the identity")

    @cached_property
    def achieved(self) -> arb:
        """Theorem 8: the POVM succeeds at least this often."""
        return total([w * c * c for w, c in zip(self.w, self.c, strict=True)])

    @cached_property
    def dual_trace(self) -> arb:
        return largest(self.c) * solved(self.C, self.S).trace().real

    @cached_property
    def ceiling(self) -> arb:
        """Theorem 9: no POVM succeeds more often."""
        root = self.dual_trace.sqrt() + self.tau.sqrt()
        return root * root

    @cached_property
    def success_probability(self) -> arb:
        """It holds both the optimum and what the POVM achieves."""
        return arb(1) if self.problem.is_orthogonal else self.achieved.union(self.ceiling)

    @cached_property
    def error_probability(self) -> arb:
        return 1 - self.success_probability
