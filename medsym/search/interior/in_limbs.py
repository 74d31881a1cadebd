"""G = CWC to a few hundred bits without leaving NumPy, for a well-conditioned G."""

import numpy as np
from flint import acb_mat, arb, ctx

from medsym.arithmetic import limbs
from medsym.arithmetic.balls import working_precision
from medsym.search.interior.corrections import FloatCorrector
from medsym.search.refinement import GUARD_BITS, Parts


class LimbEquations:
    gain_bits = 53

    def __init__(self, G: acb_mat, start: FloatCorrector, bits: int, guard_bits: int) -> None:
        self.start, self.guard_bits, self._bits = start, guard_bits, bits + guard_bits + GUARD_BITS
        count = limbs.limb_count(bits + guard_bits)
        with working_precision(self._bits):
            self.G = limbs.from_balls(G, count)
        self.C = limbs.split(start.C().astype(self.G.dtype), count)
        self.w = limbs.split(start.w[None], count)

    def residual_size(self) -> arb:
        used = limbs.limb_count(ctx.prec)
        C = self.C[:used]
        CWC = limbs.product(limbs.scaled_columns(C, self.w[:used]), C)
        self._R = limbs.joined(limbs.carried(self.G[:used] - CWC))
        diagonal = C.diagonal(axis1=1, axis2=2).real - limbs.split(np.ones(1), len(CWC))
        self._excess = limbs.joined(limbs.carried(diagonal))
        self._size = float(max(np.abs(self._R).max(), np.abs(self._excess).max()))
        return arb(len(self._R) * self._size)

    def correct(self) -> None:
        change, dw = self.start.float_change(self._R / self._size, self._excess / self._size)
        self.C += limbs.split(change * self._size, len(self.C))
        self.w += limbs.split(dw[None] * self._size, len(self.w))

    def parts(self) -> Parts:
        with working_precision(self._bits):
            return [limbs.to_balls(limbs.carried(part)) for part in (self.C, self.w)]
