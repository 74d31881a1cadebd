"""Take (DGD)^½ in float64 by the cheapest method that resolves its smallest eigenvalue."""

import numpy as np

from medsym.arithmetic.approx import Floats, Matrices
from medsym.search.weights.spectrum import EPSILON, Spectrum, dagger

_EIGH, _SVD, _GRADED_SVD = range(3)
# Up to this size LAPACK's fast SVD is the QR iteration, which keeps graded singular values.
_SMALL_SVD_SIZE = 25


class SquareRoots:
    """For a stack of overlap matrices S and priors p. Each problem keeps its own method."""

    least_share = 1e-30

    def __init__(self, S: Matrices, p: Floats) -> None:
        self.S, self.p = S, p
        self.method = np.full(len(S), _EIGH)
        # Estimates of λ_min(S), where it was small enough to look at.
        self.least_eigenvalue = np.full(len(S), np.inf)
        self._factors = np.zeros_like(S)

    def at(self, w: Floats, items: Matrices) -> Spectrum:
        """The spectra of the problems numbered `items`, at the weights w."""
        scale = np.sqrt(w * self.p[items])
        U, g = np.empty((len(items), *self.S.shape[1:]), self.S.dtype), np.empty_like(w)
        if (chosen := self.method[items] == _EIGH).any():
            U[chosen], g[chosen] = self._by_eigh(scale[chosen], items[chosen])
        for method in (_SVD, _GRADED_SVD):
            if (chosen := self.method[items] == method).any():
                U[chosen], g[chosen] = self._by_svd(scale[chosen], items[chosen], method)
        return Spectrum(w, U, g, np.vecdot(np.abs(U) ** 2, g[:, None, :]))

    def noise(self, g: Floats, items: Matrices) -> Floats:
        """The relative error to expect in tr X."""
        squaring = g.max(axis=1) ** 2 / (g.min(axis=1) * g.sum(axis=1))
        return np.where(self.method[items] == _EIGH, EPSILON * (32 + 4 * squaring), EPSILON * 32)

    def _by_eigh(self, scale: Floats, items: Matrices) -> tuple[Matrices, Floats]:
        squares, U = np.linalg.eigh(self.S[items] * (scale[:, :, None] * scale[:, None, :]))
        if len(hard := items[squares[:, 0] < 1e-6 * squares[:, -1]]):
            self.method[hard] = _SVD
            values, vectors = np.linalg.eigh(self.S[hard])
            self.least_eigenvalue[hard] = values[:, 0]
            self._factors[hard] = vectors * np.sqrt(np.maximum(values, EPSILON))[:, None, :]
        return U, np.sqrt(np.abs(squares))

    def _by_svd(self, scale: Floats, items: Matrices, method: int) -> tuple[Matrices, Floats]:
        """An SVD of a factor of DGD keeps twice the digits, and more with long columns first."""
        order = np.argsort(-scale, axis=1)[:, :, None]
        columns = dagger(np.take_along_axis(scale[:, :, None] * self._factors[items], order, 1))
        _, g, Vh = np.linalg.svd(columns) if method == _SVD else _graded_svd(columns)
        if method == _SVD and scale.shape[1] > _SMALL_SVD_SIZE:
            self.method[items[g[:, -1] < 1e-7 * g[:, 0]]] = _GRADED_SVD
        U = np.empty_like(Vh)
        np.put_along_axis(U, order, dagger(Vh), axis=1)
        return U, np.maximum(g, scale.min(axis=1, keepdims=True) * EPSILON)


def _graded_svd(stack: Matrices) -> tuple[Matrices, Floats, Matrices]:
    from scipy.linalg import svd

    left, values, right = zip(*(svd(A, lapack_driver="gesvd") for A in stack), strict=True)
    return np.array(left), np.array(values), np.array(right)


def graded_svd(A: Matrices) -> tuple[Matrices, Floats, Matrices]:
    """For one matrix whose columns fall in length. SciPy is loaded only where it must be."""
    if len(A) <= _SMALL_SVD_SIZE or np.abs(A[:, -1]).max() > 1e-3 * np.abs(A[:, 0]).max():
        return np.linalg.svd(A)
    left, values, right = _graded_svd(A[None])
    return left[0], values[0], right[0]
