"""The certified answer to any task but the minimum error."""

from collections.abc import Sequence
from typing import Any, Literal

from medsym.arithmetic.balls import column_products, total, working_precision
from medsym.caching import cached_property
from medsym.documents import FilePath
from medsym.inputs.ensemble import Ensemble, statement_of
from medsym.proof.tasks.minimax import Minimax
from medsym.proof.tasks.task import Task
from medsym.proof.version_2 import AnyWitness
from medsym.proof.writing import certificate_document
from medsym.results import summary
from medsym.results.arrays import EnclosureArray, enclose_vector
from medsym.results.bases import Basis
from medsym.results.enclosure import Enclosure, interval_of
from medsym.results.findings import ends_of
from medsym.results.measurement.balls import Source
from medsym.results.measurement.measured import Measured
from medsym.results.measurement.view import Captions, labels_of
from medsym.results.witnessed import WitnessedMeasurement
from medsym.saving import write_json
from medsym.search.history import Stage

Sign = Literal["positive", "negative", "zero", "undecided"]


class TaskSolution(Measured):
    """The optimum of a task. `value` is proved to contain the exact one.

    The optimal POVM need not be unique, so `povm` is the one that the certificate holds, or one
    that achieves the value to these digits if that holds an exact witness of zero. Where a task
    may give no answer, that is the last outcome.
    """

    def __init__(
        self,
        ensemble: Ensemble,
        task: Task,
        value: Enclosure,
        measurement: WitnessedMeasurement,
        history: Sequence[Stage],
        notes: Sequence[str] = (),
        *,
        source: Source,
        basis: Basis,
        witness: "AnyWitness | None" = None,
    ) -> None:
        self._witness = witness or measurement.witness
        self.ensemble, self.task, self.value = ensemble, task.name, value
        self.digits, self.history = measurement.digits, tuple(history)
        self.notes = (*ensemble.notes, *notes, *basis.notes)
        self._task, self._witnessed = task, measurement
        self._offer(source, basis)

    @property
    def sign(self) -> Sign:
        """What is proved of the value. "undecided" means not told from zero at these digits."""
        low, high, _ = interval_of(self.value)
        if low == high == 0:
            return "zero"
        return "positive" if low > 0 else "negative" if high < 0 else "undecided"

    @property
    def least_favourable_priors(self) -> EnclosureArray | None:
        """For minimax: priors at which the minimum error is proved to lie in `value`.

        They are the certificate's. Other priors may do the same, so their own digits prove nothing.
        """
        if not isinstance(self._task, Minimax):
            return None
        weights = self._witnessed.witness.multipliers
        priors = [weight / sum(weights) for weight in weights]
        entries = [Enclosure(prior, prior, -self.digits) for prior in priors]
        return EnclosureArray(entries, (len(entries),), real=True)

    @cached_property
    def success_probabilities(self) -> EnclosureArray | None:
        """For minimax: the probability that `povm` names each state, when that state is sent."""
        if not isinstance(self._task, Minimax):
            return None
        measured, placed = self._witnessed, self._witnessed.placed
        with working_precision(measured.bits):
            F, povm = self._task.operators(placed), measured.povm()
            gains = [total(column_products(A, povm.operator(j))) for j, A in enumerate(F)]
            return enclose_vector(self._task.successes(placed, gains), self.digits)

    def _by_state(self) -> dict[str, EnclosureArray]:
        arrays = {
            "least_favourable_priors": self.least_favourable_priors,
            "success_probabilities": self.success_probabilities,
        }
        return {name: array for name, array in arrays.items() if array is not None}

    def certificate(self) -> dict[str, Any]:
        """A dictionary, ready for JSON, from which `medsym.verify` proves the value again."""
        statement, claims = statement_of(self.ensemble), {"value": ends_of(self.value)}
        return certificate_document(statement, self._witness, claims, self._task)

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
            **{name: array.to_strings() for name, array in self._by_state().items()},
            **self._povm_keys(),
            "notes": list(self.notes),
            "history": summary.history_records(self.history),
        }

    def _captions(self) -> Captions:
        task, outcomes = self._task, labels_of(self.ensemble)
        if task.name == "bayes":
            outcomes = [f"decision {j + 1}" for j in range(self._witnessed.count)]
        elif task.name == "exclusion":
            outcomes = [f"not {label}" for label in outcomes]
        outcomes += ["no answer"] * task.abstains
        return Captions(task.name, task.meaning, {"value": self.value}, outcomes, task.parameters())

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
            *self._basis_rows(),
            *summary.history_rows(self.history),
        ]
        if not (arrays := self._by_state()):
            return summary.Summary(answer, proved, [about])
        proved.append(
            "Proved: at the certificate's priors, shown below, that is the least error too."
        )
        states = summary.weight_rows(labels_of(self.ensemble), *arrays.values())
        states[0] = ["state", "least favourable prior", "success"]
        return summary.Summary(answer, proved, [about, states])

    def __str__(self) -> str:
        return self._summary().text()

    def __repr__(self) -> str:
        proved = f"proved to {self.digits} digits"
        return f"<TaskSolution of {self.task}, {proved}: value {self._value_text()}>"

    def _repr_html_(self) -> str:
        return self._summary().html(self.notes)
