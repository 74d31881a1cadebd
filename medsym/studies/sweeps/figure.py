"""A sweep's figure. Colour is never needed: a marker tells the curve, and a line style its kind."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from medsym.ensembles.keys import COUNT_PARAMETERS
from medsym.ensembles.statement import read_statement
from medsym.errors import InputError
from medsym.results.canvas import BLUE, GREEN, ORANGE, RED, new_figure
from medsym.runs.rows import Row
from medsym.studies.sweeps.curves import Curves, log10, log10_excess, read_curves
from medsym.studies.sweeps.plan import View
from medsym.studies.sweeps.receivers import approx_standard_limit

_COLOURS = (BLUE, RED, GREEN, "black", "#CC79A7", ORANGE, "#56B4E9")
_MARKERS = "os^DvP<X>ph*"
_SOLID: dict[str, Any] = {"ls": "-", "lw": 1.3, "ms": 3.5}
_DASHED: dict[str, Any] = {"ls": "--", "lw": 1, "ms": 7.5, "mfc": "none", "mew": 0.7}
_DOTTED: dict[str, Any] = {"ls": ":", "lw": 1.3, "ms": 3.5, "mfc": "white", "mew": 0.7}
_MOST_MARKS, _MOST_FILE_NAMES = 20, 60
_LEAST_FLOAT_POWER = -200


class _Chart:
    """Panels above each other, which share their abscissa and their curves."""

    def __init__(self, view: View, curves: Curves, files: list[str], panels: int) -> None:
        self._view, self._curves, self._files = view, curves, files
        self._figure = new_figure(7.5, 3.2 + 1.7 * panels)
        ratios = [2, 1][:panels]
        self.panels = self._figure.subplots(
            panels, sharex=True, squeeze=False, height_ratios=ratios
        )[:, 0]
        # More curves than colours get shades that lighten in order, and only some are named.
        shades = colormaps["viridis"](np.linspace(0, 0.9, len(curves)))
        self._colours = _COLOURS if len(curves) <= len(_COLOURS) else shades
        self._stride = math.ceil(len(curves) / len(_MARKERS))
        self._kinds: list[Line2D] = []

    def draw(self, axes: Axes, column: int, style: dict[str, Any], are_powers: bool) -> None:
        for k, points in enumerate(self._curves.values()):
            y = 10 ** points[:, column] if are_powers else points[:, column]
            is_shown = np.isfinite(y)
            marks = np.zeros(len(y), bool)
            marks[:: 1 if self._files else math.ceil(len(y) / _MOST_MARKS)] = True
            # A point without a neighbour has no line to show it.
            marks |= is_shown & (np.convolve(is_shown, [1, 1, 1])[1:-1] == 1)
            axes.plot(points[:, 0], y, markevery=marks, **self._style(k, style))

    def draw_logarithms(self, axes: Axes, styles: dict[int, dict[str, Any]]) -> None:
        """If the numbers are too small for floats, the axis holds their logarithms."""
        least = float(min(np.nanmin(x[:, list(styles)], initial=0) for x in self._curves.values()))
        for column, style in styles.items():
            self.draw(axes, column, style, are_powers=least >= _LEAST_FLOAT_POWER)
        if least >= _LEAST_FLOAT_POWER:
            axes.set_yscale("log")
        else:
            axes.yaxis.set_major_locator(MaxNLocator("auto", integer=True))
            axes.yaxis.set_major_formatter("$10^{{{x:.0f}}}$")

    def explain(self, style: dict[str, Any], label: str) -> None:
        line: dict[str, Any] = {"marker": "o"} | style | ({"ls": ""} if self._files else {})
        self._kinds.append(Line2D([], [], color="black", label=label, **line))

    def finished(self) -> Figure:
        name, axes = self._view.abscissa, self.panels[-1]
        label = {"rate": "probability $Q$ of no answer"}.get(name, name.replace("_dB", " (dB)"))
        axes.set(xlabel=label, xscale="log" if self._view.is_logarithmic else "linear")
        if 0 < len(self._files) <= _MOST_FILE_NAMES:
            names = [name if len(name) <= 30 else name[:29] + "…" for name in self._files]
            axes.set_xticks(range(len(names)), names, rotation=90, parse_math=False, size="small")
        elif (self._files or name in COUNT_PARAMETERS) and not self._view.is_logarithmic:
            axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        for panel in self.panels:
            panel.grid(alpha=0.25)
        named = [
            Line2D([], [], label=label.replace("$", r"\$"), **self._style(k, _SOLID | {"ms": 5}))
            for k, label in enumerate(self._curves)
            if label and k % self._stride == 0
        ]
        for lines, place in ((named, "right upper"), (self._kinds, "lower left")):
            if lines:
                options: dict[str, Any] = {"loc": f"outside {place}", "frameon": False}
                self._figure.legend(handles=lines, fontsize="small", handlelength=3, **options)
        self._figure.align_ylabels()
        return self._figure

    def _style(self, k: int, style: dict[str, Any]) -> dict[str, Any]:
        marker = _MARKERS[k // self._stride] if k % self._stride == 0 or self._files else ""
        line = {"ls": ""} if self._files else {}
        return style | line | {"color": self._colours[k], "marker": marker}


def error_figure(rows: Iterable[Row], view: View) -> Figure:
    """P_e of three measurements, and below it what the pretty good one loses."""
    receivers = set[str]()

    def read(row: Row) -> tuple[float, ...]:
        limit = None
        if view.family is not None and row["error_probability"]:
            document = view.family | {name: row[name].lstrip("'") for name in view.parameters}
            limit = approx_standard_limit(read_statement(document).states)
        if limit is not None:
            receivers.add(limit.receiver)
        errors = (log10(row[f"{name}_probability"]) for name in ("error", "pgm_error"))
        return *errors, math.nan if limit is None else limit.log10_error, log10_excess(row)

    curves, files = read_curves(rows, view, read)
    if not _has(curves, 1):
        raise InputError("no row has an error above zero, so there is nothing to plot.")
    has_gap = _has(curves, 4)
    chart = _Chart(view, curves, files, panels=1 + has_gap)
    chart.draw_logarithms(
        chart.panels[0], {1: _SOLID, 2: _DASHED} | ({3: _DOTTED} if receivers else {})
    )
    chart.panels[0].set_ylabel("error probability $P_e$")
    chart.explain(_SOLID, "optimal measurement")
    if _has(curves, 2):
        where = (
            "the lower panel has each gap that is proved"
            if has_gap
            else "equal to the optimum in all proved digits"
        )
        chart.explain(_DASHED, f"pretty good measurement (PGM): {where}")
    if receivers:
        # Only the order of psk changes the receiver within a sweep.
        used = "homodyne for order 2, else heterodyne" if len(receivers) > 1 else min(receivers)
        chart.explain(_DOTTED, f"standard quantum limit, not proved: {used}")
    if has_gap:
        chart.draw_logarithms(chart.panels[1], {4: _DASHED | {"ms": 5}})
        chart.panels[1].set_ylabel("excess error of PGM\n$P_e^\\mathrm{PGM}/P_e - 1$")
    return chart.finished()


def _has(curves: Curves, column: int) -> bool:
    return any(np.isfinite(points[:, column]).any() for points in curves.values())
