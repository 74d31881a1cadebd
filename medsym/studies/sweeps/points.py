"""From one point to the cells of its row. This runs in the workers."""

from collections.abc import Sequence
from typing import NamedTuple

from medsym.errors import InputError, MedsymError, UndecidedError
from medsym.inputs.doubts import without_warnings
from medsym.results.enclosure import Enclosure
from medsym.results.solution import Solution
from medsym.results.task_solution import TaskSolution
from medsym.saving import json_text
from medsym.studies.sweeps.plan import Point
from medsym.studies.sweeps.question import Question, bounded
from medsym.tasks.others.table import solve_task

CERTIFIED, INVALID = "certified", "invalid"
_NO_MEMORY = "out of memory. Use fewer workers, or a larger machine."


class Answer(NamedTuple):
    cells: dict[str, str]
    certificate: str | None = None


def certify(
    question: Question,
    digits: int,
    max_working_digits: int | None,
    with_certificate: bool,
    point: Point,
) -> Answer:
    try:
        with without_warnings():  # the row has the notes
            ensemble = point.build()
        solution = solve_task(
            question.task,
            ensemble,
            rate=point.cells.get("rate"),
            costs=question.costs,
            digits=digits,
            max_working_digits=max_working_digits,
        )
        notes = list(solution.notes)
        is_task = isinstance(solution, TaskSolution)
        cells = _value_cells(solution) if is_task else _error_cells(solution, notes)
        text = json_text(solution.certificate()) + "\n" if with_certificate else None
        return Answer(cells | {"status": CERTIFIED, "notes": " ".join(notes)}, text)
    except InputError as error:
        return failure(INVALID, str(error))
    except UndecidedError as error:
        return failure("undecided", str(error))
    except MemoryError:
        return failure("failed", _NO_MEMORY)
    except Exception as error:  # noqa: BLE001 (a fault at one point must not cost the others)
        return failure("failed", f"a fault in medsym ({error!r}). Please report it.")


def failure(kind: str, reason: str) -> Answer:
    return Answer({"status": f"{kind}: {reason}"})


def _error_cells(solution: Solution, notes: list[str]) -> dict[str, str]:
    cells = _cells(bounded("success"), solution.success_probability)
    cells |= _cells(bounded("error"), solution.error_probability)
    try:
        return cells | _cells(bounded("pgm_error"), solution.pgm_error_probability)
    except (MedsymError, MemoryError) as error:
        # The optimum is proved even if the measurement beside it is out of reach.
        notes.append(f"The pretty good measurement is left out: {str(error) or _NO_MEMORY}")
        return cells


def _value_cells(solution: TaskSolution) -> dict[str, str]:
    cells = _cells(bounded("value", ""), solution.value) | {"sign": solution.sign}
    if (priors := solution.least_favourable_priors) is not None:
        cells["least_favourable_priors"] = " ".join(map(str, priors))
    return cells


def _cells(columns: Sequence[str], enclosure: Enclosure) -> dict[str, str]:
    texts = enclosure.to_dict()
    return dict(zip(columns, (texts["value"], texts["lower"], texts["upper"]), strict=True))
