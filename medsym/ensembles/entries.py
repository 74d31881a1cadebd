"""Turn nested lists and arrays into exact numbers, naming the place of any fault."""

import numbers
import operator
from collections.abc import Sequence
from decimal import Decimal

import numpy as np

from medsym import limits
from medsym.arithmetic.exact import Exact, Formula, Rational
from medsym.arithmetic.grammar import Allowance, parse_number
from medsym.errors import InputError
from medsym.limits import check_entry_count
from medsym.memory import require_memory
from medsym.progress import during

Vector = tuple[Exact, ...]
Rows = tuple[Vector, ...]

# An exact number takes about as much memory as this many balls.
_BALLS_PER_NUMBER = 2.5
TOO_MANY = (
    "Give fewer, or use more memory. For a float64 answer without proof, give "
    "medsym.estimate the Gram matrix as a NumPy array."
)


def read_number(value: object, allowance: Allowance | None = None) -> Exact:
    """From text, as every file has it, or from a number of Python's or of another library's."""
    if isinstance(value, (Rational, Formula)):
        return value
    if isinstance(value, (str, Decimal)):
        return (allowance.parse if allowance else parse_number)(str(value))
    from medsym.ensembles.foreign import foreign_number

    if (number := foreign_number(value)) is not None:
        return number
    raise InputError(
        f"expected a number, found {kind_of(value)}. "
        'Give an integer, a decimal, or text such as "1/3" or "0.2-0.1i".'
    )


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
    if isinstance(values, np.ndarray):
        from medsym.ensembles.foreign import vector_of_doubles

        if (vector := vector_of_doubles(values)) is not None:
            return vector
    entries: list[Exact] = []
    listed, allowance = read_list(values, place), allowance or Allowance()
    check_entry_count(len(listed))
    for value in listed:
        try:
            entries.append(read_number(value, allowance))
        except InputError as error:
            raise InputError(f"{place}, entry {len(entries) + 1}: {error}") from None
    return tuple(entries)


def read_states(values: object, place: str) -> Sequence[Sequence[Exact]]:
    """As read_rows, but a large array of floats stays one matrix."""
    if isinstance(values, np.ndarray):
        from medsym.ensembles.foreign import rows_of_doubles

        _admit_rows(values, place, True)
        if (rows := rows_of_doubles(values)) is not None:
            return rows
    return read_rows(values, place)


def _admit_rows(values: object, place: str, is_state_in_each: bool) -> tuple[Sequence[object], int]:
    """The rows and the number of their entries, unless those are too many."""
    listed = read_list(values, place)
    if is_state_in_each and len(listed) > limits.MAX_STATES:
        raise InputError(
            f"{place}: {len(listed):,} rows are past the limit of {limits.MAX_STATES:,} states. "
            "Give one row for each state."
        )
    check_entry_count(count := sum(map(operator.length_hint, listed)))
    # Rows that have been read before cost nothing.
    first = listed[0]
    if not (isinstance(first, tuple) and first and isinstance(first[0], Rational | Formula)):
        require_memory(_BALLS_PER_NUMBER * count, 128, f"reading {count:,} numbers", TOO_MANY)
    return listed, count


def read_rows(
    values: object, place: str, is_state_in_each: bool = True, allowance: Allowance | None = None
) -> Rows:
    listed, count = _admit_rows(values, place, is_state_in_each)
    allowance = allowance or Allowance()
    with during(f"reading {count:,} numbers"):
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
