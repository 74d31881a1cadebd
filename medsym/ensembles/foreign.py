"""The exact value of a number from Python, NumPy, SymPy, mpmath or FLINT."""

import cmath
import numbers
from typing import Any

import numpy as np
from flint import acb, arb, fmpq, fmpz
from numpy.typing import NDArray

from medsym import limits
from medsym.arithmetic.exact import Exact, Rational
from medsym.arithmetic.grammar import parse_number
from medsym.arithmetic.integers import ScaledIntegers
from medsym.arithmetic.rationals import float_value, within_limits
from medsym.arithmetic.shortest import shortest_decimals, shortest_integers
from medsym.errors import InputError, quoted

_MANY = 128


def foreign_number(value: object) -> Exact | None:
    """None if it is no number. A float counts as its shortest decimal, so 0.1 is 1/10."""
    if isinstance(value, float | complex) and cmath.isfinite(value):
        return Rational(float_value(value.real), float_value(value.imag))
    if isinstance(value, float | complex | np.inexact):
        return parse_number(float_spelling(value))
    if isinstance(value, fmpz | fmpq):
        return within_limits(Rational(fmpq(value)))
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        return within_limits(Rational(fmpq(int(value.numerator), int(value.denominator))))
    if hasattr(value, "free_symbols") and hasattr(value, "is_number"):
        return parse_number(sympy_spelling(value))
    if hasattr(value, "to_interval"):
        raise InputError("an enclosure is not one exact number. Give its .value.")
    if isinstance(value, arb | acb) or hasattr(value, "_mpf_") or hasattr(value, "_mpc_"):
        # An mpmath number has no shortest spelling of its own, so it counts as its binary value.
        if (ball := acb(value)).is_exact() and ball.is_finite():  # type: ignore[call-overload]
            return _binary(ball)
        raise InputError(f"{quoted(value)} is not a finite, exact number. Replace it.")
    return None


def vector_of_doubles(values: NDArray[Any]) -> tuple[Exact, ...] | None:
    """The same for a whole vector at once, or None unless it holds finite doubles."""
    if not _are_finite_doubles(values, 1):
        return None
    if values.dtype == np.float64:
        return tuple(map(Rational, shortest_decimals(values)))
    parts = shortest_decimals(np.concatenate([values.real, values.imag]))
    return tuple(map(Rational, parts[: len(values)], parts[len(values) :]))


def rows_of_doubles(values: NDArray[Any]) -> ScaledIntegers | None:
    """The same for a whole matrix, or None unless it is large and suits one denominator."""
    is_suited = values.size >= _MANY and _are_finite_doubles(values, 2)
    return shortest_integers(values) if is_suited else None


def _binary(ball: acb) -> Rational:
    parts = ball.real, ball.imag
    if any(abs(part.man_exp()[1]) > 4 * limits.MAX_NUMBER_LENGTH for part in parts):
        raise InputError("the size is past the limit. Rescale the input.")
    return within_limits(Rational(*(part.fmpq() for part in parts)))


def sympy_spelling(value: Any) -> str:
    """A SymPy number as text for the grammar, which refuses any function that it lacks."""
    from sympy.printing.str import StrPrinter

    class Printer(StrPrinter):  # type: ignore[misc]
        def _print_Float(self, x: Any) -> str:
            is_double = x._prec == 53 and 1e-300 < abs(x) < 1e300  # noqa: SLF001
            return _shortest(float(x)) if is_double else str(super()._print_Float(x))

        def _print_Rational(self, x: Any) -> str:
            return str(fmpq(x.p, x.q))

        _print_Integer = _print_Rational

    if not value.is_number:
        raise InputError(f"{quoted(value)} is not a number. Substitute a value for each symbol.")
    return str(Printer({"full_prec": True}).doprint(value))


def float_spelling(value: float | complex | np.inexact[Any]) -> str:
    if not isinstance(value, complex | np.complexfloating):
        return _shortest(value.real)
    imag = _shortest(value.imag)
    sign = "" if imag.startswith("-") else "+"
    return _shortest(value.real) + sign + imag + ("i" if imag[-1].isdigit() else "*i")


def _shortest(value: float | np.floating) -> str:
    if isinstance(value, float):
        return float.__repr__(value)
    return np.format_float_scientific(value, unique=True)


def _are_finite_doubles(values: NDArray[Any], axes: int) -> bool:
    is_plain = type(values) is np.ndarray and values.dtype in (np.float64, np.complex128)
    has_shape = values.ndim == axes and 0 < values.size <= limits.MAX_ENTRIES
    return is_plain and has_shape and bool(np.isfinite(values).all())
