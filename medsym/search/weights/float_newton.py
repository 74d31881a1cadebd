"""Damped Newton on the n weights, in float64. docs/method.md defines H and s.

`solve` always runs it, and `estimate` does if plain Newton does not settle. With x = diag X, it
takes one fixed-point step w ← x²/w from the priors, and then solves (H + τ·diag(x)) s = x − w.

- The damping τ rises when a step lowers the objective, and falls when it does not. Near dependent
  states H is almost singular, and a line search along the undamped step takes hundreds of steps.
- w is multiplied by 1 + s, bent into a 1/s² tail below s = −½. So weights stay positive, and that
  of a state that is hardly ever guessed can fall by many orders at once.
- After each step, w is scaled to the best multiple of itself. That costs nothing, and makes Σw
  accurate to second order.
- When DGD is ill-conditioned, an SVD of its factor replaces `eigh`, with the longest columns first.
  So small weights keep their relative accuracy, even with priors spread over many orders.
"""

import numpy as np

from medsym.arithmetic.approx import Floats, Matrices
from medsym.search.iteration import Trace
from medsym.search.weights.spectrum import Spectrum
from medsym.search.weights.square_roots import SquareRoots

# Smaller priors are raised to this, so that no product of weights underflows.
LEAST_PRIOR = 1e-100
_MAX_STEPS = 300
_PATIENCE = 12


def maximise(roots: SquareRoots, trace: Trace | None = None) -> tuple[Spectrum, Matrices]:
    """Maximise 2·tr X − Σw for each problem. Returns the last spectra, and which converged."""
    active = np.arange(len(roots.p))
    best = _at_best_scale(roots, roots.p, active)
    best = _at_best_scale(roots, best.x * (best.x / best.w), active)
    damping, stalls = np.zeros(len(active)), np.zeros(len(active))
    record = best.mismatch()
    for _ in range(_MAX_STEPS):
        active = active[best[active].mismatch() > 1e-13]
        if not len(active):
            break
        now = best[active]
        mismatch = now.mismatch()
        nearness = np.minimum(mismatch, 1)
        s = now.solve_H(now.x - now.w, damping[active] * nearness, np.clip(nearness, 1e-7, 0.05))
        trial = _at_best_scale(roots, now.w * _growth(s), active)
        gain = trial.w.sum(axis=1) / now.w.sum(axis=1) - 1
        noise = roots.noise(now.g, active)
        accepted = gain >= -noise
        best[active[accepted]] = trial[accepted]
        if trace is not None:
            trace.record(float(best.mismatch()[0]))
        damping[active] = np.where(
            accepted, damping[active] / 8, np.maximum(4 * damping[active], 1e-3)
        )
        stalled = (np.abs(gain) <= noise) & (trial.mismatch() > record[active] / 2)
        stalls[active] = np.where(gain > noise, 0, stalls[active] + stalled)
        record[active] = np.where(accepted & ~stalled, trial.mismatch(), record[active])
        # Weights too small to move the objective get a few more steps, and may never settle.
        active = active[stalls[active] < np.where(mismatch < 1e-6, 1, _PATIENCE)]
    return best, ~np.isin(np.arange(len(roots.p)), active)


def _growth(s: Floats) -> Floats:
    """1 + s, bent to stay positive. The 1/s² tail suits a weight on its way to nearly zero."""
    return np.where(s > -0.5, 1 + s, 0.5 / (0.5 - np.minimum(s, -0.5)) ** 2)


def _at_best_scale(roots: SquareRoots, w: Floats, items: Matrices) -> Spectrum:
    """The spectrum at the best multiple of w, where the objective equals Σw."""
    p = roots.p[items]
    at_w = roots.at(np.clip(w, roots.least_share * p, 4 * p), items)
    c = (at_w.g.sum(axis=1) / at_w.w.sum(axis=1))[:, None]
    return Spectrum(at_w.w * c**2, at_w.U, at_w.g * c, at_w.x * c)
