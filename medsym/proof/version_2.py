"""Read and prove the witness of a certificate of version 2: see docs/certificate.md."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, TypeAlias

from flint import arb

from medsym.documents import read_object
from medsym.ensembles.entries import read_list, read_vector
from medsym.ensembles.problem import Problem, States
from medsym.ensembles.statement import Statement
from medsym.errors import located
from medsym.proof.coordinates import Coordinates, Cycle, PureBracket, PureWitness
from medsym.proof.numbers import as_real, read_counts, read_indices, read_matrix
from medsym.proof.parts import WHOLE, read_bracket, read_rank, read_ranks
from medsym.proof.placement import PlacedStates, Placement
from medsym.proof.tasks.min_error import MinError
from medsym.proof.tasks.task import OperatorWitness, Task, enclosed_values

if TYPE_CHECKING:
    from medsym.proof.tasks.exact_witnesses import ExactWitness

AnyWitness: TypeAlias = "PureWitness | OperatorWitness | ExactWitness"


def enclosed(statement: Statement, witness: AnyWitness, task: Task | None = None) -> dict[str, arb]:
    """A ball for each name that may be claimed."""
    if isinstance(witness, PureWitness):
        pure = PureBracket(statement.problem, witness)
        return {
            "success_probability": pure.success_probability,
            "error_probability": pure.error_probability,
        }
    states = statement.states
    if not isinstance(witness, OperatorWitness):
        from medsym.proof.tasks.exact_witnesses import exact_value

        return {"value": exact_value(task or MinError(), states, witness)}
    placed = PlacedStates(states, witness.placement)
    return enclosed_values(task or MinError(), states, placed, witness)


def read_witness(document: object, states: States, task: Task | None = None) -> AnyWitness:
    if task and isinstance(document, Mapping) and (task.needs_kernels or "Z" not in document):
        from medsym.proof.tasks.exact_witnesses import read_exact_witness

        return read_exact_witness(document, states, task)
    if task is None and isinstance(states, Problem):
        return _read_pure_witness(document, states.size)
    return read_operator_witness(document)


def read_operator_witness(document: object) -> OperatorWitness:
    optional = ["vectors", "terms", "ranks", "multipliers"]
    parts = read_object(document, ["Z", "M", "outcomes"], optional)
    vectors = read_matrix(parts["vectors"], "vectors") if "vectors" in parts else None
    terms = (
        read_counts([parts["terms"]], "terms", 1, "give 1 or more.") if "terms" in parts else None
    )
    given = read_vector(parts["multipliers"], "multipliers") if "multipliers" in parts else ()
    return OperatorWitness(
        Placement(vectors, terms[0] if terms else None, read_ranks(parts)),
        read_bracket(parts, "an outcome"),
        tuple(map(as_real, given)),
    )


def _read_pure_witness(document: object, size: int) -> PureWitness:
    parts = read_object(document, ["vectors", "Z", "M", "outcomes"], ["symmetry", "rank"])
    bracket = read_bracket(parts, "a row of vectors")
    with located("symmetry"):
        cycle = _read_cycle(parts["symmetry"]) if "symmetry" in parts else Cycle.trivial(size)
    with located("rank"):
        rank = read_rank(parts["rank"]) if "rank" in parts else None
    vectors = read_matrix(parts["vectors"], "vectors")
    return PureWitness(Coordinates(vectors, tuple(map(len, bracket.Z)), cycle, rank), bracket)


def _read_cycle(document: object) -> Cycle:
    parts = read_object(document, ["order", "charges", "orbits"])
    return Cycle(
        read_counts([parts["order"]], "order", 0, WHOLE)[0],
        read_counts(parts["charges"], "charges", 0, WHOLE),
        tuple(read_indices(orbit, "orbits") for orbit in read_list(parts["orbits"], "orbits")),
    )
