"""The outcome probabilities as a picture, beside one of the states if they have one."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure

from medsym.arithmetic.approx import Floats
from medsym.inputs.ensemble import states_of
from medsym.results.bases import signal_of
from medsym.results.canvas import as_text, new_figure
from medsym.results.enclosure import interval_of, shortened
from medsym.results.measurement import bloch, constellation
from medsym.results.measurement.view import Exhibit, priors_of

_MOST_WRITTEN, _MOST_TICKS = 9, 16
# Unlikely outcomes that are all below this cannot be seen on a linear scale.
_FAINT = 0.1
# The table is in floats.
_NOISE = 1e-14
# A logarithmic scale reaches this far below the likeliest error.
_DECADES = 4


def measurement_figure(exhibit: Exhibit) -> Figure:
    panels: list[Callable[[Axes], None]] = [partial(_draw_table, exhibit), *_pictures(exhibit)]
    figure = new_figure(0.8 + 4.9 * len(panels), 5.2)
    ratios = [1.15] + [1] * (len(panels) - 1)
    row = figure.subplots(1, len(panels), squeeze=False, width_ratios=ratios)[0]
    for draw, axes in zip(panels, row, strict=True):
        draw(axes)
    figure.suptitle(_title(exhibit), parse_math=False, fontsize="medium")
    return figure


def _pictures(exhibit: Exhibit) -> list[Callable[[Axes], None]]:
    labels = [as_text(label) for label in exhibit.labels]
    if (signal := signal_of(states_of(exhibit.ensemble))) is not None:
        priors = priors_of(exhibit.ensemble, 6).to_numpy()
        return constellation.panels(signal, priors, labels)
    outcomes = [as_text(label) for label in exhibit.captions.outcomes]
    return bloch.panels(exhibit.whole, labels, outcomes)


def _title(exhibit: Exhibit) -> str:
    words = []
    for name, value in exhibit.captions.values.items():
        low, high, _ = interval_of(value)
        meaning = "error" if name == "error_probability" else exhibit.captions.meaning
        is_undecided = low <= 0 <= high and low != high
        words.append(f"{meaning}: {'not told from zero' if is_undecided else shortened(value, 6)}")
    return f"{as_text(str(exhibit.ensemble), 60)}\n{', '.join(words)}"


def _draw_table(exhibit: Exhibit, axes: Axes) -> None:
    table = exhibit.whole.approx_table()
    table[table < _NOISE] = 0
    norm = _scale(table)
    # This map darkens steadily, so it survives printing in grey.
    shades = table.clip(min=norm.vmin or 0)
    image = axes.imshow(shades, cmap="Blues", norm=norm, aspect="auto", interpolation="nearest")
    is_cut = (shades != table).any()
    axes.figure.colorbar(image, extend="min" if is_cut else "neither")
    axes.set(xlabel="outcome", ylabel="state sent")
    axes.set_title("P(outcome | state)", fontsize="medium")
    for axis, labels in (axes.yaxis, exhibit.labels), (axes.xaxis, exhibit.captions.outcomes):
        places = _tick_places(len(labels))
        names = [as_text(labels[k]) for k in places]
        is_crowded = axis is axes.xaxis and len(names) * max(map(len, names)) > 36
        axis.set_ticks(places, names, parse_math=False, fontsize="small", rotation=90 * is_crowded)
    if max(table.shape) <= _MOST_WRITTEN:
        size = "small" if table.shape[1] < 6 else "x-small" if table.shape[1] < 8 else 6
        for (i, j), p in np.ndenumerate(table):
            colour = "white" if norm(shades[i, j]) > 0.6 else "black"
            axes.text(j, i, _written(p), ha="center", va="center", color=colour, fontsize=size)


def _scale(table: Floats) -> Normalize:
    errors = table[(table > 0) & (table < table.max() / 2)]
    if not errors.size or errors.max() > _FAINT * table.max():
        return Normalize(0, table.max())
    least = max(errors.min(), errors.max() / 10**_DECADES)
    return LogNorm(10 ** math.floor(math.log10(least) - 0.5), table.max())


def _tick_places(count: int) -> list[int]:
    """The last is always named, since it may be the outcome of no answer."""
    step = math.ceil(count / _MOST_TICKS)
    return [*range(0, count - 1 - step // 2, step), count - 1]


def _written(p: float) -> str:
    return f"{p:.3f}" if p >= 0.001 or p == 0 else f"{p:.0e}".replace("e-0", "e-")
