"""The optimum in a frame: Y = Z⁻¹ has Y·L†WL·Y = I on each block, and c = diag(LYL†) = 1."""

from collections.abc import Sequence
from typing import Protocol

from flint import acb_mat, arb

from medsym.arithmetic.balls import (
    adjoint,
    column_products,
    hermitian_product,
    identity,
    scale_columns,
)
from medsym.search.refinement import Parts, real_entries
from medsym.search.span.frame import Frame


class Point(Protocol):
    """Z at some weights, in some arithmetic. Once it is factorised, it is a Corrector too."""

    bits: int  # how many of c, and of H, are right
    gain_bits: int
    wants_pivoting: bool
    c: list[arb]
    # How many dimensions of the span each class holds up.
    leverage: list[float]

    def Y(self) -> Parts: ...

    def factorise(self, springs: list[arb]) -> None:
        """Prepare to solve with H + W·diag(springs), where W has the weight of each class."""

    def solve(self, miss: list[arb]) -> list[arb]:
        """The relative changes s of the weights, with that matrix times s equal to W·miss."""

    def change(self, residual: Parts) -> Parts: ...


def root_residual(frame: Frame, Y: Parts, w: Sequence[arb]) -> tuple[Parts, list[arb]]:
    """I − Y·L†WL·Y for each block, and c."""
    residuals, products = [], []
    for block, inverse in zip(frame.blocks, Y, strict=True):
        kets = (adjoint(block.L) * 1).mid()  # the factor has far more bits than early rounds need
        T = (inverse * kets).mid()
        weighted = scale_columns(T, [w[owner] for owner in block.owners]).mid()
        residuals.append(identity(T.nrows()) - hermitian_product(weighted, T))
        products.append(column_products(kets, T))
    return residuals, frame.class_means(products)


def optimum_residual(frame: Frame, barrier: Sequence[arb], x: Parts) -> Parts:
    """For x = [*Y, w]. With a barrier, the equations for the weights are c + barrier/w = 1."""
    w = real_entries(x[-1])
    residuals, c = root_residual(frame, x[:-1], w)
    return [*residuals, acb_mat([[a + b / v - 1 for a, b, v in zip(c, barrier, w, strict=True)]])]
