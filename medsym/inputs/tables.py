"""From a bare matrix to the keys of an ensemble file."""

from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from medsym.ensembles.entries import read_rows
from medsym.errors import InputError, located, quoted
from medsym.inputs.drafts import Draft
from medsym.inputs.layouts import LAYOUTS, infer_layout, shown_layout
from medsym.inputs.readers.table import Hints, Table
from medsym.inputs.repair import repaired
from medsym.inputs.rounding import rounding_of
from medsym.inputs.triangles import completed
from medsym.limits import check_state_count


def from_table(
    table: Table, hints: Hints, layout: str | None, has_priors: bool, repair: bool
) -> Draft:
    if hints.complex == "pairs" and isinstance(table.rows, np.ndarray):
        table = _array_in_pairs(table)
    draft = Draft({}, list(table.notes))
    _take_priors(draft, table, has_priors)
    find_rounding = cache(lambda: rounding_of(table.typed, table.scale))
    values: Any = table.rows
    if table.states_in and not hints.is_square:
        layout = shown_layout(values, find_rounding, table.states_in, layout)
    elif layout is None:
        layout = infer_layout(values, find_rounding, table.name, has_priors or bool(draft.document))
        draft.notes.append(
            f"The {table.shape[0]} by {table.shape[1]} matrix was read as {LAYOUTS[layout][1]}. "
            "Use --layout if it is not."
        )
        if layout in ("gram", "overlaps"):
            draft.advice = " If the file holds states, say so with --layout rows or columns."
    check_state_count(table.shape[layout.endswith("columns")])
    rows = read_rows(values, "the matrix", is_state_in_each=False)
    kind, labels = LAYOUTS[layout][0], table.row_labels
    if layout.endswith("columns"):
        rows, labels = tuple(zip(*rows, strict=True)), table.column_labels
    elif kind in ("gram", "overlaps"):
        labels = _shared_labels(table)
        rows, notes = completed(rows) if hints.is_square else (rows, [])
        draft.notes += notes
        if repair:
            rows, notes = repaired(rows, find_rounding, kind == "overlaps")
            draft.notes += notes
    draft.document |= {kind: rows, "labels": labels}
    return draft


def _take_priors(draft: Draft, table: Table, has_priors: bool) -> None:
    if table.priors is None:
        return
    holder = {"rows": "column", "columns": "row"}.get(table.states_in or "", "array")
    if not has_priors:
        with located(table.priors.name):
            draft.document["priors"] = table.priors.vector()
        draft.notes.append(f"The priors were read from the {holder} {quoted(table.priors.name)}.")
    elif table.states_in:
        draft.notes.append(f"The priors that were given replace the {holder} of priors.")


def _array_in_pairs(table: Table) -> Table:
    from medsym.inputs.readers.parts import join_neighbours

    rows = read_rows(table.rows, "the matrix", is_state_in_each=False)
    return join_neighbours(replace(table, rows=rows, typed=[list(map(str, row)) for row in rows]))


def _shared_labels(table: Table) -> list[str] | None:
    left, top = table.row_labels, table.column_labels
    if left and top and left != top and sorted(left) == sorted(top):
        raise InputError(
            "the rows and the columns have the same labels in different orders. Sort them alike."
        )
    return left or (top if table.shape[0] == table.shape[1] else None)
