"""Linear conditions on a POVM, each of which brings one multiplier into the search."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from flint import arb, fmpq

from medsym.arithmetic.approx import Matrices


class Conditions(NamedTuple):
    """The most of Σ aⱼ·tr(FⱼEⱼ), given that Σⱼ Bₖⱼ·tr(FⱼEⱼ) = cₖ, for Fⱼ ⪰ 0.

    The dual has Z ⪰ yⱼFⱼ, with the scales y = a + Bᵀt. The POVM Eⱼ = sharesⱼ·I meets them.
    The multipliers `start` make an outcome's slack as large as its share is small.
    """

    a: Sequence[arb]
    B: Matrices
    c: Sequence[arb]
    shares: Sequence[arb]
    start: Sequence[arb]


class Ceiling(NamedTuple):
    """Z = Σ weightsⱼ·Fⱼ with the multipliers t. It is optimal if a POVM can be faultless."""

    weights: Sequence[fmpq]
    t: Sequence[int] = ()


class Sides(NamedTuple):
    """The same as arrays, of floats or of FLINT's numbers."""

    F: Matrices
    B: Matrices
    c: Matrices

    def gains(self, E: Matrices) -> Matrices:
        """Each tr(FⱼEⱼ), if the real part is taken."""
        return np.asarray((self.F.conj() * E).sum(axis=(1, 2)))

    def scaled(self, t: Matrices) -> Matrices:
        """What the multipliers t add to each operator."""
        return np.asarray(self.F * (t @ self.B)[:, None, None])

    def of(self, outcomes: list[int]) -> "Sides":
        return Sides(self.F[outcomes], self.B[:, outcomes], self.c)
