"""Decide what a bare matrix stands for, or ask."""

import re
from collections.abc import Callable
from operator import length_hint
from typing import Any

import numpy as np

from medsym.arithmetic import exact
from medsym.arithmetic.approx import Matrices
from medsym.arithmetic.balls import working_precision
from medsym.ensembles.entries import Rows, read_number, read_rows
from medsym.errors import InputError, quoted
from medsym.inputs.rounding import Rounding
from medsym.limits import MAX_STATES

# For each layout, its key in an ensemble file and what it means.
LAYOUTS = {
    "gram": ("gram", "a Gram matrix, with the priors on its diagonal"),
    "overlaps": ("overlaps", "the overlaps of the states"),
    "rows": ("states", "one state in each row"),
    "columns": ("states", "one state in each column"),
    "weighted-rows": ("weighted_states", "one weighted state in each row"),
    "weighted-columns": ("weighted_states", "one weighted state in each column"),
}
ASK = "Say what it holds with --layout rows or --layout columns, for a state in each"
_OR_TRIANGLE = ". If it is one triangle of a matrix, say --layout gram or --layout overlaps"
_NAMES_OF_STATES = re.compile(r"(?i:.*(?:state|psi|ket|vec).*)")
# Anything this near to Hermitian is meant to be, and validation names its fault.
_NEARLY_HERMITIAN = 1e-3
_FLOAT_ERROR = 1e-12
_TYPING_ERROR = 0.02


def infer_layout(
    rows: Rows | Matrices, find_rounding: Callable[[], Rounding | None], name: str, has_priors: bool
) -> str:
    """The one layout that the numbers support. `name` is that of the variable, if there is one."""
    A, rounding = _floats(rows), find_rounding()
    size = f"{len(rows)} by {len(rows[0])}"
    if not 1e-100 < np.abs(A).max() < 1e100 or (1 in A.shape and A.shape != (1, 1)):
        raise InputError(f"cannot tell what this matrix of {size} is. {ASK}, or --layout gram.")
    by_rows, by_columns = (_has_unit_rows(B, rounding) for B in (A, A.T))
    asymmetry = np.abs(A - A.conj().T) / np.abs(A).max() if len(A) == len(A.T) else None
    if asymmetry is not None and asymmetry.max() < _NEARLY_HERMITIAN:
        if _NAMES_OF_STATES.fullmatch(name):
            raise InputError(
                f"the matrix is Hermitian, but is named {quoted(name)}. {ASK}, or --layout gram."
            )
        # Nearly orthogonal states look like this, in the basis that Gram-Schmidt gives them.
        if _is_triangle(A):
            raise InputError(f"the matrix is nearly diagonal, and triangular. {ASK}{_OR_TRIANGLE}.")
        return _hermitian_layout(rows, A, rounding, has_priors)
    if by_rows != by_columns:
        return "rows" if by_rows else "columns"
    fault, or_gram = "", ""
    if asymmetry is not None:
        i, j = np.unravel_index(np.argmax(asymmetry), A.shape)
        mirror = "real" if i == j else f"the conjugate of {quoted(rows[j][i])}"
        entry = f"{quoted(rows[i][j])} in row {i + 1}, entry {j + 1}"
        fault = f" is not Hermitian ({entry} is not {mirror}), and"
        or_gram = ". If it is a Gram matrix, correct that entry"
        or_gram = _OR_TRIANGLE if _is_triangle(A) else or_gram
    lengths = "both its rows and its columns" if by_rows else "neither its rows nor its columns"
    subject = f"the matrix{fault}" if fault else f"the matrix is {size}, and"
    raise InputError(f"{subject} {lengths} have unit length. {ASK}{or_gram}.")


def shown_layout(
    rows: Rows, find_rounding: Callable[[], Rounding | None], side: str, given: str | None
) -> str:
    """The layout of a table that shows on which `side` its states would lie, as priors do."""
    if given and not given.endswith(side):
        raise InputError(f"the file has a state in each of its {side}. Leave out --layout {given}.")
    if given or len(rows) != len(rows[0]) or len(rows) == 1:
        return given or side
    A = _floats(rows)
    if np.abs(A).max() < 1e100:
        is_hermitian = np.abs(A - A.conj().T).max() < _NEARLY_HERMITIAN * np.abs(A).max()
        if is_hermitian and not _has_unit_rows(A, find_rounding()):
            raise InputError(
                "the matrix is Hermitian, so it may hold states or their overlaps. Say which, "
                f"with --layout {side} or --layout overlaps."
            )
    return side


def may_be_inner_products(rows: Any) -> bool:
    """Whether states could as well be a Gram matrix, even a rounded or unconjugated one.

    A multiple of the identity is the same problem both ways.
    """
    if not 0 < len(rows) <= MAX_STATES or length_hint(rows[0]) != len(rows):
        return False
    is_numeric = isinstance(rows, np.ndarray) and rows.dtype.kind in "iufc"
    A = _floats(rows if is_numeric else read_rows(rows, "states"))
    with np.errstate(all="ignore"):
        A = A / np.abs(A).max()
        if (np.eye(len(A)) * A[0, 0] == A).all():
            return False
        p = A.diagonal().real
        # Comparisons with NaN are false, so numbers past the range of floats count as doubtful.
        is_lopsided = all(np.abs(A - B).max() > _TYPING_ERROR for B in (A.T, A.conj().T))
        is_too_long = (np.abs(A) ** 2 > np.outer(p, p) + _TYPING_ERROR * 10).any()
        return not (is_lopsided or is_too_long or p.min() < -_TYPING_ERROR)


def _is_triangle(A: Matrices) -> bool:
    return bool(np.tril(A, -1).any() != np.triu(A, 1).any())


def _floats(rows: Rows | Matrices) -> Matrices:
    if isinstance(rows, np.ndarray):
        if np.isfinite(rows).all():
            with np.errstate(over="ignore"):
                return rows.astype(complex)
        rows = read_rows(rows, "the matrix", is_state_in_each=False)  # to name the entry
    with working_precision(64):
        return np.array([[complex(entry.ball()) for entry in row] for row in rows])


def _hermitian_layout(
    rows: Rows | Matrices, A: Matrices, rounding: Rounding | None, has_priors: bool
) -> str:
    if all(read_number(row[i]) == exact.ONE for i, row in enumerate(rows)):
        return "overlaps"
    # A diagonal that is nearly one is a valid Gram matrix's too, and needs a reason to be changed.
    is_noisy = rounding is not None and rounding.digits > 14
    off_one = np.abs(A.diagonal() - 1).max()
    if has_priors:
        return "overlaps" if off_one < _NEARLY_HERMITIAN else "gram"
    return "overlaps" if is_noisy and off_one < _unit(rounding) else "gram"


def _has_unit_rows(A: Matrices, rounding: Rounding | None) -> bool:
    """Whether every row has length one, to within the rounding of two digits or more."""
    moduli = np.abs(A)
    unit = _unit(rounding)
    slack = 1.5 * unit * moduli.sum(axis=1) if unit < 0.011 else 0
    noise = max(_FLOAT_ERROR, 10**rounding.noise if rounding else 0)
    return bool((np.abs((moduli**2).sum(axis=1) - 1) <= slack + noise).all())


def _unit(rounding: Rounding | None) -> float:
    """The last place of an entry near one."""
    return float(10 ** rounding.log_units(np.ones(1))[0, 0]) if rounding else 0.0
