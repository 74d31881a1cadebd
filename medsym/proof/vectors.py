"""Exact vectors that span the states, for proofs that need exact kernels: docs/unambiguous.md."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import TypeVar

from flint import acb_mat, arb, ctx

from medsym.arithmetic import exact
from medsym.arithmetic.approx import approx_norm
from medsym.arithmetic.balls import adjoint, bits_for, columns_of, submatrix, working_precision
from medsym.caching import cached_property
from medsym.ensembles.mixed import DensityMatrices
from medsym.ensembles.problem import Problem, States
from medsym.ensembles.typed import TypedProblem
from medsym.proof.coordinates import Rank, prove_semidefinite
from medsym.proof.placement import typed_matrices
from medsym.proof.positivity import NotProvedError
from medsym.proof.rank import is_spanned_by

Result = TypeVar("Result")


class StateVectors:
    """Vector i is pure state i, and vector i·d + k is column k of density matrix i.

    `numbers` has those that count: of the states that can be sent, and in the basis of their
    matrix. Building one proves that the states exist, and that these vectors span each.
    """

    def __init__(self, states: States, ranks: Sequence[Rank]) -> None:
        if not isinstance(states, Problem | DensityMatrices):
            raise NotProvedError("no finite set of vectors spans a thermal state")
        self.states, self.ranks = states, tuple(ranks)
        typed = typed_matrices(states)
        if not len(typed) <= len(ranks) <= max(1, len(typed)):
            raise NotProvedError("the witness needs one rank for each matrix, and no other")
        for matrix, rank in zip(typed, ranks, strict=False):
            prove_semidefinite(matrix, rank)
        self.sent = sent_states(states)
        self.stride, self.numbers = 1, self.sent
        if isinstance(states, DensityMatrices):
            self.stride = states.dimension
            self.numbers = [i * self.stride + k for i in self.sent for k in ranks[i].basis]

    def owner(self, number: int) -> int:
        return number // self.stride

    def check_numbers(self, numbers: Sequence[int]) -> None:
        if not len(numbers) == len(self._counted.intersection(numbers)):
            raise NotProvedError("the witness names a vector twice, or one that does not count")

    @cached_property
    def _counted(self) -> set[int]:
        return set(self.numbers)

    def chosen(self, numbers: Sequence[int]) -> Problem:
        """These vectors as equally likely states, without the coordinates that none uses."""
        states = self.states
        if isinstance(states, DensityMatrices):
            places = ((states.matrices[self.owner(a)], a % self.stride) for a in numbers)
            rows = [[rho.inner_product(i, k) for i in range(rho.size)] for rho, k in places]
        elif isinstance(states, TypedProblem) and states.has_states:
            rows = [list(states.rows[i]) for i in numbers]
        else:
            return _Selection(states, numbers, self._marks)
        used = [column for column in zip(*rows, strict=True) if set(column) != {exact.ZERO}]
        return TypedProblem("states", tuple(zip(*used, strict=True)))

    @cached_property
    def _marks(self) -> dict[int, object]:
        """States that have the same mark are equal."""
        states = self.states
        assert isinstance(states, Problem)
        if not states.is_gram_by_construction:
            return {i: states.defining_row(i, self.sent) for i in self.sent}
        # The states of a family have length one, so an overlap of exactly one makes them equal.
        with working_precision(64):
            A = states.inner_products()
        return {i: next(j for j in self.sent if j == i or A[j, i] == 1) for i in self.sent}

    def prove_span(self, basis: Sequence[int], numbers: Sequence[int]) -> None:
        """Given that the basis is independent, and among the numbers, prove that it spans them."""
        if len(basis) < len(numbers) and not (
            basis and is_spanned_by(self.chosen(numbers), list(map(numbers.index, basis)))
        ):
            raise NotProvedError("a basis is not proved to span the vectors that it should")

    @cached_property
    def basis(self) -> tuple[int, ...]:
        """Of pure states. It spans them all if `coordinates` can be evaluated."""
        if not self.ranks:
            raise NotProvedError("the witness needs a basis of the states")
        self.check_numbers(basis := self.ranks[0].basis)
        if not typed_matrices(self.states):
            self.prove_span(basis, self.numbers)
        return basis

    def coordinates(self) -> acb_mat:
        """A column for each vector. Pure states are weighted, in the basis of Gram and Schmidt."""
        if isinstance(self.states, DensityMatrices):
            blocks = [rho.gram().tolist() for rho in self.states.matrices]
            return acb_mat([[z for rows in blocks for z in rows[i]] for i in range(self.stride)])
        if 2 * len(self.basis) < self.states.size:
            return triangular_factor(self.states.gram_rows(self.basis), self.basis)
        rows = submatrix(self.states.gram(), self.basis, range(self.states.size))
        return triangular_factor(rows, self.basis)

    def sharply(self, evaluate: Callable[[], Result], blur: Callable[[Result], arb]) -> Result:
        """Evaluate with so many more bits that the blur is below the working precision."""
        hint = bits_for(max(rank.digits for rank in self.ranks))
        extra, tolerance = min(hint, 1024), arb((1, -ctx.prec))
        while extra <= 8 * hint + 32 * (len(self.ranks[0].basis) + self.stride):
            with working_precision(ctx.prec + extra), suppress(NotProvedError):
                if blur(result := evaluate()) < tolerance:
                    return result
            extra = 2 * extra + 32
        raise NotProvedError("the vectors of a basis are not proved to be independent")


def sent_states(states: States) -> list[int]:
    """Those whose prior is not zero. Validation has made sure that a zero is written as one."""
    if isinstance(states, TypedProblem) and not states.takes_priors:
        rows = enumerate(states.rows)
        own = ((i, row if states.has_states else [row[i]]) for i, row in rows)
        return [i for i, entries in own if any(entry != exact.ZERO for entry in entries)]
    return states.possible_states()


def radius_of(A: acb_mat) -> arb:
    """About the norm of the radii. It only steers the precision."""
    return approx_norm(A - A.mid())


def triangular_factor(rows: acb_mat, pivots: Sequence[int]) -> acb_mat:
    """L⁻¹·rows, where LL† is the Hermitian matrix of those columns. This proves it positive."""
    R, lists = acb_mat(rows.nrows(), rows.ncols()), rows.tolist()
    for k, pivot in enumerate(pivots):
        known = adjoint(columns_of(R, [pivot])) * R
        row = acb_mat([lists[k]]) - known
        if not (square := row[0, pivot].real) > 0:
            raise NotProvedError("the vectors of a basis are not proved to be independent")
        done = set(pivots[:k])
        for j, entry in enumerate((row * square.rsqrt()).entries()):
            if j not in done:
                R[k, j] = square.sqrt() if j == pivot else entry
    return R


def orthonormalised(A: acb_mat) -> acb_mat:
    """Orthonormal columns with the same span. This proves those of A independent."""
    bras, (size, count) = adjoint(A), (A.nrows(), A.ncols())
    if count == 1:
        if not (square := (bras * A)[0, 0].real) > 0:
            raise NotProvedError("a vector is not proved to differ from zero")
        return A * square.rsqrt()
    joined = [a + b for a, b in zip((bras * A).tolist(), bras.tolist(), strict=True)]
    solved = triangular_factor(acb_mat(joined), range(count))
    return adjoint(columns_of(solved, range(count, count + size)))


class _Selection(Problem):
    """Some states of a family or of a typed matrix, which is known to be semidefinite."""

    kind = "selection"

    def __init__(self, whole: Problem, numbers: Sequence[int], marks: dict[int, object]) -> None:
        self.whole, self.numbers, self.size, self._marks = whole, numbers, len(numbers), marks

    def document(self) -> dict[str, object]:
        return self.whole.document()

    def inner_product(self, i: int, j: int) -> exact.Exact:
        return self.whole.inner_product(self.numbers[i], self.numbers[j])

    def inner_products(self, rows: Sequence[int] | None = None) -> acb_mat:
        if rows is None:
            return submatrix(self.whole.inner_products(), self.numbers, self.numbers)
        return columns_of(self.whole.inner_products([self.numbers[i] for i in rows]), self.numbers)

    def distinct_states(self) -> list[int]:
        return sorted({self._marks[number]: i for i, number in enumerate(self.numbers)}.values())
