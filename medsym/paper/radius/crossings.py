"""Where a line leaves 𝒢, and what becomes singular there. Nothing here is proved."""

from typing import NamedTuple

from flint import acb_mat, arb, ctx

from medsym.arithmetic.approx import approx_cholesky, approx_inverse, approx_log2
from medsym.arithmetic.balls import adjoint, hermitian_part
from medsym.arithmetic.eigen import approx_eigh
from medsym.errors import UndecidedError
from medsym.paper.radius.coefficients import approx_optimum


class Crossing(NamedTuple):
    """G + offset·Δ annihilates v."""

    offset: arb
    v: acb_mat


def approx_crossings(G: acb_mat, Delta: acb_mat) -> list[Crossing]:
    """The roots of det(G + tΔ), nearest first. They are real. Backwards wins a tie."""
    if (L := approx_cholesky(G.mid())) is None:
        raise UndecidedError("the center is too close to the boundary for the working precision.")
    T = adjoint(approx_inverse(L))
    values, U = approx_eigh(hermitian_part(adjoint(T) * Delta.mid() * T).mid())
    vectors = (T * U).mid().transpose().tolist()
    tiny = arb((1, -ctx.prec // 2))
    floor = max(abs(values[0]), abs(values[-1])) * tiny
    crossings = [
        Crossing((-1 / value).mid(), acb_mat(len(v), 1, v))
        for value, v in zip(values, vectors, strict=True)
        if abs(value) > floor
    ]
    return sorted(crossings, key=lambda c: (abs(c.offset) + c.offset * tiny).mid())


def approx_cause(
    G: acb_mat, Delta: acb_mat, offset: arb, depth: int
) -> tuple[bool, tuple[int, ...]]:
    """Whether C becomes singular at the crossing, and which weights vanish.

    det G = (det C)²·Πw. It compares the optimum at 2^−depth of the way with that at 2^−2·depth.
    """
    levels = []
    for closeness in (depth, 2 * depth):
        C, w = approx_optimum(G + Delta * (offset * (1 - arb((1, -closeness)))))
        levels.append([approx_log2(value) for value in (approx_eigh(C)[0][0], *w)])
    falls = [far - near > depth / 8 for far, near in zip(*levels, strict=True)]
    return falls[0], tuple(i for i, fall in enumerate(falls[1:]) if fall)
