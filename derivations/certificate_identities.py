"""The matrix identities behind a certificate. See certificate_identities.md."""

import sympy
from _checking import require_zero
from sympy.polys.matrices import DomainMatrix


def for_every_size() -> None:
    C, C_star, D, W_star, Y, S = sympy.symbols("C C* D W* Y S", commutative=False)
    W, E = D * D, C - C_star
    R = C_star * W_star * C_star - C * W * C
    require_zero("M'M = I", D**-1 * C**-1 * (C * W * C) * C**-1 * D**-1 - 1)
    require_zero(
        "identity (1)",
        C_star**-1 * R * C**-1 - (W_star - W - W_star * E * C**-1 - C_star**-1 * E * W),
    )
    require_zero("YF + FS = Y^2 - S^2", Y * (Y - S) + (Y - S) * S - (Y * Y - S * S))


def trace_identity(size: int) -> None:
    """Identity (2) as one between polynomials, with the determinants cleared."""
    names = [f"{letter}{k}" for letter in "ab" for k in range(size * size)]
    ring, *entries = sympy.ring(names, sympy.ZZ)

    def pair(values: list) -> tuple:
        # The diagonal of `values` holds w, and the rest is C.
        grid = [values[i * size : (i + 1) * size] for i in range(size)]
        C = [[ring.one if i == j else grid[i][j] for j in range(size)] for i in range(size)]
        W = [[grid[i][j] if i == j else ring.zero for j in range(size)] for i in range(size)]
        return tuple(DomainMatrix(rows, (size, size), ring.to_domain()) for rows in (C, W))

    (C, W), (C_star, W_star) = pair(entries[: size * size]), pair(entries[size * size :])
    (adjugate, det), (adjugate_star, det_star) = C.adj_det(), C_star.adj_det()
    E, R = C - C_star, C_star * W_star * C_star - C * W * C
    left = W * E * adjugate_star * E * det + W_star * E * adjugate * E * det_star
    difference = sum((left + E * adjugate_star * R * adjugate).diagonal())
    require_zero(f"identity (2) for n = {size}", difference.as_expr())


def weight_bound() -> None:
    """The last step of Theorem 6."""
    Delta, rho, w, delta, m = sympy.symbols("Delta rho w delta m", positive=True)
    mu = m + delta
    (bound,) = sympy.solve(Delta * (1 - delta / mu) - rho / (m * mu) - 2 * w * delta / m, Delta)
    require_zero("the bound on w", sympy.cancel(bound - (rho + 2 * mu * delta * w) / m**2))


if __name__ == "__main__":
    for_every_size()
    trace_identity(2)
    trace_identity(3)
    weight_bound()
