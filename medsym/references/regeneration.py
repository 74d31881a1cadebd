"""Store a certificate for each of the library's entries."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from medsym.ensembles.thermal import ThermalStates
from medsym.errors import CertificateError, InputError
from medsym.inputs.ensemble import Ensemble, states_of
from medsym.inputs.loading import load
from medsym.inputs.names import MIXED, PURE, SHELVES, TASKS, TaskEntry
from medsym.progress import Listener
from medsym.proving import Goal
from medsym.references.shelf import DIGITS, THERMAL_DIGITS, files_in
from medsym.results.bases import chosen_basis
from medsym.results.mixed_solution import MixedSolution
from medsym.saving import make_folder, write_json
from medsym.tasks.mixed.findings import MixedFindings
from medsym.tasks.others.table import solve_task, task_parameters
from medsym.tasks.verify import verify

# With these, the ends of a claim round to the same DIGITS digits.
_GUARD_DIGITS = 4
# Fewer than solve keeps, which makes a certificate less than half as long.
_THERMAL_SPARE_DIGITS = 2


def regenerate(sources: Path, certificates: Path, report: Listener) -> None:
    """Leave one verified certificate for each source file, and no other.

    One that still proves its entry is kept, as users may have cited it. Delete it to get a new one.
    """
    for shelf in SHELVES:
        paths = files_in(sources / shelf)
        for source in paths:
            ensemble, task, parameters = _problem(source, sources)
            stored = certificates / shelf / source.name
            if not _proves(stored, ensemble, {"name": task, **parameters}):
                certificate = _certificate(ensemble, task, parameters)
                verify(certificate)
                make_folder(stored.parent)
                write_json(stored, certificate)
            report(source.stem)
        for path in files_in(certificates / shelf):
            if sources / shelf / path.name not in paths:
                path.unlink()


def _problem(source: Path, sources: Path) -> tuple[Ensemble, str, dict[str, Any]]:
    if source.parent != sources / TASKS:
        return load(source), "min_error", {}
    entry = TaskEntry.read(source)
    pure, mixed = (sources / shelf / f"{entry.ensemble}.json" for shelf in (PURE, MIXED))
    parameters = task_parameters(entry.task, entry.rate, entry.costs)
    return load(pure if pure.exists() else mixed), entry.task, parameters


def _proves(path: Path, ensemble: Ensemble, task: dict[str, Any]) -> bool:
    try:
        proved = verify(path)
    except (InputError, CertificateError):
        return False
    return proved.ensemble.to_dict() == ensemble.to_dict() and proved.task == task


def _certificate(ensemble: Ensemble, task: str, parameters: dict[str, Any]) -> dict[str, Any]:
    states = states_of(ensemble)
    if isinstance(states, ThermalStates) and task == "min_error":
        goal = replace(Goal.of(THERMAL_DIGITS), spare_digits=_THERMAL_SPARE_DIGITS)
        findings, basis = MixedFindings(states, goal, False), chosen_basis(states, None, None)
        return MixedSolution(ensemble, goal.digits, findings, basis).certificate()
    digits = THERMAL_DIGITS if isinstance(states, ThermalStates) else DIGITS + _GUARD_DIGITS
    found: dict[str, Any] = solve_task(task, ensemble, **parameters, digits=digits).certificate()
    return found
