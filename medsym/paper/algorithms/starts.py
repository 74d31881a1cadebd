"""Gram matrices whose solution is known, for the series to start from."""

from flint import acb_mat, arb

from medsym.arithmetic.approx import approx_cholesky
from medsym.arithmetic.balls import hermitian_part, identity, real_diagonal, total
from medsym.arithmetic.mp import Grid, to_grid
from medsym.paper.algorithms.polynomial_system import PolynomialSystem
from medsym.paper.equations.layout import variables_of


def near_root(root_of_G: acb_mat, margin: arb | int = 0) -> acb_mat | None:
    """The paper's G₀^½, or None if its eigenvalues do not seem to exceed the margin.

    In the Gell-Mann expansion of G^½, the paper moves the weight of the diagonal generators onto
    the identity. That keeps the off-diagonal entries, and makes each diagonal entry κ/√n, the root
    mean square of the old ones.
    """
    root, size = acb_mat(root_of_G), root_of_G.nrows()
    level = (total([y * y for y in real_diagonal(root)]) / size).sqrt()
    for i in range(size):
        root[i, i] = level
    return None if approx_cholesky((root - identity(size) * margin).mid()) is None else root


def near_start(system: PolynomialSystem, G: Grid) -> tuple[Grid, Grid] | None:
    """G₀ and its solution x. A root with a constant diagonal c has the solution X = c·G₀^½."""
    values, U = system.mp.eighe(system.mp.matrix(G))
    roots = [system.mp.sqrt(abs(value)) for value in values]
    root = near_root(acb_mat((U * system.mp.diag(roots) * U.H).tolist()), arb(roots[0]) / 2**20)
    if root is None:
        return None
    x = variables_of(root * root[0, 0], real_diagonal(root))
    return to_grid(hermitian_part(root * root), system.mp), system.from_flint(x)
