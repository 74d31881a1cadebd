"""Turn nested lists and arrays into exact numbers, naming the place of any fault."""

import numbers
from collections.abc import Sequence
from decimal import Decimal

import numpy as np
from flint import acb, fmpq

from medsym import limits
from medsym.arithmetic.exact import Exact, Rational
from medsym.arithmetic.grammar import parse_number, within_limits
from medsym.errors import InputError, quoted

Vector = tuple[Exact, ...]
Rows = tuple[Vector, ...]


def read_number(value: object) -> Exact:
    """A float counts as its shortest decimal spelling, so 0.1 is 1/10."""
    if isinstance(value, str | Decimal):
        return parse_number(str(value))
    if isinstance(value, float | np.floating):
        return parse_number(_shortest(value))
    if isinstance(value, complex | np.complexfloating):
        imag = _shortest(value.imag)
        sign = "" if imag.startswith("-") else "+"
        unit = "i" if imag[-1].isdigit() else "*i"
        return parse_number(_shortest(value.real) + sign + imag + unit)
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        return within_limits(Rational(fmpq(int(value.numerator), int(value.denominator))))
    if hasattr(value, "_mpf_") or hasattr(value, "_mpc_"):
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
    if isinstance(values, np.ma.MaskedArray) and np.ma.is_masked(values):
        raise InputError(f"{place}: some entries are masked. Fill them in.")
    if isinstance(values, np.ndarray) and values.ndim > 0:
        array = np.asarray(values)
        # tolist() is fast, but would respell a float32 with 17 digits.
        is_double = array.dtype in (np.float64, np.complex128)
        values = array.tolist() if is_double and array.ndim == 1 else list(array)
    if not isinstance(values, Sequence) or isinstance(values, str | bytes | bytearray):
        raise InputError(f"{place}: expected a list, found {kind_of(values)}. Write [ ... ].")
    if not values:
        raise InputError(f"{place}: the list is empty. Give at least one entry.")
    return values


def read_vector(values: object, place: str) -> Vector:
    entries: list[Exact] = []
    for value in read_list(values, place):
        try:
            entries.append(read_number(value))
        except InputError as error:
            raise InputError(f"{place}, entry {len(entries) + 1}: {error}") from None
    return tuple(entries)


def read_rows(values: object, place: str) -> Rows:
    listed = read_list(values, place)
    if len(listed) > limits.MAX_STATES:
        raise InputError(
            f"{place}: {len(listed):,} rows are past the limit of {limits.MAX_STATES:,} states. "
            "Give one row for each state."
        )
    rows = tuple(read_vector(row, f"{place}, row {i}") for i, row in enumerate(listed, 1))
    for i, row in enumerate(rows, 1):
        if len(row) != len(rows[0]):
            raise InputError(
                f"{place}: the rows are ragged: row {i} has length {len(row)}, but row 1 has "
                f"length {len(rows[0])}. Give every row the same number of entries."
            )
    return rows
