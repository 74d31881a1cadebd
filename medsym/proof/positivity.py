"""Prove that a matrix is positive definite, or invertible."""

from collections.abc import Iterator

import numpy as np
from flint import acb_mat, arb

from medsym.arithmetic.approx import (
    approx_cholesky,
    approx_inverse,
    from_floats,
    to_floats,
    to_scaled_floats,
)
from medsym.arithmetic.balls import hermitian_distance, identity


class NotProvedError(Exception):
    """A step of a proof did not go through. By itself that disproves nothing."""


class NotPositiveError(NotProvedError):
    """The step that did not go through was a proof of positive definiteness."""


def solved(A: acb_mat, B: acb_mat, sharply: bool = False) -> acb_mat:
    """A⁻¹B. `sharply` costs more, and gives a narrower ball if A is ill-conditioned."""
    try:
        return A.solve(B, algorithm="precond") if sharply else A.solve(B)
    except ZeroDivisionError:
        raise NotProvedError("an enclosure is too wide to invert") from None


def least_eigenvalue_bound(A: acb_mat, name: str) -> arb:
    """A μ > 0, of radius zero, with A ⪰ μI for every Hermitian matrix in A."""
    for shift, L in _guesses(A):
        # LL† ⪰ 0 for any L at all, so a poor guess can only make this fail.
        mu = shift - hermitian_distance(A - identity(A.nrows()) * shift, L, L)
        if mu > shift / 2:
            return mu.lower()
    raise NotPositiveError(f"{name} is not proved to be positive definite")


def _guesses(A: acb_mat) -> Iterator[tuple[arb, acb_mat]]:
    """Pairs with shift > 0 and A ≈ shift·I + LL†: from floats first, then at full precision."""
    floats = to_floats(A)
    if not np.isfinite(floats).all():
        return
    try:
        rough_shift = 0.9 * float(np.linalg.eigvalsh(floats)[0])
        if rough_shift > 0:
            L = np.linalg.cholesky(floats - rough_shift * np.eye(len(floats)))
            # On a grid its entries fit single words, which FLINT multiplies four times faster.
            step = np.spacing(np.abs(L).max()) / 32
            yield arb(rough_shift), from_floats(np.rint(L / step) * step)
    except np.linalg.LinAlgError:
        pass
    try:
        inverse, unit = to_scaled_floats(approx_inverse(A))
    except ZeroDivisionError:
        return
    shift = (0.9 / (unit * float(np.linalg.norm(inverse, 2)))).mid()
    if (factor := approx_cholesky(A - identity(A.nrows()) * shift)) is not None:
        yield shift, factor
