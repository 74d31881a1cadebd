"""Float64 for states that are too nearly dependent for it, by way of a precise Cholesky factor.

A pivoted factor is a well-conditioned matrix times a steeply falling diagonal. Rounded to floats,
it still fixes every singular value to 14 digits or so, however small.
"""

from collections.abc import Sequence

import numpy as np
from flint import acb_mat, arb, ctx

from medsym.arithmetic.approx import (
    Floats,
    Matrices,
    approx_inverse,
    from_floats,
    in_units,
    to_floats,
    to_scaled_floats,
)
from medsym.arithmetic.balls import (
    hermitian_part,
    hermitian_product,
    scale_columns,
    scale_rows,
    working_precision,
)
from medsym.search.cholesky import Factor
from medsym.search.conditioning import Conditioning
from medsym.search.weights.spectrum import EPSILON, Spectrum, dagger

_RANGE_BITS = 980


def _room_bits(conditioning: Conditioning) -> float:
    """How far a weight may fall below its prior before it, or X, underflows."""
    return min(_RANGE_BITS, 2 * _RANGE_BITS - conditioning.bits) - conditioning.prior_bits


def fits_floats(conditioning: Conditioning) -> bool:
    return _room_bits(conditioning) > 64


def _graded_left_vectors(R: Matrices, sigma: Floats, right: Matrices, g: Floats) -> Matrices:
    """The left singular vectors of diag(σ)·R, for a well-conditioned R, from the right ones.

    Entry (j, k) is as small as the lesser of σⱼ/gₖ and gₖ/σⱼ, and so is its error.
    """
    is_below = sigma[:, None] <= g
    ratios = np.minimum(sigma[:, None], g) / np.maximum(sigma[:, None], g)
    return np.asarray(ratios * np.where(is_below, R @ right, np.linalg.solve(dagger(R), right)))


class GradedRoots:
    """(DGD)^½ for one problem, from a factor of G, in the form that `maximise` asks for."""

    def __init__(self, factor: Factor, p: Floats, conditioning: Conditioning) -> None:
        self.L, self.p = to_floats(factor.L), p[None]
        # No optimal weight is below 1/(G⁻¹)ᵢᵢ.
        self.least_share = 2 ** -min(conditioning.overlap_bits + 4, _room_bits(conditioning))

    def at(self, w: Floats, items: Matrices) -> Spectrum:
        from scipy.linalg import qr, svd

        A = np.sqrt(w[0])[:, None] * self.L
        # With long rows first, each row keeps its own relative accuracy.
        order = np.argsort(-np.abs(A).max(axis=1))
        Q, R, _ = qr(A[order], mode="economic", pivoting=True)
        sigma = np.maximum(np.abs(R.diagonal()), np.finfo(float).tiny)
        R[np.diag_indices_from(R)] += sigma * (R.diagonal() == 0)
        right, g, _ = svd(dagger(R), lapack_driver="gesvd")
        g = np.maximum(g, sigma.min() * EPSILON)
        U = np.empty_like(Q)
        U[order] = Q @ _graded_left_vectors(R / sigma[:, None], sigma, right, g)
        return Spectrum(w, U[None], g[None], (np.abs(U) ** 2 @ g)[None])

    def noise(self, g: Floats, items: Matrices) -> Floats:
        return np.full(1, EPSILON * 32)


class GradedLinearisation:
    """A Linearisation that changes basis in FLINT, and does all the rest in float64.

    The factor must have been pivoted for about these weights. In the basis U of X, made exact
    from that factor, residuals and corrections are graded as X is, and scale to floats of one size.
    """

    bits = 53

    def __init__(self, factor: Factor, spectrum: Spectrum) -> None:
        self.spectrum, self.guard_bits = spectrum, ctx.prec
        self.w = [arb(weight) for weight in spectrum.w[0].tolist()]
        d, g = np.sqrt(spectrum.w[0]), spectrum.g[0]
        A = d[:, None] * to_floats(factor.L)
        sigma = np.abs(A).max(axis=0)
        Y = _graded_left_vectors(dagger(A / sigma), sigma, spectrum.U[0], g)
        # D⁻¹·U·g, which is a factor of G.
        F = (factor.L * from_floats(Y)).mid()
        self._inward = approx_inverse(F)
        self._outward = scale_columns(F, [arb(x).rsqrt() for x in g.tolist()]).mid()
        self._kernel = spectrum.K[0] / np.sqrt(g) / np.sqrt(g)[:, None]

    def X(self) -> acb_mat:
        half = scale_rows(self._outward, [w.sqrt() for w in self.w]).mid()
        return hermitian_product(half, half).mid()

    def _scaled(self, R: acb_mat, excess: Sequence[arb] = ()) -> tuple[Matrices, arb]:
        """U†·DRD·U, with entry (i, j) divided by gᵢgⱼ."""
        with working_precision(self.guard_bits):
            return to_scaled_floats(_sandwich(self._inward, R), excess)

    def _unscaled(self, change: Matrices, unit: arb) -> acb_mat:
        """D⁻¹·U·(K ∘ change)·U†·D⁻¹."""
        with working_precision(self.guard_bits // 2 + 64):
            return _sandwich((self._outward * 1).mid(), from_floats(self._kernel * change)) * unit

    def root_correction(self, R: acb_mat) -> acb_mat:
        return self._unscaled(*self._scaled(R))

    def optimum_correction(self, R: acb_mat, excess: list[arb]) -> tuple[acb_mat, list[arb]]:
        (floats, unit), spectrum = self._scaled(R, excess), self.spectrum
        right = spectrum.diagonal_of(spectrum.K * floats) + spectrum.w * in_units(excess, unit)
        s, U = spectrum.solve_H(right)[0], spectrum.U[0]
        return self._unscaled(floats - (dagger(U) * s) @ U, unit), [unit * x for x in s.tolist()]


def _sandwich(outer: acb_mat, inner: acb_mat) -> acb_mat:
    # Even a rounding error in the symmetry would spoil the grading of the product.
    return hermitian_product((outer * hermitian_part(inner).mid()).mid(), outer).mid()
