"""Lay out a certificate. Checking one never comes here."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from medsym.arithmetic.decimals import exact_text
from medsym.ensembles.statement import Statement
from medsym.proof.bracket import BracketWitness
from medsym.proof.certificate import FORMAT
from medsym.proof.coordinates import Coordinates, PureWitness, Rank
from medsym.proof.tasks.task import OperatorWitness, Task
from medsym.proof.witness import RationalRows, Witness

if TYPE_CHECKING:
    from medsym.proof.tasks.exact_witnesses import ExactWitness
    from medsym.proof.version_2 import AnyWitness


def certificate_document(
    statement: Statement,
    witness: "Witness | AnyWitness",
    claims: object,
    task: Task | None = None,
) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "version": 1 if isinstance(witness, Witness) else 2,
        **({} if task is None else {"task": {"name": task.name, **task.parameters()}}),
        "claims": claims,
        "problem": statement.document(),
        "witness": _version_1(witness) if isinstance(witness, Witness) else _version_2(witness),
    }


def _version_1(witness: Witness) -> dict[str, object]:
    basis = {} if witness.basis is None else {"basis": _numbered(witness.basis)}
    return {**basis, "C": _spelled(witness.C), "w": [exact_text(weight) for weight in witness.w]}


def _version_2(witness: "AnyWitness") -> dict[str, object]:
    if isinstance(witness, OperatorWitness):
        return _placement(witness) | _bracket(witness.bracket)
    if isinstance(witness, PureWitness):
        return _coordinates(witness.coordinates) | _bracket(witness.bracket)
    document = {"ranks": list(map(_rank, witness.ranks)), **_on_exact_vectors(witness)}
    return {key: value for key, value in document.items() if value}


def _bracket(bracket: BracketWitness) -> dict[str, object]:
    return {
        "Z": list(map(_spelled, bracket.Z)),
        "M": _spelled(bracket.M),
        "outcomes": _numbered(bracket.outcomes),
    }


def _on_exact_vectors(witness: "ExactWitness") -> dict[str, object]:
    from medsym.proof.tasks.unambiguous import KernelWitness
    from medsym.proof.tasks.zero import NearPovm

    if isinstance(witness, NearPovm):
        return {"M": _spelled(witness.M), "outcomes": _numbered(witness.outcomes)}
    if isinstance(witness, KernelWitness):
        bracket = {} if witness.bracket is None else _bracket(witness.bracket)
        return {"spans": list(map(_numbered, witness.spans)), **bracket}
    shares = [
        {"outcome": share.outcome + 1, "C": _spelled(share.C), "rank": _rank(share.rank)}
        for share in witness.shares
    ]
    return {"support": _numbered(witness.support), "shares": shares}


def _placement(witness: OperatorWitness) -> dict[str, object]:
    placement = witness.placement
    document = {
        "ranks": list(map(_rank, placement.ranks)),
        "terms": placement.terms,
        "vectors": placement.vectors and _spelled(placement.vectors),
        "multipliers": list(map(exact_text, witness.multipliers)),
    }
    return {key: value for key, value in document.items() if value}


def _rank(rank: Rank) -> dict[str, object]:
    return {"basis": _numbered(rank.basis), "digits": rank.digits}


def _coordinates(coordinates: Coordinates) -> dict[str, object]:
    cycle, rank = coordinates.cycle, coordinates.rank
    document: dict[str, object] = {}
    if cycle.order > 1:
        orbits = list(map(_numbered, cycle.orbits))
        document["symmetry"] = {"order": cycle.order, "charges": [*cycle.charges], "orbits": orbits}
    if rank is not None:
        document["rank"] = _rank(rank)
    return document | {"vectors": _spelled(coordinates.vectors)}


def _spelled(rows: RationalRows) -> list[list[str]]:
    return [[str(entry) for entry in row] for row in rows]


def _numbered(indices: Iterable[int]) -> list[int]:
    return [i + 1 for i in indices]
