"""What a reader is told, and what it returns."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from medsym.arguments import one_of
from medsym.arithmetic import exact
from medsym.arithmetic.exact import Exact
from medsym.errors import InputError, quoted

CHOICES = {
    "decimal": ("point", "comma"),
    "headers": ("none", "top", "left", "both"),
    "imaginary": ("joined", "separate"),
    "complex": ("pairs", "separate"),
}


@dataclass(frozen=True)
class Hints:
    """The user's word on what a file may leave open. None means that the file must show it."""

    decimal: str | None = None
    headers: str | None = None  # which edges hold labels
    imaginary: str | None = None  # whether "1 -2i" between spaces is one entry or two
    variable: str | None = None  # the array or sheet, in a file that holds several
    vector: bool = False  # whether one row or column is wanted, and no matrix
    complex: str | None = None  # whether neighbouring columns are real and imaginary parts
    layout: str | None = None

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            if getattr(self, name) is not None:
                one_of(name, getattr(self, name), choices)

    @property
    def is_square(self) -> bool:
        return self.layout in ("gram", "overlaps")


@dataclass
class Table:
    """A rectangle of numbers. Text gives exact numbers, and a binary file a NumPy array."""

    rows: Sequence[Sequence[Exact]] | NDArray[Any]
    typed: Sequence[Sequence[str]] | NDArray[Any]  # as in the file, to show how it was rounded
    scale: Exact = exact.ONE  # the common factor that takes `typed` to `rows`
    name: str = ""
    row_labels: list[str] | None = None
    column_labels: list[str] | None = None
    notes: list[str] = field(default_factory=list)
    priors: Table | None = None  # an array of that name, stored beside this one
    states_in: str | None = None  # "rows" or "columns", if the file itself shows which
    remarks: list[str] = field(default_factory=list)  # the titles and comments that were skipped

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), len(self.rows[0])

    def transposed(self) -> Table:
        """It shares this table's notes, and so does a table without a column."""
        return replace(
            self,
            rows=list(zip(*self.rows, strict=True)),
            typed=list(zip(*self.typed, strict=True)),
            row_labels=self.column_labels,
            column_labels=self.row_labels,
            states_in={"rows": "columns", "columns": "rows"}.get(self.states_in or ""),
        )

    def without_column(self, k: int) -> Table:
        labels = self.column_labels
        return replace(
            self,
            rows=[(*row[:k], *row[k + 1 :]) for row in self.rows],
            typed=[(*row[:k], *row[k + 1 :]) for row in self.typed],
            column_labels=labels and labels[:k] + labels[k + 1 :],
        )

    def squared_moduli(self) -> NDArray[np.float64]:
        """Roughly, and capped so that no sum overflows."""
        moduli = [[float(abs(entry.ball())) for entry in row] for row in self.rows]
        return np.asarray(np.clip(moduli, 1e-100, 1e100) ** 2)

    def vector(self) -> Sequence[object] | NDArray[Any]:
        if 1 not in self.shape:
            raise InputError(
                f"expected one row or one column, found {self.shape[0]} by {self.shape[1]} "
                "numbers. Give a plain list."
            )
        return self.rows[0] if self.shape[0] == 1 else [row[0] for row in self.rows]


def choose(names: Sequence[str], wanted: str | None, what: str) -> str:
    """The array or sheet to read, among those that hold numbers."""
    if not names:
        raise InputError(f"the file has no {what} of numbers. Save the matrix in it.")
    if wanted in names or (wanted is None and len(names) == 1):
        return wanted or names[0]
    listed = ", ".join(map(quoted, names[:20]))
    listed += f", and {len(names) - 20} more" * (len(names) > 20)
    fault = f"several {what}s" if wanted is None else f"no {what} of numbers named {quoted(wanted)}"
    raise InputError(f"the file has {fault}. Choose with --variable, from: {listed}.")
