"""The standard quantum limit: the error of the usual optical receiver. These are unproved floats.

It is homodyne detection for amplitudes on a line, direct detection for ppm, and otherwise
heterodyne detection. There is none if the outcomes of several modes do not fit into a plane.

The receiver guesses the likeliest state, given its outcome and the priors. In units of α, with N
thermal photons, an outcome of homodyne detection has the variance (1 + 2N)/4, and each part of one
of heterodyne detection has (1 + N)/2.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import logsumexp, owens_t

from medsym.arithmetic.balls import total, working_precision
from medsym.ensembles.families import Family, Optical
from medsym.ensembles.problem import States
from medsym.ensembles.thermal import ThermalStates

Floats = NDArray[np.float64]
_FLAT = 1e-12
# Past this many standard deviations, Owen's T is too small for a float to keep its digits.
_FAR = 20


class Limit(NamedTuple):
    receiver: str
    log10_error: float


def approx_standard_limit(states: States) -> Limit | None:
    """None unless the states are optical, with outcomes that fit into a plane."""
    signal = states.signal if isinstance(states, ThermalStates) else states
    if not isinstance(signal, Family) or len(sent := states.possible_states()) < 2:
        return None
    with working_precision(128):
        everyone = states.priors()
        priors = [everyone[i] for i in sent]
        if signal.kind == "ppm":
            # A pulse gives no click with probability e⁻ⁿ, and then the likeliest one is guessed.
            others = total(sorted(priors, key=lambda p: p.mid())[:-1])
            error = float(others.log() - signal.values["photons"].ball().real)
            return Limit("direct detection", error / math.log(10))
        if not isinstance(signal, Optical):
            return None
        rows = [[z.ball() for z in row] for row in signal.amplitudes()]
        steps = np.array(
            [[complex(z - w) for z, w in zip(rows[i], rows[0], strict=True)] for i in sent]
        )
        noise, log_priors = float(signal.noise.ball().real), [float(p.log()) for p in priors]
    if not np.abs(steps).max() < 1e100:
        return None
    steps -= steps[0]
    is_real = signal.kind != "qam" and (signal.kind != "psk" or signal.size == 2)
    if signal.kind == "coherent":
        # With real inner products, one quadrature of each of some modes holds the whole signal.
        products = steps @ steps.conj().T
        is_real = np.abs(products.imag).max() <= _FLAT * np.abs(products).max()
    variance = (1 + 2 * noise) / 4 if is_real else (1 + noise) / 2
    points = np.hstack([steps.real, steps.imag]) / math.sqrt(variance)
    if points.shape[1] > 2:
        _, extents, directions = np.linalg.svd(points, full_matrices=False)
        if np.any(extents[2:] > _FLAT * extents[0]):
            return None
        points = points @ directions[:2].T
    error = _log_error(points @ [1, 1j], np.array(log_priors))
    return Limit("homodyne" if is_real else "heterodyne", error / math.log(10))


def _log_error(points: NDArray[np.complex128], log_priors: Floats) -> float:
    """ln P_e, for points of the plane under Gaussian noise of unit variance."""
    misses = []
    for i, point in enumerate(points):
        steps, advantages = points - point, log_priors[i] - log_priors
        is_twin = np.abs(steps) <= _FLAT * np.abs(steps).max()
        if max(np.flatnonzero(is_twin), key=log_priors.__getitem__) != i:
            misses.append(0.0)
        elif is_twin.all():
            misses.append(-math.inf)
        else:
            distances = np.abs(steps[~is_twin])
            heights = distances / 2 + advantages[~is_twin] / np.maximum(distances, 1e-100)
            misses.append(_log_mass_outside(steps[~is_twin] / distances, heights))
    return float(logsumexp(log_priors + misses))


def _log_mass_outside(normals: NDArray[np.complex128], heights: Floats) -> float:
    """Outside the polygon in which x·normalⱼ ≤ heightⱼ for all j, summed edge by edge."""
    # A slight push makes sure that no two edges coincide, and that none runs through the origin.
    h = heights + _FLAT * (1 + np.abs(heights)) * np.linspace(1, 2, len(heights))
    # The point (hⱼ + it)·normalⱼ of line j obeys line k if t·slopeⱼₖ ≤ roomⱼₖ.
    turns = normals.conj()[:, None] * normals
    slopes, room = turns.imag, h - h[:, None] * turns.real
    np.fill_diagonal(room, 0)
    is_parallel = np.abs(slopes) < _FLAT
    cuts = room / np.where(is_parallel, 1, slopes)
    first = np.where(~is_parallel & (slopes < 0), cuts, -np.inf).max(axis=1)
    last = np.where(~is_parallel & (slopes > 0), cuts, np.inf).min(axis=1)
    is_edge = (first < last) & ~(is_parallel & (room < 0)).any(axis=1)
    h, first, last, is_inside = h[is_edge], first[is_edge], last[is_edge], (h > 0).all()
    if is_inside and h.min() > _FAR:
        nodes, weights = np.polynomial.legendre.leggauss(48)
        first, last = first.clip(-9, 9), last.clip(-9, 9)
        t = (first + last) / 2 + np.outer(nodes, last - first) / 2
        wedges = weights @ (np.exp(-t * t / 2) / (h + t * t / h)) * (last - first) / (4 * np.pi)
        return float(logsumexp(-h * h / 2, b=wedges))
    # Beyond an edge, as the origin sees it. An edge that faces the origin counts negatively.
    wedges = owens_t(h, last / h) - owens_t(h, first / h)
    return math.log(wedges.sum() + (not is_inside))
