"""The named arrays of a binary file, and which to read. Sizes are checked before any is made."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from medsym.errors import InputError, quoted
from medsym.inputs.readers.table import Hints, Table, choose
from medsym.limits import check_entry_count, check_shape

Shape = tuple[int, ...]
PRIOR_NAMES = ("priors", "prior", "probs", "probabilities")


@dataclass(frozen=True)
class Stored:
    """An array that is yet to be read. A cell array is read as a list of arrays."""

    shape: Shape
    read: Callable[[], Any]
    is_cell: bool = False
    is_aside: bool = False  # whether it is a candidate only in a file that has no other

    @property
    def long_axes(self) -> int:
        return sum(length > 1 for length in self.shape)

    @property
    def is_vector(self) -> bool:
        return self.long_axes == 1 and not self.is_cell

    @property
    def is_stack(self) -> bool:
        """Whether it is square matrices, along the first axis or the last."""
        return len(self.shape) == 3 and min(self.shape[1:]) > 1 and self.shape[1] in self.shape[::2]

    def table(self, name: str) -> Table:
        shape = self.shape
        check_entry_count(math.prod(shape))
        if len(shape) == 3 and 1 in shape[1:]:  # a stack of columns, or of rows
            shape = (shape[0], shape[1] * shape[2])
        if len(shape) not in (1, 2) or min(shape) < 1:
            raise InputError(
                f"the array has the shape {self.shape}, and is no matrix. Save one row for each "
                "state, or density matrices with the shape (n, d, d)."
            )
        check_shape(*(*shape, 1)[:2])
        matrix = np.atleast_2d(self.read().reshape(shape))
        return Table(matrix, matrix, name=name)


Arrays = Mapping[str, Stored]


def choose_array(arrays: Arrays, hints: Hints) -> tuple[str, list[str]]:
    """The name of the array to read, and a note if there are others."""
    if list(arrays) == [""] and hints.variable is not None:
        raise InputError("a .npy file holds one array, with no name. Leave out --variable.")
    names = list(arrays) if hints.variable else _candidates(arrays, hints.vector)
    # A long list is cut short, so those that could be states come first.
    names.sort(key=lambda name: -min(2, arrays[name].long_axes + 2 * arrays[name].is_cell))
    name = choose(names, hints.variable, "array")
    return name, [f"Of the file's {len(arrays)} arrays, {quoted(name)} was read."][
        : len(arrays) - 1
    ]


def _candidates(arrays: Arrays, wants_vector: bool) -> list[str]:
    if len(arrays) == 1 and "" in arrays:
        return [""]
    priors = [name for name in arrays if name.rpartition(".")[2].lower() in PRIOR_NAMES]
    if wants_vector:
        names = priors or [name for name in arrays if arrays[name].is_vector]
    else:
        names = [name for name in arrays if name not in priors]
        names = [name for name in names if arrays[name].long_axes] or names
    names = [name for name in names if not arrays[name].is_aside] or names
    # Beside a plain matrix, vectors may be the states, and the matrix something else.
    large = [name for name in names if not arrays[name].is_vector]
    is_clear = len(large) == 1 and (arrays[large[0]].is_cell or arrays[large[0]].is_stack)
    return large if is_clear else names


def chosen_table(arrays: Arrays, hints: Hints) -> Table:
    plain = {name: array for name, array in arrays.items() if not array.is_cell}
    name, notes = choose_array(plain, hints)
    table = plain[name].table(name)
    table.notes += notes
    return table
