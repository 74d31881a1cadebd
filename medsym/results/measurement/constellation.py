"""Coherent states in phase space."""

from collections import defaultdict
from collections.abc import Callable
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle
from numpy.typing import NDArray

from medsym.arithmetic.approx import Floats
from medsym.arithmetic.balls import working_precision
from medsym.ensembles.families import Optical
from medsym.results.bases import amplitudes_of
from medsym.results.canvas import BLUE, GREY, joined_labels, legend_below

_MOST_MODES, _MOST_NAMED = 3, 64
_FARTHEST = 1e100


def panels(signal: Optical, priors: Floats, labels: list[str]) -> list[Callable[[Axes], None]]:
    """One for each of the first few modes."""
    with working_precision(64):
        alphas = np.array([list(map(complex, row)) for row in amplitudes_of(signal)])
        noise = float(signal.noise.ball().real)
    if not np.abs(alphas).max() < _FARTHEST:
        return []
    modes = alphas.shape[1]
    titles = [f"mode {k + 1} of {modes}" if modes > 1 else "constellation" for k in range(modes)]
    return [
        partial(_draw, alphas[:, k], noise, priors, labels, title)
        for k, title in enumerate(titles[:_MOST_MODES])
    ]


def _draw(
    alphas: NDArray[np.complex128],
    noise: float,
    priors: Floats,
    labels: list[str],
    title: str,
    axes: Axes,
) -> None:
    is_few = len(alphas) <= 16
    areas = 4 + (50 if is_few else 18) * priors / priors.max()
    axes.scatter(
        alphas.real, alphas.imag, areas, color=BLUE, zorder=3, label="state, area by prior"
    )
    # The standard deviation of each quadrature of α. Around every state, they would hide the rest.
    spread = (1 + 2 * noise) ** 0.5 / 2
    center = alphas[np.argmin(np.abs(alphas - alphas.mean()))]
    name = "spread of one state (1σ)"
    axes.add_patch(
        Circle((center.real, center.imag), spread, fill=False, ec=GREY, ls="--", label=name)
    )
    if len(alphas) <= _MOST_NAMED:
        at = defaultdict[complex, list[str]](list)
        for alpha, label in zip(alphas, labels, strict=True):
            at[complex(np.round(alpha, 9))].append(label)
        for alpha, names in at.items():
            axes.annotate(
                joined_labels(names),
                (alpha.real, alpha.imag),
                (0, 5 if is_few else 3),
                textcoords="offset points",
                ha="center",
                fontsize="small" if is_few else "xx-small",
                parse_math=False,
            )
    axes.set(xlabel="Re α", ylabel="Im α")
    axes.set_title(title, fontsize="medium")
    axes.locator_params(nbins=7)
    axes.set_aspect("equal", adjustable="datalim")
    axes.margins(0.1)
    axes.grid(alpha=0.25)
    legend_below(axes)
