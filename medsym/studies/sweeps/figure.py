"""A sweep's figure, for the minimum error and for the other tasks."""

import math
from collections.abc import Iterable
from decimal import Decimal

import numpy as np
from matplotlib.figure import Figure

from medsym.ensembles.statement import read_statement
from medsym.errors import InputError
from medsym.runs.rows import Row
from medsym.studies.sweeps.chart import DASHED, DOTTED, SOLID, Chart
from medsym.studies.sweeps.curves import Curves, as_float, log10, log10_excess, read_curves
from medsym.studies.sweeps.plan import View
from medsym.studies.sweeps.receivers import approx_standard_limit

_MEANINGS = {
    "unambiguous": "probability of an answer, with no error",
    "inconclusive": "probability $P_s$ of a right answer",
    "exclusion": "probability of ruling out the state sent",
    "bayes": "expected cost",
    "minimax": "worst-case error probability",
}
# A log axis has no place for these, and a linear one would not tell them apart.
_ZEROS = {"zero": "proved zero", "undecided": "not told\nfrom zero"}
_MAIN, _LOWER, _STRIP = 3.4, 1.7, 0.55  # heights of panels, in inches
_LINEAR_DECADES = 3


def error_figure(rows: Iterable[Row], view: View) -> Figure:
    """P_e of three measurements, and below it what the pretty good one loses."""
    receivers = set[str]()
    error, pgm, standard, excess, zero = range(1, 6)

    def read(row: Row) -> tuple[float, ...]:
        limit = None
        if view.family is not None and row["error_probability"]:
            document = view.family | {name: row[name].lstrip("'") for name in view.parameters}
            limit = approx_standard_limit(read_statement(document).states)
        if limit is not None:
            receivers.add(limit.receiver)
        return (
            log10(row["error_probability"]),
            log10(row["pgm_error_probability"]),
            math.nan if limit is None else limit.log10_error,
            log10_excess(row),
            _level("zero" if row["error_upper"] == "0" else ""),
        )

    curves, files = read_curves(rows, view, read)
    chart = _chart(view, curves, files, {error: _MAIN, zero: _STRIP, excess: _LOWER})
    panels = iter(chart.panels)
    if _has(curves, error):
        styles = {error: SOLID, pgm: DASHED} | ({standard: DOTTED} if receivers else {})
        chart.draw_logarithms(axes := next(panels), styles)
        axes.set_ylabel("error probability $P_e$")
        chart.explain(SOLID, "optimal measurement")
    if _has(curves, zero):
        chart.draw_levels(next(panels), zero, ["$P_e$ proved zero"])
    if _has(curves, excess):
        chart.draw_logarithms(axes := next(panels), {excess: DASHED | {"ms": 5}})
        axes.set_ylabel("excess error of PGM\n$P_e^\\mathrm{PGM}/P_e - 1$")
        chart.explain(DASHED, "pretty good measurement (PGM): the lower panel has each proved gap")
    elif _has(curves, pgm):
        chart.explain(DASHED, "pretty good measurement: equal to the optimum in all proved digits")
    if receivers:
        # Only the order of psk changes the receiver within a sweep.
        used = "homodyne for order 2, else heterodyne" if len(receivers) > 1 else min(receivers)
        chart.explain(DOTTED, f"standard quantum limit, not proved: {used}")
    return chart.finished()


def value_figure(rows: Iterable[Row], view: View, task: str) -> Figure:
    """Along the rate, the error is below it: from the least there is, down to none."""
    value, logarithm, zero, error = range(1, 5)
    is_along_rate = view.abscissa == "rate"

    def read(row: Row) -> tuple[float, ...]:
        x, sign = float(Decimal(row["value"] or "nan")), row["sign"]
        if is_along_rate:
            return x, math.nan, math.nan, np.maximum(1 - as_float(row["rate"]) - x, 0)
        return x, log10(row["value"]) if sign == "positive" else math.nan, _level(sign), math.nan

    curves, files = read_curves(rows, view, read)
    chart = _chart(view, curves, files, {value: _MAIN, zero: _STRIP, error: _LOWER})
    axes, everything = chart.panels[0], np.concatenate(list(curves.values()))
    powers = everything[np.isfinite(everything[:, logarithm]), logarithm]
    is_wide = len(powers) > 0 and (np.ptp(powers) > _LINEAR_DECADES or powers.max() < -100)
    if is_wide and not (everything[:, value] < 0).any():
        chart.draw_logarithms(axes, {logarithm: SOLID})
    else:
        chart.draw(axes, value, SOLID)
    axes.set(ylabel=_MEANINGS[task], title=f"task: {task}")
    if _has(curves, zero):
        chart.draw_levels(chart.panels[1], zero, list(_ZEROS.values()))
    if is_along_rate:
        rates = np.unique(everything[:, 0])
        bound = {"ls": ":", "lw": 1, "marker": ""}
        axes.plot(rates, 1 - rates, color="black", scaley=False, **bound)
        chart.explain(bound, "$1 - Q$: on this line no answer is wrong")
        chart.draw(chart.panels[1], error, SOLID)
        chart.panels[1].set_ylabel("wrong answer\n$1 - Q - P_s$")
    return chart.finished()


def _chart(view: View, curves: Curves, files: list[str], heights: dict[int, float]) -> Chart:
    """With a panel for each of these columns that holds anything."""
    wanted = [height for column, height in heights.items() if _has(curves, column)]
    if not wanted:
        raise InputError("no row is certified, so there is nothing to plot.")
    return Chart(view, curves, files, wanted)


def _level(sign: str) -> float:
    return list(_ZEROS).index(sign) if sign in _ZEROS else math.nan


def _has(curves: Curves, column: int) -> bool:
    return any(np.isfinite(points[:, column]).any() for points in curves.values())
