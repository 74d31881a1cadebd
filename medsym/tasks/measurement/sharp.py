"""Evaluate a formula in balls, at whatever precision it takes."""

from collections.abc import Callable
from typing import TypeVar

from flint import acb_mat, arb

from medsym.arithmetic.balls import norm_bound
from medsym.progress import during
from medsym.proof.maps import inverse, square_root
from medsym.proof.positivity import least_eigenvalue_bound
from medsym.proving import Goal, prove
from medsym.search import plan
from medsym.search.routes import Settled

Result = TypeVar("Result")


def sharply(what: str, goal: Goal, evaluate: Callable[[], Result], loss_bits: int = 0) -> Result:
    """`evaluate` raises NotProvedError while its balls are too wide."""
    with during(f"proving {what}"):
        return prove([Settled(None)], goal, lambda _: evaluate(), error_bits=loss_bits)


def require_sharp_products(what: str, goal: Goal, columns: acb_mat) -> None:
    """Of the columns with their adjoints. In a skew basis they can be huge."""
    goal.require_absolute(what, columns * (2 * norm_bound(columns)).max(arb(1)))


def definite_root(A: acb_mat) -> acb_mat:
    least_eigenvalue_bound(A, "a matrix whose root is needed")
    return square_root(A, plan.approx_root(A))


def inverse_root(A: acb_mat) -> acb_mat:
    return inverse(definite_root(A))
