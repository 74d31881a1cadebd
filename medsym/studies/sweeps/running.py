"""medsym.sweep: fill a table with certified rows, or carry it on."""

import os
from collections.abc import Mapping
from functools import partial
from pathlib import Path

from medsym.documents import FilePath, as_path, read_json, with_lowercase_keys
from medsym.errors import InputError, located
from medsym.progress import Progress
from medsym.proving import Goal
from medsym.runs.pools import Workforce
from medsym.runs.progress import shown
from medsym.runs.rows import Row, fingerprint
from medsym.runs.runner import DEATH, run
from medsym.runs.table import Layout, open_table
from medsym.saving import make_folder, write_bytes
from medsym.studies.sweeps.axes import MAX_POINTS
from medsym.studies.sweeps.folder import Folder, read_load_options
from medsym.studies.sweeps.grid import Grid
from medsym.studies.sweeps.plan import Plan, Point
from medsym.studies.sweeps.points import CERTIFIED, RESULT_COLUMNS, Answer, certify, failure
from medsym.studies.sweeps.result import Sweep


def sweep(
    source: Mapping[str, object] | FilePath,
    out: FilePath,
    digits: int = 30,
    *,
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
    """
    goal, workforce = Goal.of(digits, max_working_digits), Workforce.of(workers, scheduler)
    plan = _read_plan(source, as_path(out), read_load_options(load_options))
    _check_size(plan)
    layout = _layout(plan, goal.digits)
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
                table.add(point.number, point.cells | answer.cells | {"digits": str(goal.digits)})
                advance()

            points = (plan.point(number) for number in range(plan.length) if due[number])
            work = partial(certify, goal.digits, max_working_digits, shelf is not None)
            run(work, points, count, workforce, receive, lambda point: failure("failed", DEATH))
    return Sweep(table.path, layout.run, plan)


def _read_plan(
    source: Mapping[str, object] | FilePath, out: Path, load_options: dict[str, object]
) -> Plan:
    if not isinstance(source, Mapping) and os.path.isdir(as_path(source)):  # noqa: PTH112
        with located(str(source)):
            return Folder(as_path(source), out, load_options)
    if load_options:
        name = next(iter(load_options))
        raise InputError(f"the option {name} is for the files of a folder. Leave it out.")
    if isinstance(source, Mapping):
        return Grid(source)
    with located(str(source)):
        document = read_json(source)
        return Grid(with_lowercase_keys(document) if isinstance(document, dict) else document)


def _check_size(plan: Plan) -> None:
    if not plan.columns:
        raise InputError(
            "this family has no scalar parameter to vary. Give it noise, or sweep a folder, with a "
            "file for each ensemble."
        )
    if plan.length > MAX_POINTS:
        raise InputError(
            f"{plan.length:,} points are past the limit of {MAX_POINTS:,}. Split the sweep."
        )


def _layout(plan: Plan, digits: int) -> Layout:
    def stands(row: Row) -> bool:
        if row["status"] == CERTIFIED:
            plan.confirm(row)
        return row["status"] == CERTIFIED

    def contrast(row: Row) -> str:
        theirs = row.get("digits", "")
        if theirs.isdecimal() and theirs != str(digits):
            return f"it is the table of a sweep to {theirs} digits, not {digits}"
        return "it is the table of another sweep"

    provenance = ("file_hash",) if isinstance(plan, Folder) else ()
    columns = (*plan.columns, *RESULT_COLUMNS, *provenance, "digits")
    name = fingerprint(["sweep", plan.description, digits])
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
