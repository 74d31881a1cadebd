"""The optimum for two states, in closed form. See two_states.md."""

from fractions import Fraction

import sympy
from _checking import bounds, require, require_zero
from sympy import Expr, Matrix, Rational

import medsym

# `bias` is p₁ − p₂, and s² = 1 − 4|G₁₂|².
s, bias = sympy.Symbol("s", positive=True), sympy.Symbol("bias", real=True)


def weights() -> tuple[Expr, Expr]:
    """Solve G = CWC for w₁ and w₂."""
    c, c_bar, c_squared, w1, w2, P = sympy.symbols("c c_bar c_squared w1 w2 P")
    C = Matrix([[1, c], [c_bar, 1]])
    G = C * sympy.diag(w1, w2) * C
    p1, p2, overlap, det_C = (
        sympy.factor(value).subs(c * c_bar, c_squared)
        for value in (G[0, 0], G[1, 1], G[0, 1] * G[1, 0], C.det())
    )
    (c_squared_of_P,) = sympy.solve((p1 + p2 - 1).subs(w2, P - w1), c_squared)
    overlap, det_C = (
        sympy.cancel(value.subs(w2, P - w1).subs(c_squared, c_squared_of_P))
        for value in (overlap, det_C)
    )
    require_zero("|G_12|^2 = P_s (1 - P_s)", overlap - P * (1 - P))

    # Both roots are positive, so P·det C has the sign of det C.
    roots = sympy.solve(overlap - (1 - s**2) / 4, P)
    kept = [root for root in roots if sympy.cancel((P * det_C).subs(P, root)).is_positive]
    require("only P_s = (1 + s)/2 has C > 0", kept == [(1 + s) / 2])
    (P_s,) = kept

    difference = (p1 - p2).subs(c_squared, c_squared_of_P.subs(P, P_s))
    ((first, second),) = sympy.linsolve([w1 + w2 - P_s, difference - bias], w1, w2)
    require_zero("w_1 = (P_s/2)(1 + bias/s)", sympy.cancel(first - P_s / 2 * (1 + bias / s)))
    require_zero("w_2 = (P_s/2)(1 - bias/s)", sympy.cancel(second - P_s / 2 * (1 - bias / s)))
    det_G = (1 - bias**2) / 4 - (1 - s**2) / 4
    require_zero(
        "w_1 w_2 = (P_s/s)^2 det G, so both are positive",
        sympy.cancel(first * second - (P_s / s) ** 2 * det_G),
    )
    return first, second


def compare(w: tuple[Expr, Expr]) -> None:
    """On a complex G whose s is rational, so that the comparison is exact."""
    p1, p2, real, imag = map(Fraction, ("0.7", "0.3", "0.18", "0.24"))
    gram = [[p1, f"{real} + ({imag})*i"], [f"{real} - ({imag})*i", p2]]
    solution = medsym.solve(medsym.Ensemble.from_gram(gram))
    values = {s: sympy.sqrt(Rational(1 - 4 * (real**2 + imag**2))), bias: Rational(p1 - p2)}
    lower, upper = bounds(solution.success_probability)
    require("solve encloses P_s", lower <= sum(w).subs(values) <= upper)
    for i, weight in enumerate(w):
        lower, upper = bounds(solution.d[i])
        require(f"solve encloses w_{i + 1}", lower**2 <= weight.subs(values) <= upper**2)


if __name__ == "__main__":
    compare(weights())
