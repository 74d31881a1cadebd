"""A solution as text for a terminal, or as HTML for a notebook."""

from __future__ import annotations

from html import escape
from typing import TYPE_CHECKING

from medsym.arithmetic.decimals import upper_bound_text
from medsym.results.enclosure import shortened

if TYPE_CHECKING:
    from medsym.results.solution import Solution

_SHOWN_STATES = 20
_SHOWN_DIGITS = 12
_LABEL_WIDTH = 30


def _answer(solution: Solution) -> list[list[str]]:
    return [
        ["Success probability", f"P_s = {solution.success_probability}"],
        ["Error probability", f"P_e = {solution.error_probability}"],
    ]


def _proved(solution: Solution) -> list[str]:
    if solution._residual is None:
        return [
            "Proved: each probability shown is the exact value, correctly rounded.",
            "Proved: the POVM is valid, and achieves them to these digits.",
            f"{solution._rank_statement()} X, d and q are left out, and the optimal POVM need "
            "not be unique.",
        ]
    residual = upper_bound_text(solution._residual)
    return [
        "Proved: each probability, d and q shown is the exact value, correctly rounded.",
        f"The witness has X > 0 and ||X^2 - DGD|| <= {residual}.",
    ]


def _comparison(solution: Solution) -> list[list[str]]:
    return [
        ["Ensemble", str(solution.ensemble)],
        ["Pretty good measurement", f"P_s = {solution.pgm_success_probability}"],
        ["", f"P_e = {solution.pgm_error_probability}"],
        *(
            ["Search (not proved)" if number == 0 else "", str(stage)]
            for number, stage in enumerate(solution.history)
        ),
    ]


def _plain(label: str) -> str:
    """Keep a label from moving the cursor or passing for a line of the report."""
    shown = "".join(c if c.isprintable() else repr(c)[1:-1] for c in label)
    return shown if len(shown) <= _LABEL_WIDTH else shown[: _LABEL_WIDTH - 3] + "..."


def _states(solution: Solution) -> list[list[str]]:
    size = len(solution.ensemble)
    labels = solution.ensemble.labels or [str(i + 1) for i in range(size)]
    if solution.d is None or solution.q is None:
        idle = [_plain(labels[i]) for i in solution.never_guessed]
        more = f" and {len(idle) - _SHOWN_STATES} more" if len(idle) > _SHOWN_STATES else ""
        return [
            [
                "States that this POVM never guesses",
                (", ".join(idle[:_SHOWN_STATES]) or "none") + more,
            ]
        ]
    rows = [["state", "d", "q"]]
    for i, label in enumerate(labels[:_SHOWN_STATES]):
        numbers = (shortened(column[i], _SHOWN_DIGITS) for column in (solution.d, solution.q))
        rows.append([_plain(label), *map(str, numbers)])
    if size > _SHOWN_STATES:
        rows.append([f"({size - _SHOWN_STATES} more)", "", ""])
    return rows


def aligned(rows: list[list[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def text(solution: Solution) -> str:
    head = "\n".join([aligned(_answer(solution)), *_proved(solution)])
    return "\n\n".join([head, aligned(_comparison(solution)), aligned(_states(solution))])


def html_table(rows: list[list[str]]) -> str:
    cell = '<td style="text-align:left;overflow-wrap:anywhere">{}</td>'
    lines = ("".join(cell.format(escape(entry)) for entry in row) for row in rows)
    return "<table>" + "".join(f"<tr>{line}</tr>" for line in lines) + "</table>"


def html(solution: Solution) -> str:
    paragraphs = [" ".join(_proved(solution)), *solution.notes]
    prose = "".join(f"<p>{escape(paragraph)}</p>" for paragraph in paragraphs)
    details = html_table(_comparison(solution)) + html_table(_states(solution))
    return f"<div>{html_table(_answer(solution))}{prose}{details}</div>"
