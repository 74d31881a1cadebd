"""Panels of curves. Colour is never needed: a marker tells the curve, and a line style its kind."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogFormatterSciNotation, MaxNLocator

from medsym.ensembles.keys import COUNT_PARAMETERS
from medsym.results.canvas import BLUE, GREEN, ORANGE, RED, new_figure
from medsym.studies.sweeps.curves import Curves
from medsym.studies.sweeps.plan import View

_COLOURS = (BLUE, RED, GREEN, "black", "#CC79A7", ORANGE, "#56B4E9")
_MARKERS = "os^DvP<X>ph*"
SOLID: dict[str, Any] = {"ls": "-", "lw": 1.3, "ms": 3.5}
DASHED: dict[str, Any] = {"ls": "--", "lw": 1, "ms": 7.5, "mfc": "none", "mew": 0.7}
DOTTED: dict[str, Any] = {"ls": ":", "lw": 1.3, "ms": 3.5, "mfc": "white", "mew": 0.7}
_MOST_MARKS, _MOST_FILE_NAMES = 20, 60
_LEAST_FLOAT_POWER = -200


class Chart:
    """Panels above each other, which share their abscissa and their curves."""

    def __init__(
        self, view: View, curves: Curves, files: list[str], heights: Sequence[float]
    ) -> None:
        self._view, self._curves, self._files = view, curves, files
        self._figure = new_figure(7.5, 1.5 + sum(heights) + 1.2 * bool(files))
        grid = self._figure.subplots(
            len(heights), sharex=True, squeeze=False, height_ratios=heights
        )
        self.panels = grid[:, 0]
        # More curves than colours get shades that lighten in order, and only some are named.
        shades = colormaps["viridis"](np.linspace(0, 0.9, len(curves)))
        self._colours = _COLOURS if len(curves) <= len(_COLOURS) else shades
        self._stride = math.ceil(len(curves) / len(_MARKERS))
        self._kinds: list[Line2D] = []

    def draw(
        self, axes: Axes, column: int, style: dict[str, Any], are_powers: bool = False
    ) -> None:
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
            # By default, a span of nearly two decades may have a single label.
            axes.yaxis.set_minor_formatter(LogFormatterSciNotation(minor_thresholds=(1.9, 0.4)))
        else:
            axes.yaxis.set_major_locator(MaxNLocator("auto", integer=True))
            axes.yaxis.set_major_formatter("$10^{{{x:.0f}}}$")

    def draw_levels(self, axes: Axes, column: int, names: Sequence[str]) -> None:
        """A row of markers for each name whose number the column holds."""
        columns = [points[:, column] for points in self._curves.values()]
        levels = [k for k in range(len(names)) if any((y == k).any() for y in columns)]
        for k, points in enumerate(self._curves.values()):
            shown = points[np.isfinite(points[:, column])]
            y = np.searchsorted(levels, shown[:, column]) + 0.4 - 0.8 * (k + 0.5) / len(columns)
            marker: dict[str, Any] = {"marker": _MARKERS[k // self._stride], "ls": "", "ms": 4}
            axes.plot(shown[:, 0], y, color=self._colours[k], **marker)
        axes.set_yticks(range(len(levels)), [names[k] for k in levels], size="small")
        axes.set_ylim(-0.6, len(levels) - 0.4)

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
            Line2D([], [], label=label.replace("$", r"\$"), **self._style(k, SOLID | {"ms": 5}))
            for k, label in enumerate(self._curves)
            if label and k % self._stride == 0
        ]
        for lines, place in ((named, "right upper"), (self._kinds, "lower left")):
            if lines:
                options: dict[str, Any] = {"loc": f"outside {place}", "frameon": False}
                self._figure.legend(handles=lines, fontsize="small", handlelength=3, **options)
        self._figure.align_ylabels([panel for panel in self.panels if panel.get_ylabel()])
        return self._figure

    def _style(self, k: int, style: dict[str, Any]) -> dict[str, Any]:
        marker = _MARKERS[k // self._stride] if k % self._stride == 0 or self._files else ""
        line = {"ls": ""} if self._files else {}
        return style | line | {"color": self._colours[k], "marker": marker}
