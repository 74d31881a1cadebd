"""The certified answer to any task but the minimum error."""

from collections.abc import Sequence
from typing import Any, Literal

import mpmath

from medsym.documents import FilePath
from medsym.inputs.ensemble import Ensemble, statement_of
from medsym.proof.tasks.task import Task
from medsym.proof.writing import certificate_document
from medsym.results import summary
from medsym.results.arrays import EnclosureArray
from medsym.results.enclosure import Enclosure, interval_of
from medsym.results.findings import ends_of
from medsym.results.witnessed import WitnessedMeasurement
from medsym.saving import write_json
from medsym.search.history import Stage

Sign = Literal["positive", "negative", "zero", "undecided"]


class TaskSolution:
    """The optimum of a task. `value` is proved to contain the exact one.

    The optimal POVM need not be unique, so `povm` is the one that the certificate holds. Where a
    task may give no answer, that is the last outcome.
    """

    def __init__(
        self,
        ensemble: Ensemble,
        task: Task,
        value: Enclosure,
        measurement: WitnessedMeasurement,
        history: Sequence[Stage],
        notes: Sequence[str] = (),
    ) -> None:
        self.ensemble, self.task, self.value = ensemble, task.name, value
        self.digits, self.history = measurement.digits, tuple(history)
        self.notes = (*ensemble.notes, *notes)
        self._task, self._witnessed = task, measurement

    @property
    def sign(self) -> Sign:
        """What is proved of the value. "undecided" means not told from zero at these digits."""
        low, high, _ = interval_of(self.value)
        if low == high == 0:
            return "zero"
        return "positive" if low > 0 else "negative" if high < 0 else "undecided"

    @property
    def povm(self) -> EnclosureArray:
        """One operator for each outcome."""
        return self._witnessed.povm

    @property
    def basis(self) -> str:
        """The orthonormal basis of `povm`: "standard", or "certificate" for that of its vectors."""
        return self._witnessed.basis

    def certificate(self) -> dict[str, Any]:
        """A dictionary, ready for JSON, from which `medsym.verify` proves the value again."""
        statement, claims = statement_of(self.ensemble), {"value": ends_of(self.value)}
        return certificate_document(statement, self._witnessed.witness, claims, self._task)

    def save_certificate(self, path: FilePath) -> None:
        write_json(path, self.certificate())

    def to_dict(self) -> dict[str, Any]:
        """What `medsym solve --task TASK --json` prints."""
        return {
            "certified": True,
            "digits": self.digits,
            "task": self.task,
            **self._task.parameters(),
            "value": self.value.to_dict(),
            "sign": self.sign,
            "povm": self.povm.to_strings(),
            "basis": self.basis,
            "notes": list(self.notes),
            "history": [
                {
                    "name": stage.name,
                    "measure": stage.measure,
                    "iterations": stage.iterations,
                    "residuals": [mpmath.nstr(residual, 3) for residual in stage.residuals],
                }
                for stage in self.history
            ],
        }

    def _value_text(self) -> str:
        if self.sign == "undecided":
            return "in [{lower}, {upper}]".format(**ends_of(self.value))
        return f"= {self.value}"

    def _verdict(self) -> str:
        if self.sign == "undecided":
            return (
                f"The value is not told from zero at {self.digits} digits: only these bounds are "
                "proved."
            )
        if self.sign == "zero":
            return "Proved: the value is exactly zero."
        return f"Proved: the value is {self.sign}, and what is shown {summary.ROUNDED}"

    def _summary(self) -> summary.Summary:
        answer = [[self._task.meaning, f"value {self._value_text()}"]]
        proved = [self._verdict(), "Proved: the POVM is valid, and achieves it to these digits."]
        about = [
            ["Task", str(self._task)],
            ["Ensemble", str(self.ensemble)],
            *summary.history_rows(self.history),
        ]
        return summary.Summary(answer, proved, [about])

    def __str__(self) -> str:
        return self._summary().text()

    def __repr__(self) -> str:
        proved = f"proved to {self.digits} digits"
        return f"<TaskSolution of {self.task}, {proved}: value {self._value_text()}>"

    def _repr_html_(self) -> str:
        return self._summary().html(self.notes)
