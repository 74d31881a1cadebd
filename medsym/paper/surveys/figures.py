"""Figures of the approach to the boundary, and of the map of folds."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.figure import Figure

from medsym.paper.surveys.radius_map import with_overlaps
from medsym.results.canvas import BLUE, ORANGE, RED, new_figure

if TYPE_CHECKING:
    from medsym.paper.surveys.approach import BoundaryStudy
    from medsym.paper.surveys.radius_map import RadiusMap


def approach_figure(study: BoundaryStudy) -> Figure:
    figure = new_figure(11, 3.6)
    radius, condition, steps = figure.subplots(1, 3, sharex=True)

    def column(name: str) -> list[float]:
        return [getattr(point, name) for point in study.points]

    least = np.array(column("least_eigenvalue"))
    for axes, name, (factor, exponent), title in [
        (radius, "radius", study.radius_law, "radius of convergence"),
        (condition, "jacobian_condition", study.condition_law, "condition number of $J$"),
    ]:
        law = f"${factor:.3g}\\,\\lambda_{{\\min}}^{{{exponent:.3f}}}$"
        axes.loglog(least, column(name), "o", ms=3.5, color=BLUE, label="estimated")
        axes.loglog(least, factor * least**exponent, color=ORANGE, lw=1.2, zorder=1, label=law)
        axes.set_ylabel(title)
    steps.plot(least, column("steps"), "o", ms=3.5, color=BLUE, label="following the radius")
    steps.plot(least, column("paper_steps"), color=RED, label=r"$\lceil n^2\|\Delta\|\rceil$")
    steps.set(ylabel="continuation steps at order 10", ylim=(0, None))
    steps.invert_xaxis()
    for axes in (radius, condition, steps):
        axes.set_xlabel(r"$\lambda_{\min}(G)$")
        axes.legend(frameon=False)
    return figure


def map_figure(result: RadiusMap) -> Figure:
    figure = new_figure(6.2, 5.2)
    axes = figure.subplots()
    with np.errstate(invalid="ignore"):
        share = result.radius / result.boundary_distance
    folds = np.where(share < 1, share, np.nan)
    lowest = math.floor(10 * np.nanmin(folds, initial=0.9)) / 10
    axes.pcolormesh(
        result.u, result.v, np.where(share == 1, 1, np.nan), cmap="Greys", vmin=0, vmax=5
    )
    mesh = axes.pcolormesh(result.u, result.v, folds, cmap="viridis", vmin=lowest, vmax=1)
    figure.colorbar(mesh, label="radius / distance to the boundary, where a fold is nearer")
    us, vs = np.linspace(*axes.get_xlim(), 161), np.linspace(*axes.get_ylim(), 161)
    grid = [[with_overlaps(result._overlaps, u, v) for u in us] for v in vs]
    axes.contour(
        us, vs, np.linalg.eigvalsh(np.array(grid))[..., 0], [0], colors="black", linewidths=1
    )
    axes.plot(*result._overlaps.real[0, 1:], "*", ms=10, color=RED, label="the given start")
    axes.plot([], [], "s", color="#d9d9d9", label="the boundary is nearest")
    axes.plot([], [], color="black", lw=1, label=r"boundary of $\mathcal{G}$")
    figure.legend(loc="outside lower center", ncols=3, frameon=False, fontsize="small")
    axes.set(xlabel=r"Re $\langle\psi_1|\psi_2\rangle$", ylabel=r"Re $\langle\psi_1|\psi_3\rangle$")
    axes.set(title="Where folds take over")
    return figure
