"""The figures of docs/performance.md."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from benchmarks.tables import Comparison
from benchmarks.timing import Timing

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Okabe and Ito's colours. Filled marks are medsym's.
_STYLES = {
    "`estimate`": ("o", "#56B4E9"),
    "`solve`, 50 digits": ("o", "#0072B2"),
    "CVXPY with SCS": ("s", "#009E73"),
    "toqito, in the span": ("D", "#E69F00"),
    "toqito": ("d", "#D55E00"),
    "SDPA-GMP": ("^", "#CC79A7"),
}


def peers(rows: Sequence[Comparison], path: Path) -> None:
    """One line for each ensemble, with a mark at each solver's time."""
    ensembles = list(dict.fromkeys(row.ensemble for row in rows))
    times = {(row.work, row.ensemble): row.ours for row in rows}
    times |= {(row.against, row.ensemble): row.theirs for row in rows if not row.theirs.problem}
    figure = _figure(8, 4)
    axes = figure.subplots()
    marks = {}
    for (solver, ensemble), timing in times.items():
        (shape, colour), line = _STYLES[solver], ensembles.index(ensemble)
        face = colour if shape == "o" else "white"
        (marks[solver],) = axes.plot(timing.seconds, line, shape, color=colour, mfc=face, mew=1.5)
        if timing.stopped:
            axes.annotate("→", (timing.seconds, line), (5, -3), textcoords="offset points")
    axes.set(xscale="log", xlabel="seconds (→ stopped at its limit)")
    axes.set_yticks(range(len(ensembles)), ensembles)
    axes.invert_yaxis()
    axes.grid(alpha=0.3)
    shown = [solver for solver in _STYLES if solver in marks]
    names = [solver.replace("`", "") for solver in shown]
    figure.legend([marks[solver] for solver in shown], names, loc="outside upper center", ncols=3)
    _save(figure, path)


def growth(runs: Mapping[str, Mapping[int, Timing]], path: Path) -> None:
    """Time and memory against n, with n³ and n² drawn through the last point of each."""
    figure = _figure(8, 3.4)
    time_axes, memory_axes = figure.subplots(1, 2)
    for work, timings in runs.items():
        sizes, (shape, colour) = list(timings), _STYLES[work]
        for axes, power, values in (
            (time_axes, 3, [timing.seconds for timing in timings.values()]),
            (memory_axes, 2, [timing.added_bytes / 1e6 for timing in timings.values()]),
        ):
            axes.loglog(sizes, values, shape + "-", color=colour, label=work.replace("`", ""))
            guide = [values[-1] * (size / sizes[-1]) ** power for size in sizes]
            axes.loglog(sizes, guide, ":", color="grey")
    time_axes.set(xlabel="states, n", ylabel="seconds (dotted: n³)")
    memory_axes.set(xlabel="states, n", ylabel="added MB (dotted: n²)")
    time_axes.legend()
    _save(figure, path)


def _figure(width: float, height: float) -> Figure:
    # Loading Matplotlib any sooner would add to the peak memory of every child process.
    from matplotlib.figure import Figure

    return Figure(figsize=(width, height), layout="constrained")


def _save(figure: Figure, path: Path) -> None:
    figure.savefig(path, dpi=110, metadata={"Software": None})
