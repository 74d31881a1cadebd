"""A matrix of costs, from a file or from Python."""

import os
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from medsym.arithmetic import exact
from medsym.documents import FilePath
from medsym.ensembles.entries import read_number
from medsym.errors import InputError
from medsym.inputs.objects import unwrapped
from medsym.inputs.readers.files import read_array
from medsym.inputs.readers.table import Hints, Table


def given_costs(costs: object, labels: Sequence[str] | None, notes: list[str]) -> object:
    """Rows that are yet to be checked. Those that carry the states' labels go by them."""
    table = read_costs(costs) if isinstance(costs, str | os.PathLike) else costs
    if not isinstance(table, Table):
        return unwrapped(table, notes)
    notes += [f"Costs: {note}" for note in table.notes]
    own = [text.casefold() for text in table.row_labels or ()]
    wanted = [text.casefold() for text in labels or ()]
    if own == wanted or not set(own) & set(wanted) or all(text.isdigit() for text in own):
        return table.rows
    if sorted(own) != sorted(wanted) or len(set(own)) != len(own):
        raise InputError(
            "costs: the labels of the rows do not match the states' one to one. Use the same ones."
        )
    notes.append("Costs: the rows were put in the order of the states, by their labels.")
    return [table.rows[own.index(text)] for text in wanted]


def read_costs(
    path: FilePath,
    variable: str | None = None,
    decimal: str | None = None,
    headers: str | None = None,
) -> Table:
    # Costs are real, so no column is an imaginary part.
    hints = Hints(decimal=decimal, headers=headers, variable=variable, complex="separate")
    try:
        return read_array(path, hints)
    except InputError as error:
        if headers is None and (table := _with_a_free_diagonal(path, hints)) is not None:
            return table
        # The plain flags are about the file of states.
        fault = re.sub("--(?=variable|decimal|headers)", "--costs-", str(error))
        raise InputError(f"costs: {fault}") from None


def _with_a_free_diagonal(path: FilePath, hints: Hints) -> Table | None:
    """Costs often begin 0, 1, as an index does. Beside an index the zeros would be shifted."""
    with suppress(InputError, OSError):
        if Path(path).is_file():
            table = read_array(path, replace(hints, headers="none"))
            diagonal = [read_number(table.rows[i][i]) for i in range(min(table.shape))]
            if len(diagonal) > 1 and all(cost == exact.ZERO for cost in diagonal):
                table.notes.append("The diagonal is zero, so no edge was taken for labels.")
                return table
    return None
