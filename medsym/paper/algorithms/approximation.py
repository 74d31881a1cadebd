"""What the paper's algorithms arrive at, before any proof."""

from __future__ import annotations

import mpmath
from flint import acb_mat, arb, ctx

from medsym.arithmetic.approx import approx_cholesky
from medsym.arithmetic.balls import (
    norm_bound,
    real_diagonal,
    scale_both_sides,
    scale_columns,
    total,
    working_precision,
)
from medsym.arithmetic.mp import to_grid, to_real
from medsym.caching import cached_property
from medsym.paper.equations.layout import variables_of
from medsym.results import pickling
from medsym.search.history import Stage
from medsym.search.interior.optimum import Start

# A root with X > 0 counts as the optimum if its overlaps are within this of the true ones.
_OVERLAP_TOLERANCE = 1e-3

pickling.register()


class Approximation:
    """An approximate root of X² = DGD, in mpmath numbers. Nothing about it is proved.

    It has `success_probability`, the paper's error estimate ‖X² − DGD‖_F as `residual`, and a
    `history` as a Solution does. Signs are chosen so that d ≥ 0. A stage's ‖f‖ is a little below
    `residual`, since it counts each pair of off-diagonal entries once.
    """

    def __init__(
        self,
        G: acb_mat,
        X: acb_mat,
        d: list[arb],
        history: tuple[Stage, ...] = (),
        converged: bool = True,
    ) -> None:
        # Changing the sign of a dᵢ, with its row and column of X, gives an equivalent root.
        signs = [arb(-1 if root < 0 else 1) for root in d]
        X, d = scale_both_sides(X, signs), [abs(root).mid() for root in d]
        self._G, self._X, self._d, self._bits = G, X, d, ctx.prec
        self._converged = converged
        self.history = history
        self.success_probability = to_real(total([root * root for root in d]))
        self.residual = to_real(norm_bound((X * X - scale_both_sides(G, d)).mid()))

    @property
    def X(self) -> mpmath.matrix:
        return mpmath.matrix(to_grid(self._X))

    @property
    def d(self) -> mpmath.matrix:
        return mpmath.matrix([to_real(root) for root in self._d])

    @property
    def x(self) -> mpmath.matrix:
        """The paper's real variables: dᵢ, with Re Xᵢⱼ above the diagonal and Im Xᵢⱼ below it."""
        return mpmath.matrix([list(map(to_real, row)) for row in variables_of(self._X, self._d)])

    @cached_property
    def outcome(self) -> str:
        """It is "optimum", "wrong root" (X is not positive definite) or "not converged".

        The first means only that X > 0 and that X gives the overlaps to 10⁻³, in floating point.
        """
        if not self._converged or any(root.is_zero() for root in self._d):
            return "not converged"
        with working_precision(self._bits):
            C, w = self._pair()
            if approx_cholesky(C) is None:
                return "wrong root" if self.residual < 1e-8 else "not converged"
            R = self._G - scale_columns(C, w) * C
            miss = norm_bound(scale_both_sides(R, [p.rsqrt() for p in real_diagonal(self._G)]))
        return "optimum" if miss < _OVERLAP_TOLERANCE else "not converged"

    def _pair(self) -> tuple[acb_mat, list[arb]]:
        """C and w."""
        with working_precision(self._bits):
            C = scale_both_sides(self._X, [1 / root for root in self._d]).mid()
            return C, [(root * root).mid() for root in self._d]

    def __repr__(self) -> str:
        return (
            f"<{type(self).__name__}, not proved: P_s = {mpmath.nstr(self.success_probability, 15)}"
            f", residual {mpmath.nstr(self.residual, 2)}, {self.outcome}>"
        )


def start_of(found: Approximation) -> Start:
    """For the refinement to carry on from."""
    return Start(*found._pair(), found._bits, found.history)  # noqa: SLF001
