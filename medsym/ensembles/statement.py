"""What an ensemble file says, read strictly: nothing is guessed or repaired."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from medsym.documents import read_object
from medsym.ensembles.entries import kind_of, read_list, read_rows, read_states, read_vector
from medsym.ensembles.keys import KEYS, KINDS, PARAMETERS
from medsym.ensembles.problem import Problem, States
from medsym.ensembles.typed import TypedProblem
from medsym.ensembles.validation import validate
from medsym.errors import InputError
from medsym.progress import during


@dataclass(frozen=True)
class Statement:
    """States with their captions."""

    states: States
    name: str | None
    description: str | None
    labels: tuple[str, ...] | None

    @property
    def problem(self) -> Problem:
        return as_pure(self.states)

    def document(self) -> dict[str, Any]:
        """The contents of an ensemble file, with every number exact."""
        problem = self.states
        document = {
            "name": self.name,
            "description": self.description,
            "labels": self.labels and list(self.labels),
            **problem.document(),
            "priors": problem.weights and [str(weight) for weight in problem.weights],
        }
        return {key: value for key, value in document.items() if value is not None}

    def __str__(self) -> str:
        size, dimension = self.states.size, self.states.dimension
        given = f" in dimension {dimension}" if dimension else ", by inner products"
        if self.states.kind not in KINDS:
            given = f" of the family {self.states.kind}"
        noun = ("state" if isinstance(self.states, Problem) else "mixed state") + "s" * (size != 1)
        return (f"{self.name!r}: " if self.name else "") + f"{size} {noun}{given}"


def as_pure(states: States) -> Problem:
    """For what is defined only if the states are pure."""
    if not isinstance(states, Problem):
        raise InputError(
            "this is defined for pure states only, and these are mixed. For mixed states use "
            "solve and its tasks, estimate, certify, sweep or verify."
        )
    return states


def read_statement(document: object) -> Statement:
    keys = read_object(document, optional=KEYS)
    problem = _read_problem(keys)
    return Statement(
        problem,
        _read_text(keys.get("name"), "name"),
        _read_text(keys.get("description"), "description"),
        _read_labels(keys.get("labels"), problem.size),
    )


def _read_problem(document: Mapping[str, object]) -> States:
    kinds = [kind for kind in (*KINDS, "family") if kind in document]
    if len(kinds) != 1:
        found = " and ".join(kinds) or "none"
        raise InputError(f"give exactly one of {', '.join(KINDS)}, family; found {found}.")
    if "family" in document:
        # Typed numbers can be checked without trusting any family's formulas.
        from medsym.ensembles.families import read_family

        problem: States = read_family(document)
        if "noise" in document:
            from medsym.ensembles.thermal import with_noise

            problem = with_noise(problem)
    else:
        problem = _read_typed(document)
    if document.get("priors") is not None:
        if not problem.takes_priors:
            raise InputError(
                f'priors: "{problem.kind}" already holds the priors. Give no others, or give '
                f'the ensemble as "{"states" if problem.dimension else "overlaps"}".'
            )
        problem.weights = read_vector(document["priors"], "priors")
    with during("validating the ensemble"):
        validate(problem)
    return problem


def _read_typed(document: Mapping[str, object]) -> States:
    kind = next(kind for kind in KINDS if kind in document)
    for name in PARAMETERS:
        if name in document:
            raise InputError(f'{name} is a parameter of a family. Remove it, or give "family".')
    if kind == "density_matrices":
        from medsym.ensembles.mixed import read_density_matrices

        return read_density_matrices(document[kind])
    read = read_states if kind.endswith("states") else read_rows
    return TypedProblem(kind, read(document[kind], kind))


def _read_text(value: object, place: str) -> str | None:
    if value is not None and not isinstance(value, str):
        raise InputError(f"{place}: expected text, found {kind_of(value)}. Put it in quotes.")
    return value


def _read_labels(value: object, size: int) -> tuple[str, ...] | None:
    if value is None:
        return None
    labels = read_list(value, "labels")
    if len(labels) != size:
        raise InputError(f"labels: found {len(labels)} for {size} states. Give one for each state.")
    return tuple(_read_text(text, f"labels, entry {i}") or "" for i, text in enumerate(labels, 1))
