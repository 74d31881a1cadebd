"""Time `estimate` and a certified solve against the library call that dominates each.

Run it on an idle machine: python benchmarks/core.py. It exits with 1 if a target is missed.
"""

import resource
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import flint
import numpy as np

import medsym

REPEATS = 3
MEMORY_TARGET_MB = 1000
Timings = tuple[float, float]


def random_ensemble(size: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """States in dimension 2n, priors uniform in 0.5 to 1.5 before scaling, and their G."""
    rng = np.random.default_rng(size)
    states = rng.normal(size=(size, 2 * size)) + 1j * rng.normal(size=(size, 2 * size))
    priors = rng.uniform(0.5, 1.5, size)
    weighted = states * (np.sqrt(priors / priors.sum()) / np.linalg.norm(states, axis=1))[:, None]
    return states, priors, weighted.conj() @ weighted.T


def best_time(work: Callable[[], object]) -> float:
    times = []
    for _ in range(REPEATS):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def product_time(G: np.ndarray, digits: int) -> float:
    with flint.ctx.workdps(digits):
        # Dividing fills every mantissa. FLINT multiplies short ones faster.
        A = (flint.acb_mat(G.tolist()) / 3).mid()
        return best_time(lambda: A * A)


def time_estimate(size: int) -> Timings:
    G = random_ensemble(size)[2]
    result = medsym.estimate(G)
    if not np.allclose(result.X @ result.X, G * np.outer(result.d, result.d), 0, 1e-12 / size**2):
        raise SystemExit("the estimate does not solve X² = DGD")
    return best_time(lambda: medsym.estimate(G)), best_time(lambda: np.linalg.eigh(G))


def time_solve(size: int) -> Timings:
    states, priors, G = random_ensemble(size)
    seconds = best_time(lambda: medsym.solve(medsym.Ensemble.from_states(states, priors), 50))
    return seconds, product_time(G, 50)


def time_verify(size: int) -> Timings:
    states, priors, G = random_ensemble(size)
    certificate = medsym.solve(medsym.Ensemble.from_states(states, priors), 50).certificate()
    return best_time(lambda: medsym.verify(certificate)), product_time(G, 50)


def measure(timer: Callable[[int], Timings], size: int) -> tuple[float, float, float]:
    timings = timer(size)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return *timings, peak / (1e6 if sys.platform == "darwin" else 1e6 / 1024)


CASES = [
    ("`estimate`", time_estimate, 1000, "`eigh`", 15),
    ("`solve`, 50 digits", time_solve, 200, "`acb_mat` product", 60),
    ("`verify`, 50 digits", time_verify, 200, "`acb_mat` product", None),
]


def main() -> int:
    print("| Work | n | Time | Yardstick | Ratio | Target | Peak memory |")
    print("|---|---|---|---|---|---|---|")
    missed = False
    for name, timer, size, yardstick, target in CASES:
        # A fresh process gives each case its own peak memory.
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            seconds, unit, megabytes = pool.submit(measure, timer, size).result()
        missed |= megabytes > MEMORY_TARGET_MB or (target is not None and seconds > target * unit)
        print(
            f"| {name} | {size} | {seconds:.2f} s | one {yardstick}, {unit:.2f} s "
            f"| {seconds / unit:.1f} | {target or 'none'} | {megabytes:.0f} MB |"
        )
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
