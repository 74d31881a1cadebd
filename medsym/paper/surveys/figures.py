"""Figures of the approach to the boundary, and of the map of folds."""

import math
from collections.abc import Callable

import numpy as np
from matplotlib.figure import Figure

from medsym.arithmetic.approx import Floats, Matrices
from medsym.results.canvas import BLUE, GREY, ORANGE, RED, new_figure

Record = dict[str, float]


def approach_figure(
    along: str, points: list[Record], radius_law: Record, condition_law: Record
) -> Figure:
    figure = new_figure(11, 3.6)
    radius, condition, steps = figure.subplots(1, 3, sharex=True)

    def column(name: str) -> list[float]:
        return [point[name] for point in points]

    least = np.array(column("least_eigenvalue"))
    for axes, name, fit, title in [
        (radius, "radius", radius_law, "radius of convergence"),
        (condition, "jacobian_condition", condition_law, "condition number of $J$"),
    ]:
        factor, exponent = fit["factor"], fit["exponent"]
        law = f"${factor:.3g}\\,\\lambda_{{\\min}}^{{{exponent:.3f}}}$"
        axes.loglog(least, column(name), "o", ms=3.5, color=BLUE, label="estimated")
        axes.loglog(least, factor * least**exponent, color=ORANGE, lw=1.2, zorder=1, label=law)
        axes.set_ylabel(title)
    boundary = column("boundary_distance")
    radius.plot(least, boundary, ":", color=GREY, lw=1.2, zorder=1, label="to the boundary")
    radius.set_title(along)
    steps.plot(least, column("steps"), "o", ms=3.5, color=BLUE, label="following the radius")
    steps.plot(least, column("paper_steps"), color=RED, label=r"$\lceil n^2\|\Delta\|\rceil$")
    steps.set(ylabel="continuation steps at order 10", ylim=(0, None))
    steps.invert_xaxis()
    for axes in (radius, condition, steps):
        axes.set_xlabel(r"$\lambda_{\min}(G)$")
        axes.legend(frameon=False)
    return figure


def map_figure(
    u: Floats, v: Floats, share: Floats, given: Floats, overlaps_at: Callable[..., Matrices]
) -> Figure:
    figure = new_figure(6.2, 5.2)
    axes = figure.subplots()
    folds = np.where(share < 1, share, np.nan)
    lowest = math.floor(10 * np.nanmin(folds, initial=0.9)) / 10
    axes.pcolormesh(u, v, np.where(share == 1, 1, np.nan), cmap="Greys", vmin=0, vmax=5)
    mesh = axes.pcolormesh(u, v, folds, cmap="viridis", vmin=lowest, vmax=1)
    figure.colorbar(mesh, label="radius / distance to the boundary, where a fold is nearer")
    us, vs = np.linspace(*axes.get_xlim(), 161), np.linspace(*axes.get_ylim(), 161)
    grid = [[overlaps_at(across, up) for across in us] for up in vs]
    axes.contour(
        us, vs, np.linalg.eigvalsh(np.array(grid))[..., 0], [0], colors="black", linewidths=1
    )
    axes.plot(*given, "*", ms=10, color=RED, label="the given start")
    axes.plot([], [], "s", color="#d9d9d9", label="the boundary is nearest")
    axes.plot([], [], color="black", lw=1, label=r"boundary of $\mathcal{G}$")
    figure.legend(loc="outside lower center", ncols=3, frameon=False, fontsize="small")
    axes.set(xlabel=r"Re $\langle\psi_1|\psi_2\rangle$", ylabel=r"Re $\langle\psi_1|\psi_3\rangle$")
    axes.set(title="Where folds take over")
    return figure
