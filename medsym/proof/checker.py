"""Check a certificate from its problem and its witness alone."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from flint import arb, fmpq

from medsym.arithmetic.balls import exact_bounds, working_precision
from medsym.arithmetic.decimals import exact_text
from medsym.documents import FilePath, read_json
from medsym.errors import CertificateError, located
from medsym.inputs.ensemble import Ensemble
from medsym.proof.bracket import Bracket
from medsym.proof.certificate import (
    BOUND_CLAIMS,
    INTERVAL_CLAIMS,
    LIST_CLAIMS,
    Certificate,
    Claim,
    read_certificate,
)
from medsym.proof.optimum import Optimum
from medsym.proof.positivity import NotProvedError


@dataclass(frozen=True)
class Verification:
    """What `verify` proved: the claims, laid out as in the certificate, about this ensemble."""

    ensemble: Ensemble
    claims: dict[str, Any]
    # Whether G > 0 was proved. If not, the POVM never guesses these states, counted from 0.
    independent: bool
    never_guessed: tuple[int, ...]


def verify(certificate: FilePath | Mapping[str, object]) -> Verification:
    """Prove every claim of a certificate, given as a path or as a dictionary.

    If it returns, then every claim holds for the exact optimum. Also G > 0 and the witness's X > 0
    or, if the witness has a basis, G ⪰ 0 and its POVM is valid and achieves the claims.
    CertificateError means that a claim is false or does not follow from the witness; the message
    says which. InputError means that the certificate is malformed.
    """
    if isinstance(certificate, str | os.PathLike):
        with located(str(certificate)):
            parsed = read_certificate(read_json(certificate))
    else:
        parsed = read_certificate(certificate)
    for bits in _precisions(parsed):
        try:
            with working_precision(bits):
                _check_claims(parsed)
        except NotProvedError as error:
            reason = str(error)
        else:
            proved = {name: _spelled(name, claims) for name, claims in parsed.claims.items()}
            witness = parsed.witness
            return Verification(parsed.ensemble, proved, witness.basis is None, witness.idle)
    raise CertificateError(f"the certificate is rejected: {reason}.")


def _check_claims(certificate: Certificate) -> None:
    problem, witness = certificate.ensemble._problem, certificate.witness
    optimum = Optimum(problem, witness) if witness.basis is None else Bracket(problem, witness)
    for name, claims in certificate.claims.items():
        if witness.basis is not None and name not in INTERVAL_CLAIMS:
            raise NotProvedError(f"a witness with a basis proves no claim on {name}")
        balls = getattr(optimum, name) if name in LIST_CLAIMS else [getattr(optimum, name)]
        if len(claims) != len(balls):
            raise NotProvedError(f"the claim on {name} does not have one entry for each state")
        for i, (claim, ball) in enumerate(zip(claims, balls, strict=False), 1):
            place = f"entry {i} of {name}" if name in LIST_CLAIMS else name
            _check_claim(claim, ball, place, refutable=name not in BOUND_CLAIMS)


def _check_claim(claim: Claim, ball: arb, place: str, refutable: bool) -> None:
    if not ball.is_finite():
        raise NotProvedError(f"the witness gives no bound on {place}")
    lower, upper = exact_bounds(ball)
    lower_holds = claim.lower is None or claim.lower <= lower
    upper_holds = upper <= claim.upper
    if lower_holds and upper_holds:
        return
    if refutable and (claim.upper < lower or (claim.lower is not None and upper < claim.lower)):
        raise CertificateError(f"the certificate is rejected: the claim on {place} is false.")
    raise NotProvedError(f"the claim on {place} does not follow from the witness")


def _precisions(certificate: Certificate) -> list[int]:
    """The last rules out our own rounding as the cause of a rejection."""
    claims = [claim for claims in certificate.claims.values() for claim in claims]
    ends = [end for claim in claims for end in (claim.lower or fmpq(0), claim.upper)]
    longest_in_C = max(entry.height_bits() for row in certificate.witness.C for entry in row)
    in_witness = max(longest_in_C, *(x.height_bits() for x in certificate.witness.w)) + 128
    bits = max([in_witness, *(x.height_bits() + 128 for x in ends)])
    # One very long claim must not set the cost of a check that needs far fewer digits.
    return sorted({min(bits, 4 * in_witness), bits, 4 * bits})


def _spelled(name: str, claims: tuple[Claim, ...]) -> object:
    items = [
        {side: exact_text(end) for side, end in vars(claim).items() if end is not None}
        for claim in claims
    ]
    return items if name in LIST_CLAIMS else items[0]
