"""ρ^-½ for the pretty good measurement, however small the eigenvalues of ρ are."""

import numpy as np
from flint import acb_mat, arb, ctx

from medsym.arithmetic.approx import from_floats, to_floats, to_scaled_floats
from medsym.arithmetic.balls import adjoint, hermitian_product, identity
from medsym.search.history import GaveUpError
from medsym.search.polar.ascent import factor, polar
from medsym.search.polar.grading import graded_basis, is_graded, scales_of
from medsym.search.refinement import MatrixEquations, Parts
from medsym.search.weights.spectrum import dagger


class _Corrector:
    """Y·ρ·Y = I, linearised in the eigenbasis of ρ."""

    gain_bits = 48

    def __init__(self, rho: acb_mat) -> None:
        if not is_graded(floats := [to_floats(rho)]):
            raise GaveUpError("the average state is past the range of float64")
        self._V, self._roots, _ = polar(factor(floats[0], scales_of(floats)))

    def start(self) -> acb_mat:
        Y = self._V / self._roots @ dagger(self._V)
        return from_floats((Y + dagger(Y)) / 2)

    def change(self, residual: Parts) -> Parts:
        (B, unit), V = to_scaled_floats(residual[0]), self._V
        dY = V @ (dagger(V) @ B @ V / np.add.outer(self._roots, self._roots)) @ dagger(V)
        return [from_floats((dY + dagger(dY)) / 2) * unit]


def approx_inverse_root(rho: acb_mat, bits: int) -> acb_mat:
    """A Y with YρY within about 2⁻ᵇⁱᵗˢ of I. The working precision must resolve ρ > 0 so far."""
    basis = None
    if not is_graded([to_floats(rho)]):
        basis = graded_basis(rho, arb((1, -ctx.prec)))
        rho = hermitian_product((adjoint(basis) * rho).mid(), adjoint(basis))
    rho, unit = rho.mid(), identity(rho.nrows())
    corrector = _Corrector(rho)
    equations = MatrixEquations(
        lambda x: [unit - hermitian_product((x[0] * rho).mid(), x[0])],
        corrector,
        [corrector.start()],
    )
    if not equations.reach(bits, None):
        raise GaveUpError("the inverse square root did not converge")
    (Y,) = equations.x
    return Y if basis is None else hermitian_product((basis * Y).mid(), basis).mid()
