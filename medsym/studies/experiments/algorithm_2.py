"""Algorithm 2 as printed, in float64, for a stack of Gram matrices."""

from dataclasses import dataclass

import numpy as np

from medsym.arithmetic.approx import Floats, Matrices
from medsym.paper.algorithms.printed_rules import PRINTED_ITERATIONS, PRINTED_TOLERANCE
from medsym.search.weights.spectrum import dagger

# A root with X > 0 is the optimum if the overlaps that it implies are this close to the true ones.
_OVERLAP_TOLERANCE = 1e-3
_CACHED_ENTRIES = 2**14
OPTIMUM, WRONG_ROOT, STOPPED_SHORT, NOT_CONVERGED = OUTCOMES = (
    "optimum",
    "wrong root",
    "stopped short",
    "not converged",
)


@dataclass(frozen=True)
class Endings:
    """Where the iteration ended for each matrix."""

    outcome: Matrices
    iterations: Matrices
    d: Floats


def iterate_as_printed(G: Matrices) -> Endings:
    """Full Newton steps from x = I/√n until ‖f‖ < 10⁻⁹."""
    count, n = G.shape[:2]
    d = np.full((count, n), n**-0.5)
    X = np.tile(np.eye(n, dtype=complex) / n, (count, 1, 1))
    iterations, converged = np.zeros(count, int), np.zeros(count, bool)
    active = np.arange(count)
    # An iterate may run off to infinity, which ends that one alone.
    with np.errstate(all="ignore"):
        for step in range(PRINTED_ITERATIONS + 1):
            F = X[active] @ X[active] - _between(G[active], d[active])
            # The f_ij are the real and imaginary parts of one triangle of F.
            length = np.linalg.norm(np.triu(F), axis=(1, 2))
            iterations[active] = step
            converged[active] = length < float(PRINTED_TOLERANCE)
            going = ~converged[active] & np.isfinite(length)
            active = active[going]
            if not len(active) or step == PRINTED_ITERATIONS:
                break
            X[active], d[active] = newton_step(G[active], X[active], d[active], F[going])
        outcome = np.full(count, NOT_CONVERGED, object)
        outcome[converged] = _kind_of_root(G[converged], X[converged], d[converged])
    return Endings(outcome, iterations, d)


def newton_step(G: Matrices, X: Matrices, d: Floats, F: Matrices) -> tuple[Matrices, Floats]:
    """The paper's x − J⁻¹f, as X and d, in O(n⁴) where inverting J takes O(n⁶).

    J δx = −f reads X δX + δX X = δD·GD + DG·δD − F with diag δX = 2d·δd. In the eigenbasis of X
    the first equation gives δX for any δd, and the second is then n equations for δd.
    """
    n = d.shape[1]
    g, U = np.linalg.eigh(X)
    over_sums = 1 / (g[:, :, None] + g[:, None, :])
    V = (G * d[:, None, :]) @ U
    stride = max(1, _CACHED_ENTRIES // n**3)
    parts = [slice(start, start + stride) for start in range(0, len(d), stride)]
    response = np.concatenate([_response(U[part], V[part], over_sums[part]) for part in parts])
    forced = dagger(U) @ F @ U * over_sums
    delta_d = _solve(response - 2 * d[:, :, None] * np.eye(n), np.vecdot(U, U @ forced).real)
    half = (dagger(U) * delta_d[:, None, :]) @ V
    upper = np.triu(X + U @ ((half + dagger(half)) * over_sums - forced) @ dagger(U), 1)
    d = d + delta_d
    return upper + dagger(upper) + (d * d)[:, :, None] * np.eye(n), d


def _response(U: Matrices, V: Matrices, over_sums: Floats) -> Floats:
    """∂δXᵢᵢ/∂δdₖ = 2 Re Σ Uᵢₐ conj(Uₖₐ) conj(Uᵢᵦ) Vₖᵦ / (gₐ + gᵦ), with V = GDU."""
    count, n = U.shape[:2]
    left = (U[:, :, None, :] * U.conj()[:, None, :, :]).reshape(count, n * n, n) @ over_sums
    right = (U[:, :, None, :] * V.conj()[:, None, :, :]).reshape(count, n * n, n)
    return np.asarray(2 * np.vecdot(right, left).real.reshape(count, n, n))


def _solve(A: Floats, b: Floats) -> Floats:
    """NaN for each singular system, where NumPy would refuse the whole stack."""
    regular = np.abs(np.linalg.slogdet(A).sign) == 1
    x = np.full_like(b, np.nan)
    x[regular] = np.linalg.solve(A[regular], b[regular, :, None])[:, :, 0]
    return x


def _kind_of_root(G: Matrices, X: Matrices, d: Floats) -> Matrices:
    """By the tests that `Approximation.outcome` makes."""
    # Changing the sign of a dᵢ, with its row and column of X, gives an equivalent root.
    C = np.nan_to_num(_between(X, 1 / d), posinf=0, neginf=0)
    positive = np.linalg.eigvalsh(C)[:, 0] > 0
    R = G - (C * (d * d)[:, None, :]) @ C
    miss = np.linalg.norm(_between(R, np.diagonal(G, 0, 1, 2).real ** -0.5), axis=(1, 2))
    near = np.where(miss < _OVERLAP_TOLERANCE, OPTIMUM, STOPPED_SHORT)
    return np.where(positive, near, WRONG_ROOT)


def _between(A: Matrices, d: Floats) -> Matrices:
    """DAD."""
    return A * (d[:, :, None] * d[:, None, :])
