"""The states and the elements of a POVM on the Bloch sphere, if they span two dimensions."""

from collections import defaultdict
from collections.abc import Callable
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle

from medsym.arithmetic.approx import Floats, Matrices
from medsym.results.canvas import BLUE, GREY, RED, joined_labels, legend_below
from medsym.results.measurement.view import View

_PAULI = np.array([[[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]])
_NEGLIGIBLE = 1e-9
_MOST_NAMED = 16
_TURN, _TILT = np.radians(25), np.radians(18)
# Rows: to the right, upwards, and towards the viewer.
_OBLIQUE = np.array(
    [
        [-np.sin(_TURN), np.cos(_TURN), 0],
        [-np.cos(_TURN) * np.sin(_TILT), -np.sin(_TURN) * np.sin(_TILT), np.cos(_TILT)],
        [np.cos(_TURN) * np.cos(_TILT), np.sin(_TURN) * np.cos(_TILT), np.sin(_TILT)],
    ]
)
# For vectors that all lie in the plane of two axes, by the axis that is left out.
_FLAT = {1: np.eye(3)[[0, 2, 1]], 2: np.eye(3), 0: np.eye(3)[[1, 2, 0]]}


def panels(view: View, labels: list[str], outcomes: list[str]) -> list[Callable[[Axes], None]]:
    states = view.states.approx()
    if (Q := _qubit(states)) is None:
        return []
    if states.ndim == 2:
        kets = states @ Q.conj()
        rho = kets[:, :, None] * kets.conj()[:, None, :]
    else:
        rho = Q.conj().T @ states @ Q
    factors = [Q.conj().T @ view.povm.approx_factor(j) for j in range(view.povm.count)]
    E = np.array([M @ M.conj().T for M in factors], dtype=complex)
    if view.povm.rest is not None:
        E[view.povm.rest] += np.eye(2) - E.sum(axis=0)
    title = "Bloch sphere" + ", on the span of the states" * (view.povm.dimension > 2)
    return [partial(_draw, _vectors(rho, labels), _vectors(E, outcomes), title)]


def _qubit(states: Matrices) -> Matrices | None:
    """Two orthonormal columns that span the states."""
    if states.shape[1] <= 2:
        return np.eye(2) if states.shape[1] == 2 else None
    rows = states if states.ndim == 2 else states.sum(axis=0).T
    _, lengths, right = np.linalg.svd(rows if rows.imag.any() else rows.real, full_matrices=False)
    return np.asarray(right[:2].T) if (lengths > _NEGLIGIBLE * lengths[0]).sum() == 2 else None


def _vectors(operators: Matrices, labels: list[str]) -> tuple[Floats, list[str]]:
    """The r with A ∝ I + r·σ, for each A that is not zero."""
    traces = np.einsum("kii->k", operators).real
    kept = np.flatnonzero(traces > _NEGLIGIBLE)
    vectors = np.einsum("kij,sji->ks", operators[kept], _PAULI).real / traces[kept, None]
    return vectors, [labels[k] for k in kept]


def _draw(
    states: tuple[Floats, list[str]], elements: tuple[Floats, list[str]], title: str, axes: Axes
) -> None:
    reach = np.abs(np.vstack([states[0], elements[0]])).max(axis=0)
    flat = next((_FLAT[k] for k in _FLAT if reach[k] < 1e-6), None)
    camera = _OBLIQUE if flat is None else flat
    _draw_sphere(axes, camera, is_flat=flat is not None)
    _draw_vectors(axes, elements[0] @ camera.T, "direction of a POVM element", is_state=False)
    _draw_vectors(axes, states[0] @ camera.T, "state", is_state=True)
    _name(axes, states[0] @ camera.T, states[1], elements[0] @ camera.T, 1)
    _name(axes, elements[0] @ camera.T, elements[1], states[0] @ camera.T, -1)
    axes.set(xlim=(-1.45, 1.45), ylim=(-1.4, 1.4), aspect="equal")
    axes.set_title(title, fontsize="medium")
    axes.set_axis_off()
    legend_below(axes, gap=0)


def _draw_vectors(axes: Axes, points: Floats, label: str, is_state: bool) -> None:
    """Many are drawn smaller, and without rays."""
    colour, ray, marker, size = (BLUE, "-", "o", 6) if is_state else (RED, "--", "s", 10)
    if len(points) <= _MOST_NAMED:
        for x, y, _ in points:
            axes.plot([0, x], [0, y], color=colour, ls=ray, lw=1.1)
    scale = min(1, (_MOST_NAMED / len(points)) ** 0.3)
    face = colour if is_state else "none"
    x, y, _ = points.T
    axes.plot(x, y, marker, color=colour, mfc=face, ms=size * scale, mew=scale, label=label)


def _draw_sphere(axes: Axes, camera: Floats, is_flat: bool) -> None:
    axes.add_patch(Circle((0, 0), 1, fill=False, ec=GREY))
    if not is_flat:
        angles = np.linspace(0, 2 * np.pi, 181)
        x, y, depth = camera @ np.array([np.cos(angles), np.sin(angles), 0 * angles])
        axes.plot(x, y, color=GREY, lw=0.6, ls=":")
        axes.plot(x, np.where(depth >= 0, y, np.nan), color=GREY, lw=0.8)
    for name, (x, y, _) in zip("xyz", camera.T, strict=True):
        if length := np.hypot(x, y):
            tip = 1 + 0.3 / length
            axes.plot([-x, tip * x], [-y, tip * y], color=GREY, lw=0.5)
            tip += 0.07 / length
            axes.text(tip * x, tip * y, name, color=GREY, ha="center", va="center", style="italic")


def _name(axes: Axes, points: Floats, labels: list[str], others: Floats, side: int) -> None:
    """Each name leans away from the nearest of the others, or to its `side` if they meet."""
    if len(labels) > _MOST_NAMED:
        return
    at = defaultdict[complex, list[str]](list)
    for (x, y, _), label in zip(points, labels, strict=True):
        at[complex(round(x, 2), round(y, 2))].append(label)
    rivals = others[:, 0] + 1j * others[:, 1]
    for z, names in at.items():
        nearest = rivals[np.abs(rivals - z).argmin()]
        turn = (z * nearest.conjugate()).imag
        lean = np.sign(turn) if abs(turn) > 0.02 else side
        step = 11 * np.exp(1j * (np.angle(z) + lean * np.pi / 4))
        axes.annotate(
            joined_labels(names),
            (z.real, z.imag),
            (step.real, step.imag),
            textcoords="offset points",
            ha="left" if step.real > 3 else "right" if step.real < -3 else "center",
            va="bottom" if step.imag > 6 else "top" if step.imag < -6 else "center",
            color=BLUE if side > 0 else RED,
            bbox=None
            if side > 0
            else {"boxstyle": "square,pad=0.15", "fc": "white", "ec": RED, "lw": 0.5},
            fontsize="small",
            parse_math=False,
        )
