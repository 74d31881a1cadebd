"""The polynomials f_ij, from the matrix equation. See polynomials.md."""

import sympy
from _checking import require_zero
from sympy import Expr, I, Matrix, im, re

import medsym


def hermitian(x: Matrix) -> Matrix:
    """X, from the paper's real variables."""

    def entry(i: int, j: int) -> Expr:
        if i == j:
            return x[i, i] ** 2
        return x[i, j] + I * x[j, i] if i < j else x[j, i] - I * x[i, j]

    return Matrix(*x.shape, entry)


def real_parts(F: Matrix) -> Matrix:
    """The n² real numbers in a Hermitian matrix, with the imaginary parts below the diagonal."""
    F = F.expand()
    return Matrix(*F.shape, lambda i, j: re(F[i, j]) if i <= j else im(F[j, i]))


def matrix_equation(x: Matrix, G: Matrix) -> Matrix:
    X, D = hermitian(x), sympy.diag(*x.diagonal())
    return X * X - D * G * D


def sum_formulas(x: Matrix, G: Matrix, y: Matrix | None = None, quartic: int = 1) -> Matrix:
    """The paper's sums, corrected. `y` and `quartic` are the places of its two misprints."""
    n, y = x.rows, x if y is None else y
    f = sympy.zeros(n)
    for i in range(n):
        others = sum(x[i, k] ** 2 + x[k, i] ** 2 for k in range(n) if k != i)
        f[i, i] = others + quartic * x[i, i] ** 4 - x[i, i] ** 2 * G[i, i]
        for j in range(i + 1, n):
            before, between, after = range(i), range(i + 1, j), range(j + 1, n)
            squares, product = x[i, i] ** 2 + x[j, j] ** 2, x[i, i] * x[j, j]
            f[i, j] = (
                sum(x[k, i] * x[k, j] + x[i, k] * y[j, k] for k in before)
                + sum(x[i, k] * x[k, j] - x[k, i] * x[j, k] for k in between)
                + sum(x[i, k] * x[j, k] + x[k, i] * x[k, j] for k in after)
                + x[i, j] * squares
                - product * re(G[i, j])
            )
            f[j, i] = (
                sum(x[k, i] * x[j, k] - x[i, k] * x[k, j] for k in before)
                + sum(x[i, k] * x[j, k] + x[k, i] * x[k, j] for k in between)
                + sum(x[k, i] * x[j, k] - x[i, k] * x[k, j] for k in after)
                + x[j, i] * squares
                - product * im(G[i, j])
            )
    return f


def compare(size: int) -> None:
    equations = medsym.derive(size)
    x, G = equations.x, equations.G
    F = matrix_equation(x, G)
    f = real_parts(F)
    require_zero(f"n = {size}: F is Hermitian, so f holds all of it", F - F.H)
    require_zero(f"n = {size}: f is the paper's corrected sums", f - sum_formulas(x, G))
    require_zero(f"n = {size}: f is derive(n).f", f - equations.f)


if __name__ == "__main__":
    # Five is the first size with an entry in which all three sums have a term.
    for n in range(1, 6):
        compare(n)
