"""Refinement where a faultless POVM only just exists, so that the usual equations are singular.

The ceiling is then the optimal dual, with the slacks Tⱼ, and only the POVM is to be found. Near it,
Z − ceiling points along the one direction X that would rule the POVM out. The equations
(Tⱼ + PⱼXPⱼ)Mⱼ = 0, with Pⱼ the projector on the kernel of Tⱼ, are regular but for the size of X.
"""

import numpy as np
from flint import acb_mat, arb

from medsym.arithmetic.approx import Matrices, to_floats
from medsym.arithmetic.balls import hermitian_product, identity, norm_bound
from medsym.search.operators.equations import Complementarity, Programme, start_at
from medsym.search.operators.interior_point import Point
from medsym.search.operators.support import approx_support


def is_at_ceiling(problem: Programme, near: Point) -> bool:
    if problem.ceiling is None:
        return False
    Z, t = problem.ceiling
    excess = float(Z.trace().real) - np.trace(near.Z).real
    if problem.sides is not None:
        excess -= problem.sides.c @ (t - near.t)
    return bool(excess < 10 * near.gap)


class AtThreshold(Complementarity):
    def __init__(self, problem: Programme, near: Point, bits: int) -> None:
        super().__init__(problem, *start_at(near))
        Z, t = problem.ceiling or (self.Z, [])
        self._ceiling = Z, list(map(arb, t))
        self._T = {j: problem.slack(j, Z, np.array(self._ceiling[1], object)) for j in self.M}
        self._P = {j: _kernel_projector(T, bits) for j, T in self._T.items()}

    def _S(self, j: int) -> acb_mat:
        return self._T[j] + self._P[j] * (super()._S(j) * self._P[j]).mid()

    def _float_S(self) -> Matrices:
        return np.array([to_floats(self._S(j)) for j in self.M])

    def dual(self) -> tuple[acb_mat, list[arb]]:
        return self._ceiling

    def is_optimal(self, tolerance: arb) -> bool:
        """The ceiling is above every operator, so it is enough that each Mⱼ is in its kernel."""
        return self.residual_size() < tolerance


def _kernel_projector(T: acb_mat, bits: int) -> acb_mat:
    unit = identity(T.nrows())
    if norm_bound(T) < arb((1, -bits)):
        return unit
    U = approx_support([T.mid()], bits)
    return unit * 0 if U is None else (unit - hermitian_product(U, U)).mid()
