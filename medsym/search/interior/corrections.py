"""Solve the linearised equations in low precision, with one factorisation for every residual."""

from typing import Protocol

import numpy as np
from flint import acb_mat, arb

from medsym.arithmetic.approx import Floats, Matrices, from_floats, in_units, to_scaled_floats
from medsym.search.weights.spectrum import Spectrum, dagger


class Linearisation(Protocol):
    """A factorisation of X = (DGD)^½ at the weights w, good to about `bits`."""

    bits: int
    # The residual needs this much more precision than it has reached.
    guard_bits: int
    w: list[arb]

    def X(self) -> acb_mat: ...

    def root_correction(self, R: acb_mat) -> acb_mat:
        """Y with XY + YX = R."""

    def optimum_correction(self, R: acb_mat, excess: list[arb]) -> tuple[acb_mat, list[arb]]:
        """δC and s = δw/w with δC·W·C + C·W·δC + C·δW·C = R and diag δC = −excess."""


class FloatLinearisation:
    """A Linearisation from the float64 spectrum of one problem."""

    bits, guard_bits = 53, 0

    def __init__(self, spectrum: Spectrum) -> None:
        self.spectrum = spectrum
        self.w = [arb(weight) for weight in spectrum.w[0].tolist()]

    def X(self) -> acb_mat:
        return from_floats(self.spectrum.X()[0])

    def root_correction(self, R: acb_mat) -> acb_mat:
        floats, unit = to_scaled_floats(R)
        U = self.spectrum.U
        Y = U @ self.spectrum.sylvester_in_eigenbasis(floats) @ dagger(U)
        return from_floats(Y[0]) * unit

    def optimum_correction(self, R: acb_mat, excess: list[arb]) -> tuple[acb_mat, list[arb]]:
        floats, unit = to_scaled_floats(R, excess)
        change, s = self.float_correction(floats, in_units(excess, unit))
        return from_floats(change) * unit, [unit * x for x in s.tolist()]

    def float_correction(self, R: Matrices, excess: Floats) -> tuple[Matrices, Floats]:
        spectrum, d = self.spectrum, np.sqrt(self.spectrum.w[0])
        B = spectrum.sylvester_in_eigenbasis(R * np.outer(d, d))
        s = spectrum.solve_H(spectrum.diagonal_of(B) + spectrum.w * excess)
        change = spectrum.U @ (B - spectrum.weight_response(s)) @ dagger(spectrum.U)
        return change[0] / np.outer(d, d), s[0]
