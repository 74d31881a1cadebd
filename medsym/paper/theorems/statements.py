"""One function for each statement that is checked. docs/theorems.md says what each one proves."""

from collections.abc import Callable

from flint import acb_mat, arb, arb_mat, fmpq_mat

from medsym.arithmetic.balls import (
    adjoint,
    hermitian_part,
    identity,
    largest,
    norm_bound,
    real_diagonal,
    scale_both_sides,
    scale_columns,
    smallest,
    total,
)
from medsym.arithmetic.eigen import approx_eigh
from medsym.paper.equations.codegen import load_generated
from medsym.paper.equations.layout import variables_of
from medsym.paper.proof.krawczyk import enclose_root
from medsym.paper.theorems.candidate import Candidate
from medsym.paper.theorems.verdicts import Verdict, has_eigenvalue_below, is_positive, vanishes
from medsym.proof.maps import inverse, inverse_of_R, widened
from medsym.proof.positivity import least_eigenvalue_bound


def _row(*values: arb) -> acb_mat:
    return acb_mat([list(values)])


def _same_root(c: Candidate, X: acb_mat, d: list[arb]) -> Verdict:
    return vanishes(c.tolerance, c.X - X, _row(*c.d) - _row(*d))


def equation(c: Candidate) -> Verdict:
    """X^2 = DGD and diag X = D^2"""
    diagonal = _row(*(x - d * d for x, d in zip(real_diagonal(c.X), c.d, strict=True)))
    return vanishes(c.tolerance, c.X * c.X - scale_both_sides(c.G, c.d), diagonal)


def theorem_1_pgm_of_R(c: Candidate) -> Verdict:
    """the measurement is the pretty good measurement of R(G)"""
    return vanishes(c.tolerance, c.V - c.inverse_root_of_rho_q * c.Psi_q)


def theorem_2_positive(c: Candidate) -> Verdict:
    """X > 0"""
    return is_positive(c.X)


def theorem_2_optimal(c: Candidate) -> Verdict:
    """the sum of d_i^2 is the best that any measurement achieves"""
    # Both bounds hold for any d: an actual measurement, and a feasible multiple of ρ_q^½.
    overlaps = real_diagonal(adjoint(c.Psi) * c.inverse_root_of_rho_q * c.Psi_q)
    achieved = total([overlap * overlap for overlap in overlaps])
    multiple = largest(real_diagonal(adjoint(c.Psi) * c.inverse_root_of_rho_q * c.Psi))
    most = multiple * c.root_of_G_q.trace().real
    claimed = total([d * d for d in c.d])
    return vanishes(c.tolerance, _row(achieved - claimed, most - claimed))


def theorem_2_unique(c: Candidate) -> Verdict:
    """every root with X > 0 and d > 0 is this one"""
    return _same_root(c, c.optimum.X, c.optimum.d)


def theorem_3_jacobian_regular(c: Candidate) -> Verdict:
    """the Jacobian's least singular value is positive"""
    J = arb_mat(load_generated("flint").jacobian(c.G.tolist(), c.x))
    entries = J.entries()
    if all(entry.is_exact() and entry.is_finite() for entry in entries):
        exact = fmpq_mat(J.nrows(), J.ncols(), [entry.fmpq() for entry in entries])
        if exact.det() == 0:
            return Verdict("false")
    margin = 1 / norm_bound(inverse(acb_mat(J)))
    return Verdict("proved", margin=margin) if margin > 0 else Verdict("undecided")


def theorem_3_identity(c: Candidate) -> Verdict:
    """D^2 = O (Lambda + Lambda') O^dagger / 2"""
    # Eigenvectors can't be enclosed where eigenvalues repeat. So take exact g, and the unitary
    # polar factor of an approximate U, and bound their distance from a decomposition of X too.
    g, near = approx_eigh(c.X.mid())
    size = len(g)
    U = widened(near, norm_bound(adjoint(near) * near - identity(size)))
    O = acb_mat([[a * b.conjugate() for a in row for b in row] for row in U.tolist()])  # noqa: E741
    Lambda_sum = [(a * a + b * b) / (a + b) + 2 * a * b / (a + b) for a in g for b in g]
    residual = scale_columns(O, Lambda_sum) * adjoint(O) / 2 - scale_both_sides(identity(size), c.d)
    return vanishes(c.tolerance, residual, scale_columns(U, g) * adjoint(U) - c.X)


def theorem_4_positive_along_path(c: Candidate) -> Verdict:
    """X stays positive on the whole line from I/n, and ends here"""
    # The margin holds on the whole line by the lemma in docs/theorems.md.
    margin = least_eigenvalue_bound(c.G, "G")
    at_end = is_positive(c.X - identity(len(c.d)) * margin).status
    statuses = {at_end, theorem_2_unique(c).status}
    if statuses == {"proved"}:
        return Verdict("proved", margin=margin)
    return Verdict("false" if "false" in statuses else "undecided")


def R_inverse_of_R(c: Candidate) -> Verdict:
    """the closed-form inverse of R leads back to G"""
    return vanishes(c.tolerance, inverse_of_R(c.G_q, c.root_of_G_q) - c.G)


def projective(c: Candidate) -> Verdict:
    """the measurement vectors are an orthonormal basis"""
    return vanishes(c.tolerance, adjoint(c.V) * c.V - identity(len(c.d)))


def Z_hermitian(c: Candidate) -> Verdict:
    """Z, the sum of rho_i E_i, is Hermitian"""
    return vanishes(c.tolerance, c.Z - adjoint(c.Z))


def complementary_slackness(c: Candidate) -> Verdict:
    """(Z - rho_i) E_i = 0 for every i"""
    # With Z as defined this follows from projectivity alone, so test Z† as well.
    pairs = list(zip(c.states, c.povm, strict=True))
    return vanishes(c.tolerance, *((Z - rho) * E for Z in (c.Z, adjoint(c.Z)) for rho, E in pairs))


def dual_feasible(c: Candidate) -> Verdict:
    """Z >= rho_i for every i, strictly so away from the i-th measurement vector"""
    slacks = [hermitian_part(c.Z - state) for state in c.states]
    projectors = [E / E.trace().real for E in c.povm]
    pairs = list(zip(slacks, projectors, strict=True))
    away = [is_positive(A + P).margin for A, P in pairs]
    along = vanishes(c.tolerance, *(A * P * 2 for A, P in pairs))
    margins = [margin for margin in away if margin is not None]
    if len(margins) == len(pairs) and along.status == "proved":
        return Verdict("proved", along.residual, smallest(margins))
    violated = any(has_eigenvalue_below(A, -c.tolerance) for A in slacks)
    return Verdict("false" if violated else "undecided")


def no_duality_gap(c: Candidate) -> Verdict:
    """the measurement achieves the trace of the closed form of Z"""
    dual = (scale_both_sides(inverse(c.X), c.d) * c.G).trace().real
    return vanishes(c.tolerance, _row(dual - c.Z.trace().real))


def krawczyk(c: Candidate) -> Verdict:
    """a second proof, on the f_ij, encloses the same X and d"""
    return _same_root(c, *enclose_root(c.G, variables_of(c.optimum.X, c.optimum.d)))


STATEMENTS: dict[str, Callable[[Candidate], Verdict]] = {
    check.__name__: check
    for check in (
        equation,
        theorem_1_pgm_of_R,
        theorem_2_positive,
        theorem_2_optimal,
        theorem_2_unique,
        theorem_3_jacobian_regular,
        theorem_3_identity,
        theorem_4_positive_along_path,
        R_inverse_of_R,
        projective,
        Z_hermitian,
        complementary_slackness,
        dual_feasible,
        no_duality_gap,
        krawczyk,
    )
}
