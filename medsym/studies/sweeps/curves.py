"""From the rows of a table to the numbers that its figure shows."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from medsym.arithmetic.balls import working_precision
from medsym.arithmetic.decimals import leading_place, power_of_ten
from medsym.arithmetic.grammar import parse_number
from medsym.arithmetic.rationals import decimal_value
from medsym.runs.rows import Row
from medsym.studies.sweeps.plan import View

# For each label, a row for each point: its abscissa, and then what was read from it.
Curves = dict[str, NDArray[np.float64]]


def read_curves(
    rows: Iterable[Row], view: View, read: Callable[[Row], tuple[float, ...]]
) -> tuple[Curves, list[str]]:
    """Also the names of the files, if those are the abscissa."""
    curves: defaultdict[str, list[tuple[float, ...]]] = defaultdict(list)
    files: dict[str, int] = {}
    for row in rows:
        cell = row[view.abscissa]
        x = files.setdefault(cell, len(files)) if view.abscissa == "file" else as_float(cell)
        label = ", ".join(_named(name, row[name].lstrip("'")) for name in view.curves)
        curves[label].append((x, *read(row)))
    return {label: np.array(sorted(points)) for label, points in curves.items()}, list(files)


def _named(column: str, cell: str) -> str:
    cell = cell if len(cell) <= 30 else cell[:29] + "…"
    if column == "file":
        return cell
    return f"{column[:-3]} {cell} dB" if column.endswith("_dB") else f"{column} {cell}"


def as_float(cell: str) -> float:
    with working_precision(64):
        return float(parse_number(cell.lstrip("'")).ball().real) if cell else math.nan


def log10(cell: str) -> float:
    """Of a decimal that may be too small for a float. Not a number unless it is positive."""
    number = Decimal(cell or 0)
    if number <= 0:
        return math.nan
    mantissa, _, exponent = f"{number:.16e}".partition("e")
    return math.log10(float(mantissa)) + int(exponent)


def log10_excess(row: Row) -> float:
    """Of P_e(PGM)/P_e − 1. Not a number unless the row proves it positive."""
    if not (row["pgm_error_lower"] and log10(row["error_lower"]) < math.inf):
        return math.nan
    names = ("error_upper", "pgm_error_lower", "error_probability", "pgm_error_probability")
    ceiling, floor, error, pgm = (decimal_value(row[name]) for name in names)
    if floor <= ceiling:
        return math.nan
    place = leading_place(excess := pgm / error - 1)
    return place + math.log10(float(excess * power_of_ten(-place)))
