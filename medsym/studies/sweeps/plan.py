"""What a sweep needs to know of its points, wherever they come from."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from medsym.inputs.ensemble import Ensemble
from medsym.runs.rows import Row


@dataclass(frozen=True)
class Point:
    """It travels to a worker, which may share no files with this machine."""

    number: int
    cells: dict[str, str]
    build: Callable[[], Ensemble]


class View(NamedTuple):
    """What a figure needs besides the rows."""

    # The column to plot along, whether on a log axis, and the columns that tell curves apart.
    abscissa: str
    is_logarithmic: bool = False
    curves: tuple[str, ...] = ()
    # For a family: the keys that all its points share, and the columns that hold the others.
    family: dict[str, object] | None = None
    parameters: tuple[str, ...] = ()
    # The number of values along the abscissa, if that is a parameter.
    steps: int = 0


class Plan(Protocol):
    columns: tuple[str, ...]
    length: int
    # All that decides the rows, ready for JSON. Tables are recognised by it, so it never changes.
    description: object
    view: View

    def point(self, number: int) -> Point: ...

    def confirm(self, row: Row) -> None:
        """Raise InputError if this certified row is no longer about its point."""
