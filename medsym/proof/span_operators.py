"""The POVM of dependent states and its relatives, in balls. Theorems: docs/dependent.md."""

from collections.abc import Callable

from flint import acb_mat, arb

from medsym.arithmetic.balls import (
    adjoint,
    column_products,
    identity,
    largest,
    plus_minus,
    scale_columns,
    submatrix,
    total,
)
from medsym.caching import cached_property
from medsym.proof.maps import square_root, widened
from medsym.proof.positivity import solved
from medsym.proof.span import Span, SpanBracket


class SpanOperators(SpanBracket):
    """A SpanBracket that also encloses the vectors (as rows) and the operators of its POVM."""

    @cached_property
    def _Psi(self) -> acb_mat:
        frame = self.problem.frame()
        return submatrix(frame, range(frame.nrows()), self.basis)

    @cached_property
    def measurement(self) -> acb_mat:
        if self.problem.is_orthogonal:
            lengths = [p if p.is_zero() else p.rsqrt() for p in self.problem.priors()]
            return scale_columns(self.problem.frame(), lengths).transpose()
        vectors = self._Psi * solved(self.S, self.Ca)
        return scale_columns(vectors, [w.sqrt() for w in self.w]).transpose()

    @cached_property
    def whole_space(self) -> acb_mat:
        """The identity. As coefficients of the states, it is the projector on their span."""
        if self.problem.dimension is not None:
            return identity(self.problem.dimension)
        return self._Psi * solved(self.S, adjoint(self._Psi))

    @cached_property
    def Z(self) -> acb_mat:
        """Theorem 10. It needs states with coordinates."""
        near = self._Psi * solved(self.C, adjoint(self._Psi)) * largest(self.c)
        gap = (self.ceiling - self.achieved).abs_upper()
        return widened(near, (self.ceiling * gap).sqrt() + abs(self.ceiling - self.dual_trace))


def span_pgm_success_probability(span: Span, approx_root: Callable[[acb_mat], acb_mat]) -> arb:
    """Theorem 11."""
    Phi = square_root(span.S, approx_root(span.S)) * span.a
    rho = Phi * adjoint(Phi)
    y = column_products(Phi, solved(square_root(rho, approx_root(rho)), Phi))
    length = total([entry * entry for entry in y]).sqrt() + plus_minus(span.tau.sqrt())
    return length * length
