"""Enclose the root with X > 0 for all t in a real interval.

A line takes about 3.3 such pieces for each decade of λ_min(G). On each, Taylor polynomials of C and
w are the middle of a tube. A piece costs O(n³) for each product of coefficients.

Theorem. Let C(t) be Hermitian with a unit diagonal, and positive at one point of the piece. Let
w(t) ≥ l > 0 and Σwᵢ ≤ P throughout, and ‖G^-½(G − CWC)G^-½‖₂ ≤ m < ¼. With L = diag(√l), put

    λ² = (1 − m)·λ_min(LGL) at the worse end,    ε = m/(1 − m),    κ = ε/(1 − ε)·√(P/λ),

and let κ < ⅛ and σ = 1 − κ/2. Then at each t, any root with C* > 0 and w* > 0 has

    √(1−ε)·(1 − κ/σ) ≤ d*ᵢ/dᵢ ≤ √(1+ε)·(1 + κ/σ),      λ_min(X*) ≥ (1 − ε)(σ − κ)²·λ.

So a continuous path of roots that enters the piece with X > 0 cannot reach a singular X in it.
There is such a path, since Theorems 2 and 3 of docs/proof.md give one pair for each t, in a compact
tube.

Proof. CWC ⪰ (1 − m)G > 0, so C is never singular and stays positive. X² ⪰ (1 − m)DGD and λ_min is
concave, so X ⪰ λI. Also N = W^-½C⁻¹RC⁻¹W^-½ has ‖N‖₂ ≤ ε, where R = G − CWC. Let E = C − C* and a =
‖W^½EC*^-½‖. As in Theorem 5 of docs/proof.md, a ≤ ‖C*^-½CW^½N‖. With C = C* + E and tr WC* ≤ P that
is at most ε(√P + a), so a ≤ κ√λ, and ‖C^-½EC*^-½‖ ≤ κ. The singular values of this matrix are |1/s
− s|, for those s of C^-½C*^½. So s ≥ σ, and C* ⪰ σ²C. Next, w*ᵢ = (C*⁻¹GC*⁻¹)ᵢᵢ is within a factor
1 ± ε of ‖W^½CC*⁻¹eᵢ‖², and W^½CC*⁻¹eᵢ = dᵢeᵢ + W^½EC*⁻¹eᵢ. The last term is no longer than
a·√(C*⁻¹)ᵢᵢ ≤ a·dᵢ/(σ√λ). That bounds d*, and X* ⪰ σ²D*CD* gives the rest. ∎

The residual is a polynomial of some degree K in t. Its norm on the piece is at most its largest at
M > K Chebyshev nodes, over cos(πK/2M), by the inequality of Ehlich and Zeller.
"""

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
