"""Whether a density matrix is that of a vector: exactly, or up to the noise of floats."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from medsym.arithmetic import exact
from medsym.arithmetic.approx import Matrices
from medsym.arithmetic.balls import working_precision
from medsym.arithmetic.exact import Rational
from medsym.arithmetic.zero_test import is_zero
from medsym.ensembles.entries import Rows, read_rows, read_vector
from medsym.errors import InputError
from medsym.inputs.rounding import DOUBLE_NOISE, are_doubles, rounding_of

# Far above what is forgiven even in single precision.
_CLEARLY_MIXED = 1e-4


class PureState(NamedTuple):
    vector: Sequence[object]  # ψ·conj(ψₖ), which is column k of |ψ⟩⟨ψ|
    trace: float


def may_be_pure(density: Any) -> bool:
    """A first look, at the diagonal and one column. Faults are left for the reader to name."""
    try:
        diagonal = _floats([row[i] for i, row in enumerate(density)]).real
        k = int(np.argmax(diagonal))
        column = _floats([row[k] for row in density])
    except (InputError, IndexError):
        return False
    if not (np.abs([diagonal, column]).max() < 1e150 and diagonal[k] > 1e-150):
        return False
    with np.errstate(over="ignore"):
        gaps = np.abs(column / diagonal[k]) ** 2 - diagonal / diagonal[k]
    return bool(np.abs(gaps).max() < _CLEARLY_MIXED)


def _floats(entries: Sequence[object]) -> Matrices:
    if all(isinstance(entry, float | complex) for entry in entries):
        return np.array(entries, complex)
    with working_precision(64):
        return np.array([complex(entry.ball()) for entry in read_vector(entries, "")])


def pure_state(density: Any, place: str) -> PureState | None:
    """For a square matrix that may be pure. None if it is mixed, or no state."""
    # Floats that are all whole numbers count as exact.
    if are_doubles(density) and np.isfinite(density).all() and (np.round(density) != density).any():
        k = int(np.argmax(density.diagonal().real))
        if not _impurity(density, k) <= 4 * DOUBLE_NOISE:
            return None
        return PureState(read_vector(density[:, k], place), float(density.trace().real))
    rows = read_rows(density, place)
    rho = np.array(list(map(_floats, rows)))
    k = int(np.argmax(rho.diagonal().real))
    if not np.abs(rho).max() < 1e150:
        return None
    if not _is_exactly_pure(rows, k, rho):
        # Only the noise of floats is forgiven: 0.999 and 0.001 on the diagonal are a real mixture.
        rounding = rounding_of(density)
        is_typed = any(isinstance(entry, str | Decimal) for row in density for entry in row)
        if is_typed or not rounding or _impurity(rho, k) > max(4 * 10**rounding.noise, 1e-14):
            return None
    return PureState([row[k] for row in rows], float(rho.trace().real))


def _impurity(rho: Matrices, k: int) -> float:
    with np.errstate(all="ignore"):
        pure = np.outer(rho[:, k], rho[:, k].conj()) / rho[k, k].real
        return float(np.abs(rho - pure).max() / rho[k, k].real)


def _is_exactly_pure(rows: Rows, k: int, rho: Matrices) -> bool:
    """Formulas count as equal unless they are proved to differ."""
    if _impurity(rho, k) > 1e-14:
        return False
    for row in rows:
        for entry, other in zip(row, rows, strict=True):
            pure = exact.multiply(row[k], exact.conjugate(other[k]))
            given = exact.multiply(entry, rows[k][k])
            are_rational = isinstance(pure, Rational) and isinstance(given, Rational)
            if pure != given if are_rational else is_zero(exact.subtract(pure, given)) is False:
                return False
    return True
