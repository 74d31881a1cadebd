"""Bring input as users have it into the strict layout of an ensemble file, with notes on how."""

from dataclasses import dataclass, field
from typing import Any

from medsym.ensembles.entries import read_rows
from medsym.inputs.objects import flat_list, state_vectors, unwrapped
from medsym.inputs.repair import repaired
from medsym.inputs.rounding import rounding_of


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
    repair_document(draft)
    return draft


def repair_document(draft: Draft) -> None:
    for kind in ("gram", "overlaps"):
        if (typed := draft.document.get(kind)) is not None:
            rows = read_rows(typed, kind)
            rows, notes = repaired(rows, lambda: rounding_of(typed), kind == "overlaps")
            draft.document[kind] = rows
            draft.notes += notes
