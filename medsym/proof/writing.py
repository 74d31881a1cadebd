"""Lay out a certificate. Checking one never comes here."""

from collections.abc import Iterable
from typing import Any

from medsym.arithmetic.decimals import exact_text
from medsym.ensembles.statement import Statement
from medsym.proof.certificate import FORMAT
from medsym.proof.coordinates import Coordinates, PureWitness, Rank
from medsym.proof.tasks.task import OperatorWitness, Task
from medsym.proof.witness import RationalRows, Witness


def certificate_document(
    statement: Statement,
    witness: Witness | PureWitness | OperatorWitness,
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


def _version_2(witness: PureWitness | OperatorWitness) -> dict[str, object]:
    return {
        **(
            _placement(witness)
            if isinstance(witness, OperatorWitness)
            else _coordinates(witness.coordinates)
        ),
        "Z": list(map(_spelled, witness.bracket.Z)),
        "M": _spelled(witness.bracket.M),
        "outcomes": _numbered(witness.bracket.outcomes),
    }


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
