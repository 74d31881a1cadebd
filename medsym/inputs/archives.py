"""From the arrays of a .npy, .npz or .mat file to the keys of an ensemble file."""

from functools import partial

from medsym.ensembles.entries import read_rows
from medsym.ensembles.mixed import read_density_matrices
from medsym.errors import InputError
from medsym.inputs.densities import exact_traces
from medsym.inputs.drafts import Draft
from medsym.inputs.listed import read_listed
from medsym.inputs.named_priors import OR_EQUAL, find_priors, stored_vector
from medsym.inputs.readers.stored import PRIOR_NAMES, Arrays, Stored, choose_array
from medsym.inputs.readers.table import Hints
from medsym.inputs.rescaling import are_unequal, looks_weighted
from medsym.inputs.tables import from_table
from medsym.limits import check_state_count

_SAVED_ENSEMBLE = ("states", "density_matrices", "priors")


def from_arrays(
    arrays: Arrays, hints: Hints, layout: str | None, has_priors: bool, repair: bool
) -> Draft:
    if hints.variable is None and _is_saved_measurement(arrays):
        arrays = {key: arrays[key] for key in arrays if key in _SAVED_ENSEMBLE}
        layout = layout or "rows"
    name, notes = choose_array(arrays, hints)
    chosen, others = arrays[name], {key: arrays[key] for key in arrays if key != name}
    struct = name[: name.rfind(".") + 1]
    named = [key for key in others if key.lower() in [struct.lower() + n for n in PRIOR_NAMES]]
    own = named[0] if len(named) == 1 and not has_priors else None
    if chosen.is_cell or chosen.is_stack:
        if hints.complex == "pairs":
            raise InputError("the array is a list of states, and no matrix. Leave out --complex.")
        draft = _listed_states(chosen, layout, has_priors or own is not None, repair)
    else:
        draft = from_table(chosen.table(name), hints, layout, has_priors or own is not None, repair)
    draft.notes[:0] = notes
    draft.named_priors |= {key: partial(stored_vector, others[key], key) for key in others}
    if not has_priors:
        find_priors(draft, others, own, is_layout_given=layout is not None)
    return draft


def _is_saved_measurement(arrays: Arrays) -> bool:
    """As --out writes it, with the states in the basis of the POVM."""
    return arrays.keys() >= {"povm", "outcome_probabilities", "priors"}


def _listed_states(stored: Stored, layout: str | None, has_priors: bool, repair: bool) -> Draft:
    """From kets or density matrices, which leave open only where the priors are."""
    if layout in ("gram", "overlaps"):
        raise InputError("the array is a list of states, and no matrix. Leave out --layout.")
    if stored.is_stack:
        check_state_count(stored.shape[0 if stored.shape[1] == stored.shape[2] else 2])
    draft, is_weighted = Draft({}), "weighted" in (layout or "")
    listed = read_listed(stored.read(), "states", draft.notes, repair)
    states, traces = listed.states, listed.traces
    if listed.kind == "states":
        states = read_rows(states, "states")
    else:
        # A fault in a matrix comes before any question about its trace.
        traces = [float(rho.trace().ball().real) for rho in read_density_matrices(states).matrices]
    if listed.form == "density matrices":
        if is_weighted or (not has_priors and are_unequal(traces)):
            fault = "take no weighted --layout" if is_weighted else "have different traces"
            raise InputError(
                f"the density matrices {fault}. Say --priors traces if the traces are the priors, "
                f"{OR_EQUAL}."
            )
        draft.named_priors["traces"] = lambda: listed.traces or exact_traces(states)
    else:
        if not (has_priors or is_weighted) and looks_weighted(states):
            raise InputError(
                "the squared lengths of the states sum to one. Say --layout weighted-columns if "
                f"they are the priors, {OR_EQUAL}."
            )
        draft.notes.append(f"Each of the {len(states)} cells was read as one state.")
    draft.form = listed.form if traces else "kets"
    draft.document["weighted_states" if is_weighted else listed.kind] = states
    return draft
