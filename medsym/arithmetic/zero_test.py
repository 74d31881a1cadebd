"""Decide whether a formula is exactly zero. docs/proof.md, "Exact zeros", has the argument."""

from flint import arb

from medsym.arithmetic.balls import working_precision
from medsym.arithmetic.exact import (
    CANCELLATION_BITS,
    ZERO,
    Exact,
    Rational,
    evaluate,
    real_part,
)


def is_zero(number: Exact) -> bool | None:
    """True and False are both proved. None means that it could not be decided."""
    if isinstance(number, Rational):
        return number == ZERO
    with working_precision(64):
        if evaluate(number).abs_lower() > 0:
            return False
    # Most certificates are checked without trusting this.
    from medsym.arithmetic.separation import separation_bits

    separation = separation_bits(number)
    bits = 128
    while bits <= max(CANCELLATION_BITS, 4 * (separation or 0)):
        with working_precision(bits):
            ball = evaluate(number)
            if ball.abs_lower() > 0:
                return False
            if ball.is_zero() or (separation is not None and abs(ball) < arb((1, -separation))):
                return True
        bits *= 2
    return None


def sign(number: Exact) -> int | None:
    """The proved sign of the real part, or None if it could not be decided."""
    real = real_part(number)
    if isinstance(real, Rational):
        return (real.real > 0) - (real.real < 0)
    with working_precision(64):
        ball = real.ball().real
    return 1 if ball > 0 else -1 if ball < 0 else 0 if is_zero(real) else None
