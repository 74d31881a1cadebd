"""The least error, beside that of the pretty good measurement."""

import math
from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from functools import partial

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from medsym.arithmetic.balls import working_precision
from medsym.arithmetic.grammar import parse_number
from medsym.ensembles.keys import COUNT_PARAMETERS
from medsym.errors import InputError
from medsym.results.canvas import BLUE, GREEN, GREY, ORANGE, RED, new_figure
from medsym.runs.rows import Row

_COLOURS = (BLUE, ORANGE, GREEN, RED, "#CC79A7", "#56B4E9", "black")
_MOST_MARKED = 60
_MOST_NAMED = 12
_LEAST_FLOAT_POWER = -200


def sweep_figure(
    rows: Iterable[Row], abscissa: str, is_logarithmic: bool, curve_columns: tuple[str, ...]
) -> Figure:
    """A failed point, or one with no error at all, leaves a gap."""
    curves: defaultdict[str, list[tuple[float, float, float]]] = defaultdict(list)
    files = []
    for row in rows:
        if abscissa == "file":
            files.append(row["file"])
        x = len(files) - 1 if files else _as_float(row[abscissa])
        label = ", ".join(f"{name} {row[name].lstrip(chr(39))}" for name in curve_columns)
        curves[label].append(
            (x, _log10(row["error_probability"]), _log10(row["pgm_error_probability"]))
        )
    arrays = {label: np.array(sorted(points)) for label, points in curves.items()}
    least = min(np.nanmin(points[:, 1], initial=np.inf) for points in arrays.values())
    if least == np.inf:
        raise InputError("no row has an error above zero, so there is nothing to plot.")
    figure = new_figure(7.5, 4.6)
    axes = figure.subplots()
    _draw(axes, arrays, joined=not files, as_powers=least < _LEAST_FLOAT_POWER)
    axes.set(xlabel=abscissa, xscale="log" if is_logarithmic else "linear")
    if 0 < len(files) <= _MOST_MARKED:
        names = [name if len(name) <= 30 else name[:29] + "…" for name in files]
        axes.set_xticks(range(len(files)), names, rotation=90, parse_math=False, fontsize="small")
    elif (files or abscissa in COUNT_PARAMETERS) and not is_logarithmic:
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.grid(alpha=0.25)
    figure.legend(loc="outside right upper", frameon=False, fontsize="small")
    return figure


def _draw(axes: Axes, curves: dict[str, np.ndarray], joined: bool, as_powers: bool) -> None:
    """With `as_powers` the axis holds log₁₀ P_e, because P_e itself is too small for a float."""
    solid, dashed = ("-", "--") if joined else ("", "")
    is_marked = not joined or max(map(len, curves.values())) <= _MOST_MARKED
    dot, ring = ("o", "s") if is_marked else ("", "")
    plot_optimal = partial(axes.plot, ls=solid, marker=dot, ms=3)
    plot_pgm = partial(axes.plot, ls=dashed, marker=ring, ms=5, mfc="none")
    shades = colormaps["viridis"](np.linspace(0, 0.9, len(curves)))
    colours = _COLOURS if len(curves) <= len(_COLOURS) else shades
    for k, (label, points) in enumerate(curves.items()):
        x, (optimal, pgm) = points[:, 0], (points if as_powers else 10 ** points.clip(max=0)).T[1:]
        name = label if k % math.ceil(len(curves) / _MOST_NAMED) == 0 else ""
        plot_optimal(x, optimal, lw=1.2, color=colours[k], label=name)
        plot_pgm(x, pgm, lw=1, color=colours[k])
    plot_optimal([], [], color=GREY, label="optimal measurement")
    plot_pgm([], [], color=GREY, label="pretty good measurement")
    axes.set(ylabel="error probability $P_e$", yscale="linear" if as_powers else "log")
    if as_powers:
        axes.yaxis.set_major_locator(MaxNLocator(integer=True))
        axes.yaxis.set_major_formatter("$10^{{{x:.0f}}}$")


def _as_float(cell: str) -> float:
    with working_precision(64):
        return float(parse_number(cell.lstrip("'")).ball().real)


def _log10(cell: str) -> float:
    number = Decimal(cell or 0)
    if number <= 0:
        return math.nan
    mantissa, _, exponent = f"{number:.16e}".partition("e")
    return math.log10(float(mantissa)) + int(exponent)
