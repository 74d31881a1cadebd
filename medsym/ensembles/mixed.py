"""States that are given as density matrices."""

from collections.abc import Sequence
from itertools import combinations, product

from flint import acb_mat

from medsym import limits
from medsym.arithmetic import exact
from medsym.arithmetic.balls import working_precision
from medsym.arithmetic.zero_test import is_zero
from medsym.caching import cached_property
from medsym.ensembles.entries import read_list, read_rows
from medsym.ensembles.problem import States
from medsym.ensembles.typed import TypedProblem
from medsym.ensembles.validation import validate
from medsym.errors import InputError, located


class DensityMatrices(States):
    """Each is held as a typed Gram matrix is: scaled to trace one, and yet to be proved ⪰ 0."""

    kind = "density_matrices"
    dimension: int

    def __init__(self, matrices: Sequence[TypedProblem]) -> None:
        self.matrices, self.size, self.dimension = matrices, len(matrices), matrices[0].size

    def document(self) -> dict[str, object]:
        return {self.kind: [matrix.document()["gram"] for matrix in self.matrices]}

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


def read_density_matrices(values: object) -> DensityMatrices:
    listed = read_list(values, "density_matrices")
    limits.check_state_count(len(listed))
    dimension = len(read_list(listed[0], "density_matrices, state 1"))
    with located("density_matrices"):
        check_operator_size(len(listed), dimension)
    matrices = []
    for i, matrix in enumerate(listed, 1):
        place = f"density_matrices, state {i}"
        rows = read_rows(matrix, place)
        if not len(rows) == len(rows[0]) == dimension:
            raise InputError(
                f"{place}: the matrix is {len(rows)} by {len(rows[0])}. Give each state as a "
                f"square matrix of the same size, {dimension} by {dimension}."
            )
        matrices.append(TypedProblem("gram", rows))
        with located(place):
            validate(matrices[-1])
    return DensityMatrices(matrices)
