"""The optimal measurement and its relatives, in balls."""

from flint import acb_mat

from medsym.arithmetic.balls import adjoint, scale_columns
from medsym.caching import cached_property
from medsym.proof.maps import inverse
from medsym.proof.optimum import Optimum


class Operators(Optimum):
    """An Optimum that also encloses vectors (as rows) and operators.

    They are in the basis in which the weighted states are the columns of Ψ.
    """

    @cached_property
    def _inverse_of_C(self) -> acb_mat:
        return inverse(self.C)

    def measurement(self, Psi: acb_mat) -> acb_mat:
        return scale_columns(Psi * self._inverse_of_C, [1 / d for d in self.d]).transpose()

    def dual_vectors(self, Psi: acb_mat) -> acb_mat:
        return (Psi * inverse(self.G)).transpose()

    def Z(self, Psi: acb_mat) -> acb_mat:
        return Psi * self._inverse_of_C * adjoint(Psi)
