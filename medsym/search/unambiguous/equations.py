"""Newton's method for SN = 0 and XL = 0, with Z = NN† and T = LL†."""

import numpy as np
from flint import acb_mat, arb, ctx

from medsym.arithmetic.approx import Matrices, approx_norm, from_floats, to_floats
from medsym.arithmetic.balls import adjoint, identity, real_diagonal, total, working_precision
from medsym.search.cholesky import pivoted_cholesky
from medsym.search.operators.stacks import adjoints, stacked
from medsym.search.unambiguous.program import Point, Program

# In floats a high floor distorts small eigenvalues, and a low one magnifies rounding. A round that
# shrinks the residual by less than _BRISK moves on to the next.
_FLOORS, _BRISK = (1e-8, 3e-10, 1e-11), 2**12
# A correction larger than this outdates a factorisation in floats.
_FAR = 1e-9


class Complementarity:
    """The equations for `refine`, with corrections in the arithmetic of the program.

    With a floor under the eigenvalues of S and X, ΔN and ΔL can be eliminated. That leaves the
    system of the interior-point method, which is regular even if the optimum is not unique.
    """

    guard_bits = 48

    def __init__(self, U: acb_mat, C: acb_mat, program: Program, near: Point, bits: int) -> None:
        self.U, self.C, self._bras, self._program = U, C, adjoint(U), program
        self._in_floats = near.primal.dtype != object
        self.gain_bits = 48 if self._in_floats else bits
        self.X = self._lifted(near.primal[1])
        # What vanishes at the optimum falls at least like the root of the gap.
        cut = arb(near.gap).sqrt()
        self.factors = [factor_above(self._lifted(A), cut) for A in near.dual]
        self._moved, self._floors, self._corrected = np.inf, list(_FLOORS), arb.pos_inf()

    def _lifted(self, A: Matrices) -> acb_mat:
        return from_floats(A) if self._in_floats else acb_mat(A.tolist())

    def _lowered(self, A: acb_mat) -> Matrices:
        if not self._in_floats:
            return stacked([A])
        return to_floats(A)[None].astype(self._program.U.dtype)

    def residual_size(self) -> arb:
        N, L = self.factors
        P = self._bras * N
        whole = P * adjoint(P) - L * adjoint(L) - self.C
        self._missing = acb_mat(whole.nrows(), whole.ncols())
        for place in self._program.places:
            self._missing[place] = whole[place]
        self._slack = [N - self.U * (self.X * P), self.X * L]
        self._size = total([approx_norm(A.mid()) for A in (self._missing, *self._slack)]).mid()
        return self._size

    def correct(self) -> None:
        is_slow = self._moved <= _FAR and self._size * _BRISK > self._corrected
        if is_slow and len(self._floors) > 1:
            self._moved, self._floors = np.inf, self._floors[1:]
        self._corrected = self._size
        with working_precision(ctx.prec * (1 if self._in_floats else 2)):
            if self._moved > _FAR or not self._in_floats:
                self._factorise()
            program, product = self._program, self._program.arithmetic.product
            missing, *slack = (self._lowered(A / self._size) for A in (self._missing, *self._slack))
            pushed = [product(W[None], F) for W, F in zip(self._W, slack, strict=True)]
            pulls = np.concatenate(list(map(product, pushed, map(adjoints, self._near))))
            dX = self._solve(program.gathered(pulls) - missing[0] / 2)
            for k, turn in enumerate(product(self._W, program.spread(dX))):
                change = (pushed[k] + product(turn[None], self._near[k]))[0]
                self.factors[k] = (self.factors[k] - self._lifted(change) * self._size).mid()
                if self._in_floats:
                    self._moved += float(self._size) * np.abs(change).max()
            self.X = (self.X + self._lifted(dX) * self._size).mid()

    def _factorise(self) -> None:
        arithmetic, unit = self._program.arithmetic, identity(self.X.nrows())
        # This floor falls with the residual, so that the convergence is superlinear.
        floor = arb(self._floors[0]) if self._in_floats else self._size ** arb(0.75)
        primal = self._program.primal(self._lowered(self.X)[0]) + self._lowered(unit * floor)
        whiteners = arithmetic.whitener(primal)
        self._W = arithmetic.product(adjoints(whiteners), whiteners)
        self._near = list(map(self._lowered, self.factors))
        dual = np.concatenate([arithmetic.product(A, adjoints(A)) for A in self._near])
        self._solve, self._moved = self._program.solver(dual, self._W), 0.0


def factor_above(A: acb_mat, floor: arb) -> acb_mat:
    """An F with FF† ≈ A, but for what is below the floor. It has one column at least."""
    size = A.nrows()
    F = pivoted_cholesky(A.tolist().__getitem__, real_diagonal(A), [0] * size, size, floor).L
    return F if F.ncols() else acb_mat(size, 1)
