"""The eigenbasis of ΣFⱼ, in which floats keep every scale and a cyclic symmetry is diagonal."""

from typing import NamedTuple

import numpy as np
from flint import acb_mat, arb

from medsym.arithmetic.approx import Floats, Matrices, from_floats, to_floats
from medsym.arithmetic.balls import (
    adjoint,
    columns_of,
    hermitian_product,
    identity,
    scale_columns,
)
from medsym.search.history import GaveUpError
from medsym.search.polar.ascent import factor, polar
from medsym.search.polar.grading import graded_basis, is_graded, scales_of

# Eigenvectors stay mixed if their eigenvalues differ by a smaller share than this.
_CLUSTER = 1e-8
_LEAST_GAIN_BITS = 24


class Frame(NamedTuple):
    """Orthonormal columns, and the eigenvalues that they have, falling."""

    V: acb_mat
    z: Floats

    def seen(self, A: acb_mat) -> acb_mat:
        bras = adjoint(self.V)
        return hermitian_product((bras * A).mid(), bras).mid()

    def whitened(self, A: acb_mat) -> Matrices:
        roots = np.sqrt(self.z)
        return np.asarray(to_floats(A) / roots / roots[:, None])


def eigenframe(rho: acb_mat, bits: int) -> Frame:
    """It leaves out the directions on which no F ⪯ ρ reaches 2⁻ᵇⁱᵗˢ. It needs twice those bits."""
    least, basis = arb((1, -2 * bits)), None
    if not is_graded([to_floats(rho)]):
        basis = graded_basis(rho, least)
        rho = Frame(basis, np.zeros(0)).seen(rho) + identity(rho.nrows()) * (least / 2**16)
    if not is_graded(floats := [to_floats(rho)]):
        raise GaveUpError("the operators are past the range of float64")
    vectors, roots, _ = polar(factor(floats[0], scales_of(floats)))
    z = roots**2
    V = _refined(rho, from_floats(vectors), z, bits)
    kept = np.flatnonzero(z > float(least)).tolist()
    return Frame(columns_of(V if basis is None else basis * V, kept).mid(), z[kept])


def _refined(rho: acb_mat, V: acb_mat, z: Floats, bits: int) -> acb_mat:
    """Newton's method for V†V = I and a diagonal V†ρV."""
    gaps, scales = z - z[:, None], list(map(arb, z))
    is_apart = np.abs(gaps) > _CLUSTER * (z + z[:, None])
    for _ in range(bits // _LEAST_GAIN_BITS + 2):
        bras = adjoint(V)
        skew = identity(len(z)) - hermitian_product(bras, bras)
        coupling = hermitian_product((bras * rho).mid(), bras) + scale_columns(skew, scales)
        turn = np.where(
            is_apart, to_floats(coupling) / np.where(is_apart, gaps, 1), to_floats(skew) / 2
        )
        V = (V + V * from_floats(turn)).mid()
        if np.abs(turn).max() < 2.0 ** (_LEAST_GAIN_BITS - bits):
            return V
    raise GaveUpError("the eigenvectors did not converge")
