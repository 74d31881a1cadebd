"""Check a certificate from its problem and its witness alone."""

from collections.abc import Mapping
from typing import Any

from flint import arb, fmpq

from medsym.arithmetic.balls import HUGE, exact_bounds, working_precision
from medsym.errors import CertificateError
from medsym.proof.certificate import (
    BOUND_CLAIMS,
    INTERVAL_CLAIMS,
    LIST_CLAIMS,
    Certificate,
    Claim,
)
from medsym.proof.optimum import Optimum
from medsym.proof.positivity import NotProvedError
from medsym.proof.witness import Witness


def check(certificate: Certificate) -> None:
    """Prove every claim, or raise CertificateError."""
    for bits in _precisions(certificate):
        try:
            with working_precision(bits):
                return _check_claims(certificate)
        except NotProvedError as error:
            reason = str(error)
    raise CertificateError(f"the certificate is rejected: {reason}.")


def _enclosed(certificate: Certificate) -> Mapping[str, Any]:
    """What may be claimed. Each kind of witness has its own proof, and needs no trust in others."""
    statement, witness = certificate.statement, certificate.witness
    if not isinstance(witness, Witness):
        from medsym.proof.version_2 import enclosed

        return enclosed(statement, witness, certificate.task)
    if witness.basis is not None:
        from medsym.proof.span import SpanBracket

        bracket = SpanBracket(statement.problem, witness)
        return {name: getattr(bracket, name) for name in INTERVAL_CLAIMS}
    optimum = Optimum(statement.problem, witness)
    return {name: getattr(optimum, name) for name in certificate.claims}


def _check_claims(certificate: Certificate) -> None:
    values = _enclosed(certificate)
    for name, claims in certificate.claims.items():
        if name not in values:
            raise NotProvedError(
                f"a witness with a basis, or of version 2, proves no claim on {name}"
            )
        balls = values[name] if name in LIST_CLAIMS else [values[name]]
        if len(claims) != len(balls):
            raise NotProvedError(f"the claim on {name} does not have one entry for each state")
        for i, (claim, ball) in enumerate(zip(claims, balls, strict=False), 1):
            place = f"entry {i} of {name}" if name in LIST_CLAIMS else name
            _check_claim(claim, ball, place, refutable=name not in BOUND_CLAIMS)


def _check_claim(claim: Claim, ball: arb, place: str, refutable: bool) -> None:
    if not abs(ball) < HUGE:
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
    in_witness = certificate.witness.height_bits() + 128
    bits = max([in_witness, *(x.height_bits() + 128 for x in ends)])
    # One very long claim must not set the cost of a check that needs far fewer digits.
    return sorted({min(bits, 4 * in_witness), bits, 4 * bits})
