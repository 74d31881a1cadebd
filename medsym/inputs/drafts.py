"""Bring input as users have it into the strict layout of an ensemble file, with notes on how."""

import os
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

import numpy as np

from medsym.arguments import one_of
from medsym.documents import FilePath, parse_json, read_bytes, with_lowercase_keys
from medsym.ensembles.entries import read_rows, read_vector
from medsym.errors import InputError, located, quoted
from medsym.inputs.layouts import LAYOUTS, infer_layout, refuse_numbered_pair
from medsym.inputs.objects import flat_list, state_vectors, unwrapped
from medsym.inputs.readers.files import decode, is_json_object, read_array, read_binary, read_text
from medsym.inputs.readers.table import Hints, Table
from medsym.inputs.repair import repaired
from medsym.inputs.rounding import rounding_of
from medsym.limits import check_state_count


@dataclass
class Draft:
    """An ensemble file's keys, and what was assumed or changed to get them."""

    document: dict[str, Any]
    notes: list[str] = field(default_factory=list)
    advice: str = ""  # for an error that a wrong guess at the layout would explain


def from_python(kind: str, values: object, probs: object = None) -> Draft:
    notes: list[str] = []
    is_matrix = kind in ("gram", "overlaps")
    rows = unwrapped(values, notes) if is_matrix else state_vectors(values, kind, notes)
    draft = Draft({kind: rows, "priors": flat_list(probs, notes)}, notes)
    _repair_document(draft)
    return draft


def from_file(
    path: FilePath, hints: Hints, layout: str | None, has_priors: bool, repair: bool
) -> Draft:
    if layout is not None:
        is_in_rows = not one_of("layout", layout, LAYOUTS).endswith("columns")
        hints = replace(hints, states_in_rows=is_in_rows)
    data = read_bytes(path)
    if table := read_binary(data, hints):
        return _from_table(table, hints, layout, has_priors, repair)
    text, notes = decode(data)
    if not is_json_object(text):
        draft = _from_table(read_text(text, hints), hints, layout, has_priors, repair)
    elif layout is not None or replace(hints, decimal=None) != Hints():
        raise InputError(
            "an ensemble file says itself what it holds. Leave out --layout, --headers, "
            "--imaginary and --variable."
        )
    else:
        with located("the file is not Unicode") if notes else nullcontext():
            document: Any = parse_json(text)
        if "witness" in document:
            raise InputError(
                'this is a certificate. Check it with medsym verify, or save its "problem" as an '
                "ensemble file."
            )
        draft = Draft(with_lowercase_keys(document))
        if repair:
            _repair_document(draft)
    draft.notes[:0] = notes
    return draft


def _repair_document(draft: Draft) -> None:
    for kind in ("gram", "overlaps"):
        if (typed := draft.document.get(kind)) is not None:
            rows = read_rows(typed, kind)
            rows, notes = repaired(rows, lambda: rounding_of(typed), kind == "overlaps")
            draft.document[kind] = rows
            draft.notes += notes


def _from_table(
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


def give_priors(draft: Draft, priors: object, decimal: str | None) -> None:
    """`priors` is a list, the name of a file, or a list written as text."""
    if isinstance(priors, str | os.PathLike):
        table = _priors_table(priors, Hints(decimal=decimal, vector=True))
        with located("priors"):
            priors = _in_order_of(draft.document.get("labels"), table, draft.notes)
        draft.notes += [f"Priors: {note}" for note in table.notes]
    if draft.document.get("priors") is not None:
        draft.notes.append("The priors that were given replace those in the file.")
    draft.document["priors"] = flat_list(priors, draft.notes)


def _priors_table(source: FilePath, hints: Hints) -> Table:
    if source == "-" or not isinstance(source, str) or os.path.exists(source):  # noqa: PTH110
        return read_array(source, hints)
    try:
        return read_text(source, replace(hints, headers="none"))
    except InputError as error:
        raise InputError(
            f"priors: {quoted(source)} is neither a file nor a list like 0.9,0.1 ({error})"
        ) from None


def _in_order_of(labels: object, table: Table, notes: list[str]) -> object:
    """Priors that carry the states' labels go by those, and not by their order."""
    priors = read_vector(table.vector(), "the list")
    own = table.row_labels if table.shape[1] == 1 else table.column_labels
    if not own or own == labels or all(text.isdigit() for text in own):
        return priors
    own = [text.casefold() for text in own]
    wanted = [str(text).casefold() for text in labels] if isinstance(labels, list) else []
    by_label = dict(zip(own, priors, strict=True))
    if not by_label.keys() & wanted:
        notes.append("No state has the label of a prior, so the priors were taken in order.")
        return priors
    if sorted(own) != sorted(wanted) or len(by_label) != len(own):
        raise InputError("their labels do not match the states' one to one. Use the same ones.")
    return [by_label[text] for text in wanted]
