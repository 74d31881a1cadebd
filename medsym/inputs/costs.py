"""A matrix of costs, from a file or from Python."""

import os
import re
from collections.abc import Sequence

from medsym.errors import InputError, located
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


def read_costs(path: str | os.PathLike[str], **hints: str | None) -> Table:
    try:
        with located("costs"):
            # Costs are real, so no column is an imaginary part.
            return read_array(path, Hints(complex="separate", **hints))  # type: ignore[arg-type]
    except InputError as error:
        # The plain flags are about the file of states.
        raise InputError(re.sub("--(?=variable|decimal|headers)", "--costs-", str(error))) from None
