"""Refine the optimum of dependent states with float64 corrections, given who is guessed."""

import math

import numpy as np
from flint import acb_mat, arb

from medsym.arithmetic.approx import approx_log2, from_floats, in_units, to_scaled_floats
from medsym.arithmetic.balls import (
    adjoint,
    column_products,
    digits_for,
    hermitian_part,
    identity,
    norm_bound,
    scale_rows,
)
from medsym.progress import announce
from medsym.search.span.central_path import FloatPoint
from medsym.search.weights.spectrum import dagger

# Eigenvalues of H below this count as zero: they belong to weights that are not unique.
_NULL = 1e-11
_LEAST_GAIN_BITS = 6


class SpanRefinement:
    """Solves Y·L†WL·Y = I with diag(LYL†) = 1, where G = LL†. Y is Z⁻¹."""

    def __init__(self, start: FloatPoint) -> None:
        self.spectrum, self.V = start.spectrum, start.V
        self.Y = from_floats((self.V / self.spectrum.g) @ dagger(self.V))
        self.w = list(map(arb, self.spectrum.w[0].tolist()))
        values, vectors = np.linalg.eigh(self.spectrum.scaled_H[0])
        kept = values > _NULL * values[-1]
        self._half_inverse = vectors[:, kept] / np.sqrt(np.outer(self.spectrum.x, values[kept]))
        self.residuals: list[arb] = []

    def converges(self, L: acb_mat, bits: int) -> bool:
        previous = -math.inf
        while True:
            T = (self.Y * adjoint(L)).mid()
            R = (identity(L.ncols()) - T * scale_rows(adjoint(T), self.w).mid()).mid()
            excess = [(c - 1).mid() for c in column_products(adjoint(L), T)]
            size = norm_bound(R) + norm_bound(acb_mat([excess]))
            reached = -approx_log2(size)
            if reached >= bits:
                return True
            if reached < max(0, previous + _LEAST_GAIN_BITS):
                return False
            announce(f"refining: {digits_for(int(reached))} of {digits_for(bits)} digits")
            self.residuals.append(size)
            previous = reached
            self._correct(R, excess)

    def _correct(self, R: acb_mat, excess: list[arb]) -> None:
        (floats, unit), spectrum, V = to_scaled_floats(R, excess), self.spectrum, self.V
        U, g, w = spectrum.U[0], spectrum.g[0], spectrum.w[0]
        B = dagger(V) @ floats @ V
        right = spectrum.diagonal_of(spectrum.K * B)[0] + w * in_units(excess, unit)
        s = self._half_inverse @ (right @ self._half_inverse)
        change = V @ ((B - (dagger(U) * s) @ U) / (g[:, None] + g)) @ dagger(V)
        self.Y = hermitian_part(self.Y + from_floats(change) * unit).mid()
        self.w = [(x + unit * step).mid() for x, step in zip(self.w, (w * s).tolist(), strict=True)]
