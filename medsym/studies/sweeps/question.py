"""The task that a sweep asks of every point, and the columns that hold the answers."""

import os
from dataclasses import dataclass, replace

from medsym.ensembles.entries import read_rows
from medsym.inputs.costs import given_costs, read_costs
from medsym.inputs.ensemble import Ensemble
from medsym.inputs.readers.table import Table
from medsym.runs.rows import fingerprint
from medsym.tasks.others.posing import posed
from medsym.tasks.others.table import task_parameters

_LONGEST_COSTS = 200


def bounded(name: str, middle: str = "_probability") -> tuple[str, str, str]:
    """The columns of an enclosure."""
    return name + middle, f"{name}_lower", f"{name}_upper"


@dataclass(frozen=True)
class Question:
    """It travels to the workers, so a file of costs has been read. The rate is in each point."""

    task: str
    costs: Table | None = None

    @classmethod
    def of(cls, task: str, rate: object, costs: object) -> "Question":
        task_parameters(task, rate, costs)
        if costs is None:
            return cls(task)
        if isinstance(costs, str | os.PathLike):
            costs = read_costs(costs)
        if not isinstance(costs, Table):
            costs = Table(given_costs(costs, None, []), [])  # type: ignore[arg-type]
        rows = read_rows(costs.rows, "costs", is_state_in_each=False)
        return cls(task, replace(costs, rows=rows, typed=[list(map(str, row)) for row in rows]))

    def check(self, ensemble: Ensemble) -> None:
        """Raise InputError if the costs do not fit."""
        if self.costs is not None:
            posed(self.task, ensemble, costs=self.costs)

    @property
    def description(self) -> list[object]:
        """For the fingerprint of a table. Nothing for the minimum error, as in the first tables."""
        if self.costs is not None:
            return [self.task, self.costs.typed, self.costs.row_labels]
        return [] if self.task == "min_error" else [self.task]

    @property
    def cells(self) -> dict[str, str]:
        """What every row says of the task."""
        if self.costs is None:
            return {} if self.task == "min_error" else {"task": self.task}
        text = "[" + "; ".join(", ".join(row) for row in self.costs.typed) + "]"
        is_short = len(text) <= _LONGEST_COSTS
        return {"task": self.task, "costs": text if is_short else f"sha256:{fingerprint(text)}"}

    @property
    def columns(self) -> tuple[str, ...]:
        if self.task == "min_error":
            return *bounded("success"), *bounded("error"), "status", *bounded("pgm_error"), "notes"
        priors = ("least_favourable_priors",) if self.task == "minimax" else ()
        return *bounded("value", ""), "sign", "status", *priors, "notes", *self.cells
