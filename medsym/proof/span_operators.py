"""The POVM of dependent states and its relatives, in balls. Theorems: docs/dependent.md."""

from collections.abc import Callable

from flint import acb_mat, arb

from medsym.arithmetic.balls import (
    adjoint,
    column_products,
    columns_of,
    largest,
    plus_minus,
    scale_columns,
    total,
)
from medsym.proof.maps import square_root, widened
from medsym.proof.positivity import solved
from medsym.proof.span import Span, SpanBracket


class SpanOperators(SpanBracket):
    """A SpanBracket that also encloses the vectors (as rows) of its POVM, and Z.

    They are in the basis in which the weighted states are the columns of Ψ.
    """

    def measurement(self, Psi: acb_mat) -> acb_mat:
        if self.problem.is_orthogonal:
            lengths = [p if p.is_zero() else p.rsqrt() for p in self.problem.priors()]
            return scale_columns(Psi, lengths).transpose()
        vectors = columns_of(Psi, self.basis) * solved(self.S, self.Ca)
        return scale_columns(vectors, [w.sqrt() for w in self.w]).transpose()

    def Z(self, Psi: acb_mat) -> acb_mat:
        """Theorem 10. It needs an orthonormal basis."""
        spanning = columns_of(Psi, self.basis)
        near = spanning * solved(self.C, adjoint(spanning)) * largest(self.c)
        gap = (self.ceiling - self.achieved).abs_upper()
        return widened(near, (self.ceiling * gap).sqrt() + abs(self.ceiling - self.dual_trace))


def span_pgm_success_probability(span: Span, approx_root: Callable[[acb_mat], acb_mat]) -> arb:
    """Theorem 11."""
    Phi = square_root(span.S, approx_root(span.S)) * span.a
    rho = Phi * adjoint(Phi)
    y = column_products(Phi, solved(square_root(rho, approx_root(rho)), Phi))
    length = total([entry * entry for entry in y]).sqrt() + plus_minus(span.tau.sqrt())
    return length * length
