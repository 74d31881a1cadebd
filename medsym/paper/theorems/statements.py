"""One function for each statement that is checked. Theorems are numbered as in the paper.

They run on the proved enclosure of X and d. The weighted states ψ̃ᵢ are taken as the columns of
G^½, since any others with this Gram matrix are a rotation of them. Then ρᵢ = ψ̃ᵢψ̃ᵢ†, the vectors
wᵢ are the columns of G^½DX⁻¹, Eᵢ = wᵢwᵢ†, and Z = Σ ρᵢEᵢ. The average state of R(G) is ρ_q.

- `equation`: X² = DGD and diag X = D².
- `theorem_1_pgm_of_R`: the wᵢ are the pretty good measurement of R(G), which is computed separately
  through ρ_q^-½.
- `theorem_2_positive`: X > 0. The margin bounds λ_min(X).
- `theorem_2_optimal`: Σ dᵢ² equals both what that measurement achieves, and the trace of the least
  multiple of ρ_q^½ that is above every ρᵢ. P_s lies between those two.
- `theorem_2_unique`: Krawczyk's test encloses a root with X > 0 and d > 0 within the residual of X
  and d, and every other root that is enclosed has an X that is not positive.
- `theorem_3_jacobian_regular`: the margin bounds the least singular value of the Jacobian J.
- `theorem_3_identity`: D² = ½·O(Λ+Λ′)O†, and J is the one for which that decides regularity.
- `theorem_4_positive_along_path`: on the line from I/n to G, λ_min(X(t)) is at least the margin for
  every t, and the path ends at X.
- `R_inverse_of_R`: R⁻¹(R(G)) = G, with the closed form of R⁻¹.
- `projective`: the wᵢ are an orthonormal basis.
- `Z_hermitian`: Z = Z†.
- `complementary_slackness`: (Z − ρᵢ)Eᵢ = 0 and Eᵢ(Z − ρᵢ) = 0.
- `dual_feasible`: Z ⪰ ρᵢ, for the Hermitian part of Z. The difference is singular along wᵢ. So it
  is at least the margin on the vectors orthogonal to wᵢ, and at least minus the residual on all.
- `no_duality_gap`: the measurement achieves tr(DX⁻¹DG), the trace of the paper's form for Z.
- `krawczyk`: the second proof encloses the same X and d.

The identity of Theorem 3 holds whenever diag X = D², whatever G is. So its check also follows the
paper's use of it (derivations/regularity.md), and its residual bounds all of these:

- D² − ½·O(Λ+Λ′)O†.
- J against the paper's form without G, δX·X + X·δX − SX² − X²S with S = δD·D⁻¹, in every entry.
- For S = eₖeₖ† and the off-diagonal δX of U·(Λ ∘ U†SU)·U†, the image under J against hX + Xh, where
  the diagonal matrix h holds column k of OΛ′O†.
- X − U·diag(g)·U†. Eigenvectors cannot be enclosed where eigenvalues repeat, so U and g decompose a
  nearby matrix exactly.

The tests give every check a wrong candidate, on which it comes out false. Those of Theorems 2 to 4
also meet a wrong G, a corrupted Jacobian and corrupted series.
"""

from collections.abc import Callable, Iterator
from itertools import product
from operator import mul

from flint import acb, acb_mat, arb, arb_mat, fmpq_mat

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
from medsym.paper.continuation.pieces import pieces_along
from medsym.paper.equations.layout import variables_of
from medsym.paper.theorems.candidate import Candidate
from medsym.paper.theorems.other_roots import MOST_SEARCHED_STATES, enclose_others, most_roots
from medsym.paper.theorems.verdicts import (
    Status,
    Verdict,
    has_eigenvalue_below,
    is_positive,
    vanishes,
    worst,
)
from medsym.proof.maps import inverse, inverse_of_R, widened
from medsym.proof.positivity import least_eigenvalue_bound

# Coefficients times their cost. This much takes about ten seconds.
_MOST_PATH_WORK = 120_000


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
    same, size = _same_root(c, *c.positive_root), len(c.d)
    others = [is_positive(X).status for X in enclose_others(c.G, variables_of(*c.positive_root))]
    # A second positive root refutes the theorem. One that is too rough to judge is not counted.
    status: Status = "false" if "proved" in others else same.status
    count = others.count("false")
    detail = f"Other real roots with d > 0, enclosed and with X proved not positive: {count}."
    if count + 1 == most_roots(c.G):
        return Verdict(status, same.residual, detail=f"{detail} There are no more.")
    if size > MOST_SEARCHED_STATES:
        detail = f"Other roots are not sought for more than {MOST_SEARCHED_STATES} states."
    lemma = "That no root beyond those enclosed has X > 0 rests on the lemma on uniqueness."
    return Verdict(status, same.residual, detail=detail, lemma=lemma)


def theorem_3_jacobian_regular(c: Candidate) -> Verdict:
    """the Jacobian's least singular value is positive"""
    J = c.J
    entries = J.entries()
    if all(entry.is_exact() and entry.is_finite() for entry in entries):
        exact = fmpq_mat(J.nrows(), J.ncols(), [entry.fmpq() for entry in entries])
        if exact.det() == 0:
            return Verdict("false")
    margin = 1 / norm_bound(inverse(acb_mat(J)))
    return Verdict("proved", margin=margin) if margin > 0 else Verdict("undecided")


def theorem_3_identity(c: Candidate) -> Verdict:
    """D^2 = O (Lambda + Lambda') O^dagger / 2, and the Jacobian reduces to O Lambda' O^dagger"""
    # Eigenvectors can't be enclosed where eigenvalues repeat. So take exact g, and the unitary
    # polar factor of an approximate U, and bound their distance from a decomposition of X too.
    g, near = approx_eigh(c.X.mid())
    size = len(g)
    U = widened(near, norm_bound(adjoint(near) * near - identity(size)))
    if vanishes(c.tolerance, scale_columns(U, g) * adjoint(U) - c.X).status != "proved":
        return Verdict("undecided")  # a poor decomposition says nothing about the theorem
    O = acb_mat([[a * b.conjugate() for a in row for b in row] for row in U.tolist()])  # noqa: E741
    Lambda = [(a * a + b * b) / (a + b) for a in g for b in g]
    H = scale_columns(O, [2 * a * b / (a + b) for a in g for b in g]) * adjoint(O)
    D_squared = scale_both_sides(identity(size), c.d)
    # Along these directions the paper's proof leaves only diag(H·eₖ) of δX in δF.
    directions, images = [], []
    for k, row in enumerate(O.conjugate().tolist()):
        change = U * acb_mat(size, size, list(map(mul, Lambda, row))) * adjoint(U)
        directions.append(_packed(change, [d * (i == k) for i, d in enumerate(c.d)]))
        images.append(_with_adjoint(scale_columns(c.X, [H[i, k].real for i in range(size)])))
    return vanishes(
        c.tolerance,
        (scale_columns(O, Lambda) * adjoint(O) + H) / 2 - D_squared,
        scale_columns(U, g) * adjoint(U) - c.X,
        acb_mat(arb_mat(directions) * c.J.transpose() - arb_mat(images)),
        acb_mat(c.J.transpose() - arb_mat(list(_columns_without_G(c.X, c.d)))),
    )


def _packed(A: acb_mat, diagonal: list[arb]) -> list[arb]:
    return [entry for row in variables_of(A, diagonal) for entry in row]


def _with_adjoint(A: acb_mat) -> list[arb]:
    """A + A†, laid out like the f_ij."""
    F = A + adjoint(A)
    return _packed(F, real_diagonal(F))


def _columns_without_G(X: acb_mat, d: list[arb]) -> Iterator[list[arb]]:
    """The paper's Jacobian at a root, δX·X − δD·D⁻¹X² plus its adjoint, for each variable."""
    size, square = len(d), X * X
    for a, b in product(range(size), repeat=2):
        E = acb_mat(size, size)
        E[a, b] = acb(0, -1) if a > b else 1
        yield _with_adjoint(
            E * (X * (2 * d[a]) - square / d[a]) if a == b else (E + adjoint(E)) * X
        )


def theorem_4_positive_along_path(c: Candidate) -> Verdict:
    """X stays positive on the whole line from I/n, and ends here"""
    size, pieces, work = len(c.d), [], 0
    for piece, terms in pieces_along(identity(size) / size, c.G):
        pieces.append(piece)
        if (work := work + terms * (size**2 + 30)) > _MOST_PATH_WORK:
            break
    margin, last = smallest([piece.margin for piece in pieces]), pieces[-1]
    statuses = [_same_root(c, c.optimum.X, c.optimum.d).status]
    detail, lemma = f"Pieces of validated continuation: {len(pieces)}, from t = 0 to t = 1", None
    if last.end < 1:
        detail += f" - {float(1 - last.end):.1e}"
        lemma = "The last stretch of the line rests on the lemma on positivity."
        margin = margin.min(least_eigenvalue_bound(c.G, "G"))
    elif not all(w.overlaps(d * d) for w, d in zip(last.w, c.d, strict=True)):
        statuses.append("false")
    status = worst(statuses)
    return Verdict(status, None, margin if status == "proved" else None, f"{detail}.", lemma)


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
    return _same_root(c, *c.positive_root)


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
