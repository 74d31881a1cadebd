"""medsym.verify: prove a certificate's claims again, with no search."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from medsym.arithmetic.decimals import exact_text
from medsym.caching import cached_property
from medsym.documents import FilePath, read_json
from medsym.ensembles.statement import Statement
from medsym.errors import located
from medsym.proof.certificate import LIST_CLAIMS, Claim, read_certificate
from medsym.proof.checker import check
from medsym.proof.witness import Witness

if TYPE_CHECKING:
    from medsym.inputs.ensemble import Ensemble
    from medsym.proof.tasks.task import Task


@dataclass(frozen=True, repr=False)
class Verification:
    """What `verify` proved: the claims, laid out as in the certificate, about this ensemble.

    `independent` says whether G > 0 was proved, `never_guessed` lists the states, from 0, that the
    witness's POVM never guesses, and `version` is that of the format.
    """

    _statement: Statement
    claims: dict[str, Any]
    # Whether G > 0 was proved. If not, the POVM never guesses these states, counted from 0.
    independent: bool
    never_guessed: tuple[int, ...]
    version: int
    _task: "Task | None" = None

    @property
    def task(self) -> dict[str, Any]:
        """The `name` of the task that the claims are about, and its `rate` or `costs`."""
        task = self._task
        return {"name": "min_error"} if task is None else {"name": task.name, **task.parameters()}

    @cached_property
    def ensemble(self) -> "Ensemble":
        """It is built on first use, as it brings along readers and repair, which no proof needs."""
        from medsym.inputs.ensemble import ensemble_of

        return ensemble_of(self._statement)

    def __repr__(self) -> str:
        task = "" if self._task is None else f" ({self._task})"
        return f"<Verification of {', '.join(self.claims)}{task} for {self._statement}>"


def verify(certificate: FilePath | Mapping[str, object]) -> Verification:
    """Prove every claim of a certificate, given as a path or as a dictionary.

    If it returns, then every claim holds for the exact optimum. Also G > 0 and the witness's X > 0
    or, if the witness has a basis, G ⪰ 0 and its POVM is valid and achieves the claims.
    A certificate of version 2 proves G ⪰ 0 and its claims alone. If it names a task, its claim
    is on that task's value: see `task` in the result.
    CertificateError means that a claim is false or does not follow from the witness; the message
    says which. InputError means that the certificate is malformed.
    """
    if isinstance(certificate, str | os.PathLike):
        with located(str(certificate)):
            parsed = read_certificate(read_json(certificate))
    else:
        parsed = read_certificate(certificate)
    check(parsed)
    proved = {name: _spelled(name, claims) for name, claims in parsed.claims.items()}
    if not isinstance(witness := parsed.witness, Witness):
        return Verification(parsed.statement, proved, False, (), 2, parsed.task)
    return Verification(parsed.statement, proved, witness.basis is None, witness.idle, 1)


def _spelled(name: str, claims: tuple[Claim, ...]) -> object:
    items = [
        {side: exact_text(end) for side, end in vars(claim).items() if end is not None}
        for claim in claims
    ]
    return items if name in LIST_CLAIMS else items[0]
