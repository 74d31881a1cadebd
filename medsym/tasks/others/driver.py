"""From a task to its TaskSolution: one search, one proof, and what can be said about zero."""

import math
from collections.abc import Sequence
from contextlib import suppress
from itertools import combinations
from typing import NamedTuple

from flint import acb_mat, arb, fmpq

from medsym import limits
from medsym.arithmetic.approx import approx_log2
from medsym.arithmetic.balls import bits_for, exact_bounds, largest, working_precision
from medsym.ensembles.problem import Problem, States
from medsym.errors import UndecidedError
from medsym.inputs.ensemble import Ensemble, states_of
from medsym.progress import during
from medsym.proof.tasks.task import Task, enclosed_values
from medsym.proving import Goal, prove
from medsym.results.bases import Basis
from medsym.results.enclosure import Enclosure
from medsym.results.findings import CLAIM_SLACK, enclose_claim
from medsym.results.task_solution import TaskSolution
from medsym.results.witnessed import WitnessedMeasurement
from medsym.search.iteration import Trace
from medsym.search.multipliers import routes_to
from medsym.search.placing import Placer
from medsym.search.task_routes import Offer
from medsym.search.zero.witnesses import ZeroSearch
from medsym.tasks.measurement.sources import source_of
from medsym.tasks.mixed.smallness import approx_error_bits

# A second look at twice the digits is cheap up to this many entries in the POVM.
_FEW_ENTRIES = 1000


class _Proved(NamedTuple):
    value: arb
    offer: Offer

    @property
    def is_undecided(self) -> bool:
        return self.value.contains(0) and not self.value.is_zero()


def solved_task(
    ensemble: Ensemble,
    task: Task,
    goal: Goal,
    basis: Basis,
    *,
    error_bits: int = 0,
    notes: Sequence[str] = (),
) -> TaskSolution:
    """Whatever a route offers goes through the proof that `verify` runs.

    `error_bits` is about −log₂ of a value that is known to be tiny, and not zero.
    """
    states, traces = states_of(ensemble), list[Trace]()
    placer = Placer(states, goal.max_bits)
    routes, count = routes_to(placer, task, traces), task.outcome_count(states.size)

    def attempt(offer: Offer) -> _Proved:
        values = enclosed_values(task, states, offer.placed, offer.witness)
        found = _Proved(values["value"], offer)
        if "rate" in values:
            goal.require_absolute("the POVM's rate", acb_mat([[values["rate"]]]))
        achieved = values.get("achieved", found.value)
        if found.value.contains(0):
            goal.require_absolute("the value", acb_mat([[achieved]]))
        else:
            goal.require_relative("the value", [achieved])
        return found

    zeros = ZeroSearch(task, placer, goal.bits)
    if (zero := zeros.quickly()) is not None:
        routes = [*zeros.routes_from(zero), *routes]
    best = prove(routes, goal, attempt, error_bits=error_bits)
    if zero is None and best.is_undecided:
        zero = zeros.thoroughly(best.offer)
    if zero is not None:
        best = best._replace(value=arb(0))
    history = [trace.stage() for trace in traces]
    if best.is_undecided and count * best.offer.placed.dimension**2 <= _FEW_ENTRIES:
        with during("trying to tell the value from zero"), suppress(UndecidedError):
            closer = prove(routes, goal, attempt, goal.bits + max(goal.bits, smallness(states)))
            if not closer.is_undecided:
                best, history = closer, [trace.stage() for trace in traces]
    measurement = WitnessedMeasurement(states, best.offer.witness, count, goal.digits)
    value, source = _claimed(best, task, goal), source_of(measurement, goal)
    return TaskSolution(
        ensemble, task, value, measurement, history, notes, source=source, basis=basis, witness=zero
    )


def smallness(states: States) -> int:
    """About −log₂ of the minimum error, which is the scale of many values for distant states."""
    if not isinstance(states, Problem) or states.is_orthogonal:
        return approx_error_bits(states) or 0
    with working_precision(128):
        S = states.overlaps()
        closest = largest([S[pair].abs_upper() for pair in combinations(range(states.size), 2)])
    bits = -2 * approx_log2(closest)
    return math.ceil(max(0, bits)) if bits < bits_for(limits.DEFAULT_EXTRA_DIGITS) / 2 else 0


def _claimed(proved: _Proved, task: Task, goal: Goal) -> Enclosure:
    if not proved.is_undecided:
        return enclose_claim(proved.value, goal.digits)
    reach = max(map(abs, exact_bounds(proved.value))) * CLAIM_SLACK
    return Enclosure(fmpq(0) if task.is_probability else -reach, reach, -goal.digits)
