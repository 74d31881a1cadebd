"""A finished sweep. Its rows stay in the table, and are read when asked for."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from medsym.documents import FilePath
from medsym.runs.rows import as_text, read_rows
from medsym.studies.sweeps.plan import Plan
from medsym.studies.sweeps.points import CERTIFIED

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Sweep:
    """The table at `path`. `failed` of its rows hold a reason in place of an answer."""

    def __init__(self, path: Path, run: str, plan: Plan, task: str) -> None:
        self.path, self.task, self._run = path, task, run
        self._length, self._view = plan.length, plan.view
        self.failed = sum(row["status"] != CERTIFIED for row in self.rows())

    def __len__(self) -> int:
        return self._length

    def rows(self) -> Iterator[dict[str, str]]:
        """Each row as a dictionary of its cells. They are text, so that no digit is lost."""
        return read_rows(self.path, self._run)

    def plot(self, path: FilePath | None = None) -> Figure:
        """The task's value, saved if a path is given.

        For the minimum error that is P_e, beside the pretty good measurement's and their gap.
        Optical families also get the standard quantum limit, in floats that are not proved.
        """
        from medsym.results.canvas import saved
        from medsym.studies.sweeps.figure import error_figure, value_figure

        if self.task == "min_error":
            return saved(error_figure(self.rows(), self._view), path)
        return saved(value_figure(self.rows(), self._view, self.task), path)

    def __repr__(self) -> str:
        certified = f"{len(self) - self.failed:,} of {len(self):,}"
        return f"{certified} points are certified, in {as_text(self.path.name)}."
