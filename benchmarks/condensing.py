"""Cut a section's report down to what the manual shows: each figure once, and no targets."""

import re
from collections.abc import Callable

from benchmarks.tables import SLOWER

Row = dict[str, str]
_VERDICT = re.compile(r"met|stopped|\*\*.*\*\*")
# These columns repeat another section's figures, or serve only to judge a target.
_HIDDEN = {
    "estimate": ("Time", "Its time"),
    "certified": ("Against", "Its time", "Cost"),
    "startup": ("Against", "Its time", "Cost"),
    "growth": ("Added memory",),
    "references": ("P_e",),
    "reading": ("Growth",),
}
_FIRST_TABLE_ONLY = "growth", "mixed-growth", "calibration"


def condensed(name: str, report: str) -> str:
    paragraphs = report.split("\n\n")
    tables = [paragraph for paragraph in paragraphs if paragraph.startswith("|")]
    left_out = tables[1:] if name in _FIRST_TABLE_ONLY else []
    return "\n\n".join(
        _table(name, paragraph) if paragraph in tables else paragraph
        for paragraph in paragraphs
        if paragraph not in left_out
    )


def _table(name: str, text: str) -> str:
    heads, _, *lines = (
        [cell.strip() for cell in re.split(r"(?<!\\)\|", line)[1:-1]] for line in text.splitlines()
    )
    rows = [_unjudged(dict(zip(heads, cells, strict=True))) for cells in lines]
    rows = _SHAPES[name](rows) if name in _SHAPES else rows
    hidden = ("Target", "Outcome", *_HIDDEN.get(name, ()))
    heads = list(dict.fromkeys(head for row in rows for head in row if head not in hidden))
    grid = [heads, ["---"] * len(heads), *([row.get(head, "") for head in heads] for row in rows)]
    return "\n".join(f"|{'|'.join(cells)}|" for cells in grid)


def _unjudged(row: Row) -> Row:
    """A failure, or a peer that wins, must still show when the outcome is hidden."""
    outcome = row.get("Outcome", "")
    problem = ", ".join(part for part in outcome.split(", ") if not _VERDICT.fullmatch(part))
    for head in ("Its time", "Speed-up") if "Against" in row else ("Time",):
        if problem or (SLOWER in outcome and head in row):
            row[head] = problem or f"**{row[head]}**"
    return row


def _by_ensemble(rows: list[Row], cells: Callable[[Row], Row]) -> list[Row]:
    merged: dict[str, Row] = {}
    for row in rows:
        kept = merged.setdefault(row["Ensemble"], {"Ensemble": row["Ensemble"]})
        # A peer that wins in one row stays bold.
        kept |= {head: cell for head, cell in cells(row).items() if "**" not in kept.get(head, "")}
    return list(merged.values())


def _times(row: Row) -> Row:
    def timed(time: str, error: str) -> str:
        return row.get(time, "") + f" ({row.get(error)})" * bool(row.get(error))

    return {row["Work"]: timed("Time", "Error"), row["Against"]: timed("Its time", "Its error")}


def _peers(rows: list[Row]) -> list[Row]:
    if "Against" not in rows[0]:
        return rows
    ours = dict.fromkeys(["Ensemble", *(row["Work"] for row in rows)], "")
    return [ours | row for row in _by_ensemble(rows, _times)]


def _by_dimension(rows: list[Row]) -> list[Row]:
    merged: dict[str, Row] = {}
    for row in rows:
        cell = ", ".join(filter(None, [row["Time"], row.get("Peak memory")]))
        merged.setdefault(row["d"], {"d": row["d"]})[row["Work"]] = cell
    return list(merged.values())


_SHAPES: dict[str, Callable[[list[Row]], list[Row]]] = {
    "peers": _peers,
    "mixed": _peers,
    "tasks": _peers,
    "mixed-growth": _by_dimension,
    "fixed-point": lambda rows: _by_ensemble(rows, lambda row: {row["Against"]: row["Speed-up"]}),
    # The section on growth has those.
    "certified": lambda rows: [row for row in rows if row["Work"] != "`solve`, 50 digits"],
}
