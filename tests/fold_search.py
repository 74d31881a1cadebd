"""Seeded lines that start close to the boundary and run nearly along it, where folds are common."""

import numpy as np


def grazing_line(seed):
    rng = np.random.default_rng(seed)
    while True:
        start, end = (10 * A @ A.T + np.eye(3, dtype=int) for A in rng.integers(-5, 6, (2, 3, 2)))
        G = start / np.trace(start)
        rates = np.linalg.eigvals(np.linalg.solve(G, end / np.trace(end) - G))
        if np.abs(rates).max() < 3:
            return start, end
