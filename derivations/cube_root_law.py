"""The radius along a face of the boundary falls as ε^⅓, with a constant in closed form."""

import sympy
from _checking import require, require_zero
from sympy import Matrix, Rational, diag, eye

t, eps, gamma = sympy.symbols("t epsilon gamma")
c12, c13, c23 = Rational(3, 5), Rational(-5, 13), Rational(33, 65)
C0 = Matrix([[1, c12, c13], [c12, 1, c23], [c13, c23, 1]])
W0 = diag(1, 1, 0)
B, END = C0 * W0 * C0, C0 * C0
(v,) = C0.nullspace()
v /= v.norm()
require_zero("the line stays in the face of v", Matrix.hstack(B * v, END * v))

# Unknown changes of C and of w.
e, dw = sympy.symbols("e:3"), sympy.symbols("w:3")
E = Matrix([[0, e[0], e[1]], [e[0], 0, e[2]], [e[1], e[2], 0]])
C, W = C0 + E, W0 + diag(*dw)
require_zero("v.CWC.v = sum of w_i (Ev)_i^2", (v.T * C * W * C * v) - (E * v).T * W * (E * v))


def first_order(Delta: Matrix) -> dict[sympy.Symbol, sympy.Expr]:
    """The solutions of the linearised equation, in terms of t and gamma = v.E.v."""
    linear = E * W0 * C0 + C0 * W0 * E + C0 * diag(*dw) * C0 - t * Delta
    (solution,) = sympy.solve([*linear, (v.T * E * v)[0] - gamma], [*e, *dw], dict=True)
    return solution


# Each end is divided by its trace, so in units of the start's trace the line is B + t·Δ + εI.
DELTA = END * B.trace() / END.trace() - B
line = first_order(DELTA)
alpha, beta = line[dw[2]].coeff(t), line[dw[2]].coeff(gamma)
require_zero("w_3 = alpha t + beta gamma", line[dw[2]] - alpha * t - beta * gamma)
require(f"alpha = {alpha} and beta = {beta} are positive", alpha > 0 and beta > 0)
require_zero("Ev = gamma e_3 / v_3", (E * v).subs(line) - Matrix([0, 0, gamma / v[2]]))

# With t and gamma of order h and ε of order h³, the entry v.(CWC − G).v starts at h³.
h, second = sympy.Symbol("h"), {x: sympy.Dummy() for x in line}
scaled = {x: h * line[x] + h**2 * second[x] for x in line}
entry = (v.T * (C * W * C - B - h * t * DELTA - h**3 * eps * eye(3)) * v)[0].subs(scaled)
lowest = sympy.Poly(sympy.expand(entry), h).all_coeffs()[::-1][:4]
cubic = (alpha * t + beta * gamma) * gamma**2 / v[2] ** 2 - eps
require_zero(
    "its first term is w_3 gamma^2/v_3^2 - epsilon", Matrix(lowest) - Matrix([0, 0, 0, cubic])
)

a, b, k = sympy.symbols("alpha beta k", positive=True)
general = (a * t + b * gamma) * gamma**2 - k * eps
require_zero(
    "the cubic has a double root where 4 alpha^3 t^3 = 27 beta^2 k epsilon",
    sympy.discriminant(general, gamma) - k * eps * (4 * a**3 * t**3 - 27 * b**2 * k * eps),
)
at_fold = {gamma: -2 * a * t / (3 * b), eps: 4 * a**3 * t**3 / (27 * b**2 * k)}
require_zero(
    "that root is -2 alpha t/(3 beta), so negative for t > 0",
    Matrix([general, general.diff(gamma)]).subs(at_fold),
)

cube = 27 * beta**2 * v[2] ** 2 / (4 * alpha**3)
constant = sympy.cbrt(cube)
require(f"the constant is ({cube})^(1/3) = 4.1893", abs(constant - 4.1893) < 5e-5)

# The line's fold at ε = 10⁻⁴⁰, located by Newton's method on the full equations.
located = complex(-9.72255344659548e-14, 1.68399565488093e-13)
predicted = complex(constant * sympy.exp(2 * sympy.pi * sympy.I / 3) / sympy.cbrt(10**40))
require("it gives the fold at epsilon = 1e-40 to 12 digits", abs(located / predicted - 1) < 1e-12)

# C0 + tA keeps the null vector v, so along this line the third weight has no term in t.
A = sympy.I * Matrix([[0, 13, 15], [-13, 0, 14], [-15, -14, 0]]) / 52
GRAZING = A * W0 * C0 + C0 * W0 * A
require_zero("the grazing line stays in the face", Matrix.hstack(A * v, GRAZING * v))
alpha_2 = first_order(-A * W0 * A)[dw[2]].coeff(t)
require(f"on it w_3 = alpha_2 t^2 + beta gamma, with alpha_2 = {alpha_2}", alpha_2 < 0)
sixth = sympy.root(27 * beta**2 * v[2] ** 2 / (4 * -(alpha_2**3)), 6)
require("its radius tends to 4.4284 epsilon^(1/6)", abs(sixth - 4.4284) < 5e-5)
