"""Lines that touch the boundary of 𝒢, or run inside one of its faces. Nothing here is proved."""

from flint import acb_mat, arb, ctx

from medsym.arithmetic.approx import approx_inverse
from medsym.arithmetic.balls import (
    adjoint,
    columns_of,
    identity,
    norm_bound,
    real_diagonal,
    scale_both_sides,
    scale_columns,
    total,
)
from medsym.arithmetic.eigen import approx_eigh
from medsym.errors import InputError
from medsym.paper.radius.coefficients import approx_optimum

_OWN_LINE = "Give dependent states as the start, and the direction as the end."


def _is_negligible(size: arb) -> bool:
    return bool(size < arb((1, -ctx.prec // 2)))


def null_space(B: acb_mat) -> acb_mat:
    """Orthonormal columns, of which there are none inside 𝒢."""
    values, U = approx_eigh(B.mid())
    return columns_of(U, range(sum(map(_is_negligible, values))))


def part_along(along: str, B: acb_mat, Delta: acb_mat) -> acb_mat:
    """The part of Δ that is tangent at the singular B, or that stays in its face."""
    V = null_space(B)
    Q, P = V * adjoint(V), identity(B.nrows()) - V * adjoint(V)
    part = _traceless(P * Delta * P if along == "face" else Delta - Q * Delta * Q, B)
    if _is_negligible(norm_bound(part if along == "face" else part * Q)):
        wanted = "moves within the face" if along == "face" else "turns a null vector"
        raise InputError(f"no part of the line {wanted} of the start. Change the end.")
    return part


def tangent_at(B: acb_mat) -> acb_mat:
    """The direction that raises the one prior which turns the null space of B the most."""
    V, span = null_space(B), range(B.nrows())
    pairs = zip(real_diagonal(V * adjoint(V)), real_diagonal(B * B), strict=True)
    turns = [(a * b).mid() for a, b in pairs]
    if _is_negligible(max(turns)):
        raise InputError(
            f"the ray ends where a prior vanishes, so it picks no tangent. {_OWN_LINE}"
        )
    column = scale_columns(B, [arb(int(i == turns.index(max(turns)))) for i in span])
    return _traceless((column + adjoint(column)) / 2, B)


def verge_near(B: acb_mat, inside: acb_mat) -> tuple[acb_mat, acb_mat]:
    """A point where C is singular and one weight is zero, and the direction that raises the weight.

    Both come from the optimum at `inside`, which is next to the singular B.
    """
    C, w = approx_optimum(inside)
    size, inverse = len(w), real_diagonal(approx_inverse(C))
    k = min(range(size), key=lambda i: (w[i] / inverse[i]).mid())
    if size < 3 or null_space(B).ncols() > 1 or inverse[k] < 1 + 1e-9:
        raise InputError(
            "the ray picks a face only where three or more states have one linear dependence, and "
            f"no prior vanishes. {_OWN_LINE}"
        )
    # Stretching row and column k this far takes the Schur complement to zero.
    stretch = (1 - 1 / inverse[k]).rsqrt()
    C = scale_both_sides(C, [stretch if i == k else arb(1) for i in range(size)])
    C[k, k] = 1
    others = [arb(0) if i == k else weight for i, weight in enumerate(w)]
    raised = [total(others) / (size - 1) if i == k else weight for i, weight in enumerate(w)]
    start, end = (scale_columns(C, weights) * C for weights in (others, raised))
    return (start / start.trace()).mid(), (end / end.trace() - start / start.trace()).mid()


def _traceless(Delta: acb_mat, B: acb_mat) -> acb_mat:
    return (Delta - B * Delta.trace().real).mid()
