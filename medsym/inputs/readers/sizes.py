"""Refuse text that is far past the limits, before it is cut into cells."""

import re

from medsym import limits
from medsym.errors import InputError
from medsym.inputs.readers.cells import looks_numeric
from medsym.inputs.readers.table import Hints
from medsym.limits import check_entry_count, check_shape

_ROW_ENDS = ("]", "}", "\\\\", "\n", "\r", ";")
_MOST_TITLES = 100
_INDICES = re.compile(r"\W*+(?:[1-9][0-9]*+[^\w.]++){2}[^\n]*[^\s,;]")
_SAMPLE = 1_000_000
_COUNTING = re.compile(r"\D*+(?:0\D++)?1\D++2\D++3\D")


def check_size(text: str) -> None:
    if max(text.count("\n"), text.count("\r")) > limits.MAX_LINES:
        raise InputError(
            f"the file is past the limit of {limits.MAX_LINES:,} lines. Save it as .npy."
        )
    # An entry takes two characters at least, with its separator.
    if len(text) < 2 * min(limits.MAX_STATES**2, limits.MAX_ENTRIES):
        return
    for row_end in _ROW_ENDS:
        if row_end in text:
            _check_rows(text.split(row_end, limits.MAX_STATES + _MOST_TITLES))
    check_entry_count(_cell_count(text))


def check_row_count(lines: int, last: str, hints: Hints) -> None:
    """A line that starts with two indices may be a long table's, and hold just one entry."""
    has_states = hints.layout is not None and not hints.layout.endswith("columns")
    if has_states and lines > limits.MAX_STATES + _MOST_TITLES and not _INDICES.match(last):
        limits.check_state_count(lines)


def _check_rows(pieces: list[str]) -> None:
    rows = [piece for piece in pieces if len(piece) > 2 * limits.MAX_STATES]
    if len(rows) > limits.MAX_STATES:
        start = rows[0][:100].strip().lstrip(",;&")
        has_header = bool(_COUNTING.match(start)) or not looks_numeric(start.rpartition("=")[2])
        check_shape(len(rows) - has_header, _cell_count(rows[len(rows) // 2].strip(",; \r\n")))


def _cell_count(text: str) -> int:
    """Exact for one row, and estimated from the start of a longer text."""
    sample = text[:_SAMPLE]
    counts = [sample.count(separator) + 1 for separator in "&;\t,"]
    spaced = len(sample.split()) - 2 * (sample.count(" + ") + sample.count(" - "))
    # The rarer separators come first, since a comma may be a decimal mark.
    count = next((count for count in counts if 10 * count > max(*counts, spaced)), spaced)
    return count * len(text) // max(1, len(sample))
