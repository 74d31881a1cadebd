"""Enclose the root with X > 0 for all t in a real interval. docs/theorems.md has the proof."""

from typing import NamedTuple

from flint import acb_mat, arb, arb_mat, fmpq

from medsym.arithmetic.approx import approx_cholesky, approx_inverse
from medsym.arithmetic.balls import (
    adjoint,
    hermitian_distance,
    hermitian_part,
    largest,
    plus_minus,
    scale_both_sides,
    scale_columns,
    smallest,
    total,
)
from medsym.proof.positivity import NotProvedError, least_eigenvalue_bound


class Piece(NamedTuple):
    """For every t from `start` to `end`, λ_min(X) ≥ `margin` and the weights lie in `w`."""

    start: arb
    end: arb
    margin: arb
    w: list[arb]


def enclose_piece(
    G: acb_mat, Delta: acb_mat, start: arb, end: arb, C: list[acb_mat], w: list[list[arb]]
) -> Piece:
    """Along G + tΔ. C and w are coefficients in τ, which is −1 at the start and 1 at the end.

    Poor ones can only make this raise NotProvedError.
    """
    size, ends = G.nrows(), [G + Delta * start, G + Delta * end]
    C = [hermitian_part(term.mid()) for term in C]
    for k, term in enumerate(C):
        for i in range(size):
            term[i, i] = int(k == 0)
    least_eigenvalue_bound(C[0], "C")
    weights = [
        first + plus_minus(total(list(map(abs, rest)))) for first, *rest in zip(*w, strict=True)
    ]
    miss = _relative_miss(ends, C, w)
    if not (miss < 0.25 and all(weight > 0 for weight in weights)):
        raise NotProvedError("the polynomials are too far from the path")
    lowest = [weight.lower().sqrt() for weight in weights]
    squares = [least_eigenvalue_bound(scale_both_sides(A, lowest), "DGD") for A in ends]
    least, epsilon = ((1 - miss) * smallest(squares)).sqrt(), miss / (1 - miss)
    kappa = epsilon / (1 - epsilon) * (total(weights).upper() / least).sqrt()
    if not kappa < 0.125:
        raise NotProvedError("the tube around the polynomials is too wide")
    drift = kappa / (1 - kappa / 2)
    low, high = (1 - epsilon) * (1 - drift) ** 2, (1 + epsilon) * (1 + drift) ** 2
    return Piece(
        start,
        end,
        (low * (1 - kappa / 2) ** 2 * least).lower(),
        [(low * weight.lower()).union(high * weight.upper()) for weight in weights],
    )


def _relative_miss(ends: list[acb_mat], C: list[acb_mat], w: list[list[arb]]) -> arb:
    """At least ‖G^-½ (G − CWC) G^-½‖₂ for all τ, with G > 0 running between these ends."""
    if (L := approx_cholesky((ends[0] + ends[1]).mid())) is None:
        raise NotProvedError("G is not proved to be positive definite")
    size, T = L.nrows(), approx_inverse(L).mid()
    first, last = (T * A * adjoint(T) for A in ends)
    floor = smallest([least_eigenvalue_bound(A, "G") for A in (first, last)])
    degree = max(1, 2 * (len(C) - 1) + len(w) - 1)
    count = 4 * degree // 3 + 1
    nodes = [arb.cos_pi_fmpq(fmpq(2 * j + 1, 2 * count)) for j in range(count)]
    powers = [[tau**k for k in range(max(len(C), len(w)))] for tau in nodes]
    factors = acb_mat([row[: len(C)] for row in powers]) * acb_mat([(T * A).entries() for A in C])
    weights = arb_mat([row[: len(w)] for row in powers]) * arb_mat(w)
    misses = []
    for tau, entries, weight in zip(nodes, factors.tolist(), weights.tolist(), strict=True):
        B, gram = acb_mat(size, size, entries), (first * (1 - tau) + last * (1 + tau)) / 2
        misses.append(hermitian_distance(gram, scale_columns(B, weight), B))
    # Ehlich and Zeller's bound on a polynomial from its values at Chebyshev's nodes.
    return (largest(misses) / arb.cos_pi_fmpq(fmpq(degree, 2 * count)) / floor).upper()
