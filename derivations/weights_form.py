"""The equation as G = CWC, and how its linearisation is solved. See weights_form.md."""

import sympy
from _checking import require_zero
from sympy import I, Matrix


def for_every_size() -> None:
    C, D, G, dC, S = sympy.symbols("C D G dC S", commutative=False)
    W, X = D * D, D * C * D
    require_zero("X^2 - DGD = D (CWC - G) D", X * X - D * G * D - D * (C * W * C - G) * D)

    # δW = SW = DSD, since these are diagonal.
    h, dW, Y = sympy.Symbol("h"), D * S * D, D * dC * D
    change = sympy.expand((C + h * dC) * (W + h * dW) * (C + h * dC)).coeff(h)
    require_zero(
        "d(CWC) = dC W C + C W dC + C dW C", change - (dC * W * C + C * W * dC + C * dW * C)
    )
    require_zero("D d(CWC) D = YX + XY + XSX", D * change * D - (Y * X + X * Y + X * S * X))


def in_the_eigenbasis(size: int) -> None:
    g = sympy.symbols(f"g:{size}", positive=True)
    Y, S, T = (Matrix(size, size, sympy.symbols(f"{name}:{size}:{size}")) for name in "YST")
    X = sympy.diag(*g)
    (solution,) = sympy.linsolve(list(Y * X + X * Y + X * S * X - T), list(Y))
    claimed = Matrix(size, size, lambda i, j: (T[i, j] - g[i] * g[j] * S[i, j]) / (g[i] + g[j]))
    require_zero(
        f"n = {size}: in the eigenbasis of X, Y = B - K o S",
        (Matrix(size, size, solution) - claimed).applyfunc(sympy.cancel),
    )


def the_whole_recipe() -> None:
    """The formulas of docs/method.md as they stand, at one complex pair and for every R."""
    A = Matrix([[0, 1 + I, 1], [-1 + I, I, 2], [-1, -2, 0]])
    # The Cayley transform of an anti-Hermitian matrix is unitary, with rational entries.
    U = ((sympy.eye(3) - A) * (sympy.eye(3) + A).inv()).expand()
    g = [sympy.Integer(value) for value in (1, 2, 4)]
    X = (U * sympy.diag(*g) * U.H).expand()
    W = sympy.diag(*X.diagonal())
    D = W.applyfunc(sympy.sqrt)
    C, R = D.inv() * X * D.inv(), Matrix(3, 3, sympy.symbols("R:3:3"))

    def rotated(M: Matrix) -> Matrix:
        return (U.H * M * U).expand()

    def back(M: Matrix) -> Matrix:
        return (U * M * U.H).expand()

    inverse_sums = Matrix(3, 3, lambda i, j: 1 / (g[i] + g[j]))
    K = Matrix(3, 3, lambda i, j: g[i] * g[j] / (g[i] + g[j]))
    unknown = sympy.symbols("s:3")
    H = back(K.multiply_elementwise(rotated(sympy.diag(*unknown)))).diagonal().jacobian(unknown)
    B = inverse_sums.multiply_elementwise(rotated(D * R * D))
    S = sympy.diag(*(H.inv() * back(B).diagonal().T))
    dW, dC = S * W, D.inv() * back(B - K.multiply_elementwise(rotated(S))) * D.inv()
    require_zero("the correction keeps the unit diagonal of C", dC.diagonal())
    require_zero("the correction solves d(CWC) = R", dC * W * C + C * W * dC + C * dW * C - R)


if __name__ == "__main__":
    for_every_size()
    in_the_eigenbasis(3)
    the_whole_recipe()
