"""From a bare matrix to the keys of an ensemble file."""

from functools import cache
from typing import Any

import numpy as np

from medsym.ensembles.entries import read_rows
from medsym.errors import InputError, located, quoted
from medsym.inputs.drafts import Draft
from medsym.inputs.layouts import LAYOUTS, infer_layout, refuse_numbered_pair
from medsym.inputs.readers.table import Hints, Table
from medsym.inputs.repair import repaired
from medsym.inputs.rounding import rounding_of
from medsym.limits import check_state_count


def from_table(
    table: Table, hints: Hints, layout: str | None, has_priors: bool, repair: bool
) -> Draft:
    values: Any = table.rows
    draft = Draft({}, list(table.notes))
    if table.priors is not None and not has_priors:
        with located(table.priors.name):
            draft.document["priors"] = table.priors.vector()
        draft.notes.append(f"The priors were read from the array {quoted(table.priors.name)}.")
    find_rounding = cache(lambda: rounding_of(table.typed, table.scale))
    if layout is None:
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
        if repair:
            rows, notes = repaired(rows, find_rounding, kind == "overlaps")
            draft.notes += notes
    may_hold_labels = (
        labels is None and hints.headers is None and not isinstance(values, np.ndarray)
    )
    if kind == "states" and may_hold_labels:
        refuse_numbered_pair(rows, find_rounding, layout)
    draft.document |= {kind: rows, "labels": labels}
    return draft


def _shared_labels(table: Table) -> list[str] | None:
    left, top = table.row_labels, table.column_labels
    if left and top and left != top and sorted(left) == sorted(top):
        raise InputError(
            "the rows and the columns have the same labels in different orders. Sort them alike."
        )
    return left or (top if table.shape[0] == table.shape[1] else None)
