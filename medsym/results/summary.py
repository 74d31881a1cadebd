"""A solution as text for a terminal, or as HTML for a notebook."""

from collections.abc import Sequence
from dataclasses import dataclass
from html import escape

import mpmath

from medsym.results.arrays import EnclosureArray
from medsym.results.enclosure import Enclosure, shortened
from medsym.results.report import aligned, html_table
from medsym.search.history import Stage

_SHOWN_STATES = 20
_SHOWN_DIGITS = 12
_LABEL_WIDTH = 30
Rows = list[list[str]]
ROUNDED = "is the exact value, correctly rounded."
POVM_PROVED = (
    f"Proved: each probability shown {ROUNDED}",
    "Proved: the POVM is valid, and achieves them to these digits.",
)


@dataclass(frozen=True)
class Summary:
    answer: Rows
    proved: Sequence[str]
    tables: Sequence[Rows]

    def text(self) -> str:
        head = "\n".join([aligned(self.answer), *self.proved])
        return "\n\n".join([head, *map(aligned, self.tables)])

    def html(self, notes: Sequence[str]) -> str:
        prose = "".join(f"<p>{escape(line)}</p>" for line in (" ".join(self.proved), *notes))
        return f"<div>{html_table(self.answer)}{prose}{''.join(map(html_table, self.tables))}</div>"


def answer_rows(success: Enclosure, error: Enclosure | None) -> Rows:
    rows = [["Success probability", f"P_s = {success}"], ["Error probability", f"P_e = {error}"]]
    return rows if error is not None else rows[:1]


def comparison_rows(pgm: tuple[Enclosure, Enclosure]) -> Rows:
    return [["Pretty good measurement", f"P_s = {pgm[0]}"], ["", f"P_e = {pgm[1]}"]]


def history_rows(history: Sequence[Stage]) -> Rows:
    return [["" if k else "Search (not proved)", str(stage)] for k, stage in enumerate(history)]


def history_records(history: Sequence[Stage]) -> list[dict[str, object]]:
    """For JSON."""
    return [
        {
            "name": stage.name,
            "measure": stage.measure,
            "iterations": stage.iterations,
            "residuals": [mpmath.nstr(residual, 3) for residual in stage.residuals],
        }
        for stage in history
    ]


def idle_rows(labels: Sequence[str]) -> Rows:
    shown = ", ".join(map(_plain, labels[:_SHOWN_STATES])) or "none"
    more = f" and {len(labels) - _SHOWN_STATES} more" if len(labels) > _SHOWN_STATES else ""
    return [["States that this POVM never guesses", shown + more]]


def weight_rows(labels: Sequence[str], d: EnclosureArray, q: EnclosureArray) -> Rows:
    rows = [["state", "d", "q"]]
    for i, label in enumerate(labels[:_SHOWN_STATES]):
        rows.append([_plain(label), *(str(shortened(x[i], _SHOWN_DIGITS)) for x in (d, q))])
    if len(labels) > _SHOWN_STATES:
        rows.append([f"({len(labels) - _SHOWN_STATES} more)", "", ""])
    return rows


def _plain(label: str) -> str:
    """Keep a label from moving the cursor or passing for a line of the report."""
    shown = "".join(c if c.isprintable() else repr(c)[1:-1] for c in label)
    return shown if len(shown) <= _LABEL_WIDTH else shown[: _LABEL_WIDTH - 3] + "..."
