"""Pickle and copy, with every bit, the numbers that python-flint and mpmath cannot."""

import copyreg
from typing import Any

import mpmath
from flint import acb, acb_mat, arb, arb_mat, fmpz_mat


class Context(mpmath.MPContext):  # type: ignore[misc]
    """An mpmath context at `bits`. A pickle of one of its numbers takes the context along."""

    def __init__(self, bits: int) -> None:
        super().__init__()
        self.prec = bits
        # Each context has number classes of its own.
        self.mpf.__reduce__ = lambda x: (self.make_mpf, (x._mpf_,))
        self.mpc.__reduce__ = lambda z: (self.make_mpc, (z._mpc_,))

    def __reduce__(self) -> tuple[object, ...]:
        return Context, (self.prec,)


def _reduce_ball(x: arb) -> tuple[Any, ...]:
    if not x.mid().is_finite():
        return arb, (float(x),)
    # FLINT may round the radius up when it reads it, which keeps the ball true.
    return arb, (x.mid().man_exp(), x.rad().man_exp() if x.is_finite() else "inf")


def _reduce_matrix(A: Any) -> tuple[Any, ...]:
    return type(A), (A.nrows(), A.ncols(), A.entries())


def _mpmath_matrix(rows: list[list[object]]) -> Any:
    return mpmath.matrix(rows or 0)


def register() -> None:
    """Those libraries define no way of their own, so this takes nothing from other programs."""
    copyreg.pickle(arb, _reduce_ball)
    copyreg.pickle(acb, lambda z: (acb, (z.real, z.imag)))
    for kind in (arb_mat, acb_mat, fmpz_mat):
        copyreg.pickle(kind, _reduce_matrix)
    copyreg.pickle(mpmath.matrix, lambda A: (_mpmath_matrix, (A.tolist(),)))
