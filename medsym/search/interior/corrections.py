"""Correctors for G = CWC. A residual of one part holds the weights still, as for G^½."""

from collections.abc import Callable

import numpy as np
from flint import acb_mat, arb, ctx

from medsym.arithmetic.approx import Floats, Matrices, from_floats, in_units, to_scaled_floats
from medsym.arithmetic.balls import (
    adjoint,
    hermitian_part,
    scale_both_sides,
    scale_columns,
    scale_rows,
    working_precision,
)
from medsym.caching import cached_property
from medsym.search.refinement import Parts, real_entries
from medsym.search.weights.precise_spectrum import H_solver, PreciseSpectrum, approx_roots
from medsym.search.weights.spectrum import Spectrum, dagger


class FloatCorrector:
    """From the float64 spectrum of one problem."""

    gain_bits = 53

    def __init__(self, spectrum: Spectrum) -> None:
        self.spectrum, self.w = spectrum, spectrum.w[0]
        self._scales = np.outer(np.sqrt(self.w), np.sqrt(self.w))

    def C(self) -> Matrices:
        return _hermitian(self.spectrum.X()[0] / self._scales)

    def change(self, residual: Parts) -> Parts:
        excess = real_entries(residual[1]) if residual[1:] else []
        floats, unit = to_scaled_floats(residual[0], excess)
        change, dw = self.float_change(floats, in_units(excess, unit) if excess else None)
        return [from_floats(part) * unit for part in (change, dw[None])[: len(residual)]]

    def float_change(self, R: Matrices, excess: Floats | None) -> tuple[Matrices, Floats]:
        """δC and δw with δC·W·C + C·W·δC + C·δW·C = R and diag δC = −excess."""
        spectrum, s = self.spectrum, np.zeros_like(self.spectrum.w)
        B = spectrum.sylvester_in_eigenbasis(R * self._scales)
        if excess is not None:
            s = spectrum.solve_H_directly(spectrum.diagonal_of(B) + spectrum.w * excess)
            B = B - spectrum.weight_response(s)
        return _hermitian((spectrum.U @ B @ dagger(spectrum.U))[0] / self._scales), self.w * s[0]


class PreciseCorrector:
    """The same in FLINT's floating point, at the working precision. H costs O(n⁴)."""

    def __init__(self, G: acb_mat, w: list[arb]) -> None:
        self.gain_bits, self.w, self.d = ctx.prec, w, [weight.sqrt() for weight in w]
        g, U = approx_roots(scale_both_sides(G, self.d).mid())
        self.spectrum = PreciseSpectrum(U, g)
        # D⁻¹·U·diag(g) is a factor of G, and this is the inverse of its adjoint.
        self._inward = scale_columns(scale_rows(U, self.d), [1 / x for x in g]).mid()
        self._outward = scale_columns(scale_rows(U, [1 / d for d in self.d]), g).mid()

    @cached_property
    def _solve_H(self) -> Callable[[list[arb]], list[arb]]:
        size = len(self.w)
        return H_solver(self.spectrum.H_factors(), size * size, [arb(0)] * size)

    def change(self, residual: Parts) -> Parts:
        with working_precision(self.gain_bits):
            spectrum, weights = self.spectrum, []
            B = adjoint(self._inward) * (residual[0] * 1) * self._inward
            if residual[1:]:
                terms = zip(spectrum.response(B), self.w, real_entries(residual[1]), strict=True)
                s = self._solve_H([moved + w * excess for moved, w, excess in terms])
                B -= spectrum.in_eigenbasis(s)
                weights = [acb_mat([list(map(arb.__mul__, self.w, s))])]
            change = self._outward * spectrum.over_sums(B) * adjoint(self._outward)
            return [hermitian_part(change).mid(), *weights]


def _hermitian(A: Matrices) -> Matrices:
    return np.asarray((A + dagger(A)) / 2)
