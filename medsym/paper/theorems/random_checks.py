"""The theorems on many random ensembles."""

from dataclasses import replace
from functools import partial

from medsym.inputs.ensemble import Ensemble
from medsym.paper.theorems.report import TheoremReport, theorems, worst_of
from medsym.paper.theorems.verdicts import Status
from medsym.proving import Goal
from medsym.runs.pools import Workforce
from medsym.runs.progress import shown
from medsym.runs.runner import run


def check_random(
    size: int, seeds: range, goal: Goal, workforce: Workforce
) -> tuple[TheoremReport, dict[int, Status]]:
    """Bounds that hold for all of the ensembles, and the status of each seed."""
    if len(seeds) == 1:
        workforce = replace(workforce, workers=1)
    worst: list[TheoremReport] = []
    statuses: dict[int, Status] = {}
    with shown(True, len(seeds), "ensembles") as advance:

        def receive(seed: int, report: TheoremReport) -> None:
            worst[:], statuses[seed] = [worst_of([*worst, report])], report.status
            advance()

        run(partial(_check, size, goal), seeds, len(seeds), workforce, receive)
    return worst[0], {seed: statuses[seed] for seed in seeds}


def _check(size: int, goal: Goal, seed: int) -> TheoremReport:
    ensemble = Ensemble.random(size, seed)
    return theorems(ensemble, goal.digits, max_working_digits=goal.max_working_digits)
