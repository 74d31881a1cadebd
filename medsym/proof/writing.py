"""Lay out a certificate. Checking one never comes here."""

from collections.abc import Iterable
from typing import Any

from medsym.arithmetic.decimals import exact_text
from medsym.ensembles.statement import Statement
from medsym.proof.certificate import FORMAT
from medsym.proof.coordinates import PureWitness
from medsym.proof.witness import RationalRows, Witness


def certificate_document(
    statement: Statement, witness: Witness | PureWitness, claims: object
) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "version": 1 if isinstance(witness, Witness) else 2,
        "claims": claims,
        "problem": statement.document(),
        "witness": _version_1(witness) if isinstance(witness, Witness) else _version_2(witness),
    }


def _version_1(witness: Witness) -> dict[str, object]:
    basis = {} if witness.basis is None else {"basis": _numbered(witness.basis)}
    return {**basis, "C": _spelled(witness.C), "w": [exact_text(weight) for weight in witness.w]}


def _version_2(witness: PureWitness) -> dict[str, object]:
    cycle, rank = witness.coordinates.cycle, witness.coordinates.rank
    document: dict[str, object] = {}
    if cycle.order > 1:
        orbits = list(map(_numbered, cycle.orbits))
        document["symmetry"] = {"order": cycle.order, "charges": [*cycle.charges], "orbits": orbits}
    if rank is not None:
        document["rank"] = {"basis": _numbered(rank.basis), "digits": rank.digits}
    return document | {
        "vectors": _spelled(witness.coordinates.vectors),
        "Z": list(map(_spelled, witness.bracket.Z)),
        "M": _spelled(witness.bracket.M),
        "outcomes": _numbered(witness.bracket.outcomes),
    }


def _spelled(rows: RationalRows) -> list[list[str]]:
    return [[str(entry) for entry in row] for row in rows]


def _numbered(indices: Iterable[int]) -> list[int]:
    return [i + 1 for i in indices]
