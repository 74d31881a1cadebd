"""Priors that go by a name: "equal", or that of an array beside the states."""

import math
import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from medsym.arithmetic.approx import Floats
from medsym.ensembles.entries import read_rows
from medsym.ensembles.keys import KINDS
from medsym.errors import InputError, located, quoted
from medsym.inputs.doubts import Doubt
from medsym.inputs.drafts import Draft
from medsym.inputs.readers.stored import Arrays, Stored
from medsym.inputs.rescaling import are_unequal, squared_length

OR_EQUAL = "or --priors equal if the priors are equal"
_LIKE_PRIORS = re.compile(r"(?i:.*(?:prior|prob|weight).*|(?:p|q|w|pi|pr|ps|px|eta)[_\d]*)")


def give_named_priors(draft: Draft, name: object) -> bool:
    """False if it is no such name. A file of that name comes first."""
    if not isinstance(name, str) or name not in (*draft.named_priors, "equal"):
        return False
    with suppress(OSError):
        if Path(name).exists() and not Path(name).is_dir():
            note = f"The priors were read from the file {quoted(name)}. If that is what you mean, "
            draft.notes.append(Doubt(f"{note}write ./ in front. If not, move the file."))
            return False
    if name in draft.named_priors:
        draft.document["priors"] = draft.named_priors[name]()
        return True
    if (held := _held_priors(draft.document)) is not None and are_unequal(list(held)):
        raise InputError("the matrix already holds priors that are not equal. Leave out --priors.")
    draft.document["priors"], draft.are_priors_equal = None, True
    return True


def stored_vector(stored: Stored, name: str) -> object:
    with located(f"the array {quoted(name)}"):
        if stored.is_cell:
            raise InputError("its cells are not single numbers. Name a list of priors.")
        return stored.table(name).vector()


def find_priors(draft: Draft, others: Arrays, own: str | None, is_layout_given: bool) -> None:
    """Use the array `own`, and let no other that could be the priors go unmentioned."""
    size = next(len(draft.document[kind]) for kind in KINDS if kind in draft.document)
    found = {key: p for key in others if (p := _weights(others[key], size)) is not None}
    if found and (held := _held_priors(draft.document)) is not None:
        _compare(draft, held, found, own, is_layout_given)
    elif own:
        draft.document["priors"] = draft.named_priors[own]()
        draft.notes.append(f"The priors were read from the array {quoted(own)}.")
        if unused := [key for key in found if key != own]:
            draft.notes.append(f"To use {_listed(unused)} in its place, name it with --priors.")
    elif found:
        unequal = [key for key, p in found.items() if are_unequal(list(p))]
        if likely := [key for key in unequal if _are_likely_priors(key, found[key])]:
            raise InputError(
                f"the array {_listed(likely)} looks like the priors. Say --priors "
                f"{quoted(likely[0])[1:-1]} if it is, {OR_EQUAL}."
            )
        note = (
            f"The priors were taken as equal, though the array {_listed(unequal or list(found))} "
            f"has a number for each state. Name it with --priors if it holds them, {OR_EQUAL}."
        )
        draft.notes.append(Doubt(note) if unequal else note)


def _compare(
    draft: Draft, held: Floats, found: dict[str, Floats], own: str | None, is_layout_given: bool
) -> None:
    """A Gram matrix and weighted states have their own priors, unless the layout is mistaken."""
    with np.errstate(all="ignore"):
        shares = held / held.sum()
    differing = [key for key, p in found.items() if not np.allclose(p / p.sum(), shares, 1e-3)]
    likely = [key for key in differing if _are_likely_priors(key, found[key])]
    if likely and not are_unequal(list(held)):
        raise InputError(
            f"the matrix holds equal priors, but the array {_listed(likely)} has others. Name it "
            f"with --priors, and give a --layout that takes priors, {OR_EQUAL}."
        )
    if own in differing and not is_layout_given:
        raise InputError(
            f"the matrix already holds the priors, and those in {quoted(own)} differ. Correct "
            "one of them, or say --layout gram to ignore that array."
        )
    note = (
        f"The matrix holds the priors, so the array {_listed(likely or list(found))} was not "
        "used. --priors can name it, under a --layout that takes priors."
    )
    draft.notes.append(Doubt(note) if likely and not is_layout_given else note)


def _held_priors(document: Mapping[str, Any]) -> Floats | None:
    """Roughly, for the two kinds that hold them."""
    if "gram" in document:
        rows = read_rows(document["gram"], "gram")
        return np.sqrt([squared_length(row[i : i + 1]) for i, row in enumerate(rows)])
    if "weighted_states" in document:
        rows = read_rows(document["weighted_states"], "weighted_states")
        return np.array([squared_length(row) for row in rows])
    return None


def _weights(stored: Stored, size: int) -> Floats | None:
    """The array, if it could be the priors of so many states."""
    if stored.is_vector and math.prod(stored.shape) == size:
        with suppress(InputError), np.errstate(all="ignore"):
            p = stored.read().ravel().astype(complex)
            if not p.imag.any() and p.real.min() >= 0 and 0 < p.real.sum() < np.inf:
                return np.asarray(p.real)
    return None


def _are_likely_priors(name: str, p: Floats) -> bool:
    is_whole = any(abs(p.sum() / whole - 1) < 0.02 for whole in (1, 100))
    return is_whole or _LIKE_PRIORS.fullmatch(name.rpartition(".")[2]) is not None


def _listed(names: list[str]) -> str:
    return " or ".join(map(quoted, names[:3])) + f" (or {len(names) - 3} more)" * (len(names) > 3)
