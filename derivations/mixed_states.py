"""G = CWC in blocks, for linearly independent mixed states. See mixed_states.md."""

from fractions import Fraction
from itertools import accumulate

import numpy as np
import sympy
from _checking import bounds, require, require_zero, vanishes
from sympy import I, Matrix

import medsym


def blocks(ranks: tuple[int, ...]) -> list[slice]:
    return [slice(end - rank, end) for rank, end in zip(ranks, accumulate(ranks), strict=True)]


def block_diagonal(A: Matrix, ranks: tuple[int, ...]) -> Matrix:
    return sympy.diag(*(A[j, j] for j in blocks(ranks)))


def in_general_blocks(ranks: tuple[int, ...]) -> None:
    size = sum(ranks)
    Psi, M, Y = (Matrix(size, size, sympy.symbols(f"{name}:{size}:{size}")) for name in "PMY")
    Z = sympy.zeros(size)
    for j in blocks(ranks):
        Z += Psi[:, j] * Psi[:, j].H * M[:, j] * M[:, j].H
    B = block_diagonal(Psi.H * M, ranks)
    require_zero(f"ranks {ranks}: sum R_j E_j = Psi B M^dagger", Z - Psi * B * M.H)
    require_zero(f"ranks {ranks}: its trace is tr W", Z.trace() - (B * B.H).trace())
    C = Y * block_diagonal(Y, ranks).inv()
    require_zero(
        f"ranks {ranks}: C has identity blocks on its diagonal",
        block_diagonal(C, ranks).applyfunc(sympy.cancel) - sympy.eye(size),
    )


def for_every_size() -> None:
    """A name that ends in h is an adjoint. M is unitary, and Ψ†M = CB defines C."""
    M, B, Bh, C, Ch, P = sympy.symbols("M B Bh C Ch P", commutative=False)
    Psi, Psih, W = M * Bh * Ch, C * B * M**-1, B * Bh
    Z, Zh = Psi * B * M**-1, M * Bh * Psih
    require_zero("Z is Hermitian just when C is", M**-1 * (Z - Zh) * M - Bh * (Ch - C) * B)

    Psi, Z = Psi.subs(Ch, C), Z.subs(Ch, C)
    require_zero("then G = CWC", Psih * Psi - C * W * C)
    require_zero("Z is congruent to C, so Z > 0 just when C > 0", M**-1 * Z * M - Bh * C * B)
    require_zero("Z = Psi C^-1 Psi^dagger", Z - Psi * C**-1 * Psih)

    Psi, Psih = sympy.symbols("Psi Psih", commutative=False)
    gram = B**-1 * C**-1 * (Psih * Psi) * C**-1 * Bh**-1
    require_zero(
        "conversely, G = CWC makes M = Psi C^-1 B^-dagger unitary",
        gram.subs(Psih * Psi, C * W * C) - 1,
    )
    # P projects on one block, where C is the identity.
    square = sympy.expand((C**-1 - P) * C * (C**-1 - P)).subs(P * C * P, P)
    require_zero("C^-1 - P_j is positive semidefinite, so Z >= R_j", square - (C**-1 - P))


def on_a_planted_ensemble() -> None:
    """Complex states of ranks 2, 2 and 1, built from a chosen C, B and measurement."""
    ranks, one = (2, 2, 1), sympy.eye(5)
    upper = Matrix(5, 5, lambda i, j: (1 + i - I * (j - 2 * i)) / 17 if i < j else 0)
    C = one + upper + upper.H - block_diagonal(upper + upper.H, ranks)
    B = sympy.diag(Matrix([[2, 1 + I], [0, 1]]), Matrix([[1, 0], [I, 3]]), 2)
    # A reflection is unitary, and this one has rational entries.
    v = Matrix([1, I, 2, -1, 1 + I])
    M = (one - 2 * v * v.H / sympy.expand(v.dot(v, hermitian=True))).expand()
    Psi, W = (M * B.H * C).expand(), (B * B.H).expand()
    R = [(Psi[:, j] * Psi[:, j].H).expand() for j in blocks(ranks)]
    E = [(M[:, j] * M[:, j].H).expand() for j in blocks(ranks)]
    require("the planted C is positive definite", C.is_positive_definite)
    require_zero("the planted states have G = CWC", Psi.H * Psi - C * W * C)

    def dual(povm: list[Matrix]) -> Matrix:
        return sum((Rj * Ej for Rj, Ej in zip(R, povm, strict=True)), sympy.zeros(5)).expand()

    Z, other = dual(E), dual([E[1], E[0], E[2]])
    require_zero("sum R_j E_j is Hermitian for the planted measurement", Z - Z.H)
    require("it is not for another projective measurement", not vanishes(other - other.H))
    require(
        "each Z - R_j has a kernel of the state's rank",
        [5 - (Z - Rj).to_DM().rank() for Rj in R] == list(ranks),
    )

    # medsym scales the priors, and so G and W, to make tr G = 1.
    priors = [Rj.trace() for Rj in R]
    document = {"density_matrices": [Rj.tolist() for Rj in R], "priors": priors}
    solution = medsym.solve(medsym.Ensemble(document), digits=40)
    lower, upper = bounds(solution.success_probability)
    expected = Fraction(str(W.trace() / sum(priors)))
    require(
        f"medsym.solve encloses tr W = {expected} to 40 digits",
        lower <= expected <= upper < lower + Fraction(1, 10**40),
    )
    planted = np.array([Ej.tolist() for Ej in E], dtype=complex)
    require(
        "its POVM is the planted projective one, to 12 decimals",
        bool(abs(solution.povm.to_numpy() - planted).max() < 1e-12),
    )


if __name__ == "__main__":
    in_general_blocks((2, 1))
    for_every_size()
    on_a_planted_ensemble()
