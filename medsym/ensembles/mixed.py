"""States that are given as density matrices."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import combinations, product

import numpy as np
from flint import acb_mat, arb, fmpq

from medsym import limits
from medsym.arithmetic import exact
from medsym.arithmetic.balls import real_diagonal, submatrix, working_precision
from medsym.arithmetic.grammar import Allowance
from medsym.arithmetic.integer_matrices import (
    approx_shape,
    columns_span,
    independent_rows,
    over_one_denominator,
)
from medsym.arithmetic.integers import ScaledIntegers
from medsym.arithmetic.zero_test import is_zero
from medsym.caching import cached_property
from medsym.ensembles.density_validation import validate_density_matrix
from medsym.ensembles.entries import read_list, read_rows, read_states
from medsym.ensembles.problem import States
from medsym.ensembles.typed import TypedProblem
from medsym.errors import InputError, located

Matrix = Sequence[Sequence[exact.Exact]]


class DensityMatrix(TypedProblem):
    """Held as a typed Gram matrix is: scaled to trace one, and yet to be proved ⪰ 0."""

    def __init__(self, rows: Matrix) -> None:
        super().__init__("density_matrices", rows)
        # Then no step needs a Python object for each entry.
        self._is_whole = isinstance(rows, ScaledIntegers) and rows.is_hermitian()
        self._rank_bound = self.size

    def trace(self) -> exact.Exact:
        """As typed."""
        if isinstance(A := self.rows, ScaledIntegers):
            return exact.Rational(fmpq(sum(A.real[i, i] for i in range(self.size)), A.denominator))
        return exact.real_part(exact.add(*(row[i] for i, row in enumerate(self.rows))))

    def inner_product(self, i: int, j: int) -> exact.Exact:
        return self.rows[i][j] if self._is_whole else super().inner_product(i, j)

    def inner_products(self, rows: Sequence[int] | None = None) -> acb_mat:
        return (
            self.typed_matrix() if self._is_whole and rows is None else super().inner_products(rows)
        )

    def lengths_squared(self) -> list[arb]:
        return real_diagonal(self.typed_matrix())

    def gram_rows(self, rows: Sequence[int]) -> acb_mat:
        G, everyone = self.gram(), range(self.size)
        return G if list(rows) == list(everyone) else submatrix(G, rows, everyone)

    def is_quickly_of_rank(self, most: int) -> bool:
        """True proves that the rank is at most that. False proves nothing."""
        if most < self._rank_bound and self._is_whole and isinstance(self.rows, ScaledIntegers):
            # A repaired matrix has short coefficients in just these columns.
            V = np.linalg.eigh(approx_shape(self.rows)[0]).eigenvectors[:, self.size - most :]
            with suppress(ZeroDivisionError):
                if most and columns_span(self.rows, independent_rows(V)):
                    self._rank_bound = most
        return self._rank_bound <= most


class DensityMatrices(States):
    kind = "density_matrices"
    dimension: int

    def __init__(self, matrices: Sequence[DensityMatrix]) -> None:
        self.matrices, self.size, self.dimension = matrices, len(matrices), matrices[0].size

    def document(self) -> dict[str, object]:
        return {self.kind: [matrix.document()[self.kind] for matrix in self.matrices]}

    def forget_balls(self) -> None:
        for matrix in self.matrices:
            matrix.forget_balls()

    def operators(self) -> list[acb_mat]:
        """Each pᵢρᵢ."""
        return [rho.gram() * p for rho, p in zip(self.matrices, self.priors(), strict=True)]

    @cached_property
    def is_orthogonal(self) -> bool:
        """True proves that tr(ρᵢρⱼ) = 0 for all states that can be sent. False proves nothing."""
        pairs = list(combinations([self.matrices[i] for i in self.possible_states()], 2))
        with working_precision(64):
            if not all((a.gram() * b.gram()).trace().contains(0) for a, b in pairs):
                return False
        return all(is_zero(_trace_of_product(a, b)) for a, b in pairs)


def _trace_of_product(a: TypedProblem, b: TypedProblem) -> exact.Exact:
    places = product(range(a.size), repeat=2)
    return exact.add(
        *(exact.multiply(a.inner_product(i, j), b.inner_product(j, i)) for i, j in places)
    )


def check_operator_size(count: int, dimension: int) -> None:
    if dimension > limits.MAX_OPERATOR_DIMENSION:
        raise InputError(
            f"dimension {dimension:,} is past the limit of {limits.MAX_OPERATOR_DIMENSION:,} for "
            "operators. Give the states on the subspace that they span."
        )
    if count * dimension**2 > limits.MAX_OPERATOR_ENTRIES:
        raise InputError(
            f"{count:,} operators in dimension {dimension:,} are past the limit of "
            f"{limits.MAX_OPERATOR_ENTRIES:,} entries in all. Give fewer."
        )


def check_shapes(shapes: Sequence[tuple[int, int]], place: str) -> None:
    """The rows and columns of each state, which are known before any entry is read."""
    limits.check_state_count(len(shapes))
    dimension = shapes[0][0]
    for i, (height, width) in enumerate(shapes, 1):
        if height != width:
            raise InputError(
                f"{place}, state {i}: the matrix is {height:,} by {width:,}. A density matrix is "
                "square. Check its rows."
            )
        if height != dimension:
            raise InputError(
                f"{place}, state {i}: its dimension is {height:,}, but that of state 1 is "
                f"{dimension:,}. Give every state the same size."
            )
    with located(place):
        check_operator_size(len(shapes), dimension)


def read_matrix(values: object, place: str, allowance: Allowance) -> Matrix:
    """Over one denominator, if its entries allow."""
    if isinstance(values, ScaledIntegers):
        return values
    is_array = hasattr(values, "dtype")
    rows = read_states(values, place) if is_array else read_rows(values, place, True, allowance)
    return rows if isinstance(rows, ScaledIntegers) else over_one_denominator(rows) or rows


def read_density_matrices(values: object) -> DensityMatrices:
    listed = read_list(values, "density_matrices")
    places = [f"density_matrices, state {i}" for i in range(1, len(listed) + 1)]
    check_shapes(list(map(_shape, listed, places)), "density_matrices")
    matrices, allowance = [], Allowance()
    for matrix, place in zip(listed, places, strict=True):
        matrices.append(DensityMatrix(read_matrix(matrix, place, allowance)))
        validate_density_matrix(matrices[-1], place)
    return DensityMatrices(matrices)


def _shape(matrix: object, place: str) -> tuple[int, int]:
    rows = read_list(matrix, place)
    return len(rows), len(read_list(rows[0], f"{place}, row 1"))
