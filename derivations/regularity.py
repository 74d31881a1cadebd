"""Why the Jacobian is regular at the optimum. See regularity.md."""

from itertools import product

import sympy
from _checking import require_zero
from jacobian import differential
from sympy import Expr, Matrix


def symbols_in(letter: str, rows: int, columns: int) -> Matrix:
    return Matrix(rows, columns, lambda i, j: sympy.Symbol(f"{letter}_{i}{j}"))


def Lambda(a: Expr, b: Expr) -> Expr:
    return (a**2 + b**2) / (a + b)


def Lambda_prime(a: Expr, b: Expr) -> Expr:
    return 2 * a * b / (a + b)


def at_a_root() -> None:
    X, D, dX, S = sympy.symbols("X D dX S", commutative=False)
    G = D**-1 * X * X * D**-1
    # δD = SD = DS, since both are diagonal.
    change = differential(X, D, G, dX, S * D).subs(D**-1 * S * D, S)
    require_zero(
        "at a root, dF = dX X + X dX - S X^2 - X^2 S",
        change - (dX * X + X * dX - S * X * X - X * X * S),
    )


def kernel_in_the_eigenbasis(size: int) -> None:
    g, dX, S = symbols_in("g", size, 1), symbols_in("dX", size, size), symbols_in("S", size, size)
    X = sympy.diag(*g)
    (kernel,) = sympy.linsolve(list(dX * X + X * dX - S * X * X - X * X * S), list(dX))
    claimed = Matrix(size, size, lambda i, j: Lambda(g[i], g[j]) * S[i, j])
    require_zero(
        f"n = {size}: dF = 0 gives dX_ij = Lambda_ij S_ij",
        (Matrix(size, size, kernel) - claimed).applyfunc(sympy.cancel),
    )


def through_O(size: int) -> None:
    """V stands for U†. It is independent of U here, so unitarity enters only as UV = I."""
    U, V, L = (symbols_in(letter, size, size) for letter in "UVL")
    g, s = symbols_in("g", size, 1), symbols_in("s", size, 1)
    pairs = list(product(range(size), repeat=2))
    O_matrix = Matrix([[U[k, i] * V[j, k] for i, j in pairs] for k in range(size)])
    O_adjoint = Matrix([[V[i, k] * U[k, j] for k in range(size)] for i, j in pairs])

    dX = U * L.multiply_elementwise(V * sympy.diag(*s) * U) * V
    require_zero(
        f"n = {size}: diag(U (L o U'SU) U') = O L O' s, for any L",
        dX.diagonal().T - O_matrix * sympy.diag(*L) * O_adjoint * s,
    )

    X, P = U * sympy.diag(*g) * V, U * V
    require_zero(
        f"n = {size}: O O' = P o P^T, with P = UU'",
        O_matrix * O_adjoint - P.multiply_elementwise(P.T),
    )
    both = [sympy.cancel(Lambda(g[i], g[j]) + Lambda_prime(g[i], g[j])) for i, j in pairs]
    require_zero(
        f"n = {size}: O (Lambda + Lambda') O' = X o P^T + P o X^T",
        O_matrix * sympy.diag(*both) * O_adjoint
        - X.multiply_elementwise(P.T)
        - P.multiply_elementwise(X.T),
    )


if __name__ == "__main__":
    at_a_root()
    for n in (2, 3, 4):
        kernel_in_the_eigenbasis(n)
        through_O(n)
