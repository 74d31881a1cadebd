"""Hold the most of Σ tr(RⱼEⱼ) over all POVMs between a POVM and a Z, for any Hermitian Rⱼ.

No small eigenvalue or weight enters the width. Theorems: docs/bracket.md.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import Protocol

from flint import acb_mat, arb, ctx

from medsym.arithmetic.approx import approx_cholesky
from medsym.arithmetic.balls import (
    adjoint,
    column_products,
    columns_of,
    hermitian_distance,
    hermitian_product,
    identity,
    norm_bound,
    real_diagonal,
    scale_both_sides,
    scale_rows,
    total,
)
from medsym.proof.positivity import NotPositiveError, NotProvedError, least_eigenvalue_bound, solved
from medsym.proof.witness import RationalRows, as_balls, check_hermitian


@dataclass(frozen=True)
class BracketWitness:
    """The diagonal blocks of Z, and vectors m (rows). Eⱼ is the sum of mm† over those of outcome j.

    The outcome of the first row also takes what all leave of the identity. There is one block,
    unless a symmetry splits the space.
    """

    Z: tuple[RationalRows, ...]
    M: RationalRows
    outcomes: tuple[int, ...]


class Operators(Protocol):
    """R₁ … R_m, in an orthonormal basis."""

    count: int
    dimension: int

    def gains(self, M: acb_mat, outcomes: Sequence[int], unused: Sequence[acb_mat]) -> list[arb]:
        """Terms that sum to Σ tr(RⱼEⱼ) or less, given that the blocks `unused` are positive."""

    def prove_below(self, Z: Sequence[acb_mat]) -> None:
        """Raise NotProvedError unless Z ⪰ Rⱼ for every j."""


def bracket(operators: Operators, witness: BracketWitness, in_orbits: bool = False) -> arb:
    """A ball around both the optimum and what the witness's POVM achieves."""
    gains, ceiling = gains_and_ceiling(operators, witness, in_orbits)
    return total(gains).union(ceiling)


def gains_and_ceiling(
    operators: Operators, witness: BracketWitness, in_orbits: bool = False
) -> tuple[list[arb], arb]:
    """Theorem 12: what the witness's POVM gains, and tr Z, which no POVM's gains exceed in sum.

    With `in_orbits`, the problem has every UᵏRⱼU⁻ᵏ as an operator, for a unitary U of finite order
    whose eigenspaces are the blocks of Z. Only that makes it enough to check M block by block.
    """
    check_form(operators.count, operators.dimension, witness)
    if len(witness.Z) > 1 and not in_orbits:
        raise NotProvedError("Z has several blocks, but the problem has no symmetry")
    M, Z = as_balls(witness.M), [as_balls(block) for block in witness.Z]
    unused = []
    for span in spans(Z):
        part = columns_of(M, span).transpose()
        unused.append(identity(len(span)) - hermitian_product(part, part))
        least_eigenvalue_bound(unused[-1], "what the measurement leaves of the identity")
    operators.prove_below(Z)
    ceiling = total([block.trace().real for block in Z])
    return operators.gains(M, witness.outcomes, unused), ceiling


def check_form(count: int, dimension: int, witness: BracketWitness) -> None:
    for block in witness.Z:
        check_hermitian(block, len(block), "Z")
    if {sum(map(len, witness.Z)), *map(len, witness.M)} != {dimension}:
        raise NotProvedError(f"Z or M does not have the dimension {dimension}")
    is_named = all(0 <= j < count for j in witness.outcomes)
    if not 0 < len(witness.outcomes) == len(witness.M) or not is_named:
        raise NotProvedError(f"each row of M needs one of the {count} outcomes")


def spans(blocks: Sequence[acb_mat]) -> list[range]:
    """The indices that each diagonal block takes."""
    ends = accumulate((block.nrows() for block in blocks), initial=0)
    return [range(*pair) for pair in pairwise(ends)]


class HermitianOperators:
    """Any Rⱼ = yⱼFⱼ. Each ball stands for the Hermitian matrices in it.

    Its gains are the tr(FⱼEⱼ), one for each outcome. They leave out the scales y, if there are any.
    """

    def __init__(self, F: Sequence[acb_mat], scales: Sequence[arb] | None = None) -> None:
        self.F, self.count, self.dimension = F, len(F), F[0].nrows()
        self._scales = scales

    def gains(self, M: acb_mat, outcomes: Sequence[int], unused: Sequence[acb_mat]) -> list[arb]:
        gains, columns = [arb(0)] * self.count, M.transpose()
        gains[outcomes[0]] = total(column_products(self.F[outcomes[0]], _whole(unused)))
        for j, F in enumerate(self.F):
            if own := [k for k, outcome in enumerate(outcomes) if outcome == j]:
                vectors = columns_of(columns, own)
                gains[j] += total(column_products(vectors, F * vectors))
        return gains

    def prove_below(self, Z: Sequence[acb_mat]) -> None:
        whole = _whole(Z)
        for j, F in enumerate(self.F):
            R = F if self._scales is None else F * self._scales[j]
            prove_positive(whole - R, f"Z minus operator {j + 1}")


class RankOneOperators:
    """Rⱼ = φⱼφⱼ† for the rows φⱼ. One factorisation of Z serves them all."""

    def __init__(self, vectors: acb_mat) -> None:
        self.Phi, self.count, self.dimension = vectors, vectors.nrows(), vectors.ncols()

    def gains(self, M: acb_mat, outcomes: Sequence[int], unused: Sequence[acb_mat]) -> list[arb]:
        # What is unused can only add to the gain.
        Phi, ones = self.Phi.conjugate().tolist(), acb_mat(self.dimension, 1, [1] * self.dimension)
        rows = zip(outcomes, M.tolist(), strict=True)
        terms = acb_mat([[a * b for a, b in zip(Phi[j], m, strict=True)] for j, m in rows])
        return [(adjoint(terms * ones) * (terms * ones))[0, 0].real]

    def prove_below(self, Z: Sequence[acb_mat]) -> None:
        """For Z > 0, Z ⪰ φφ† just when φ†Z⁻¹φ ≤ 1."""
        c = [arb(0)] * self.count
        for block, span in zip(Z, spans(Z), strict=True):
            unit, scales = with_unit_diagonal(block, "Z")
            Phi = scale_rows(columns_of(self.Phi, span).transpose(), scales)
            c = [a + b for a, b in zip(c, column_products(Phi, solved(unit, Phi)), strict=True)]
        if not all(entry <= 1 for entry in c):
            raise NotProvedError("Z is not proved to lie above every state")


def prove_positive(A: acb_mat, name: str) -> None:
    """For an A that is nearly singular. It takes one factorisation, as no sharp bound is wanted."""
    size, rounding = A.nrows(), norm_bound(A) * arb((1, 4 - ctx.prec))
    shift = (2 * norm_bound(A - A.mid()) + size * rounding).upper()
    lowered = A - identity(size) * shift
    # LL† ⪰ 0 for any L at all, so a poor guess can only make this fail.
    L = approx_cholesky(lowered) if shift.is_finite() else None
    if L is None or not hermitian_distance(lowered, L, L) < shift:
        raise NotPositiveError(f"{name} is not proved to be positive definite")


def with_unit_diagonal(A: acb_mat, name: str) -> tuple[acb_mat, list[arb]]:
    """Prove A > 0, and give SAS with the diagonal S. A graded A is then well conditioned."""
    if not all(entry > 0 for entry in real_diagonal(A)):
        raise NotProvedError(f"the diagonal of {name} is not positive")
    scales = [entry.rsqrt().mid() for entry in real_diagonal(A)]
    unit = scale_both_sides(A, scales)
    least_eigenvalue_bound(unit, name)
    return unit, scales


def _whole(blocks: Sequence[acb_mat]) -> acb_mat:
    if len(blocks) == 1:
        return blocks[0]
    size = sum(block.nrows() for block in blocks)
    whole = acb_mat(size, size)
    for block, span in zip(blocks, spans(blocks), strict=True):
        for i, row in zip(span, block.tolist(), strict=True):
            for j, entry in zip(span, row, strict=True):
                whole[i, j] = entry
    return whole
