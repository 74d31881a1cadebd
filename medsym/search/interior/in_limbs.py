"""G = CWC to a few hundred bits without leaving NumPy, for a well-conditioned G.

Hermitian matrices are held folded, as their real plus their imaginary part.
"""

import math

import numpy as np
from flint import acb_mat, arb, ctx, fmpq

from medsym.arithmetic import limbs
from medsym.arithmetic.approx import Floats
from medsym.arithmetic.balls import is_real, working_precision
from medsym.arithmetic.integers import ScaledIntegers
from medsym.proof.witness import Witness
from medsym.search.interior.corrections import FloatCorrector
from medsym.search.refinement import GUARD_BITS
from medsym.search.rounding import witness_denominator


class LimbEquations:
    gain_bits = 53

    def __init__(self, G: acb_mat, start: FloatCorrector, bits: int, guard_bits: int) -> None:
        self.start, self.guard_bits, self._is_real = start, guard_bits, is_real(G)
        count = limbs.limb_count(bits + guard_bits)
        with working_precision(count * limbs.BITS + GUARD_BITS):
            self.G = limbs.from_balls(G.real + G.imag, count)
        self.C, self.half_w = np.zeros_like(self.G), np.zeros((count, G.nrows()))
        self._filled, self._size = 0, 1.0
        self._move(start.C(), start.w)

    def _move(self, change: Floats, dw: Floats) -> None:
        self._filled = max(self._filled, limbs.add(self.C, change.real + change.imag))
        limbs.add(self.half_w, dw / 2)

    def residual_size(self) -> arb:
        used = min(limbs.limb_count(ctx.prec), len(self.G))
        # The residual has not grown, so the limbs above its last size would only cancel.
        first = max(0, int((-math.log2(self._size) - 2) / limbs.BITS))
        R = self.G[first:used] - self._CWC(first, used)
        self._R = limbs.joined(limbs.carried(R, wrap=first > 0)) * 2.0 ** (-limbs.BITS * first)
        diagonal = self.C[:used].diagonal(axis1=1, axis2=2).copy()
        limbs.add(diagonal, -np.ones(1))
        self._excess = limbs.joined(limbs.carried(diagonal))
        noise = 2.0 ** (self.guard_bits - ctx.prec - 1) / len(self._R)
        self._size = float(max(np.abs(self._R).max(), np.abs(self._excess).max(), noise))
        return arb(len(self._R) * self._size)

    def _CWC(self, first: int, used: int) -> Floats:
        C, half_w = self.C[: min(used, self._filled)], self.half_w[:used]
        if self._is_real:
            return limbs.product(C, limbs.scaled_rows(C, 2 * half_w), first)
        # With T for C folded, CWC folded is T·W·Re C + Tᵀ·W·Im C.
        left = np.concatenate([C.mT, C], axis=1)
        right = np.concatenate([C + left[:, : C.shape[1]], C - left[:, : C.shape[1]]], axis=1)
        return limbs.product(left, limbs.scaled_rows(right, np.tile(half_w, 2)), first)

    def correct(self) -> None:
        half = self._R * ((0.5 if self._is_real else 0.5 + 0.5j) / self._size)
        change, dw = self.start.float_change(half + half.T.conj(), self._excess / self._size)
        self._move(change * self._size, dw * self._size)

    def witness(self, bits: int) -> Witness:
        """All the rounding together is below 2⁻ᵇⁱᵗˢ."""
        # An entry is the sum of two rounded halves, so it gets one digit more.
        denominator = 10 * witness_denominator(bits, size := self.C.shape[1])
        half = limbs.rounded_multiple(limbs.carried(self.C), denominator // 2)
        real, imag = half + half.transpose(), half - half.transpose()
        for i in range(size):
            real[i, i] = denominator
        w = limbs.rounded_multiple(limbs.carried(self.half_w[:, None]), 2 * denominator).entries()
        return Witness(
            ScaledIntegers(real, imag, denominator), tuple(fmpq(x, denominator) for x in w)
        )
