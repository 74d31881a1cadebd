"""The figure of a radius of convergence."""

import mpmath
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from medsym.arithmetic.mp import to_global
from medsym.errors import InputError
from medsym.paper.radius.bounds import RadiusBounds
from medsym.paper.radius.coefficients import continuation_discs
from medsym.paper.radius.findings import Findings, Singularity
from medsym.results.canvas import BLUE, GREEN, GREY, ORANGE, RED, new_figure


def radius_figure(found: Findings) -> Figure:
    series, nearest = found.series, found.singularity
    if series is None or nearest is None:
        raise InputError("the two ends are equal, so there is nothing to plot. Change one.")
    if not 1e-200 < nearest.distance < 1e200:
        raise InputError("the radius is too small or too large to plot. Move an end of the line.")
    figure = new_figure(10.5, 4.3)
    decay, plane = figure.subplots(1, 2, width_ratios=[1, 1.3])
    _draw_decay(decay, found, nearest, [float(mpmath.log10(size)) for size in series.sizes[1:]])
    _draw_plane(plane, found, nearest, to_global(series.center))
    return figure


def _draw_decay(axes: Axes, found: Findings, nearest: Singularity, logs: list[float]) -> None:
    k, R = np.arange(1, len(logs) + 1), nearest.distance
    logs_or_gaps = np.where(np.isfinite(logs), logs, np.nan)
    axes.plot(k, logs_or_gaps, ".", ms=3, color=BLUE, label="largest coefficient of the $d_{kl}$")
    exponent = next((float(e.exponent) for e in found.estimates if e.exponent is not None), 0.5)
    law = -k * float(mpmath.log10(R)) - (1 + exponent) * np.log10(k)
    level = np.nanmedian((logs_or_gaps - law)[len(k) // 2 :])
    label = f"$c\\,R^{{-k}}\\,k^{{{-1 - exponent:.2f}}}$, $R$ = {mpmath.nstr(R, 6)}"
    axes.plot(k, law + level, color=ORANGE, lw=1.2, zorder=1, label=label)
    if nearest.kind == "fold":
        boundary = abs(found.crossings[0] - to_global(found.series.center)) if found.series else R
        rival = -k * float(mpmath.log10(boundary)) - 1.5 * np.log10(k)
        axes.plot(k, rival + level, "--", color=GREY, lw=1, label="if the boundary came first")
    axes.set(xlabel="order $k$", ylabel=r"$\log_{10}|a_k|$", title="Taylor coefficients")
    axes.legend(frameon=False)


def _draw_plane(axes: Axes, found: Findings, nearest: Singularity, center: mpmath.mpf) -> None:
    R, discs = float(nearest.distance), continuation_discs(found.line)
    # Near the boundary the radius can be far below the spacing of floats around the center.
    origin = center if 1e-3 * abs(center) > R else mpmath.mpf(0)

    def place(t: mpmath.mpc) -> complex:
        return complex(mpmath.fsub(t, origin, exact=True))

    middle = place(center).real
    for number, (at, size) in enumerate(discs[1:]):
        label = None if number else "discs of a continuation"
        axes.add_patch(Circle((place(at).real, 0), size, fill=False, ec=GREY, lw=0.6, label=label))
    proved = float(RadiusBounds(found.bounds).lower)
    axes.add_patch(Circle((middle, 0), proved, fc=GREEN, alpha=0.2, label="proved to converge"))
    axes.add_patch(Circle((middle, 0), R, fill=False, ec=BLUE, lw=1.4, label="disc of convergence"))
    crossings = [place(t).real for t in found.crossings]
    axes.plot(crossings, [0] * len(crossings), "s", ms=5, color="black", label=r"$\det G(t) = 0$")
    complex_ones = [z for z in map(place, found.seen) if z.imag > 1e-3 * R]
    points = np.array([*complex_ones, *np.conj(complex_ones)])
    if len(points):
        axes.plot(points.real, points.imag, "x", color=RED, label="singular on some sheet")
    t, label = place(nearest.t), f"nearest: {nearest.kind}"
    heights = [t.imag, -t.imag]
    axes.plot([t.real] * 2, heights, "o", ms=11, mfc="none", mec=ORANGE, mew=2, label=label)
    goal = place(mpmath.mpf(1)).real
    axes.plot([middle, goal], [0, 0], "|-", color=BLUE, lw=1, label="from the center to $t = 1$")
    reach = min(max(1.7 * R, 1.15 * abs(goal - middle), 1.25 * abs(crossings[0] - middle)), 5 * R)
    name = "t" if origin == 0 else f"(t - {mpmath.nstr(origin, 6)}\\ldots)"
    axes.set(xlim=(middle - reach, middle + reach), ylim=(-reach, reach), aspect="equal")
    axes.ticklabel_format(scilimits=(-2, 3))
    axes.set(xlabel=f"Re ${name}$", ylabel="Im $t$", title="The complex $t$-plane")
    axes.legend(frameon=False, loc="center left", bbox_to_anchor=(1, 0.5), fontsize="small")
