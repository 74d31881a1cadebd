"""The theorems on many random ensembles."""

from dataclasses import replace
from functools import partial

from medsym.checks.report import TheoremReport, theorems, worst_of
from medsym.checks.verdicts import Status
from medsym.ensembles.ensemble import Ensemble
from medsym.results.prover import Goal
from medsym.studies.runs.pools import Workforce
from medsym.studies.runs.progress import shown
from medsym.studies.runs.runner import run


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
