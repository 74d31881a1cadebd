"""From a file of any format to the keys of an ensemble file."""

from contextlib import nullcontext
from dataclasses import replace

from medsym.arguments import one_of
from medsym.documents import FilePath, read_bytes
from medsym.errors import InputError, located
from medsym.inputs.drafts import Draft, repair_document
from medsym.inputs.layouts import LAYOUTS
from medsym.inputs.readers.files import (
    decode,
    is_json_object,
    read_binary,
    read_text,
    stored_arrays,
)
from medsym.inputs.readers.table import Hints
from medsym.inputs.tables import from_table
from medsym.inputs.typed_json import from_json


def from_file(
    path: FilePath, hints: Hints, layout: str | None, has_priors: bool, repair: bool
) -> Draft:
    if layout is not None:
        hints = replace(hints, layout=one_of("layout", layout, LAYOUTS))
    draft = _from_bytes(read_bytes(path), hints, layout, has_priors, repair)
    draft.is_layout_given = layout is not None
    return draft


def _from_bytes(
    data: bytes, hints: Hints, layout: str | None, has_priors: bool, repair: bool
) -> Draft:
    if (arrays := stored_arrays(data)) is not None:
        from medsym.inputs.archives import from_arrays

        return from_arrays(arrays, hints, layout, has_priors, repair)
    if table := read_binary(data, hints):
        return from_table(table, hints, layout, has_priors, repair)
    text, notes = decode(data)
    if not is_json_object(text):
        draft = from_table(read_text(text, hints), hints, layout, has_priors, repair)
    elif layout is not None or replace(hints, decimal=None) != Hints():
        raise InputError(
            "an ensemble file says itself what it holds. Leave out --layout, --headers, "
            "--imaginary, --complex and --variable."
        )
    else:
        with located("the file is not Unicode") if notes else nullcontext():
            draft = from_json(text, repair)
        if repair:
            repair_document(draft)
    draft.notes[:0] = notes
    return draft
