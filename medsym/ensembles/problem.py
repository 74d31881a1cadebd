"""The exact problem, and balls around its Gram matrix at any precision."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations
from typing import Literal, get_args

from flint import acb, acb_mat, arb, ctx

from medsym.arithmetic import exact
from medsym.arithmetic.balls import (
    hermitian_part,
    identity,
    norm_bound,
    norm_squared,
    real_diagonal,
    scale_both_sides,
    scale_columns,
    total,
    working_precision,
)
from medsym.arithmetic.zero_test import is_zero
from medsym.ensembles.entries import Rows, Vector

Kind = Literal["states", "weighted_states", "gram", "overlaps"]
KINDS: tuple[Kind, ...] = get_args(Kind)
_MAX_BITS = 2**19


def _resolved(evaluate: Callable[[], acb_mat]) -> acb_mat:
    """Raise the precision if cancellation inside formulas leaves the matrix blurred."""
    bits, tolerance = ctx.prec, arb((1, 24 - ctx.prec))
    while True:
        with working_precision(bits):
            G = evaluate()
            # Only a matrix that will be refused as indefinite has entries above one.
            blur = norm_bound(G - G.mid()) / norm_bound(G.mid()).max(arb(1))
        if blur < tolerance or bits > _MAX_BITS:
            return G
        bits *= 2


@dataclass
class Problem:
    """The numbers of an ensemble as typed. Ball results have the working precision or more."""

    kind: Kind
    rows: Rows
    weights: Vector | None = None  # the priors, before they are scaled to sum to one
    _gram: tuple[int, acb_mat] | None = field(default=None, compare=False, repr=False)

    def __reduce__(self) -> tuple[object, ...]:
        return Problem, (self.kind, self.rows, self.weights)

    @property
    def size(self) -> int:
        return len(self.rows)

    @property
    def has_states(self) -> bool:
        return self.kind in ("states", "weighted_states")

    @property
    def takes_priors(self) -> bool:
        return self.kind in ("states", "overlaps")

    def typed_matrix(self) -> acb_mat:
        return acb_mat([[entry.ball() for entry in row] for row in self.rows])

    def gram(self) -> acb_mat:
        """G, with trace one. Callers must not change it in place."""
        if self._gram is None or self._gram[0] < ctx.prec:
            self._gram = ctx.prec, _resolved(self._evaluate_gram)
        return self._gram[1]

    def _evaluate_gram(self) -> acb_mat:
        typed = self.typed_matrix()
        A = hermitian_part(typed.conjugate() * typed.transpose() if self.has_states else typed)
        if self.takes_priors:
            return scale_both_sides(A, self._scales(real_diagonal(A)))
        return A / A.trace().real

    def overlaps(self) -> acb_mat:
        """⟨ψᵢ|ψⱼ⟩. It needs every prior to be positive."""
        G = self.gram()
        return scale_both_sides(G, [p.rsqrt() for p in real_diagonal(G)])

    def frame(self) -> acb_mat:
        """Ψ, whose columns are the vectors √pᵢψᵢ.

        Without states it is the identity, so that results are coefficients of those vectors.
        """
        if not self.has_states:
            return identity(self.size)
        typed = self.typed_matrix()
        lengths_squared = [norm_squared(row) for row in typed.tolist()]
        if self.takes_priors:
            return scale_columns(typed.transpose(), self._scales(lengths_squared))
        return typed.transpose() * acb(total(lengths_squared).rsqrt())

    def _scales(self, lengths_squared: list[arb]) -> list[arb]:
        """√pᵢ/‖ψᵢ‖."""
        weights = [weight.ball().real for weight in self.weights or [exact.ONE] * self.size]
        whole = total(weights)
        return [(p / (whole * n)).sqrt() for p, n in zip(weights, lengths_squared, strict=True)]

    @cached_property
    def is_orthogonal(self) -> bool:
        """True proves that G is diagonal. False proves nothing."""
        with working_precision(64):
            G = self.gram()
        pairs = list(combinations(range(self.size), 2))
        return all(G[pair].contains(0) for pair in pairs) and all(
            G[pair].is_zero() or is_zero(self.inner_product(*pair)) for pair in pairs
        )

    def inner_product(self, i: int, j: int) -> exact.Exact:
        """The inner product of the typed vectors, before any scaling."""
        if self.has_states:
            terms = zip(self.rows[i], self.rows[j], strict=True)
            return exact.add(*(exact.multiply(exact.conjugate(a), b) for a, b in terms))
        twice = exact.add(self.rows[i][j], exact.conjugate(self.rows[j][i]))
        return exact.multiply(exact.HALF, twice)

    def entry(self, i: int, j: int) -> exact.Exact:
        """Gᵢⱼ as a formula, for exact comparisons."""
        if not self.takes_priors:
            trace = exact.add(*(self.inner_product(k, k) for k in range(self.size)))
            return exact.divide(self.inner_product(i, j), trace)
        weights = [
            exact.add(p, exact.conjugate(p)) for p in self.weights or [exact.ONE] * self.size
        ]
        shares = [exact.divide(weights[k], self.inner_product(k, k)) for k in (i, j)]
        scale = exact.divide(exact.power(exact.multiply(*shares), exact.HALF), exact.add(*weights))
        return exact.multiply(self.inner_product(i, j), scale)


def problem_near(G: acb_mat) -> Problem:
    """The problem whose Gram matrix is the middle of these balls, made Hermitian."""
    rows = hermitian_part(G.mid()).mid().tolist()
    exactly = (tuple(exact.Rational(z.real.fmpq(), z.imag.fmpq()) for z in row) for row in rows)
    return Problem("gram", tuple(exactly))
