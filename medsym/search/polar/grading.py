"""An orthonormal basis in which floats keep what matters of the Rⱼ, however small it is."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from flint import acb_mat, arb

from medsym.arithmetic.approx import Floats, Matrices, to_floats
from medsym.arithmetic.balls import (
    adjoint,
    columns_of,
    hermitian_product,
    identity,
    real_diagonal,
    scale_columns,
    submatrix,
)
from medsym.arithmetic.eigen import approx_eigh
from medsym.search.cholesky import pivoted_cholesky
from medsym.search.history import GaveUpError

# A basis will do if, scaled to a unit diagonal, ΣRⱼ has no eigenvalue below this.
_LEAST_SCALED = 1e-3
_LEAST_FLOAT = 1e-280


class Graded(NamedTuple):
    """Operators on the span of the columns of `basis`. None stands for the basis that they came in.

    If some of their weight lies below the floor, one more operator, floor·I, takes that part of the
    space. It would be slow to settle there, and cannot change the optimum by more than d·floor.
    """

    R: list[acb_mat]
    floats: list[Matrices]
    basis: acb_mat | None
    # This was taken from every operator, and belongs to Z.
    shared: acb_mat


def scales_of(floats: Sequence[Matrices]) -> Floats:
    return np.asarray(np.sqrt(sum(A.diagonal().real for A in floats)))


def graded(R: Sequence[acb_mat], floor: arb) -> Graded:
    """For Rⱼ ⪰ 0 whose sum has a trace of order one."""
    floats, basis = list(map(to_floats, R)), None
    if not is_graded(floats):
        basis = graded_basis(sum(R[1:], R[0]), floor)
        bras = adjoint(basis)
        R = [hermitian_product((bras * A).mid(), bras).mid() for A in R]
        # What no operator reaches is left out.
        reach = sum(np.abs(to_floats(A / floor)).max(axis=1) for A in R)
        if len(kept := np.flatnonzero(reach > 2**-8).tolist()) < bras.nrows():
            R, basis = [submatrix(A, kept, kept) for A in R], columns_of(basis, kept)
        floats = list(map(to_floats, R))
    shared = acb_mat(R[0].nrows(), R[0].nrows())
    if share := shared_part(floats):
        shared = (sum(R, shared) * share).mid()
        R = [(A - shared).mid() for A in R]
        floats = list(map(to_floats, R))
    least = float(scales_of(floats).min() ** 2)
    if not least * _LEAST_SCALED > len(R) * float(floor):
        R = [*R, identity(R[0].nrows()) * floor]
        floats.append(to_floats(R[-1]))
    if not scales_of(floats).min() ** 2 > _LEAST_FLOAT:
        raise GaveUpError("the operators are past the range of float64")
    return Graded(list(R), floats, basis, shared)


def shared_part(floats: Sequence[Matrices]) -> float:
    """A t with t·ΣRₖ ⪯ every Rⱼ, if taking that away makes the steps much longer, or zero."""
    scales = scales_of(floats)
    if not scales.min() ** 2 > _LEAST_FLOAT:
        return 0
    unit = np.array(floats) / scales / scales[:, None]
    values, vectors = np.linalg.eigh(unit.sum(axis=0))
    if not values[0] > _LEAST_SCALED:
        return 0
    white = vectors / np.sqrt(values)
    least = float(np.linalg.eigvalsh(white.conj().T @ unit @ white).min())
    # What is left stays as well graded as the sum was, at no more than a hundredth of the gain.
    left = max(1 - least * len(floats), 1e-10)
    return least - left / len(floats) / 100 if left < 0.5 else 0


def common_part(R: Sequence[acb_mat]) -> acb_mat:
    """A matrix below every Rⱼ that leaves them about as small as their differences, at each scale.

    It costs an eigenproblem in high precision for each, so it waits until the iteration has failed.
    """
    mean = (sum(R[1:], R[0]) / len(R)).mid()
    common = mean
    for A in R:
        values, vectors = approx_eigh(A - mean)
        common += hermitian_product(
            scale_columns(vectors, [min(x, arb(0)) for x in values]), vectors
        )
    return common.mid()


def is_graded(floats: Sequence[Matrices]) -> bool:
    scales = scales_of(floats)
    if not scales.min() ** 2 > _LEAST_FLOAT:
        return False
    return bool(np.linalg.eigvalsh(sum(floats) / scales / scales[:, None])[0] > _LEAST_SCALED)


def graded_basis(rho: acb_mat, floor: arb) -> acb_mat:
    """The columns of the pivoted Cholesky factor of ρ, made orthonormal in their order."""
    size = rho.nrows()
    lifted = rho + identity(size) * (floor / 2**16)
    found = pivoted_cholesky(lifted.tolist().__getitem__, real_diagonal(lifted), [0] * size, size)
    if len(found.pivots) < size:
        raise GaveUpError("the operators are not positive semidefinite")
    if (basis := found.orthonormal_columns()) is None:
        raise GaveUpError("the factor is too ill-conditioned")
    return basis
