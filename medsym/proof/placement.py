"""Any states, pure or mixed, as operators in the witness's space. Theorems: docs/bracket.md."""

from collections.abc import Sequence
from dataclasses import dataclass

from flint import acb_mat, arb, ctx

from medsym.arithmetic.balls import (
    adjoint,
    columns_of,
    hermitian_distance,
    hermitian_product,
    scale_columns,
    working_precision,
)
from medsym.ensembles.mixed import DensityMatrices, check_operator_size
from medsym.ensembles.problem import Problem, States
from medsym.ensembles.thermal import ThermalStates
from medsym.proof.coordinates import Rank, prove_semidefinite, root_distance
from medsym.proof.positivity import NotProvedError
from medsym.proof.witness import RationalRows, as_balls, height_bits


@dataclass(frozen=True)
class Placement:
    """How a witness puts the states into its space. Without `vectors`, that space is their own.

    `vectors` (rows) are offered as close to the weighted states, or to the parts of thermal states
    that the cut-off `terms` keeps. There is a rank for each typed matrix.
    """

    vectors: RationalRows | None = None
    terms: int | None = None
    ranks: tuple[Rank, ...] = ()


class PlacedStates:
    """Operators σᵢ ⪰ 0. Building one proves that the states exist, and Theorem 15:

    in some space that holds both, Σ‖pᵢρᵢ − σᵢ‖₁ ≤ `allowance`.
    """

    def __init__(self, states: States, placement: Placement) -> None:
        self.size, self.priors = states.size, states.priors()
        self.allowance = self.distance = self.tail = arb(0)
        # Either the σᵢ, or a matrix with equally many columns for each, which are its factor.
        self._operators: list[acb_mat] = []
        self.columns: acb_mat | None = None
        if isinstance(states, ThermalStates) != (placement.terms is not None):
            raise NotProvedError("thermal states need a cut-off, and no others take one")
        typed = typed_matrices(states)
        if len(placement.ranks) != len(typed):
            raise NotProvedError("the witness needs one rank for each typed matrix, and no other")
        for matrix, rank in zip(typed, placement.ranks, strict=True):
            prove_semidefinite(matrix, rank)
        if placement.vectors is not None:
            self._place_near(states, placement.vectors, placement.terms or 0)
        elif isinstance(states, DensityMatrices):
            self._operators = states.operators()
        elif isinstance(states, Problem) and states.dimension:
            self.columns = states.frame()
        else:
            raise NotProvedError("these states have no coordinates, so the witness needs vectors")
        self.dimension = (self._operators[0] if self.columns is None else self.columns).nrows()
        check_operator_size(self.size, self.dimension)

    def _place_near(self, states: States, vectors: RationalRows, terms: int) -> None:
        if not isinstance(states, ThermalStates | Problem):
            raise NotProvedError("density matrices have coordinates, and take no vectors")
        # G may take minutes, so a short witness must fail first.
        count = states.vector_count(terms) if isinstance(states, ThermalStates) else states.size
        if len(vectors) != count:
            raise NotProvedError(f"the witness does not have {count} vectors")
        check_operator_size(self.size, len(vectors[0]))
        # The root below halves the digits, so the vectors have twice as many as the rest.
        with working_precision(max(ctx.prec, height_bits(vectors) + 32)):
            if isinstance(states, ThermalStates):
                G, self.tail = states.gram(terms), states.tail(terms).abs_upper()
            else:
                G = states.gram()
            self.columns = as_balls(vectors).transpose()
            bras = adjoint(self.columns)
            self.distance = root_distance(hermitian_distance(G, bras, bras), count)
        self.allowance = (self.distance * (2 + self.distance) + self.tail).upper()

    def factor(self, i: int) -> acb_mat | None:
        """An A with σᵢ = AA†, if one is at hand."""
        if self.columns is None:
            return None
        rank = self.columns.ncols() // self.size
        return columns_of(self.columns, range(i * rank, (i + 1) * rank))

    def operator(self, i: int) -> acb_mat:
        A = self.factor(i)
        return self._operators[i] if A is None else hermitian_product(A, A)

    def mixture(self, weights: Sequence[arb]) -> acb_mat:
        """Σ cᵢσᵢ, for real c."""
        used = [i for i, weight in enumerate(weights) if not weight.is_zero()]
        if self.columns is None or len(used) < 2:
            zero = acb_mat(self.dimension, self.dimension)
            return sum((self.operator(i) * weights[i] for i in used), zero)
        rank = self.columns.ncols() // self.size
        scaled = scale_columns(self.columns, [weight for weight in weights for _ in range(rank)])
        return hermitian_product(scaled, self.columns)


def typed_matrices(states: States) -> Sequence[Problem]:
    """Those that have to be proved positive semidefinite."""
    if isinstance(states, DensityMatrices):
        return states.matrices
    return [states] if isinstance(states, Problem) and not states.is_gram_by_construction else []
