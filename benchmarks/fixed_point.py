"""The strongest simple baseline: w ← x²/w in NumPy, with x the diagonal of (DGD)^½."""

import math

import numpy as np

from benchmarks.cases import Array

TOLERANCE = 1e-13
MOST_STEPS = 2000
_PATIENCE = 10


def iterate(G: Array, weights_too: bool) -> tuple[float, bool]:
    """P_s, and whether the iteration ended before MOST_STEPS.

    It ends when P_s is within TOLERANCE or, with `weights_too`, when every x/w is that near to one.
    It also ends when rounding has kept it from improving for a while.
    """
    w = G.diagonal().real
    value, last, least, stalls = math.nan, math.nan, math.inf, 0
    for _ in range(MOST_STEPS):
        d = np.sqrt(w)
        eigenvalues, U = np.linalg.eigh(G * np.outer(d, d))
        x = (U * U.conj()).real @ np.sqrt(np.maximum(eigenvalues, 0))
        ratio = x / w
        step = float(w @ (ratio - 1) ** 2)
        stalls += 1
        if step < least:
            value, least, stalls = float(x @ ratio), step, 0
        # If the weights converge at the rate r, then Σx²/w is short of P_s by step·r/(1 − r).
        # The last two steps underestimate r, so half the tolerance is kept in hand.
        rate = math.sqrt(step / last)
        if weights_too:
            done = np.abs(ratio - 1).max() < TOLERANCE
        else:
            done = step * rate < (1 - rate) * TOLERANCE / 2
        if done or step == 0 or stalls == _PATIENCE:
            return value, True
        w, last = np.maximum(x * ratio, 1e-100), step
    return value, False
