"""Routes for the tasks that have multipliers: abstaining at a fixed rate, and minimax."""

from dataclasses import dataclass, replace

import numpy as np
from flint import acb_mat, arb, fmpq

from medsym.arithmetic import exact
from medsym.arithmetic.approx import approx_log2, to_floats
from medsym.arithmetic.balls import identity, largest, smallest, working_precision
from medsym.proof.bracket import BracketWitness, HermitianOperators
from medsym.proof.tasks.inconclusive import Inconclusive
from medsym.proof.tasks.min_error import MinError
from medsym.proof.tasks.minimax import Minimax
from medsym.proof.tasks.task import OperatorWitness, Task
from medsym.proof.witness import as_balls
from medsym.search import plan
from medsym.search.history import GaveUpError
from medsym.search.iteration import Trace
from medsym.search.operators.conditions import Conditions
from medsym.search.operators.optimum import approx_scaled_bracket
from medsym.search.placing import Placer
from medsym.search.refinement import GUARD_BITS
from medsym.search.rounding import rounded_hermitian, rounded_rows
from medsym.search.routes import Route
from medsym.search.task_routes import Offer


def routes_to(placer: Placer, task: Task, traces: list[Trace]) -> list[Route[Offer]]:
    """As `plan.to_task`, for these tasks too."""
    if isinstance(task, Minimax):
        equal = [_EqualPriorsRoute(route, placer) for route in plan.to_task(placer, task, traces)]
        return [equal[0], _MultiplierRoute(placer, task, traces)]
    if not isinstance(task, Inconclusive):
        return plan.to_task(placer, task, traces)
    # At both ends of the curve no POVM meets the condition with every Eⱼ > 0.
    if task.rate == exact.ZERO:
        return [_AnsweringRoute(route) for route in plan.to_task(placer, MinError(), traces)]
    if task.rate == exact.ONE:
        return [_SilentRoute(placer)]
    return [_MultiplierRoute(placer, task, traces)]


def conditions_of(task: Task, size: int) -> Conditions | None:
    """At the working precision."""
    if isinstance(task, Inconclusive):
        rate, answers = task.rates()
        last = np.eye(1, size + 1, size, dtype=int)
        shares, start = [*[answers / size] * size, rate], 1 / answers - 1 / rate
        return Conditions([*[arb(1)] * size, arb(0)], last, [rate], shares, [start.mid()])
    if isinstance(task, Minimax) and size > 1:
        # Some best POVM has the same success on every state: see docs/tasks.md.
        equal, steps = [arb(1) / size] * size, np.diff(np.eye(size, dtype=int), axis=0)
        zeros = [arb(0)] * (size - 1)
        return Conditions(equal, steps, zeros, equal, zeros)
    return None


@dataclass(frozen=True)
class _MultiplierRoute:
    """The search finds the multipliers along with the POVM."""

    placer: Placer
    task: Inconclusive | Minimax
    traces: list[Trace]

    def approx_loss_bits(self) -> float:
        """No more can be right than is answered."""
        return -approx_log2(self.task.rates()[1]) if isinstance(self.task, Inconclusive) else 0

    def candidate(self, bits: int) -> Offer:
        placement, placed = self.placer.at(bits)
        with working_precision(bits + 2 * GUARD_BITS):
            conditions = conditions_of(self.task, placed.size)
        bracket, scales = approx_scaled_bracket(
            lambda: self.task.operators(placed), conditions, bits, self.traces
        )
        multipliers = scales[-1:] if self.task.abstains else scales or (fmpq(1),)
        return Offer(OperatorWitness(placement, bracket, multipliers), placed)


@dataclass(frozen=True)
class _AnsweringRoute:
    """For the rate zero: a witness of the minimum error, with the multiplier zero."""

    route: Route[Offer]

    def approx_loss_bits(self) -> float:
        return self.route.approx_loss_bits()

    def candidate(self, bits: int) -> Offer:
        witness, placed = self.route.candidate(bits)
        return Offer(replace(witness, multipliers=(fmpq(0),)), placed)


@dataclass(frozen=True)
class _EqualPriorsRoute:
    """Equal priors are the least favourable if their best POVM serves every state alike."""

    route: Route[Offer]
    placer: Placer

    def approx_loss_bits(self) -> float:
        return self.route.approx_loss_bits()

    def candidate(self, bits: int) -> Offer:
        with working_precision(bits + 2 * GUARD_BITS):
            placed = self.placer.at(bits).states
            F = Minimax().operators(placed)
            if not _look_alike(F):
                raise GaveUpError
        witness, placed = self.route.candidate(bits)
        with working_precision(bits + 2 * GUARD_BITS):
            M, outcomes = as_balls(witness.bracket.M), witness.bracket.outcomes
            nothing = [acb_mat(placed.dimension, placed.dimension)]
            gains = HermitianOperators(F).gains(M, outcomes, nothing)
            if not largest(gains) - smallest(gains) < arb((1, 8 - bits)):
                raise GaveUpError
        return Offer(replace(witness, multipliers=(fmpq(1),) * placed.size), placed)


def _look_alike(F: list[acb_mat]) -> bool:
    """They do if a symmetry takes any of them to any other."""
    rows = np.array([to_floats(A).ravel() for A in F])
    return bool(np.ptp(np.sort((rows.conj() @ rows.T).real), axis=0).max() < 1e-12)


@dataclass(frozen=True)
class _SilentRoute:
    """For the rate one: the POVM never answers, and Z is the average state."""

    placer: Placer

    def approx_loss_bits(self) -> float:
        return 0

    def candidate(self, bits: int) -> Offer:
        placement, placed = self.placer.at(bits)
        size, fine = placed.dimension, bits + placed.dimension.bit_length()
        with working_precision(bits + 2 * GUARD_BITS):
            Z = placed.mixture([arb(1)] * placed.size) + identity(size) * arb((1, 2 - bits))
            nothing = rounded_rows(acb_mat(1, size), 1)
            bracket = BracketWitness((rounded_hermitian(Z, fine),), nothing, (placed.size,))
        return Offer(OperatorWitness(placement, bracket, (fmpq(1),)), placed)
