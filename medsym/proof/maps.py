"""Square roots, the pretty good measurement, and the paper's map R with its inverse, in balls."""

from collections.abc import Sequence

from flint import acb, acb_mat, arb

from medsym.arithmetic.balls import (
    adjoint,
    hermitian_part,
    identity,
    norm_bound,
    plus_minus,
    real_diagonal,
    scale_both_sides,
    scale_columns,
    total,
)
from medsym.arithmetic.eigen import approx_eigh
from medsym.proof.positivity import least_eigenvalue_bound, solved


def inverse(A: acb_mat) -> acb_mat:
    return solved(A, identity(A.nrows()))


def widened(A: acb_mat, radius: arb) -> acb_mat:
    """A ball around A that holds every matrix within `radius` of it."""
    rows, columns, error = A.nrows(), A.ncols(), plus_minus(radius)
    return A + acb_mat(rows, columns, [acb(error, error)] * (rows * columns))


def square_root(A: acb_mat, guess: acb_mat) -> acb_mat:
    """A^½ for an A ⪰ 0, by Theorem 7 of docs/proof.md."""
    Y = hermitian_part(guess)
    return widened(Y, norm_bound(Y * Y - A) / least_eigenvalue_bound(Y, "a square root"))


def root_of(A: acb_mat) -> acb_mat:
    """A^½ for an A ⪰ 0."""
    squares, U = approx_eigh(A.mid())
    return square_root(A, (scale_columns(U, [abs(s).sqrt() for s in squares]) * adjoint(U)).mid())


def pgm_success_probability(root_of_G: acb_mat) -> arb:
    return total([y * y for y in real_diagonal(root_of_G)])


def reweighted(G: acb_mat, d: Sequence[arb]) -> acb_mat:
    """DGD / tr(D²G): the same states with other priors. For the optimal d it is R(G)."""
    scaled = scale_both_sides(G, d)
    return scaled / scaled.trace().real


def inverse_of_R(G_q: acb_mat, root_of_G_q: acb_mat) -> acb_mat:
    """The G with R(G) = G_q. Its priors are pᵢ ∝ qᵢ/(G_q^½)ᵢᵢ."""
    return reweighted(G_q, [y.rsqrt() for y in real_diagonal(root_of_G_q)])
