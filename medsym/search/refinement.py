"""The one driver of refinement: precise residuals, and corrections in as few bits as will do.

For G = CWC with 8 states or more and up to about 200 digits, the residual is taken in NumPy, in
20-bit limbs that BLAS multiplies exactly. Otherwise it is taken in FLINT.

For many digits the corrections become more precise, so that a dozen rounds at full length are
enough. Up to 24 states in the interior get a factorisation in FLINT's floating point past 1,200
digits. From 16 rows and past 450 digits, a correction is a refinement of its own, at a sixth of the
digits.
"""

import math
from collections.abc import Callable
from typing import Protocol

from flint import acb_mat, arb

from medsym.arithmetic.approx import approx_log2, approx_norm
from medsym.arithmetic.balls import digits_for, total, working_precision
from medsym.progress import announce
from medsym.search.iteration import Trace

GUARD_BITS = 32
# A corrector is given up if three rounds gain fewer bits than this. A single one may well lose.
_LEAST_GAIN_BITS = 18
# Past this many bits, and rows, a round costs more than a nested refinement of its correction.
_NESTED_BITS, _NESTED_SIZE = 1500, 16

# The unknowns of some equations, or their residuals. A vector is a matrix of one row.
Parts = list[acb_mat]


class Equations(Protocol):
    """Equations, with a point that is near their solution."""

    gain_bits: int  # the most that one correction gains
    guard_bits: int  # how much precision a residual loses

    def residual_size(self) -> arb:
        """Evaluate the residual at the working precision, and keep it."""

    def correct(self) -> None:
        """Move the point so as to cancel that residual."""


def refine(equations: Equations, bits: int, trace: Trace | None, reached: float = 0) -> bool:
    """Bring the residual from about 2^−reached to about 2⁻ᵇⁱᵗˢ. False if it stalls."""
    earlier = [-math.inf] * 3
    while True:
        if trace is not None:
            announce(
                f"refining: {digits_for(int(min(reached, bits)))} of {digits_for(bits)} digits"
            )
        # A round gains no more than its correction has, so early ones can be cheap.
        ceiling = min(bits, math.ceil(reached) + 2 * equations.gain_bits)
        with working_precision(ceiling + equations.guard_bits):
            size = equations.residual_size()
            if not size.is_finite():
                return False
            if trace is not None and len(earlier) > 3:
                trace.values.append(size)
            if (reached := min(ceiling, -approx_log2(size))) >= bits:
                return True
            if reached < max(0, earlier[-3] + _LEAST_GAIN_BITS):
                return False
            earlier.append(reached)
            equations.correct()
        # The proof takes the residual too, so the last one need not be taken here.
        if len(earlier) > 4 and reached + 0.8 * (reached - earlier[-2]) > bits:
            return True


class Corrector(Protocol):
    """One factorisation of the linearised equations, which serves every residual."""

    gain_bits: int

    def change(self, residual: Parts) -> Parts: ...


class MatrixEquations:
    """Equations in FLINT's matrices."""

    guard_bits = 2 * GUARD_BITS

    def __init__(self, residual: Callable[[Parts], Parts], corrector: Corrector, x: Parts) -> None:
        self.residual, self.corrector, self.x = residual, corrector, x
        self.gain_bits = corrector.gain_bits

    def residual_size(self) -> arb:
        self._last = [R.mid() for R in self.residual(self.x)]
        return total([approx_norm(R) for R in self._last])

    def correct(self) -> None:
        self.x = _moved(self.x, self.corrector.change(self._last))

    def reach(self, bits: int, trace: Trace | None, reached: float = 0) -> bool:
        """Refine, with more precise corrections where that is cheaper."""
        size = max(part.nrows() for part in self.x)
        if bits < _NESTED_BITS or size < _NESTED_SIZE or 8 * self.gain_bits > bits:
            return refine(self, bits, trace, reached)
        nested = _Nested(self, max(256, bits // 12))
        # A linearisation is no better than the point at which it is taken.
        if not self.reach(nested.gain_bits + GUARD_BITS, trace, reached):
            return False
        outer = MatrixEquations(self.residual, nested, self.x)
        converged = refine(outer, bits, trace, max(reached, nested.gain_bits))
        self.x = outer.x
        return converged


class _Nested:
    """A corrector of any precision, made of a rough one.

    It scales the residual up to 2^−gain_bits, and refines away that much of a disturbance near a
    short copy of the point. All those rounds run at twice `gain_bits`, however long the point is.
    """

    def __init__(self, equations: MatrixEquations, gain_bits: int) -> None:
        self.equations, self.gain_bits = equations, gain_bits

    def change(self, residual: Parts) -> Parts:
        rough, bits = self.equations, self.gain_bits
        size = approx_log2(total([approx_norm(R) for R in residual]))
        scale = arb((1, -bits - round(size)))
        with working_precision(2 * bits + rough.guard_bits):
            offset = _moved([R * scale for R in residual], [-R for R in rough.residual(rough.x)])
            inner = MatrixEquations(
                lambda x: _moved(rough.residual(x), offset), rough.corrector, rough.x
            )
            inner.reach(2 * bits, None, bits)
            return [((new - old) / scale).mid() for new, old in zip(inner.x, rough.x, strict=True)]


def _moved(x: Parts, change: Parts) -> Parts:
    return [(part + step).mid() for part, step in zip(x, change, strict=True)]


def real_entries(row: acb_mat) -> list[arb]:
    return row.real.entries()
