"""Whatever stands for an ensemble in a call: itself, a name, a path, or states."""

import os
from collections.abc import Mapping

import numpy as np

from medsym.errors import InputError, located
from medsym.inputs.drafts import Draft, from_python
from medsym.inputs.ensemble import Ensemble, ensemble_of_draft, origin_of, states_of
from medsym.inputs.layouts import may_be_inner_products
from medsym.inputs.objects import flat_list

# An Ensemble, a name in the library, a path, the keys of an ensemble file, or states.
Source = object
_ON_PRIORS = ("The priors", "Priors")


def as_ensemble(source: Source, priors: object = None) -> Ensemble:
    """`priors` replace any that the source has, unless they are part of its states."""
    if isinstance(source, str | os.PathLike):
        from medsym.inputs.loading import load

        return load(source, priors)
    if isinstance(source, Mapping):
        source = Ensemble(source)
    if isinstance(source, Ensemble):
        return source if priors is None else _with_priors(source, priors)
    if source is None or np.isscalar(source) or hasattr(source, "ensemble"):
        states_of(source)  # raises, and says what to pass
    draft = from_python("states", source, priors)
    if draft.form == "matrix" and may_be_inner_products(draft.document["states"]):
        raise InputError(
            "this square matrix may hold a state in each row, or their inner products. Say which, "
            "with Ensemble.from_states, Ensemble.from_gram or Ensemble.from_overlaps."
        )
    return ensemble_of_draft(draft)


def as_start(start: Source) -> Ensemble | str:
    """One of the paper's two starting points, by its name, or else an ensemble."""
    if not isinstance(start, str):
        return as_ensemble(start)
    if start in ("identity", "near"):
        return start
    if os.path.lexists(start):
        return as_ensemble(start)
    with located('unknown start, and not "identity" or "near"'):
        return as_ensemble(start)


def _with_priors(ensemble: Ensemble, priors: object) -> Ensemble:
    notes = ensemble._reading_notes  # noqa: SLF001
    draft = Draft(ensemble.to_dict(), [note for note in notes if not note.startswith(_ON_PRIORS)])
    draft.origin = origin_of(ensemble)
    if "priors" in draft.document:
        draft.notes.append("The priors that were given replace those of the ensemble.")
    draft.document["priors"] = flat_list(priors, draft.notes)
    return ensemble_of_draft(draft)
