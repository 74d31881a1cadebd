"""The peers that solve a semidefinite program. Each function prepares work that returns P_s."""

import re
import tempfile
import warnings
from collections.abc import Iterator, Sequence
from fractions import Fraction
from pathlib import Path

import numpy as np

from benchmarks.cases import Array
from benchmarks.timing import Work


def toqito(states: Array, priors: Array) -> Work:
    """`state_distinguishability` with its defaults: the dual program, by CVXOPT."""
    from toqito.state_opt import state_distinguishability

    vectors = list(states / np.linalg.norm(states, axis=1)[:, None])
    return lambda: float(state_distinguishability(vectors, list(priors / priors.sum()))[0])


def toqito_task(task: str, states: Array, priors: Array) -> Work:
    """A task on states of trace one: density matrices, or unit vectors as columns."""
    from toqito.state_opt import state_distinguishability, state_exclusion

    solver = state_exclusion if task == "exclusion" else state_distinguishability
    # Its default for this task, the dual, has a real unknown and fails on complex states.
    options = {"strategy": task, "primal_dual": "primal"} if task == "unambiguous" else {}
    return lambda: float(solver(list(states), list(priors), **options)[0])


def toqito_in_span(G: Array) -> Work:
    """The same, on n states of dimension n. Its time grows steeply with the dimension."""
    return toqito(root(G).T, G.diagonal().real)


def scs(G: Array, limit: float) -> Work:
    """P_s = max 2·Re tr(G^½ Y) − Σw, subject to [[I, Y], [Y†, diag w]] ⪰ 0, to 8 digits."""
    import cvxpy

    warnings.filterwarnings("ignore", "Solution may be inaccurate")
    n = len(G)

    def work() -> float:
        Y, w = cvxpy.Variable((n, n), complex=np.iscomplexobj(G)), cvxpy.Variable(n)
        # Scaling G to trace n brings the entries of the block near to one.
        overlap = cvxpy.sum(cvxpy.multiply(root(n * G).T, Y))
        gain = 2 * (cvxpy.real(overlap) if overlap.is_complex() else overlap) - cvxpy.sum(w)
        block = cvxpy.bmat([[np.eye(n), Y], [Y.H, cvxpy.diag(w)]])
        problem = cvxpy.Problem(cvxpy.Maximize(gain), [block >> 0])
        return float(problem.solve("SCS", eps=1e-8, time_limit_secs=limit)) / n

    return work


def sdpa_gmp(G: Array, digits: int) -> Work:
    """P_s = min tr(GY), subject to [[Y, I], [I, C]] ⪰ 0 and diag C = 1.

    Its interface takes only floats. G enters this form linearly, so nothing is rounded.
    """
    n, is_complex = len(G), np.iscomplexobj(G)
    G = G / 2.0 ** np.round(np.log2(G.diagonal().real.mean()))
    zero, one = np.zeros((n, n)), np.eye(n)
    # The unknowns are the entries of Y, then of C.
    basis = list(hermitian_basis(n, is_complex))
    terms = [np.block([[E, zero], [zero, zero]]) for E in basis]
    terms += [np.block([[zero, zero], [zero, E]]) for E in basis if not E.trace()]
    costs = np.array([np.vdot(term[:n, :n], G).real for term in terms])
    least = sdpa_minimum(costs, terms, [np.block([[zero, one], [one, one]])], is_complex, digits)
    return lambda: least() / sum(map(Fraction, G.diagonal().real), Fraction(0))


def sdpa_minimum(
    costs: Array, terms: Sequence[Array], offsets: Sequence[Array], is_complex: bool, digits: int
) -> Work:
    """The least costs·y, subject to Σ y_k terms_k + offset ⪰ 0 for each offset."""
    import sdpap
    from scipy import sparse

    if not sdpap.sdpacall.sdpacall.get_backend_info()["gmp"]:
        raise ModuleNotFoundError(name="sdpa-multiprecision")
    # It checks its answer again in float64, which says nothing about 50 digits.
    warnings.filterwarnings("ignore", "Python recalculation")

    def flat(M: Array) -> Array:
        return (np.block([[M.real, -M.imag], [M.imag, M.real]]) if is_complex else M.real).ravel()

    # Its dual form is: maximise b·y subject to c − Aᵀy ⪰ 0.
    block = sparse.csr_matrix(np.array([-flat(term) for term in terms]))
    A = sparse.hstack([block] * len(offsets), format="csr")
    c = np.concatenate([flat(offset) for offset in offsets])
    sides = tuple(len(offset) * (2 if is_complex else 1) for offset in offsets)
    cones = sdpap.SymCone(s=sides), sdpap.SymCone(f=len(costs))

    def work() -> Fraction:
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            # Only its log has the answer to full precision.
            log = Path(folder, "log")
            sdpap.solve(A, -costs, c, *cones, _sdpa_options(digits, log))
            found = re.findall(r"xVec = \s*\{(.*?)\}", log.read_text())[0]
        y = map(Fraction, found.split(","))
        return sum((Fraction(cost) * y_k for cost, y_k in zip(costs, y, strict=True)), Fraction(0))

    return work


def _sdpa_options(digits: int, log: Path) -> dict[str, object]:
    return {
        "epsilonStar": 10.0**-digits,
        "epsilonDash": 10.0**-digits,
        "mpfPrecision": 5 * digits,
        "maxIteration": 500,
        "print": "no",
        "sdpaResult": str(log),
        "yPrint": f"%+.{digits + 20}Fe",
    }


def hermitian_basis(n: int, is_complex: bool) -> Iterator[Array]:
    for i, j in zip(*np.triu_indices(n), strict=True):
        for unit in (1, 1j) if is_complex and i != j else (1,):
            E = np.zeros((n, n), complex)
            E[i, j], E[j, i] = unit, np.conj(unit)
            yield E


def root(G: Array) -> Array:
    eigenvalues, U = np.linalg.eigh(G)
    return np.asarray(U * np.sqrt(np.maximum(eigenvalues, 0)) @ U.conj().T)
