"""Move numbers between FLINT and mpmath with all their bits, whatever mp.dps is."""

from typing import Any

import mpmath
from flint import acb, acb_mat, arb
from mpmath.libmp import from_man_exp

# mpmath has no type annotations, and each of its contexts has number classes of its own.
Number = Any
Grid = list[list[Number]]


def _raw(ball: arb) -> tuple[int, ...]:
    mantissa, exponent = ball.mid().man_exp()
    return tuple(from_man_exp(int(mantissa), int(exponent)))


def to_real(ball: arb, context: Any = mpmath.mp) -> Number:
    """The midpoint."""
    return context.make_mpf(_raw(ball))


def to_complex(ball: acb, context: Any = mpmath.mp) -> Number:
    return context.make_mpc((_raw(ball.real), _raw(ball.imag)))


def to_grid(A: acb_mat, context: Any = mpmath.mp) -> Grid:
    return [[to_complex(entry, context) for entry in row] for row in A.tolist()]


def to_global(number: Number) -> Number:
    """The same number, in the context that users have."""
    if hasattr(number, "_mpc_"):
        return mpmath.mp.make_mpc(number._mpc_)
    return mpmath.mp.make_mpf(number._mpf_)


def to_matrix(rows: Grid) -> mpmath.matrix:
    return mpmath.matrix([[to_global(entry) for entry in row] for row in rows])
