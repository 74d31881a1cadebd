"""Read the task that a certificate or a user names."""

from collections.abc import Mapping

from medsym.documents import read_object
from medsym.ensembles.problem import States
from medsym.errors import InputError, quoted
from medsym.proof.tasks.bayes import Bayes
from medsym.proof.tasks.exclusion import Exclusion
from medsym.proof.tasks.inconclusive import Inconclusive
from medsym.proof.tasks.minimax import Minimax
from medsym.proof.tasks.task import Task
from medsym.proof.tasks.unambiguous import Unambiguous

_KINDS: list[type[Task]] = [Unambiguous, Inconclusive, Exclusion, Bayes, Minimax]


def read_task(document: object, states: States) -> Task:
    """From {"name": ...} with the task's parameters. The minimum error is never named."""
    if not isinstance(document, Mapping) or "name" not in document:
        raise InputError('expected an object with a name, such as {"name": "exclusion"}.')
    for kind in _KINDS:
        if isinstance(document["name"], str) and document["name"] == kind.name:
            return kind.read(read_object(document, ["name", *kind.keys]), states)
    names = ", ".join(kind.name for kind in _KINDS)
    raise InputError(f"unknown task {quoted(document['name'])}. Choose from: {names}.")
