"""The optimal measurement and its relatives, in balls."""

from functools import cached_property

from flint import acb_mat

from medsym.arithmetic.balls import adjoint, identity, scale_columns
from medsym.proof.maps import inverse
from medsym.proof.optimum import Optimum


class Operators(Optimum):
    """An Optimum that also encloses vectors (as rows) and operators."""

    @cached_property
    def _Psi(self) -> acb_mat:
        return self.problem.frame()

    @cached_property
    def _Psi_over_C(self) -> acb_mat:
        return self._Psi * inverse(self.C)

    @cached_property
    def measurement(self) -> acb_mat:
        return scale_columns(self._Psi_over_C, [1 / d for d in self.d]).transpose()

    @cached_property
    def dual_vectors(self) -> acb_mat:
        return (self._Psi * inverse(self.G)).transpose()

    @cached_property
    def Z(self) -> acb_mat:
        return self._Psi_over_C * adjoint(self._Psi)

    def povm_element(self, index: int) -> acb_mat:
        """|wᵢ⟩⟨wᵢ|. The first also takes the space that no state reaches, to complete the sum."""
        rows = self.measurement
        dimension = rows.ncols()
        vector = acb_mat([[rows[index, k]] for k in range(dimension)])
        element = vector * adjoint(vector)
        if index == 0 and dimension > self.problem.size:
            return element + identity(dimension) - rows.transpose() * rows.conjugate()
        return element
