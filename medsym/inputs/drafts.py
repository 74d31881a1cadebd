"""Bring input as users have it into the strict layout of an ensemble file, with notes on how."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from medsym.ensembles.entries import read_rows
from medsym.inputs.doubts import Doubt
from medsym.inputs.listed import Form, read_listed
from medsym.inputs.objects import flat_list, unwrapped
from medsym.inputs.origin import Origin, tensor_dims
from medsym.inputs.repair import repaired
from medsym.inputs.rescaling import UNEQUAL_TRACES, are_unequal
from medsym.inputs.rounding import rounding_of


@dataclass
class Draft:
    """An ensemble file's keys, and what was assumed or changed to get them."""

    document: dict[str, Any]
    notes: list[str] = field(default_factory=list)
    advice: str = ""  # for an error that a wrong guess at the layout would explain
    form: Form = "matrix"  # how the states came, which says what their lengths may mean
    is_layout_given: bool = False  # the user's word leaves no doubt
    are_priors_equal: bool = False  # likewise
    named_priors: dict[str, Callable[[], object]] = field(default_factory=dict)  # for --priors
    origin: Origin = field(default_factory=Origin)


def from_python(kind: str, values: object, probs: object = None) -> Draft:
    draft = Draft({})
    if kind in ("gram", "overlaps"):
        draft.document[kind] = unwrapped(values, draft.notes)
    else:
        listed = read_listed(values, kind, draft.notes)
        draft.document[listed.kind], draft.form = listed.states, listed.form
        draft.origin = Origin(dims=tensor_dims(values))
        if probs is None and listed.traces and are_unequal(listed.traces):
            # Larger ones come from vectors that nobody normalised, such as (1, 1).
            draft.notes.append(Doubt(UNEQUAL_TRACES) if max(listed.traces) < 1 else UNEQUAL_TRACES)
    draft.document["priors"] = flat_list(probs, draft.notes)
    if kind in ("gram", "overlaps"):
        repair_document(draft)
    return draft


def repair_document(draft: Draft) -> None:
    for kind in ("gram", "overlaps"):
        if (typed := draft.document.get(kind)) is not None:
            rows = read_rows(typed, kind)
            rows, notes = repaired(rows, lambda: rounding_of(typed), kind == "overlaps")
            draft.document[kind] = rows
            draft.notes += notes
