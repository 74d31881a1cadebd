"""Solve G = CWC by Jacobi sweeps alone, which weak overlaps allow. Each costs half a product.

With C = I + E, the matrix G − EWE has the diagonal w, and the entries Eᵢⱼ(wᵢ + wⱼ). Hermitian
matrices are held folded, as their real plus their imaginary part.
"""

import math

import numpy as np

from medsym.arithmetic.approx import Floats, Matrices

# Past these, Newton's two eigendecompositions cost less than the sweeps.
MOST_SWEPT = 150
_MOST_RADIUS = 0.75
_MOST_RATE = 0.55
# From this size, the first digits are found sooner in single precision.
_LEAST_SINGLE = 48
_SINGLE_TOLERANCE = 2e-6
_FIRST_SWEEPS, _MOST_UNCHECKED = 8, 16
_ROOT_HALF = math.sqrt(0.5)


class Sweeps:
    """For one G, with the diagonal p. It holds E/√2, which saves a step in every sweep."""

    def __init__(self, G: Matrices, p: Floats) -> None:
        self.is_complex, self.identity = G.dtype.kind == "c", np.eye(len(p))
        self.G, self.p, self.w = G.real + G.imag if self.is_complex else G, p, p
        self.mask = _ROOT_HALF - _ROOT_HALF * self.identity
        self.E = self.earlier = self.G * self.mask / (p[:, None] + p)
        # A sweep contracts by about the spectral radius of E. This is that of a random matrix.
        mean_square = 2 * np.vdot(self.E, self.E) / len(p)
        self.radius = (2.25 - 1.2 / math.sqrt(len(p))) * math.sqrt(mean_square)

    def solution(self) -> tuple[Floats, Matrices] | None:
        """w and X, or None unless the sweeps settle quickly."""
        if not self.radius < _MOST_RADIUS:
            return None
        error = 1.0
        if len(self.p) >= _LEAST_SINGLE:
            # The offset keeps products clear of subnormal numbers, which are slow.
            single = (self.G + 1e-12 * self.p.min()).astype(np.float32)
            if not self._settle(single, error, _SINGLE_TOLERANCE):
                return None
            error = _SINGLE_TOLERANCE
        # The weights feel the error of E in proportion to E², and Σw is wanted to 1e-15.
        if self._settle(self.G, error, 1e-14 / max(self.radius**2, 0.1)) and self.w.min() > 0:
            half = self.E * (_ROOT_HALF * (1 + 1j if self.is_complex else 1))
            C, d = half + half.T.conj() + self.identity, np.sqrt(self.w)
            # The equation has other roots, with C indefinite. None has ‖E‖_F < 1.
            if np.vdot(self.E, self.E) < 0.5 or _is_definite(C):
                return self.w, C * (d[:, None] * d)
        return None

    def _settle(self, G: Matrices, error: float, tolerance: float) -> bool:
        """Sweep with momentum, in the precision of G, until the relative residual is that small."""
        # The time goes into NumPy's calls, so views and buffers are made once.
        kind, relaxation = G.dtype, 2 / (1 + math.sqrt(1 - self.radius**2))
        E, earlier = self.E.astype(kind), self.earlier.astype(kind)
        mask = (self.mask * relaxation).astype(kind, copy=False)
        momentum, left = np.array(1 - relaxation, kind), np.empty(G.shape, kind)
        # For F = E + iEᵀ, the real part of F·(1 + i)W·F† is twice EWE, folded.
        F, W, FW = np.empty((3, *G.shape), np.result_type(kind, 1j))
        F_real, F_imag, F_rows, FW_rows = F.real, F.imag.T, F.view(kind).T, FW.view(kind)
        W_real, W_imag, W_columns, w = W.real, W.imag, W.real.T, left.diagonal()
        W_real[...] = W_imag[...] = self.w
        K = mask / (W_real + W_columns)
        # In this norm, each row counts as much as it moves its own weight.
        shares = self.p / self.p[:, None]
        count, unit = _FIRST_SWEEPS, float(np.vdot(E, E * shares)) or 1
        while True:
            for k in range(count):
                F_real[...] = F_imag[...] = E
                np.multiply(F, W, FW)
                np.subtract(G, FW_rows.dot(F_rows), left)
                if k % 2 == 0:  # the weights may lag by a sweep
                    W_real[...] = W_imag[...] = w
                    K = mask / (W_real + W_columns)
                earlier *= momentum
                earlier += left * K
                E, earlier = earlier, E
            # After an even count, K and W agree, so these are the residuals of G = CWC.
            miss, drift = left * K - relaxation * earlier, float(np.abs(W_real[0] / w - 1).max())
            previous, error = (
                error,
                math.sqrt(np.vdot(miss, miss * shares) / unit + 4 * drift * drift),
            )
            if error < tolerance:
                self.E, self.earlier, self.w = E, earlier, w.copy()
                return True
            if not (rate := (error / previous) ** (1 / count)) < _MOST_RATE:
                return False
            count = min(
                _MOST_UNCHECKED, 2 * math.ceil(math.log(tolerance / error, rate) / 2 + 0.01)
            )


def _is_definite(C: Matrices) -> bool:
    try:
        np.linalg.cholesky(C)
    except np.linalg.LinAlgError:
        return False
    return True
