"""The random ensembles. Each depends on its distribution, seed, size and number alone."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from medsym.arithmetic.approx import Floats, Matrices
from medsym.inputs.doubts import without_warnings
from medsym.inputs.ensemble import Ensemble

DISTRIBUTIONS = ("well-conditioned", "haar", "dirichlet")


@dataclass(frozen=True)
class Draws:
    distribution: str
    seed: int
    size: int

    def ensemble(self, number: int) -> Ensemble:
        with without_warnings():
            return Ensemble.from_states(*self._states_and_priors(number))

    def weighted_states(self, numbers: Iterable[int]) -> Matrices:
        """A stack of matrices whose columns are the vectors √pᵢψᵢ."""
        states, priors = map(np.array, zip(*map(self._states_and_priors, numbers), strict=True))
        shares = priors / priors.sum(axis=1, keepdims=True) / np.vecdot(states, states).real
        return np.asarray((states * np.sqrt(shares)[:, :, None]).mT)

    def _states_and_priors(self, number: int) -> tuple[Matrices, Floats]:
        n = self.size
        # NumPy keeps the streams of RandomState fixed between releases, unlike those of Generator.
        random = np.random.RandomState(np.random.PCG64([n, number, self.seed]))
        real, imag = random.standard_normal((2, n, n))
        gaussian = real + 1j * imag
        if self.distribution == "well-conditioned":
            return np.eye(n) + gaussian / np.sqrt(32 * n), random.uniform(0.5, 1.5, n)
        if self.distribution == "haar":
            return gaussian, np.ones(n)
        return gaussian, random.dirichlet(np.full(n, 0.5))
