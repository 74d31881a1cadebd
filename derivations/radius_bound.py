"""The radius is at most the distance to the boundary, 1/ρ(G₀⁻¹Δ). See radius_bound.md."""

import sympy
from _checking import ensemble, exact, require, require_zero
from sympy import Expr, I, Matrix, Rational

import medsym

N = 3
t = sympy.Symbol("t", real=True)


def general(name: str, columns: int) -> Matrix:
    """Complex entries, in real and imaginary parts."""

    def entry(i: int, j: int) -> Expr:
        real, imag = sympy.symbols(f"{name}{i}{j}_re {name}{i}{j}_im", real=True)
        return real + I * imag

    return Matrix(N, columns, entry)


def form(A: Matrix, v: Matrix) -> Expr:
    return sympy.expand((v.H * A * v)[0])


def determinant(A: Matrix) -> Expr:
    # Without a division, the result is a polynomial as it stands.
    return A.det(method="berkowitz")


def the_roots_are_real() -> None:
    A, v = general("a", N), general("v", 1)
    X = A + A.H
    require_zero("a Hermitian form is real, so each eigenvalue is", sympy.im(form(X, v)))
    squares = sum(sympy.re(z) ** 2 + sympy.im(z) ** 2 for z in (X * v).expand())
    require_zero("v* X^2 v = |Xv|^2 for a Hermitian X", form(X * X, v) - squares)


def the_pencil() -> None:
    """T stands for S†. The identities hold without that relation."""
    S, T = (Matrix(sympy.MatrixSymbol(name, N, N)) for name in "ST")
    eigenvalues = sympy.symbols(f"lambda:{N}", real=True)
    Lambda = sympy.diag(*eigenvalues)
    G0, Delta = S * T, S * Lambda * T
    V = T.adjugate()
    require_zero("Delta V = G0 V Lambda, for V = adj S*", Delta * V - G0 * V * Lambda)
    require_zero(
        "det G(t) = det G0 * prod(1 + t lambda_k)",
        determinant(G0 + t * Delta)
        - determinant(S) * determinant(T) * sympy.prod(1 + t * value for value in eigenvalues),
    )

    v, v_bar = (Matrix(sympy.symbols(f"{name}:{N}")) for name in ("v", "v_bar"))
    u, u_bar = T * v, S.T * v_bar
    rho = sympy.Symbol("rho", real=True)
    for sign, symbol in [(1, "+"), (-1, "-")]:
        require_zero(
            f"v* (rho G0 {symbol} Delta) v = sum (rho {symbol} lambda_k) |u_k|^2",
            (v_bar.T * (rho * G0 + sign * Delta) * v)[0]
            - sum((rho + sign * eigenvalues[k]) * u[k] * u_bar[k] for k in range(N)),
        )


def the_two_causes() -> None:
    C = Matrix(N, N, lambda i, j: 1 if i == j else sympy.Symbol(f"c{i}{j}"))
    w = sympy.symbols(f"w:{N}")
    require_zero(
        "det G = (det C)^2 prod w_i",
        determinant(C * sympy.diag(*w) * C) - determinant(C) ** 2 * sympy.prod(w),
    )


def the_linearisation() -> None:
    """What the proof of the lower bound takes from algebra."""
    C, E, E2 = (
        Matrix(N, N, lambda i, j, s=name, x=x: x if i == j else sympy.Symbol(f"{s}{i}{j}"))
        for name, x in [("c", 1), ("e", 0), ("f", 0)]
    )
    W, V, V2 = (sympy.diag(*sympy.symbols(f"{name}:{N}")) for name in "wvu")
    a, b = sympy.symbols("a b")
    moved = C + a * E + b * E2
    F = moved * (W + a * V + b * V2) * moved
    J = E * W * C + C * W * E + C * V * C
    require_zero("J is the derivative of CWC", F.diff(a).subs({a: 0, b: 0}) - J)
    second = E * W * E2 + E2 * W * E + E * V2 * C + C * V2 * E + E2 * V * C + C * V * E2
    require_zero("its second derivative has six terms", F.diff(a, b).subs({a: 0, b: 0}) - second)
    K, det = C.adjugate(), determinant(C)
    require_zero(
        "KJK = KEW + WEK + V, for K = 1/C", K * J * K - det * (K * E * W + W * E * K) - det**2 * V
    )
    require_zero("V drops out against a zero diagonal", (E2 * V).trace())


def compare(start: Matrix, end: Matrix, kind: str) -> None:
    G0 = start / start.trace()
    Delta = end / end.trace() - G0
    characteristic = (G0.inv() * Delta).expand().charpoly(t).as_expr()
    rho = max(abs(value) for value in sympy.real_roots(sympy.expand(characteristic)))
    roots = sympy.real_roots(sympy.expand(determinant(G0 + t * Delta)))
    require(f"{kind} example, all {N} roots of det G(t) are real", len(roots) == N)
    distance, close = (1 / rho).evalf(50), Rational(1, 10**10)
    require("the nearest is at 1/rho", abs(min(map(abs, roots)).evalf(50) - distance) < 1e-45)

    result = medsym.radius(ensemble(start), ensemble(end), digits=12, order=60)
    require("radius proves that bound or a better", exact(result.bounds.upper) - distance < close)
    require(f"the nearest singularity is a {kind} point", result.singularity.kind == kind)
    gap = distance - exact(result.bounds.upper)
    if kind == "boundary":
        require("the bound is attained", abs(gap) < close)
    else:
        require("the bound is not attained", gap > distance / 3)


if __name__ == "__main__":
    the_roots_are_real()
    the_pencil()
    the_two_causes()
    the_linearisation()
    compare(
        Matrix([[4, 1, 0], [1, 3, I], [0, -I, 2]]),
        Matrix([[2, 1 + I, 1], [1 - I, 4, 0], [1, 0, 5]]),
        "boundary",
    )
    compare(
        Matrix([[181, -110, -120], [-110, 221, -110], [-120, -110, 301]]),
        Matrix([[261, -170, -160], [-170, 141, 70], [-160, 70, 141]]),
        "fold",
    )
