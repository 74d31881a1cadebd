"""The certificate's format, as specified in docs/certificate.md."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from flint import fmpq

from medsym.arithmetic.grammar import Allowance
from medsym.documents import read_object
from medsym.ensembles.entries import read_list, read_number, read_vector
from medsym.ensembles.statement import Statement, read_statement
from medsym.errors import InputError, located, quoted
from medsym.proof.numbers import as_real, read_indices, read_matrix
from medsym.proof.witness import Witness

if TYPE_CHECKING:
    from medsym.proof.tasks.task import Task
    from medsym.proof.version_2 import AnyWitness

FORMAT = "medsym-certificate"
VERSIONS = (1, 2)

# Each claim is named after the attribute of Optimum that proves it.
INTERVAL_CLAIMS = ("success_probability", "error_probability")
LIST_CLAIMS = ("d", "q")
BOUND_CLAIMS = ("residual", "X_error")
TASK_CLAIM = "value"


@dataclass(frozen=True)
class Claim:
    """lower ≤ quantity ≤ upper. A bound on a norm has no lower end."""

    lower: fmpq | None
    upper: fmpq


@dataclass(frozen=True)
class Certificate:
    statement: Statement
    witness: "Witness | AnyWitness"
    claims: Mapping[str, tuple[Claim, ...]]
    task: "Task | None" = None


def read_certificate(document: object) -> Certificate:
    """Check the layout and read the numbers. Whether they prove anything is not looked at."""
    if not isinstance(document, Mapping) or document.get("format") != FORMAT:
        raise InputError(
            f'not a certificate: "format" must be "{FORMAT}". '
            "Make one with medsym solve FILE --certificate OUT, or solution.certificate()."
        )
    version = str(document.get("version")).removesuffix(".0")
    if version not in map(str, VERSIONS):
        raise InputError(
            f"the certificate's version is {quoted(document.get('version'))}, and this medsym "
            f"reads versions up to {VERSIONS[-1]}. Upgrade medsym."
        )
    keys = ["format", "version", "problem", "witness", "claims"]
    parts: Any = read_object(document, keys, optional=[] if version == "1" else ["task"])
    if isinstance(problem := parts["problem"], Mapping):
        problem = {key: value for key, value in problem.items() if value is not None}
    with located("problem"):
        statement = read_statement(problem)
    task = None
    if "task" in parts:
        from medsym.proof.tasks.reading import read_task

        with located("task"):
            task = read_task(parts["task"], statement.states)
    with located("witness"):
        if version == "1":
            witness: Witness | AnyWitness = _read_witness(parts["witness"])
        else:
            from medsym.proof.version_2 import read_witness

            witness = read_witness(parts["witness"], statement.states, task)
    with located("claims"):
        return Certificate(statement, witness, _read_claims(parts["claims"], task), task)


def _read_witness(document: object) -> Witness:
    parts = read_object(document, ["C", "w"], optional=["basis"])
    return Witness(
        C=read_matrix(parts["C"], "C"),
        w=tuple(map(as_real, read_vector(parts["w"], "w"))),
        basis=read_indices(parts["basis"], "basis") if "basis" in parts else None,
    )


def _read_claims(document: object, task: "Task | None") -> dict[str, tuple[Claim, ...]]:
    known = (TASK_CLAIM,) if task else INTERVAL_CLAIMS + BOUND_CLAIMS + LIST_CLAIMS
    parts = read_object(document, optional=known)
    if not parts:
        raise InputError(f"there is nothing to prove. Add a claim, such as {known[0]}.")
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
    lower = as_real(read_number(ends["lower"], allowance)) if two_sided else None
    return Claim(lower, as_real(read_number(ends["upper"], allowance)))
