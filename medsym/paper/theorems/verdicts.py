"""Turn balls into one of three verdicts. "proved" and "false" are both rigorous."""

from collections.abc import Iterable
from typing import Literal, NamedTuple

from flint import acb, acb_mat, arb

from medsym.arithmetic.balls import adjoint, hermitian_part, largest, norm_bound, norm_squared
from medsym.arithmetic.eigen import approx_eigh
from medsym.proof.positivity import NotProvedError, least_eigenvalue_bound

Status = Literal["proved", "false", "undecided"]

_WORST_FIRST: tuple[Status, ...] = ("false", "undecided", "proved")


class Verdict(NamedTuple):
    """A `residual` is an upper bound, and a `margin` is a lower bound.

    `detail` says what was computed, and `lemma` what rests on a lemma instead.
    """

    status: Status
    residual: arb | None = None
    margin: arb | None = None
    detail: str | None = None
    lemma: str | None = None


def worst(statuses: Iterable[Status]) -> Status:
    return min(statuses, key=_WORST_FIRST.index)


def vanishes(tolerance: arb, *residuals: acb_mat) -> Verdict:
    """Whether every one of these has a Frobenius norm below the tolerance."""
    bound = largest([norm_bound(R) for R in residuals])
    if bound < tolerance:
        return Verdict("proved", bound)
    least = ([acb(entry.abs_lower()) for entry in R.entries()] for R in residuals)
    too_large = any(norm_squared(entries) > tolerance * tolerance for entries in least)
    return Verdict("false" if too_large else "undecided", bound if bound.is_finite() else None)


def is_positive(A: acb_mat) -> Verdict:
    """Whether the Hermitian part of A is positive definite."""
    A = hermitian_part(A)
    try:
        return Verdict("proved", margin=least_eigenvalue_bound(A, "the matrix"))
    except NotProvedError:
        return Verdict("false" if has_eigenvalue_below(A, arb(0)) else "undecided")


def has_eigenvalue_below(A: acb_mat, level: arb) -> bool:
    """For a Hermitian A. True is proved by a Rayleigh quotient, and False proves nothing."""
    if not norm_bound(A).is_finite():
        return False
    v = acb_mat([row[:1] for row in approx_eigh(A.mid())[1].tolist()])
    return (adjoint(v) * A * v)[0, 0].real / norm_squared(v.entries()) < level
