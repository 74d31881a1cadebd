"""The Jacobian of the f_ij, as a map on Hermitian matrices. See jacobian.md."""

import sympy
from _checking import require_zero
from polynomials import hermitian, real_parts
from sympy import Expr, Matrix

import medsym


def differential(
    X: Expr | Matrix, D: Expr | Matrix, G: Expr | Matrix, dX: Expr | Matrix, dD: Expr | Matrix
) -> Expr | Matrix:
    return dX * X + X * dX - dD * G * D - D * G * dD


def for_every_size() -> None:
    X, D, G, dX, dD = sympy.symbols("X D G dX dD", commutative=False)
    h = sympy.Symbol("h")
    F = (X + h * dX) ** 2 - (D + h * dD) * G * (D + h * dD)
    require_zero(
        "dF = dX X + X dX - dD G D - D G dD",
        sympy.expand(F).coeff(h) - differential(X, D, G, dX, dD),
    )


def compare(size: int) -> None:
    equations = medsym.derive(size)
    x, G = equations.x, equations.G
    X, D = hermitian(x), sympy.diag(*x.diagonal())
    changes = (differential(X, D, G, X.diff(variable), D.diff(variable)) for variable in x)
    J = Matrix.hstack(*(real_parts(change).reshape(size**2, 1) for change in changes))
    require_zero(f"n = {size}: its matrix is derive(n).jacobian", J - equations.jacobian)


if __name__ == "__main__":
    for_every_size()
    for n in range(1, 5):
        compare(n)
