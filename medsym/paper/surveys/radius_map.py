"""medsym.radius_map: where, on a plane through 𝒢, a fold comes before the boundary."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache, partial
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np
from flint import arb

from medsym.arguments import whole_number
from medsym.arithmetic.approx import Floats, Matrices, from_floats
from medsym.arithmetic.balls import working_precision
from medsym.documents import FilePath
from medsym.errors import InputError, quoted
from medsym.inputs.ensemble import problem_of
from medsym.inputs.sources import Source, as_ensemble
from medsym.paper.algorithms.polynomial_system import PolynomialSystem
from medsym.paper.radius.coefficients import expand
from medsym.paper.radius.crossings import approx_crossings
from medsym.paper.surveys.nearest import located_radius
from medsym.progress import Progress, listener_of
from medsym.runs.pools import Workforce
from medsym.runs.progress import counter
from medsym.runs.runner import run

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_ORDER = 56
_DIGITS = 45
_BITS = 256
# A place in the grid, and the Gram matrix there.
_Start = tuple[tuple[int, int], Matrices]


@dataclass(frozen=True, eq=False, repr=False)
class RadiusMap:
    """Estimates for the lines from a grid of starts to one end. Outside 𝒢 they are NaN.

    Entry [i, j] is for the start whose overlaps have the real parts u[j] and v[i].

    `radius` is also NaN where a fold could not be located.
    """

    u: Floats
    v: Floats
    radius: Floats
    boundary_distance: Floats
    _overlaps: Matrices

    def to_dict(self) -> dict[str, Any]:
        """The four arrays as lists, with None for what is not finite."""
        arrays = {name: array for name, array in vars(self).items() if name != "_overlaps"}
        return {name: np.ma.masked_invalid(A).tolist() for name, A in arrays.items()}

    def plot(self, path: FilePath | None = None) -> Figure:
        """The radius as a share of the distance to the boundary, saved if a path is given."""
        from medsym.paper.surveys.figures import map_figure
        from medsym.results.canvas import saved

        given, overlaps_at = self._overlaps.real[0, 1:], partial(_with_overlaps, self._overlaps)
        with np.errstate(invalid="ignore"):
            share = self.radius / self.boundary_distance
        return saved(map_figure(self.u, self.v, share, given, overlaps_at), path)

    def __repr__(self) -> str:
        folds, inside = (self.radius < self.boundary_distance).sum(), np.isfinite(self.radius).sum()
        return f"Estimated, not proved: a fold comes first from {folds} of {inside} starts."


def radius_map(
    start: Source,
    end: Source,
    points: int = 30,
    *,
    window: float | None = None,
    progress: Progress = None,
    workers: int | None = None,
    scheduler: str | None = None,
) -> RadiusMap:
    """Vary Re⟨ψ₁|ψ₂⟩ and Re⟨ψ₁|ψ₃⟩ of a start with three states, on a grid of points × points.

    They run from −1 to 1, or within `window` of the start's own values.

    For the line from each start to `end`, it locates the nearest singularity, with the sweep at
    0.99 of the radius. So a fine map takes minutes. `workers` and `scheduler` are as for `sweep`.
    """
    start, end = as_ensemble(start), as_ensemble(end)
    points, workforce = whole_number("points", points, 2, 1000), Workforce.of(workers, scheduler)
    if {problem_of(start).size, problem_of(end).size} != {3}:
        raise InputError("the map is for ensembles of three states. Give two of those.")
    if window is not None and not (isinstance(window, int | float) and 1e-9 <= window <= 2):
        raise InputError(f"the window is {quoted(window)}. Give a number from 1e-9 to 2.")
    G, target = start.approx_gram(), end.approx_gram()
    if G.diagonal().real.min() < 1e-100:
        raise InputError("the map works in floats, and needs priors above 1e-100. Use radius.")
    scale = np.sqrt(np.outer(G.diagonal().real, G.diagonal().real))
    S = (G + G.conj().T) / (2 * scale)
    axis = (2 * np.arange(points) + 1) / points - 1
    us, vs = (axis if window is None else S[0, k].real + window * axis for k in (1, 2))
    radii, distances = np.full((2, points, points), np.nan)
    inside = [
        (i, j)
        for i, j in product(range(points), repeat=2)
        if np.linalg.eigvalsh(_with_overlaps(S, us[j], vs[i]))[0] > 1e-9
    ]
    advance = counter(listener_of(progress), len(inside), "starts")

    def receive(start: _Start, measured: tuple[float, float]) -> None:
        radii[start[0]], distances[start[0]] = measured
        advance()

    starts = (((i, j), _with_overlaps(S, us[j], vs[i]) * scale) for i, j in inside)
    run(partial(_measure, target), starts, len(inside), workforce, receive)
    return RadiusMap(us, vs, radii, distances, S)


def _with_overlaps(S: Matrices, u: float, v: float) -> Matrices:
    changed = S.copy()
    changed.real[0, 1:] = changed.real[1:, 0] = u, v
    return changed


@cache
def _system() -> PolynomialSystem:
    return PolynomialSystem(_BITS)


def _measure(end: Matrices, start: _Start) -> tuple[float, float]:
    system, G = _system(), start[1]
    if (np.abs(end - G) ** 2 < 1e-24 * np.outer(G.diagonal().real, G.diagonal().real)).all():
        return np.inf, np.inf
    with working_precision(system.bits):
        here, Delta = from_floats(G), from_floats((end + end.conj().T) / 2 - G)
        series = expand(system, here, Delta, arb(0), _ORDER)
        distance = abs(approx_crossings(here, Delta)[0].offset).mid()
        radius = located_radius(series, here, Delta, distance, _DIGITS)
        return np.nan if radius is None else float(radius), float(distance)
