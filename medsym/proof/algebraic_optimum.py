"""Prove P_s of a rational ensemble exactly. docs/exact.md, "The proof", has the argument.

The search offers an integer polynomial g, one real root θ of it, and the vᵢ and the real and
imaginary parts of B as rational polynomials in θ. It also offers the polynomial f for P_s. Where
the input has formulas, the exact test for zero proves them equal to the rationals that are used.

- θ is well defined: FLINT finds g irreducible and isolates its roots, and exactly one real root is
  in the given ball.
- Each equation holds, and B = B†: the difference of the two sides is zero modulo g.
- The inequalities on v and c hold: the number is zero modulo g, or its ball at θ is positive.
- B > 0 is proved in balls at θ, after scaling to a unit diagonal.
- f is the minimal polynomial: f(Σ vᵢ/tᵢ) is zero modulo g, and f is irreducible.
- The radicals are right: the exact test proves f(formula) = 0, and the formula and P_s meet the
  same one of f's isolated roots, and no other.

The other real roots of g solve the equations too. Only the inequalities tell the optimum from them.
For independent states a = I, and the second condition is G = CWC with the states rescaled.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from flint import fmpq, fmpq_mat, fmpz_poly

from medsym.arithmetic.balls import real_diagonal, scale_both_sides
from medsym.arithmetic.exact import Rational
from medsym.proof.number_field import Element, FieldMatrix, NumberField, is_irreducible
from medsym.proof.positivity import NotProvedError, least_eigenvalue_bound


@dataclass(frozen=True)
class RationalEnsemble:
    """The weighted states √tᵢ·uᵢ with t > 0, up to their phases, where ⟨uᵢ|uⱼ⟩ = Aᵢⱼ."""

    A: Sequence[Sequence[Rational]]
    t: Sequence[fmpq]

    def block(self, rows: Sequence[int], columns: Sequence[int]) -> FieldMatrix:
        entries = [[self.A[i][j] for j in columns] for i in rows]
        return FieldMatrix(
            [[Element([z.real]) for z in row] for row in entries],
            [[Element([z.imag]) for z in row] for row in entries],
        )

    def coordinates(self, basis: Sequence[int]) -> FieldMatrix:
        """a = S⁻¹·A[basis, :], where S = A[basis, basis]."""
        rows = [self.A[i] for i in basis]
        real, imag = [[z.real for z in r] for r in rows], [[z.imag for z in r] for r in rows]
        # x + iy acts on stacked real and imaginary parts as [[x, −y], [y, x]].
        pairs = [
            ([x[j] for j in basis], [y[j] for j in basis]) for x, y in zip(real, imag, strict=True)
        ]
        S = [x + [-entry for entry in y] for x, y in pairs] + [y + x for x, y in pairs]
        try:
            stacked = fmpq_mat(S).solve(fmpq_mat(real + imag)).tolist()
        except ZeroDivisionError:
            raise NotProvedError("the basis is linearly dependent") from None
        grid = [[Element([x]) for x in row] for row in stacked]
        return FieldMatrix(grid[: len(basis)], grid[len(basis) :])


@dataclass(frozen=True)
class AlgebraicWitness:
    """B and v, offered as an exact solution of S = B·(a·diag(v)·a†)·B."""

    field: NumberField
    basis: Sequence[int]
    B: FieldMatrix
    v: Sequence[Element]


def prove_minimal_polynomial(
    ensemble: RationalEnsemble, witness: AlgebraicWitness, polynomial: fmpz_poly
) -> None:
    """Raise NotProvedError unless `polynomial` is the minimal polynomial of P_s."""
    if not is_irreducible(polynomial):
        raise NotProvedError("the polynomial is not irreducible")
    if not witness.field.is_root(_success_probability(ensemble, witness), polynomial):
        raise NotProvedError("P_s is not a root of the polynomial")


def _success_probability(ensemble: RationalEnsemble, witness: AlgebraicWitness) -> Element:
    field, basis, B, v = witness.field, witness.basis, witness.B, witness.v
    everyone = range(len(ensemble.t))
    a, S = ensemble.coordinates(basis), ensemble.block(basis, basis)
    if not (a.adjoint() @ S @ a).equals(ensemble.block(everyone, everyone), field):
        raise NotProvedError("the basis does not span the states")
    if not B.equals(B.adjoint(), field):
        raise NotProvedError("B is not Hermitian")
    Ba = B @ a
    if not (Ba.scaled_columns(v) @ Ba.adjoint()).equals(S, field):
        raise NotProvedError("B and v do not solve the equation")
    # Every conjugate of θ solves the equations too. The signs below single out the optimum.
    lengths = (a.adjoint() @ Ba).real
    for i, t in enumerate(ensemble.t):
        slack = 1 - lengths[i][i] * t
        is_feasible = all(field.is_zero(x) or field.ball(x) > 0 for x in (v[i], slack))
        if not (is_feasible and field.is_zero(v[i] * slack)):
            raise NotProvedError(f"the condition on state {i + 1} is not proved")
    balls = B.balls(field)
    if not all(entry > 0 for entry in real_diagonal(balls)):
        raise NotProvedError("B is not proved to be positive definite")
    least_eigenvalue_bound(scale_both_sides(balls, [x.rsqrt() for x in real_diagonal(balls)]), "B")
    return sum((x / t for x, t in zip(v, ensemble.t, strict=True)), Element())
