"""The k-th derivative of F along a line of Gram matrices. See t_derivatives.md."""

import sympy
from _checking import require_zero
from sympy import Expr, binomial

import medsym

G, Delta = sympy.symbols("G Delta", commutative=False)
# X(r) and D(r) are the r-th derivatives at t = 0.
X, D = (sympy.Function(name, commutative=False) for name in "XD")
t = sympy.Symbol("t")


def at_zero(expression: Expr, k: int) -> Expr:
    """The k-th derivative at t = 0 of an expression in functions whose names start with X or D."""
    functions = expression.atoms(sympy.core.function.AppliedUndef)
    for _ in range(k):
        expression = sympy.expand(expression.diff(t))
    letters = {"X": X, "D": D}
    values = {f.diff(t, r): letters[f.name[0]](r) for f in functions for r in range(k + 1)}
    return expression.xreplace(values).subs(t, 0)


def derivative(k: int) -> Expr:
    # SymPy's power rule assumes that a function commutes with its derivative, so the two factors
    # of X² have different names until they have been differentiated.
    X_left, X_right, D_of_t = (
        sympy.Function(name, commutative=False)(t) for name in ("X_left", "X_right", "D_of_t")
    )
    return at_zero(X_left * X_right - D_of_t * (G + t * Delta) * D_of_t, k)


def diagonal_product(r: int, s: int) -> Expr:
    """D(r)·D(s). Diagonal matrices commute, so one order stands for both."""
    return D(min(r, s)) * D(max(r, s))


def second_sum(k: int) -> Expr:
    return sum(binomial(k, r) * X(r) * X(k - r) for r in range(1, k))


def last_sum(k: int) -> Expr:
    return k * sum(binomial(k - 1, m) * D(m) * Delta * D(k - 1 - m) for m in range(k))


def paper_formula(k: int, second: Expr, last: Expr) -> Expr:
    """The left side of the paper's equation minus the right, given the two misprinted sums."""
    N_k = X(k) - sum(binomial(k, r) * diagonal_product(r, k - r) for r in range(k + 1))
    highest = 2 * diagonal_product(0, k) + N_k
    left = X(0) * highest + highest * X(0) - D(0) * G * D(k) - D(k) * G * D(0)
    first = sum(binomial(k, r) * diagonal_product(r, k - r) for r in range(1, k))
    third = sum(binomial(k, m) * D(m) * G * D(k - m) for m in range(1, k))
    return left - (-(X(0) * first + first * X(0)) - second + third + last)


def compare(k: int) -> None:
    derived, equations = derivative(k), medsym.derive(2)
    require_zero(
        f"k = {k}: it is the paper's corrected formula",
        derived - paper_formula(k, second_sum(k), last_sum(k)),
    )
    require_zero(f"k = {k}: it is derive(n).derivative(k)", derived - equations.derivative(k))
    general = equations.derivative()
    (order,) = general.free_symbols - {G, Delta}
    require_zero(
        f"k = {k}: it is derive(n).derivative() at this k", derived - general.subs(order, k).doit()
    )


if __name__ == "__main__":
    for order in range(1, 11):
        compare(order)
