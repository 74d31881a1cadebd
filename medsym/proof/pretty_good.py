"""Enclose the success probability of the pretty good measurement."""

from flint import acb_mat, arb

from medsym.arithmetic.balls import hermitian_part, norm_bound, plus_minus, real_diagonal, total
from medsym.proof.positivity import least_eigenvalue_bound


def pgm_success_probability(G: acb_mat, approximate_root: acb_mat) -> arb:
    """Σ (G^½)ᵢᵢ² for a G ⪰ 0, by Theorem 7 of docs/proof.md."""
    Y = hermitian_part(approximate_root)
    error = plus_minus(norm_bound(Y * Y - G) / least_eigenvalue_bound(Y, "the root of G"))
    return total([(y + error) * (y + error) for y in real_diagonal(Y)])
