"""The POVM that exact shares describe, as a witness for the bracket."""

from dataclasses import dataclass

from flint import acb, acb_mat, arb, ctx

from medsym.arithmetic.approx import approx_log2
from medsym.arithmetic.balls import (
    adjoint,
    columns_of,
    identity,
    largest,
    norm_bound,
    real_diagonal,
    submatrix,
    working_precision,
)
from medsym.proof.bracket import BracketWitness
from medsym.proof.tasks.bayes import Bayes
from medsym.proof.tasks.task import OperatorWitness, Task
from medsym.proof.tasks.zero import Shares
from medsym.proof.vectors import StateVectors
from medsym.proof.witness import as_balls
from medsym.search.cholesky import Factor, pivoted_cholesky
from medsym.search.placing import Placer
from medsym.search.rounding import rounded_hermitian, rounded_rows
from medsym.search.task_routes import Offer


@dataclass(frozen=True)
class SharesRoute:
    """It needs no search, which at a threshold would be slow."""

    placer: Placer
    task: Task
    vectors: StateVectors
    shares: Shares

    def approx_loss_bits(self) -> float:
        return 0

    def candidate(self, bits: int) -> Offer:
        placement, placed = self.placer.at(bits)
        with working_precision(2 * bits + 128):
            columns = self.vectors.coordinates() if placed.columns is None else placed.columns
            rows, outcomes = self._rows(columns_of(columns, self.shares.support).mid())
            dearest = [arb(1)] * placed.size
            if isinstance(self.task, Bayes):
                dearest = [largest([cost.ball().real for cost in row]) for row in self.task.costs]
            # No outcome gains more than this, and those that cost nothing gain all of it.
            Z, size = placed.mixture(dearest), placed.dimension
            scale_bits = round(approx_log2(norm_bound(Z).max(arb(1))))
            margin = arb((1, -(margin_bits := bits + size.bit_length() + 4)))
            entry_bits = margin_bits + max(size, len(outcomes)).bit_length() + 2
            bracket = BracketWitness(
                (rounded_hermitian(Z + identity(size) * margin * 2**scale_bits, entry_bits),),
                rounded_rows(rows * (1 - margin), entry_bits),
                outcomes,
            )
        return Offer(OperatorWitness(placement, bracket), placed)

    def _rows(self, V: acb_mat) -> tuple[acb_mat, tuple[int, ...]]:
        """Mⱼ lies in the span of V, and V†Mⱼ is a factor of what outcome j holds."""
        A = adjoint(V) * V
        basis = _factor(A).pivots
        corner, bras = submatrix(A, basis, basis).mid(), adjoint(columns_of(V, basis))
        duals, rows, outcomes = adjoint(corner.solve(bras, algorithm="approx")), [], list[int]()
        for share in self.shares.shares:
            entries = map(acb.__mul__, as_balls(share.C).entries(), A.entries())
            held = submatrix(acb_mat(A.nrows(), A.ncols(), list(entries)), basis, basis)
            own = (duals * _factor(held).L).transpose().tolist()
            rows += own
            outcomes += [share.outcome] * len(own)
        return acb_mat(rows), tuple(outcomes)


def _factor(A: acb_mat) -> Factor:
    """Placed states are right to more than half the working precision."""
    size, floor = A.nrows(), arb((1, -ctx.prec // 2))
    return pivoted_cholesky(A.tolist().__getitem__, real_diagonal(A), [0] * size, size, floor)
