"""medsym.sweep: fill a table with certified rows, or carry it on."""

import os
from collections.abc import Mapping
from functools import partial
from pathlib import Path

from medsym.documents import FilePath, as_path
from medsym.errors import InputError, quoted
from medsym.inputs.doubts import without_warnings
from medsym.progress import Progress
from medsym.proving import Goal
from medsym.runs.pools import Workforce
from medsym.runs.progress import shown
from medsym.runs.rows import Row, fingerprint
from medsym.runs.runner import DEATH, run
from medsym.runs.table import Layout, open_table
from medsym.saving import make_folder, write_bytes
from medsym.studies.sweeps.plan import Plan, Point
from medsym.studies.sweeps.points import CERTIFIED, Answer, certify, failure
from medsym.studies.sweeps.question import Question
from medsym.studies.sweeps.result import Sweep
from medsym.studies.sweeps.sources import SweepSource, read_plan


def sweep(
    source: SweepSource,
    out: FilePath,
    digits: int = 30,
    *,
    task: str = "min_error",
    rate: object = None,
    costs: object = None,
    certificates: FilePath | None = None,
    load_options: Mapping[str, object] | None = None,
    max_working_digits: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress = True,
) -> Sweep:
    """Certify every point of a sweep, and write a row for each to the CSV file `out`.

    `source` is a sweep file, a dictionary laid out like one, or a folder of ensembles. The same
    call carries on a table that was cut off, and tries its failed points again. A point that
    fails does not raise: see `failed` on the result. `load_options` holds keywords of
    `medsym.load`, for the files of a folder.

    `task` names any task. "bayes" needs `costs`. "inconclusive" needs `rate`, which may be a list
    or a range, and then `source` may also be one ensemble, its file or its name in the library.
    """
    goal, workforce = Goal.of(digits, max_working_digits), Workforce.of(workers, scheduler)
    question = Question.of(task, rate, costs)
    plan = read_plan(source, as_path(out), load_options, rate)
    _check_costs(question, plan)
    layout = _layout(plan, question, goal.digits)
    shared = question.cells | {"digits": str(goal.digits)}
    shelf = None if certificates is None else _Shelf(as_path(certificates), layout, source)
    with open_table(out, layout) as table:
        if shelf is not None:
            shelf.create()

        def is_due(number: int) -> bool:
            return number not in table or (shelf is not None and not shelf.path(number).exists())

        due = bytes(map(is_due, range(plan.length)))
        count = sum(due)
        with shown(progress, plan.length, "points", plan.length - count) as advance:

            def receive(point: Point, answer: Answer) -> None:
                if shelf is not None and answer.certificate is not None:
                    write_bytes(shelf.path(point.number), answer.certificate.encode())
                table.add(point.number, point.cells | answer.cells | shared)
                advance()

            points = (plan.point(number) for number in range(plan.length) if due[number])
            work = partial(certify, question, goal.digits, max_working_digits, shelf is not None)
            run(work, points, count, workforce, receive, lambda point: failure("failed", DEATH))
    return Sweep(table.path, layout.run, plan, task)


def _check_costs(question: Question, plan: Plan) -> None:
    """Before a table is tied to them. The files of a folder may each have another size."""
    if question.costs is not None and "file" not in plan.columns:
        try:
            with without_warnings():
                first = plan.point(0).build()
        except InputError:
            return  # its row will say so
        question.check(first)


def _layout(plan: Plan, question: Question, digits: int) -> Layout:
    def stands(row: Row) -> bool:
        if row["status"] == CERTIFIED:
            plan.confirm(row)
        return row["status"] == CERTIFIED

    def contrast(row: Row) -> str:
        theirs = row.get("digits", "")
        if theirs.isdecimal() and theirs != str(digits):
            return f"it is the table of a sweep to {theirs} digits, not {digits}"
        if (task := row.get("task", question.task)) != question.task:
            return f"it is the table of the task {quoted(task)}, not {question.task}"
        if row.get("costs") != question.cells.get("costs"):
            return "it is the table of a sweep with other costs"
        return "it is the table of another sweep"

    provenance = ("file_hash",) if "file" in plan.columns else ()
    columns = (*plan.columns, *question.columns, *provenance, "digits")
    name = fingerprint(["sweep", plan.description, digits, *question.description])
    return Layout(name, columns, plan.length, stands, contrast)


class _Shelf:
    """The folder of certificates. Their names start with the sweep's, so sweeps can share it."""

    def __init__(self, folder: Path, layout: Layout, source: object) -> None:
        if isinstance(source, str | os.PathLike) and folder.resolve() == Path(source).resolve():
            raise InputError("the certificates would lie among the input. Name another folder.")
        self._folder, self._run, self._width = folder, layout.run, len(str(layout.points - 1))

    def create(self) -> None:
        make_folder(self._folder)

    def path(self, number: int) -> Path:
        return self._folder / f"{self._run}-{number:0{self._width}}.json"
