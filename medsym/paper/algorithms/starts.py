"""Gram matrices whose solution is known, for the series to start from."""

from medsym.arithmetic.mp import Grid
from medsym.paper.algorithms.polynomial_system import PolynomialSystem


def near_start(system: PolynomialSystem, G: Grid) -> tuple[Grid, Grid] | None:
    """G₀ and its solution x, or None if the paper's G₀^½ is not positive definite.

    In the Gell-Mann expansion of G^½, the paper moves the weight of the diagonal generators onto
    the identity. That keeps the off-diagonal entries, and makes each diagonal entry κ/√n, the root
    mean square of the old ones. A root with a constant diagonal c has the solution X = c·G₀^½.
    """
    mp, span = system.mp, range(len(G))
    values, U = mp.eighe(mp.matrix(G))
    root = U * mp.diag([mp.sqrt(abs(value)) for value in values]) * U.H
    c = mp.sqrt(mp.fsum(root[i, i].real ** 2 for i in span) / len(G))
    for i in span:
        root[i, i] = c
    if not mp.eighe(root, eigvals_only=True)[0] > mp.sqrt(abs(values[0])) / 2**20:
        return None
    x = [
        [c if i == j else c * (root[i, j].real if i < j else root[j, i].imag) for j in span]
        for i in span
    ]
    square = root * root
    return ((square + square.H) / 2).tolist(), x
