"""Turn nested lists and arrays into exact numbers, naming the place of any fault."""

import cmath
import numbers
import operator
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

import numpy as np
from flint import acb, arb, fmpq, fmpz
from numpy.typing import NDArray

from medsym import limits
from medsym.arithmetic.exact import Exact, Formula, Rational
from medsym.arithmetic.grammar import Allowance, float_value, parse_number, within_limits
from medsym.arithmetic.shortest import shortest_decimals
from medsym.errors import InputError, quoted
from medsym.limits import check_entry_count

Vector = tuple[Exact, ...]
Rows = tuple[Vector, ...]


def read_number(value: object, allowance: Allowance | None = None) -> Exact:
    """A float counts as its shortest decimal spelling, so 0.1 is 1/10."""
    if isinstance(value, (Rational, Formula)):
        return value
    if isinstance(value, (str, Decimal)):
        return (allowance.parse if allowance else parse_number)(str(value))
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
    if isinstance(value, arb | acb) or hasattr(value, "_mpf_") or hasattr(value, "_mpc_"):
        # An mpmath number has no shortest spelling of its own, so it counts as its binary value.
        if (ball := acb(value)).is_exact() and ball.is_finite():  # type: ignore[call-overload]
            return _binary(ball)
        raise InputError(f"{quoted(value)} is not a finite, exact number. Replace it.")
    raise InputError(
        f"expected a number, found {kind_of(value)}. "
        'Give an integer, a decimal, or text such as "1/3" or "0.2-0.1i".'
    )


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
            is_double = x._prec == 53 and 1e-300 < abs(x) < 1e300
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


def kind_of(value: object) -> str:
    """Name a value's type in words that fit both JSON and Python."""
    if value is None:
        return "null"
    if isinstance(value, str | numbers.Number) and not isinstance(value, bool):
        return "a single value"
    names = {bool: "true or false", list: "a list", tuple: "a list", dict: "an object"}
    return names.get(type(value), f"a value of type {type(value).__name__}")


def read_list(values: object, place: str) -> Sequence[object]:
    if hasattr(values, "mask") and isinstance(values, np.ndarray) and np.ma.is_masked(values):
        raise InputError(f"{place}: some entries are masked. Fill them in.")
    if isinstance(values, np.ndarray) and values.ndim > 0:
        check_entry_count(values.size)
        values = list(np.asarray(values))  # tolist() would respell a float32 with 17 digits
    if not isinstance(values, Sequence) or isinstance(values, str | bytes | bytearray):
        raise InputError(f"{place}: expected a list, found {kind_of(values)}. Write [ ... ].")
    if not values:
        raise InputError(f"{place}: the list is empty. Give at least one entry.")
    return values


def read_vector(values: object, place: str, allowance: Allowance | None = None) -> Vector:
    if isinstance(values, np.ndarray) and _are_finite_doubles(values):
        if values.dtype == np.float64:
            return tuple(map(Rational, shortest_decimals(values)))
        parts = shortest_decimals(np.concatenate([values.real, values.imag]))
        return tuple(map(Rational, parts[: len(values)], parts[len(values) :]))
    entries: list[Exact] = []
    listed, allowance = read_list(values, place), allowance or Allowance()
    check_entry_count(len(listed))
    for value in listed:
        try:
            entries.append(read_number(value, allowance))
        except InputError as error:
            raise InputError(f"{place}, entry {len(entries) + 1}: {error}") from None
    return tuple(entries)


def _are_finite_doubles(values: NDArray[Any]) -> bool:
    is_plain = type(values) is np.ndarray and values.dtype in (np.float64, np.complex128)
    is_vector = values.ndim == 1 and 0 < values.size <= limits.MAX_ENTRIES
    return is_plain and is_vector and bool(np.isfinite(values).all())


def read_rows(values: object, place: str, is_state_in_each: bool = True) -> Rows:
    listed = read_list(values, place)
    if is_state_in_each and len(listed) > limits.MAX_STATES:
        raise InputError(
            f"{place}: {len(listed):,} rows are past the limit of {limits.MAX_STATES:,} states. "
            "Give one row for each state."
        )
    check_entry_count(sum(map(operator.length_hint, listed)))
    allowance = Allowance()
    rows = tuple(
        read_vector(row, f"{place}, row {i}", allowance) for i, row in enumerate(listed, 1)
    )
    for i, row in enumerate(rows, 1):
        if len(row) != len(rows[0]):
            raise InputError(
                f"{place}: the rows are ragged: row {i} has length {len(row)}, but row 1 has "
                f"length {len(rows[0])}. Give every row the same number of entries."
            )
    return rows
