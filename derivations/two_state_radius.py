"""Every singularity along a line of two-state Gram matrices. See two_state_radius.md."""

import sympy
from _checking import ensemble, exact, require, require_zero
from sympy import Expr, I, Matrix, Rational

import medsym

HALF = Rational(1, 2)

# G₁₂ = x + iy, `bias` is p₁ − p₂, and s² = q = 1 − 4(x² + y²).
t, x, y, bias, s = sympy.symbols("t x y bias s", real=True)
G = Matrix([[(1 + bias) / 2, x + I * y], [x - I * y, (1 - bias) / 2]])
q = 1 - 4 * (x**2 + y**2)
P_s = (1 + s) / 2
w = (P_s / 2 * (1 + bias / s), P_s / 2 * (1 - bias / s))
C = Matrix([[1, G[0, 1] / P_s], [G[1, 0] / P_s, 1]])


def require_given_s(name: str, *differences: Expr) -> None:
    """That rational functions vanish once s² = q, on either sheet of s."""
    numerators = (sympy.expand(sympy.numer(sympy.together(each))) for each in differences)
    require_zero(name, Matrix([sympy.rem(each, s**2 - q, s) for each in numerators]))


def closed_form() -> None:
    require_given_s("G = CWC", *(C * sympy.diag(*w) * C - G))
    require_given_s("det C = 2s/(1 + s)", C.det() - 2 * s / (1 + s))
    require_zero("4 det G = q - bias^2", 4 * G.det() - (q - bias**2))
    require_given_s("w_1 w_2 = (P_s/s)^2 det G", w[0] * w[1] - (P_s / s) ** 2 * G.det())
    require_given_s(
        "X_12^2 = G_12^2 det G / q", w[0] * w[1] * C[0, 1] ** 2 - G[0, 1] ** 2 * G.det() / q
    )
    for i, b in enumerate((bias, -bias)):
        require_given_s(
            f"w_{i + 1} = (1 + b)/4 + (q + b)/(4s), for b = {b}",
            w[i] - (1 + b) / 4 - (q + b) / (4 * s),
        )


def roots_are_real() -> None:
    start, step = (sympy.symbols(f"x{k} y{k} bias{k}", real=True) for k in range(2))
    line = {name: a + t * b for name, a, b in zip((x, y, bias), start, step, strict=True)}
    for name, value, squares in [
        ("q", q, 4 * step[0] ** 2 + 4 * step[1] ** 2),
        ("4 det G", 4 * G.det(), 4 * step[0] ** 2 + 4 * step[1] ** 2 + step[2] ** 2),
    ]:
        polynomial = sympy.Poly(value.subs(line), t)
        require(f"{name} is quadratic in t", polynomial.degree() == 2)
        require_zero("its leading coefficient is minus a sum of squares", polynomial.LC() + squares)

    a, height = sympy.symbols("a height", positive=True)
    slope, level = sympy.symbols("slope level", real=True)
    quadratic = height + slope * t - a * t**2
    require("such a quadratic has simple real roots", sympy.discriminant(quadratic, t).is_positive)
    require(
        "and it takes a value <= 0 only at real t",
        sympy.discriminant(quadratic + level**2, t).is_positive,
    )


def local_behaviour() -> None:
    """The leading term in h, the distance to a simple root. `rate` is the root's slope."""
    h, rate, size = sympy.symbols("h rate size", positive=True)
    slope = sympy.Symbol("slope", real=True)

    def order(value: Expr, near: dict[Expr, Expr]) -> Rational:
        # In √h, every expression here has whole powers.
        root = sympy.Symbol("root", positive=True)
        return value.subs(near).subs(h, root**2).leadterm(root)[1] / 2

    off_diagonal = 1 - bias**2 / s**2  # This is (2X₁₂/G₁₂)².
    near = {bias: size + slope * h, s: sympy.sqrt((size + slope * h) ** 2 + rate * h)}
    orders = [order(value, near) for value in (*w, off_diagonal)]
    require("at det G = 0 with p_1 > p_2, w_2 and X_12^2 have simple zeros", orders == [0, 1, 1])

    near = {bias: slope * h, s: sympy.sqrt(rate * h + (slope * h) ** 2)}
    orders = [order(value, near) for value in (w[0] - Rational(1, 4), w[1] - Rational(1, 4), s)]
    require("at det G = 0 with p_1 = p_2, w_i - 1/4 and s go as h^(1/2)", orders == [HALF] * 3)
    require("and X_12 is analytic there", order(off_diagonal - 1, near) == 1)

    near = {bias: size + slope * h, s: sympy.sqrt(rate * h)}
    orders = [order(value, near) for value in (*w, off_diagonal)]
    require(
        "at q = 0 with p_1 != p_2, w_i goes as h^(-1/2), and X_12^2 as 1/h",
        orders == [-HALF, -HALF, -1],
    )

    near = {bias: slope, s: -sympy.sqrt(1 - rate * h)}
    require("at s = -1, both weights have simple zeros", [order(v, near) for v in w] == [1, 1])


def compare(name: str, start: list[list[Expr]], end: list[list[Expr]]) -> tuple[Expr, Expr]:
    """Predict the radii of the d_kl and of P_s, and check both against medsym."""
    G0, G1 = (Matrix(rows) / Matrix(rows).trace() for rows in (start, end))
    Gt = G0 + t * (G1 - G0)
    line = {x: sympy.re(Gt[0, 1]), y: sympy.im(Gt[0, 1]), bias: Gt[0, 0] - Gt[1, 1]}
    nearest = min(sympy.solve(Gt.det(), t), key=lambda root: (abs(root), root))
    success_radius = min(map(abs, sympy.solve(q.subs(line), t)), default=sympy.oo)
    lead = sympy.simplify(line[bias].subs(t, nearest))
    vanishing = [] if lead == 0 else [1 if lead > 0 else 0]

    result = medsym.radius(ensemble(G0), ensemble(G1), digits=20, order=80)
    found = result.singularity
    require(
        f"{name}, the proved bounds hold the radius",
        exact(result.bounds.lower) <= abs(nearest) <= exact(result.bounds.upper),
    )
    require(
        f"the singularity is the boundary at t = {nearest}",
        found.kind == "boundary" and abs(exact(found.t.real) - nearest) < Rational(1, 10**18),
    )
    require(
        "its cause is as predicted",
        (found.C_is_singular, list(found.vanishing_weights)) == (lead == 0, vanishing),
    )
    estimate = float(result.success_estimates[0].radius)
    require(
        f"P_s is estimated to have the radius {success_radius}",
        abs(1 / estimate - float(1 / success_radius)) < 1e-6,
    )
    return abs(nearest), success_radius


if __name__ == "__main__":
    closed_form()
    roots_are_real()
    local_behaviour()
    identity = [[1, 0], [0, 1]]
    radii = compare("from I/2", identity, [[3, 1], [1, 1]])
    require("those radii are sqrt(2) and 2", radii == (sympy.sqrt(2), 2))
    compare("with a turning phase", [[3, 1], [1, 2]], [[1, I], [-I, 4]])
    compare("with equal priors", [[2, 1], [1, 2]], [[3, 2 * I], [-2 * I, 3]])
    compare("with priors that meet at the boundary", [[5, 2], [2, 3]], [[9, 6], [6, 7]])
    compare("with a constant overlap", [[3, 1], [1, 2]], [[1, 1], [1, 4]])
