"""The certificate's format, as specified in docs/certificate.md."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from flint import fmpq

from medsym.arithmetic.decimals import exact_text
from medsym.arithmetic.exact import Exact, Rational
from medsym.arithmetic.grammar import Allowance
from medsym.documents import read_object
from medsym.ensembles.entries import read_list, read_number, read_rows, read_vector
from medsym.ensembles.statement import Statement, read_statement
from medsym.errors import InputError, located, quoted
from medsym.proof.witness import Witness

FORMAT = "medsym-certificate"
VERSION = 1

# Each claim is named after the attribute of Optimum that proves it.
INTERVAL_CLAIMS = ("success_probability", "error_probability")
LIST_CLAIMS = ("d", "q")
BOUND_CLAIMS = ("residual", "X_error")


@dataclass(frozen=True)
class Claim:
    """lower ≤ quantity ≤ upper. A bound on a norm has no lower end."""

    lower: fmpq | None
    upper: fmpq


@dataclass(frozen=True)
class Certificate:
    statement: Statement
    witness: Witness
    claims: Mapping[str, tuple[Claim, ...]]


def certificate_document(statement: Statement, witness: Witness, claims: object) -> dict[str, Any]:
    basis = {} if witness.basis is None else {"basis": [i + 1 for i in witness.basis]}
    return {
        "format": FORMAT,
        "version": VERSION,
        "claims": claims,
        "problem": statement.document(),
        "witness": {
            **basis,
            "C": [[str(entry) for entry in row] for row in witness.C],
            "w": [exact_text(weight) for weight in witness.w],
        },
    }


def read_certificate(document: object) -> Certificate:
    """Check the layout and read the numbers. Whether they prove anything is not looked at."""
    if not isinstance(document, Mapping) or document.get("format") != FORMAT:
        raise InputError(
            f'not a certificate: "format" must be "{FORMAT}". '
            "Make one with medsym solve FILE --certificate OUT, or solution.certificate()."
        )
    if str(version := document.get("version")) not in (str(VERSION), f"{VERSION}.0"):
        raise InputError(
            f"the certificate's version is {quoted(version)}, and this medsym reads version "
            f"{VERSION}. Upgrade medsym."
        )
    parts: Any = read_object(document, ["format", "version", "problem", "witness", "claims"])
    with located("problem"):
        statement = read_statement(parts["problem"])
    with located("witness"):
        witness = _read_witness(parts["witness"])
    with located("claims"):
        return Certificate(statement, witness, _read_claims(parts["claims"]))


def _rational(number: Exact) -> Rational:
    if not isinstance(number, Rational):
        raise InputError(f"{quoted(number)} is a formula. Write a decimal or a fraction.")
    return number


def _real(number: Exact) -> fmpq:
    if _rational(number).imag != 0:
        raise InputError(f"{quoted(number)} is complex. Write a real number.")
    return _rational(number).real


def _read_witness(document: object) -> Witness:
    parts = read_object(document, ["C", "w"], optional=["basis"])
    return Witness(
        C=tuple(tuple(map(_rational, row)) for row in read_rows(parts["C"], "C")),
        w=tuple(map(_real, read_vector(parts["w"], "w"))),
        basis=_read_basis(parts["basis"]) if "basis" in parts else None,
    )


def _read_basis(values: object) -> tuple[int, ...]:
    numbers = list(map(_real, read_vector(values, "basis")))
    if any(number.q != 1 or number < 1 for number in numbers):
        raise InputError("basis: an entry is not the number of a state. Count them from 1.")
    return tuple(int(number.p) - 1 for number in numbers)


def _read_claims(document: object) -> dict[str, tuple[Claim, ...]]:
    known = INTERVAL_CLAIMS + BOUND_CLAIMS + LIST_CLAIMS
    parts = read_object(document, optional=known)
    if not parts:
        raise InputError("there is nothing to prove. Add a claim, such as success_probability.")
    claims, allowance = {}, Allowance()
    for name in sorted(parts, key=known.index):
        items = read_list(parts[name], name) if name in LIST_CLAIMS else [parts[name]]
        with located(name):
            claims[name] = tuple(
                _read_claim(item, name not in BOUND_CLAIMS, allowance) for item in items
            )
    return claims


def _read_claim(document: object, two_sided: bool, allowance: Allowance) -> Claim:
    ends = read_object(document, ["lower", "upper"] if two_sided else ["upper"])
    lower = _real(read_number(ends["lower"], allowance)) if two_sided else None
    return Claim(lower, _real(read_number(ends["upper"], allowance)))
