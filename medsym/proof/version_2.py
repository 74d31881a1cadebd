"""Read and prove the witness of a certificate of version 2: see docs/certificate.md."""

from collections.abc import Mapping

from flint import arb

from medsym import limits
from medsym.documents import read_object
from medsym.ensembles.entries import read_list, read_vector
from medsym.ensembles.problem import Problem, States
from medsym.ensembles.statement import Statement
from medsym.ensembles.thermal import ThermalStates
from medsym.errors import InputError, located
from medsym.proof.bracket import BracketWitness
from medsym.proof.coordinates import Coordinates, Cycle, PureBracket, PureWitness, Rank
from medsym.proof.numbers import as_real, read_counts, read_indices, read_matrix
from medsym.proof.placement import PlacedStates, Placement
from medsym.proof.tasks.min_error import MinError
from medsym.proof.tasks.task import OperatorWitness, Task, enclosed_values
from medsym.proof.tasks.unambiguous import KernelWitness, Unambiguous, enclosed_value
from medsym.proof.tasks.zero import NearPovm, Share, Shares, proved_zero

AnyWitness = PureWitness | OperatorWitness | KernelWitness | Shares | NearPovm

_WHOLE = "give whole numbers, none of them negative."


def enclosed(statement: Statement, witness: AnyWitness, task: Task | None = None) -> dict[str, arb]:
    """A ball for each name that may be claimed."""
    if isinstance(witness, PureWitness):
        pure = PureBracket(statement.problem, witness)
        return {
            "success_probability": pure.success_probability,
            "error_probability": pure.error_probability,
        }
    states = statement.states
    if isinstance(witness, KernelWitness):
        return {"value": enclosed_value(states, witness)}
    if isinstance(witness, Shares | NearPovm):
        return {"value": proved_zero(task or MinError(), states, witness)}
    placed = PlacedStates(states, witness.placement)
    return enclosed_values(task or MinError(), states, placed, witness)


def read_witness(document: object, states: States, task: Task | None = None) -> AnyWitness:
    if isinstance(task, Unambiguous):
        return _read_kernel_witness(document, states)
    if task is not None and isinstance(document, Mapping) and "Z" not in document:
        return _read_shares(document) if "shares" in document else _read_near_povm(document)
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
        Placement(vectors, terms[0] if terms else None, _read_ranks(parts)),
        _read_bracket(parts, "an outcome"),
        tuple(map(as_real, given)),
    )


def _read_kernel_witness(document: object, states: States) -> KernelWitness:
    if isinstance(states, ThermalStates):
        read_object(document)
        return KernelWitness()
    has_bracket = isinstance(document, Mapping) and "Z" in document
    parts = read_object(document, ["ranks", "spans", *["Z", "M", "outcomes"] * has_bracket])
    spans = read_list(parts["spans"], "spans")
    return KernelWitness(
        _read_ranks(parts),
        tuple(read_indices(span, "spans", "a vector") for span in spans),
        _read_bracket(parts, "an outcome") if has_bracket else None,
    )


def _read_shares(document: object) -> Shares:
    parts, shares = read_object(document, ["support", "shares"], ["ranks"]), []
    for k, item in enumerate(read_list(parts["shares"], "shares"), 1):
        with located(f"shares, entry {k}"):
            share = read_object(item, ["outcome", "C", "rank"])
            (outcome,) = read_indices([share["outcome"]], "outcome", "an outcome")
            shares.append(Share(outcome, read_matrix(share["C"], "C"), _read_rank(share["rank"])))
    support = read_indices(parts["support"], "support", "a vector")
    return Shares(_read_ranks(parts), support, tuple(shares))


def _read_near_povm(document: object) -> NearPovm:
    parts = read_object(document, ["ranks", "M", "outcomes"])
    outcomes = read_indices(parts["outcomes"], "outcomes", "an outcome")
    return NearPovm(_read_ranks(parts), read_matrix(parts["M"], "M"), outcomes)


def _read_ranks(parts: Mapping[str, object]) -> tuple[Rank, ...]:
    if "ranks" not in parts:
        return ()
    with located("ranks"):
        return tuple(map(_read_rank, read_list(parts["ranks"], "ranks")))


def _read_bracket(parts: Mapping[str, object], what: str) -> BracketWitness:
    blocks = enumerate(read_list(parts["Z"], "Z"), 1)
    return BracketWitness(
        tuple(read_matrix(block, f"Z, block {k}") for k, block in blocks),
        read_matrix(parts["M"], "M"),
        read_indices(parts["outcomes"], "outcomes", what),
    )


def _read_pure_witness(document: object, size: int) -> PureWitness:
    parts = read_object(document, ["vectors", "Z", "M", "outcomes"], ["symmetry", "rank"])
    bracket = _read_bracket(parts, "a row of vectors")
    with located("symmetry"):
        cycle = _read_cycle(parts["symmetry"]) if "symmetry" in parts else Cycle.trivial(size)
    with located("rank"):
        rank = _read_rank(parts["rank"]) if "rank" in parts else None
    vectors = read_matrix(parts["vectors"], "vectors")
    return PureWitness(Coordinates(vectors, tuple(map(len, bracket.Z)), cycle, rank), bracket)


def _read_cycle(document: object) -> Cycle:
    parts = read_object(document, ["order", "charges", "orbits"])
    return Cycle(
        read_counts([parts["order"]], "order", 0, _WHOLE)[0],
        read_counts(parts["charges"], "charges", 0, _WHOLE),
        tuple(read_indices(orbit, "orbits") for orbit in read_list(parts["orbits"], "orbits")),
    )


def _read_rank(document: object) -> Rank:
    parts = read_object(document, ["basis", "digits"])
    (digits,) = read_counts([parts["digits"]], "digits", 0, _WHOLE)
    if digits > 4 * limits.MAX_WORKING_DIGITS:
        raise InputError(f"digits is past the limit of {4 * limits.MAX_WORKING_DIGITS:,}.")
    return Rank(read_indices(parts["basis"], "basis"), digits)
