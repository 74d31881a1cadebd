"""Problems that are given as rows of numbers: states, or their inner products."""

from collections.abc import Sequence

from flint import acb_mat, arb, ctx

from medsym.arithmetic import exact
from medsym.arithmetic.balls import (
    column_products,
    hermitian_part,
    hermitian_product,
    scale_columns,
)
from medsym.arithmetic.integers import ScaledIntegers
from medsym.ensembles.entries import TOO_MANY, Vector
from medsym.ensembles.problem import Problem
from medsym.memory import require_memory

# The measured peak of a product of the typed matrix with itself, in such matrices.
_COPIES = 6


class TypedProblem(Problem):
    """The numbers of an ensemble as typed. A typed matrix stands for its Hermitian part."""

    def __init__(self, kind: str, rows: Sequence[Sequence[exact.Exact]]) -> None:
        self.kind, self.rows, self.size = kind, rows, len(rows)
        self.has_states = self.is_gram_by_construction = kind in ("states", "weighted_states")
        self.dimension = len(rows[0]) if self.has_states else None
        self.takes_priors = kind in ("states", "overlaps")

    def document(self) -> dict[str, object]:
        return {self.kind: [[str(entry) for entry in row] for row in self.rows]}

    def _require_room_for_entries(self) -> None:
        count = self.size * len(self.rows[0])
        require_memory(_COPIES * count, ctx.prec, f"working with {count:,} numbers", TOO_MANY)

    def typed_matrix(self) -> acb_mat:
        def evaluate() -> acb_mat:
            self._require_room_for_entries()
            if isinstance(self.rows, ScaledIntegers):
                return self.rows.balls()
            return acb_mat([[z.ball() for z in row] for row in self.rows])

        return self._kept("typed", evaluate)

    def defining_row(self, i: int, states: Sequence[int]) -> Vector:
        return tuple(self.rows[i]) if self.has_states else super().defining_row(i, states)

    def inner_product(self, i: int, j: int) -> exact.Exact:
        if self.has_states:
            terms = zip(self.rows[i], self.rows[j], strict=True)
            return exact.add(*(exact.multiply(exact.conjugate(a), b) for a, b in terms))
        twice = exact.add(self.rows[i][j], exact.conjugate(self.rows[j][i]))
        return exact.multiply(exact.HALF, twice)

    def inner_products(self, rows: Sequence[int] | None = None) -> acb_mat:
        if rows is None and self.has_states and isinstance(self.rows, ScaledIntegers):
            self._require_room_for_entries()
            return self.rows.inner_products().balls()
        if rows is None:
            typed = self.typed_matrix()
            if self.has_states:
                return hermitian_product(typed, typed).conjugate()
            return hermitian_part(typed)
        if self.has_states:
            chosen = acb_mat([[entry.ball() for entry in self.rows[i]] for i in rows])
            return chosen.conjugate() * self.typed_matrix().transpose()
        return acb_mat([[self.inner_product(i, j).ball() for j in range(self.size)] for i in rows])

    def lengths_squared(self) -> list[arb]:
        if self.has_states:
            columns = self.typed_matrix().transpose()
            return self._kept("lengths", lambda: column_products(columns, columns))
        return super().lengths_squared()

    def frame(self) -> acb_mat:
        if self.has_states:
            scales = self.scales(self.lengths_squared())
            return scale_columns(self.typed_matrix().transpose(), scales)
        return super().frame()


def problem_near(G: acb_mat) -> Problem:
    """The problem whose Gram matrix is the middle of these balls, made Hermitian."""
    rows = hermitian_part(G.mid()).mid().tolist()
    exactly = (tuple(exact.Rational(z.real.fmpq(), z.imag.fmpq()) for z in row) for row in rows)
    return TypedProblem("gram", tuple(exactly))
