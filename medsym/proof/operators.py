"""The optimal measurement and its relatives, in balls."""

from flint import acb_mat

from medsym.arithmetic.balls import adjoint, identity, scale_columns
from medsym.caching import cached_property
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

    @property
    def whole_space(self) -> acb_mat | None:
        """The identity, unless the measurement is a basis of the whole space."""
        dimension = self.problem.dimension or 0
        return identity(dimension) if dimension > self.problem.size else None


def povm_element(rows: acb_mat, index: int, whole_space: acb_mat | None) -> acb_mat:
    """|wᵢ⟩⟨wᵢ|, and with `whole_space` also all that the vectors leave of it."""
    vector = acb_mat([[rows[index, k]] for k in range(rows.ncols())])
    element = vector * adjoint(vector)
    if whole_space is None:
        return element
    return element + whole_space - rows.transpose() * rows.conjugate()
