"""The peers on mixed states. R stacks the p_j ρ_j, and each function prepares work for P_s."""

import warnings
from fractions import Fraction

import numpy as np

from benchmarks.cases import Array
from benchmarks.sdp import hermitian_basis, sdpa_minimum
from benchmarks.timing import Work


def scs(R: Array, limit: float) -> Work:
    """P_s = min tr Z, subject to Z ⪰ R_j, to 8 digits."""
    import cvxpy

    warnings.filterwarnings("ignore", "Solution may be inaccurate")
    n, d, _ = R.shape

    def work() -> float:
        Z = cvxpy.Variable((d, d), hermitian=True)
        # The scale brings the eigenvalues near to one.
        constraints = [Z >> n * d * R_j for R_j in R]
        problem = cvxpy.Problem(cvxpy.Minimize(cvxpy.real(cvxpy.trace(Z))), constraints)
        return float(problem.solve("SCS", eps=1e-8, time_limit_secs=limit) / (n * d))

    return work


def qics(R: Array) -> Work:
    """P_s = max Σ tr(R_j E_j), subject to Σ E_j = I, with complex cones and a sparse A."""
    from qics import Model, Solver, cones
    from scipy import sparse

    def solved(R: Array) -> float:
        n, d, _ = R.shape
        A = sparse.hstack([entries] * n, format="csr")
        # As for SCS, the scale makes the answer more accurate.
        c = -n * d * np.ascontiguousarray(R).view(float).reshape(-1, 1)
        blocks = [cones.PosSemidefinite(d, iscomplex=True) for _ in R]
        model = Model(c=c, A=A, b=identity, cones=blocks)
        return -float(Solver(model, verbose=0).solve()["p_obj"] / (n * d))

    basis = np.array(list(hermitian_basis(R.shape[1], is_complex=True)))
    entries = sparse.csr_matrix(basis.view(float).reshape(len(basis), -1))
    identity = np.trace(basis, axis1=1, axis2=2).real[:, None].copy()
    # The first run compiles its kernels.
    solved(R[:2])
    return lambda: solved(R)


def sdpa_gmp(R: Array, digits: int) -> Work:
    """P_s = min tr Z, subject to Z ⪰ R_j. R may have any scale, and nothing in it is rounded."""
    R = R / 2.0 ** np.round(np.log2(np.abs(R).max()))
    basis = list(hermitian_basis(R.shape[1], is_complex=True))
    costs = np.array([E.trace().real for E in basis])
    least = sdpa_minimum(costs, basis, list(-R), True, digits)
    return lambda: least() / sum(map(Fraction, R.diagonal(0, 1, 2).real.flat), Fraction(0))
