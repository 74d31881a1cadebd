"""Refine a well-conditioned optimum to a few hundred bits without leaving NumPy."""

import math

import numpy as np
from flint import acb_mat, arb

from medsym.arithmetic import limbs
from medsym.arithmetic.approx import Matrices
from medsym.arithmetic.balls import digits_for
from medsym.progress import announce
from medsym.search.interior.corrections import FloatLinearisation
from medsym.search.weights.spectrum import dagger

# For the inexact limbs of a product, and the sum over its rows.
GUARD_BITS = 40
_LEAST_GAIN_BITS = 16


def refined_in_limbs(
    G: acb_mat, start: FloatLinearisation, bits: int, guard_bits: int
) -> tuple[acb_mat, list[arb], list[float]] | None:
    """C and w with a residual near 2⁻ᵇⁱᵗˢ, and the residual of each round. None if it stalls."""
    count, spectrum = limbs.limb_count(bits + guard_bits), start.spectrum
    G_limbs, d = limbs.from_balls(G, count), np.sqrt(spectrum.w[0])
    C = limbs.split(_hermitian(spectrum.X()[0] / np.outer(d, d)), count)
    w = limbs.split(spectrum.w, count)
    if G_limbs.dtype != C.dtype:
        return None
    reached, sizes = 0.0, list[float]()
    while True:
        announce(f"refining: {digits_for(int(reached))} of {digits_for(bits)} digits")
        used = limbs.limb_count(reached + 2 * start.bits + guard_bits)
        CWC = limbs.product(limbs.scaled_columns(C[:used], w[:used]), C[:used])
        R = limbs.joined(limbs.carried(G_limbs[:used] - CWC))
        diagonal = C[:used].diagonal(axis1=1, axis2=2).real - limbs.split(np.ones(1), len(CWC))
        excess = limbs.joined(limbs.carried(diagonal))
        sizes.append(size := len(R) * float(max(np.abs(R).max(), np.abs(excess).max())))
        if size < 2.0**-bits:
            break
        gain = -math.log2(size) - reached
        if not gain > _LEAST_GAIN_BITS:
            return None
        reached += gain
        change, s = start.float_correction(R / size, excess / size)
        C += limbs.split(_hermitian(change) * size, count)
        w += limbs.split(spectrum.w * s * size, count)
        # The proof takes the residual too, so the last one need not be taken here.
        if len(sizes) > 1 and reached + 0.9 * gain > bits:
            break
    weights = [weight.real for weight in limbs.to_balls(limbs.carried(w)).entries()]
    return limbs.to_balls(limbs.carried(C)), weights, sizes[1:]


def _hermitian(A: Matrices) -> Matrices:
    return np.asarray((A + dagger(A)) / 2)
