"""Algorithm 2 and the default method on one block of draws, with the checks on both."""

from dataclasses import dataclass

import numpy as np

from medsym.arithmetic.approx import Floats, Matrices
from medsym.errors import MedsymError
from medsym.search.weights.spectrum import dagger
from medsym.studies.experiments.algorithm_2 import OPTIMUM, iterate_as_printed
from medsym.studies.experiments.draws import Draws
from medsym.tasks.estimate import estimate
from medsym.tasks.solve import solve

COLUMNS = (
    "size",
    "draw",
    "outcome",
    "iterations",
    "printed_success",
    "default_success",
    "default_status",
    "success_lower",
    "success_upper",
)
PASSED = "passed"
BLOCK = 250
# How close the default method must come to the optimum.
_TOLERANCE = 1e-9
_PROVED_DIGITS = 15


@dataclass(frozen=True)
class Block:
    draws: Draws
    numbers: range
    first_point: int


def run_block(block: Block) -> list[dict[str, str]]:
    """A row for each draw. The block's first disagreement of each kind is certified."""
    Psi = block.draws.weighted_states(block.numbers)
    G = dagger(Psi) @ Psi
    printed, w = iterate_as_printed(G), default_weights(G)
    distance = distance_from_optimum(Psi, w)
    outcomes = list(printed.outcome)
    sample = {outcomes.index(kind) for kind in set(outcomes) - {OPTIMUM}}
    with np.errstate(over="ignore"):
        printed_success = np.vecdot(printed.d, printed.d)
    rows = []
    for k, number in enumerate(block.numbers):
        default_success = float(w[k].sum())
        row = {
            "size": str(block.draws.size),
            "draw": str(number),
            "outcome": outcomes[k],
            "iterations": str(printed.iterations[k]),
            "printed_success": repr(float(printed_success[k])),
            "default_success": repr(default_success),
            "default_status": PASSED,
        }
        if k in sample or not distance[k] < _TOLERANCE:
            row |= _certify(block.draws, number, default_success)
        rows.append(row)
    return rows


def default_weights(G: Matrices) -> Floats:
    """The dᵢ² of the default method's float search, or NaN where it gives up."""
    try:
        return estimate(G).d ** 2
    except MedsymError:
        if len(G) == 1:
            return np.full(G.shape[:2], np.nan)
        return np.concatenate([default_weights(one[None]) for one in G])


def distance_from_optimum(Psi: Matrices, w: Floats) -> Floats:
    """In floats, how far Σw can be from P_s. It shares no code with the search.

    For any w > 0, with X = (DGD)^½ and x = diag X, Σxᵢ²/wᵢ ≤ P_s ≤ max(xᵢ/wᵢ)·tr X.
    """
    usable = np.asarray((np.isfinite(w) & (w > 0)).all(axis=1))
    w = np.where(usable[:, None], w, 1)
    _, g, Vh = np.linalg.svd(Psi * np.sqrt(w)[:, None, :])
    x = (g[:, None, :] @ np.abs(Vh) ** 2)[:, 0]
    lower, upper = np.vecdot(x, x / w), (x / w).max(axis=1) * g.sum(axis=1)
    return np.where(usable, np.maximum(upper - w.sum(axis=1), w.sum(axis=1) - lower), np.inf)


def _certify(draws: Draws, number: int, default_success: float) -> dict[str, str]:
    try:
        optimum = solve(draws.ensemble(number), _PROVED_DIGITS).success_probability
    except MedsymError as error:
        return {"default_status": f"failed: {error}"}
    bounds = optimum.to_dict()
    is_close = abs(default_success - float(optimum)) < _TOLERANCE
    return {
        "default_status": PASSED if is_close else "failed: its float search missed the optimum",
        "success_lower": bounds["lower"],
        "success_upper": bounds["upper"],
    }
