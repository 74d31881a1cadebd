"""Refuse a matrix that is no density matrix."""

import numpy as np
from flint import acb_mat

from medsym.arithmetic import exact
from medsym.arithmetic.approx import Matrices, from_floats, to_scaled_floats
from medsym.arithmetic.balls import scale_rows, working_precision
from medsym.arithmetic.integer_matrices import approx_shape
from medsym.arithmetic.integers import ScaledIntegers
from medsym.arithmetic.zero_test import sign
from medsym.ensembles.problem import Problem
from medsym.ensembles.typed import TypedProblem
from medsym.ensembles.validation import check_hermitian, differ, rayleigh_quotient, rough_text
from medsym.errors import InputError, located, quoted

_BITS = 128


def validate_density_matrix(rho: TypedProblem, place: str) -> None:
    """Only the proof shows ρ ⪰ 0. Eigenvalues are reported as typed, and not at trace one."""
    with working_precision(_BITS):
        check_hermitian(rho, place)
        floats = _floats_near_one(rho)
        with located(place):
            if (lowest := _lowest_direction(floats, -1e-12)) is not None:
                _refuse_eigenvalue(rho, from_floats(lowest), "near")
        if not (isinstance(rho.rows, ScaledIntegers) and floats.diagonal().real.min() > 0):
            _check_populations(rho, place)
        # Scaled to a unit diagonal, a fault among the smallest entries shows too.
        scales = np.maximum(floats.diagonal().real, 1e-290) ** -0.5
        if (lowest := _lowest_direction(floats * np.outer(scales, scales), 0)) is not None:
            with located(place):
                _refuse_eigenvalue(rho, from_floats(lowest * scales[:, None]), "of at most")


def _floats_near_one(rho: TypedProblem) -> Matrices:
    if isinstance(rho.rows, ScaledIntegers):
        return approx_shape(rho.rows)[0]
    return to_scaled_floats(rho.inner_products())[0]


def _lowest_direction(A: Matrices, below: float) -> Matrices | None:
    """A column, if the least eigenvalue seems to be below that. Cholesky is the quicker test."""
    try:
        np.linalg.cholesky(A - below * np.eye(len(A)))
    except np.linalg.LinAlgError:
        return np.asarray(np.linalg.eigh(A).eigenvectors[:, :1])
    return None


def _refuse_eigenvalue(rho: Problem, v: acb_mat, relation: str) -> None:
    if (value := rayleigh_quotient(rho.inner_products(), v)) < 0:
        raise InputError(
            "the matrix is not positive semidefinite, so it is no density matrix: it has an "
            f"eigenvalue {relation} {rough_text(value, 3)}. If rounding is the cause, give more "
            "digits. If a simulation or tomography is, first set negative eigenvalues to zero."
        )


def _check_populations(rho: TypedProblem, place: str) -> None:
    diagonal = [row[i] for i, row in enumerate(rho.rows)]
    for i, entry in enumerate(diagonal, 1):
        fault = "is negative" if sign(entry) == -1 else ""
        if entry == exact.ZERO and any(differ(z, exact.ZERO) for z in rho.rows[i - 1]):
            fault = "is on a row that is not zero"
        elif entry != exact.ZERO and not fault and sign(entry) != 1:
            raise InputError(
                f"{place}, row {i}, entry {i}: {quoted(entry)} cannot be told from zero. If it is, "
                "write 0."
            )
        if fault:
            raise InputError(
                f"{place}, row {i}, entry {i}: the matrix is not positive semidefinite, so it is "
                f"no density matrix: {quoted(entry)} on its diagonal {fault}, which makes an "
                "eigenvalue negative. Correct it."
            )
    if all(entry == exact.ZERO for entry in diagonal):
        raise InputError(f"{place}: the zero matrix is no state. Remove it.")


def refuse_negative_weight(rho: Problem, v: acb_mat) -> None:
    """Raise InputError if v proves ρ indefinite, once that is scaled to a unit diagonal."""
    scales = [p if p.is_zero() else p.rsqrt() for p in rho.lengths_squared()]
    _refuse_eigenvalue(rho, scale_rows(v, scales), "of at most")
