"""Priors that are given apart from the states."""

import os
from dataclasses import replace

from medsym.documents import FilePath
from medsym.ensembles.entries import read_vector
from medsym.errors import InputError, located, quoted
from medsym.inputs.drafts import Draft
from medsym.inputs.named_priors import give_named_priors
from medsym.inputs.objects import flat_list
from medsym.inputs.readers.files import read_array, read_text
from medsym.inputs.readers.table import Hints, Table


def give_priors(draft: Draft, priors: object, decimal: str | None) -> None:
    """`priors` is a list, the name of a file, or a list written as text."""
    if give_named_priors(draft, priors):
        return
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
            f"priors: {quoted(source)} is neither a file nor a list like 0.9,0.1, nor "
            f" equal or the name of an array in the file ({error})"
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
