"""What all figures share. They use no global state of Matplotlib's, and need no screen."""

import io

from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from medsym.documents import FilePath
from medsym.saving import figure_format, write_bytes

# Okabe and Ito's colours, which stay apart for colour-blind readers.
BLUE, ORANGE, GREEN, RED, GREY = "#0072B2", "#E69F00", "#009E73", "#D55E00", "#777777"


class _Figure(Figure):
    def _repr_png_(self) -> bytes:
        # Without pyplot, a notebook has no other way to show it.
        return _rendered(self, "png", dpi=90)


def new_figure(width: float, height: float) -> Figure:
    figure = _Figure(figsize=(width, height), layout="constrained")
    FigureCanvasAgg(figure)
    return figure


def as_text(label: str, width: int = 14) -> str:
    """A user's label on one short line. Draw it with parse_math=False."""
    shown = "".join(c if c.isprintable() else repr(c)[1:-1] for c in label)
    return shown if len(shown) <= width else shown[: width - 1] + "…"


def joined_labels(labels: list[str]) -> str:
    """For things that are drawn at one point."""
    return ", ".join(labels[:3]) + ", …" * (len(labels) > 3)


def legend_below(axes: Axes, gap: float = 0.12) -> None:
    axes.legend(
        loc="upper center", bbox_to_anchor=(0.5, -gap), ncols=2, frameon=False, fontsize="small"
    )


def _rendered(figure: Figure, kind: str, dpi: int) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(
        buffer, format=kind, dpi=dpi, metadata={"Software": None} if kind == "png" else None
    )
    return buffer.getvalue()


def saved(figure: Figure, path: FilePath | None) -> Figure:
    if path is not None:
        write_bytes(path, _rendered(figure, figure_format(path), dpi=150))
    return figure
