"""From a user's arguments to a task, and the ensemble that it is about."""

from typing import NamedTuple

from medsym.inputs.costs import given_costs
from medsym.inputs.doubts import without_warnings
from medsym.inputs.drafts import Draft
from medsym.inputs.ensemble import Ensemble, ensemble_of_draft, origin_of, states_of
from medsym.inputs.names import source_for
from medsym.inputs.sources import Source, as_ensemble
from medsym.proof.tasks.reading import read_task
from medsym.proof.tasks.task import Task


class Posed(NamedTuple):
    ensemble: Ensemble
    task: Task
    notes: list[str]


def posed(name: str, source: Source, priors: object = None, **parameters: object) -> Posed:
    ensemble, notes = as_ensemble(source_for(name, source), priors), list[str]()
    if "costs" in parameters:
        parameters["costs"] = given_costs(parameters["costs"], ensemble.labels, notes)
    if name == "minimax":
        ensemble = _without_priors(ensemble)
    return Posed(ensemble, read_task({"name": name, **parameters}, states_of(ensemble)), notes)


def _without_priors(ensemble: Ensemble) -> Ensemble:
    """A zero prior would hide its state. Priors that are part of the states stay."""
    if states_of(ensemble).weights is None:
        return ensemble
    document = {key: value for key, value in ensemble.to_dict().items() if key != "priors"}
    notes = [*ensemble._reading_notes, "Minimax ignores the priors."]  # noqa: SLF001
    with without_warnings():  # they were given when the ensemble was built
        return ensemble_of_draft(Draft(document, notes, origin=origin_of(ensemble)))
