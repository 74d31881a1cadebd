"""An edge of whole numbers may number the rows or columns, or hold entries. Decide, or ask.

It is an index beside an empty corner, or where only a square matrix without it makes sense. The
user is asked if it is written 0, 1, … or 1, 2, …, or if the matrix is normalised only without it
and it counts upwards or has three different numbers. It holds entries in a symmetric matrix. So
does an edge of two numbers, if no problem would be left without it, if it is inside a program's
brackets and does not spoil the lengths, or if it is the state 0, 1 above numbers that pandas would
spell otherwise.
"""

import re
from collections.abc import Sequence
from typing import Literal

import numpy as np

from medsym.arithmetic import exact
from medsym.arithmetic.exact import Exact, Rational
from medsym.errors import InputError, quoted
from medsym.inputs.readers.cells import counts
from medsym.inputs.readers.table import Hints, Table

# A literal holds only what its author typed, and a printout is of a program's bare array.
Source = Literal["literal", "printout", "text", "sheet"]
_WHOLE = re.compile(r"-?[0-9]++")
_AS_PYTHON_PRINTS = re.compile(r"[-+0-9.ej()]++")
_TOLERANCE = 0.02
_LINES = {"top": "row", "left": "column"}


def take_numbering(table: Table, hints: Hints, source: Source) -> Table:
    """The table without an edge that can only be a numbering."""
    if hints.headers is not None or min(table.shape) < 2 or is_mirrored(table):
        return table
    if table.column_labels is None and _numbers_rows(table.transposed(), hints, source, "top"):
        return take_labels(table.transposed(), 0, "first row").transposed()
    if table.row_labels is None and _numbers_rows(table, hints, source, "left"):
        return take_labels(table, 0, "first column")
    is_bare = not (table.row_labels or table.column_labels or hints.vector or source == "literal")
    top, left = table.typed[0][1:], [row[0] for row in table.typed[1:]]
    if is_bare and counts(top, 2) and counts(left, 2) and top[0] == left[0]:
        raise _question("row and column count upwards, so they", "both", "none")
    return table


def take_labels(table: Table, k: int, place: str) -> Table:
    labels = [row[k] for row in table.typed]
    table = table.without_column(k)
    table.row_labels = table.row_labels or labels
    table.notes.append(f"The {place} was read as labels: {quoted(', '.join(labels))}.")
    return table


def whole_numbers(entries: Sequence[Exact]) -> list[int] | None:
    """None unless all are 0, 1, 2 and so on, in any order."""
    wholes = [
        int(z.real.p)
        for z in entries
        if isinstance(z, Rational) and z.imag == 0 and z.real.q == 1 and 0 <= z.real < 2**63
    ]
    return wholes if len(wholes) == len(entries) else None


def _numbers_rows(table: Table, hints: Hints, source: Source, edge: str) -> bool:
    """Whether the first column does. For the top edge, the table comes transposed."""
    values = whole_numbers([row[0] for row in table.rows])
    if values is None or len(set(values)) < len(values):
        return False
    is_spelt_out = source != "literal" and counts([row[0] for row in table.typed], 2)
    rest = table.without_column(0)
    if hints.vector:
        return is_spelt_out and rest.shape[1] == 1
    if edge == "left" and hints.complex == "pairs":
        return is_spelt_out and rest.shape[1] % 2 == 0
    is_square = rest.shape[0] == rest.shape[1]
    if hints.is_square:
        return is_spelt_out and is_square
    if is_spelt_out and len(values) > 2 and is_mirrored(rest) and _has_points(rest):
        return True
    if len(values) == 2 and _rules_out_a_pair(rest, hints, edge):
        return False
    if is_spelt_out and (len(values) > 2 or _may_be_a_pair(table, hints, source, edge)):
        raise _question_on(table, edge, "counts upwards")
    is_counting = counts([str(k) for k in values], 2)
    if (is_counting or len(values) > 2) and _spoils_the_lengths(table, is_counting):
        does = "counts upwards" if is_counting else "holds whole numbers"
        raise _question_on(table, edge, f"{does} and the lengths are one without it")
    return False


def _is_across(hints: Hints, edge: str) -> bool | None:
    """Whether the edge would number the coordinates, and else be a state. None if unknown."""
    return hints.layout.endswith("columns") == (edge == "left") if hints.layout else None


def _rules_out_a_pair(rest: Table, hints: Hints, edge: str) -> bool:
    """Whether no problem would be left: one state, one dimension, or a state that is zero."""
    has_zero = any(all(z == exact.ZERO for z in row) for row in rest.rows)
    is_across = _is_across(hints, edge)
    if is_across is None:
        is_across = any(exact.ONE in row and exact.ZERO not in row for row in rest.rows)
    return rest.shape[1] == 1 or (has_zero and not is_across)


def _may_be_a_pair(table: Table, hints: Hints, source: Source, edge: str) -> bool:
    """Two numbers are weak evidence, since 0, 1 is a state like any other."""
    if source == "printout":
        return False
    if _is_across(hints, edge) is False or table.typed[0][0] == "1":
        return True
    if (hints.layout or "").startswith("weighted"):
        return True
    if labels := table.column_labels:
        # A label that is like the next names entries. Any other may head the labels.
        first, second = (re.sub(r"[0-9]++", "", label) for label in labels[:2])
        if first == second or (len(first) == len(second) and first.lower() not in "ijkn"):
            return False
        if edge == "left":
            return True
    rest = table.without_column(0)
    if not _is_typed_by_hand(rest if edge == "top" else rest.transposed(), source):
        return True
    table.notes.append(
        f"The first {_LINES[edge]}, 0 and 1, was read as entries. If it holds labels, say "
        f"--headers {'both' if labels else edge}."
    )
    return False


def _is_typed_by_hand(transposed: Table, source: Source) -> bool:
    """A program writes no formulas, and 1.0 among floats. A sheet keeps no such zero."""
    columns = transposed.typed
    if not all(_AS_PYTHON_PRINTS.fullmatch(cell) for column in columns for cell in column):
        return True
    kinds = ({bool(_WHOLE.fullmatch(cell)) for cell in column} for column in columns)
    return source == "text" and any(len(kind) > 1 for kind in kinds)


def _spoils_the_lengths(table: Table, is_counting: bool) -> bool:
    """Whether the table is normalised only without its first column."""
    squares = table.squared_moduli()

    def is_normalised(part: np.ndarray) -> bool:
        sums = part.sum(axis=0), part.sum(axis=1), part.sum()
        return any((abs(each - 1) < _TOLERANCE).all() for each in sums)

    may_be_chance = not is_counting and not _has_points(table.without_column(0))
    return is_normalised(squares[:, 1:]) and not is_normalised(squares) and not may_be_chance


def _has_points(table: Table) -> bool:
    return any("." in cell for row in table.typed for cell in row)


def _question_on(table: Table, edge: str, reason: str) -> InputError:
    other, across = "left" if edge == "top" else "top", table.typed[0][1:]
    if table.column_labels:
        return _question(f"{_LINES[edge]} {reason}, so it", "both", other)
    labels = f"{edge} (or both, with the first {_LINES[other]})" if counts(across, 2) else edge
    return _question(f"{_LINES[edge]} {reason}, so it", labels, "none")


def _question(subject: str, if_labels: str, if_entries: str) -> InputError:
    return InputError(
        f"the first {subject} may be labels or entries. Say which, with "
        f"--headers {if_labels} for labels or --headers {if_entries} for entries."
    )


def is_mirrored(table: Table) -> bool:
    """Whether the text is square, and symmetric in its leading digits, as a Gram matrix is."""

    def digits(cell: str) -> str:
        return "".join(re.findall("[1-9]", cell[:6]))[:2]

    cells, size = table.typed, len(table.typed)
    if size != len(cells[0]) or (size > 2 and counts(cells[0][1:], 2) and cells[0][0] == "0"):
        return False
    return all(digits(cells[i][j]) == digits(cells[j][i]) for i in range(size) for j in range(i))
