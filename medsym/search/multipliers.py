"""Routes for exclusion and Bayes costs, and with multipliers for abstaining and minimax."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from flint import acb_mat, arb, fmpq

from medsym.arithmetic import exact
from medsym.arithmetic.approx import approx_log2, to_floats
from medsym.arithmetic.balls import identity, largest, smallest, working_precision
from medsym.proof.bracket import BracketWitness
from medsym.proof.tasks.exclusion import Exclusion
from medsym.proof.tasks.inconclusive import Inconclusive
from medsym.proof.tasks.min_error import MinError
from medsym.proof.tasks.minimax import Minimax
from medsym.proof.tasks.task import OperatorWitness, Task
from medsym.search import plan
from medsym.search.history import GaveUpError
from medsym.search.iteration import Trace
from medsym.search.operators.conditions import Ceiling, Conditions
from medsym.search.operators.optimum import Aims, approx_scaled_bracket, is_surely_slow
from medsym.search.placing import Placer
from medsym.search.polar.optimum import polar_bracket
from medsym.search.refinement import GUARD_BITS
from medsym.search.repricing import Operators, Scaled, gains_of, repriced_bracket
from medsym.search.rounding import rounded_hermitian, rounded_rows
from medsym.search.routes import Route
from medsym.search.task_routes import Offer, TaskRoute


def routes_to(placer: Placer, task: Task, traces: list[Trace]) -> list[Route[Offer]]:
    """For each task that the bracket serves, but the minimum error."""
    hasty = _HastyRoute(placer, task, partial(_dense, is_hasty=True), traces)
    hasty_deep, repriced, deep, dense = (
        _ScaledRoute(placer, task, search, traces)
        for search in (partial(_deep, is_hasty=True), _repriced, _deep, _dense)
    )
    polar = TaskRoute(placer, task, polar_bracket, traces)
    if not isinstance(task, Minimax | Inconclusive):
        return [hasty, polar, dense]
    if isinstance(task, Minimax):
        return [_EqualPriorsRoute(polar, placer), hasty, repriced, deep, dense]
    # At both ends of the curve no POVM meets the condition with every Eⱼ > 0.
    if task.rate == exact.ZERO:
        return [_AnsweringRoute(route) for route in plan.to_task(placer, MinError(), traces)]
    if task.rate == exact.ONE:
        return [_SilentRoute(placer)]
    # Where abstaining nearly ties with answering, the polar iteration crawls.
    return [hasty, hasty_deep, repriced, deep, dense]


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


def _ceiling_of(task: Task, size: int) -> Ceiling | None:
    """The average state, which is the best Z if the POVM never errs."""
    if isinstance(task, Inconclusive):
        return Ceiling([*[fmpq(0)] * size, fmpq(1)], [1])
    return Ceiling([fmpq(1, size - 1)] * size) if isinstance(task, Exclusion) and size > 1 else None


def _dense(
    operators: Operators, aims: Aims, bits: int, traces: list[Trace], is_hasty: bool = False
) -> Scaled:
    return approx_scaled_bracket(operators, aims._replace(is_hasty=is_hasty), bits, traces)


def _deep(
    operators: Operators, aims: Aims, bits: int, traces: list[Trace], is_hasty: bool = False
) -> Scaled:
    if aims.conditions is None:
        raise GaveUpError("there is no multiplier")
    from medsym.search.deep.optimum import deep_bracket

    return deep_bracket(operators, aims.conditions, bits, traces, is_hasty)


def _repriced(operators: Operators, aims: Aims, bits: int, traces: list[Trace]) -> Scaled:
    if aims.conditions is None:
        raise GaveUpError("there is no multiplier")
    return repriced_bracket(operators, aims.conditions, bits, traces)


@dataclass(frozen=True)
class _ScaledRoute:
    """The search finds any multipliers along with the POVM."""

    placer: Placer
    task: Task
    search: Callable[[Operators, Aims, int, list[Trace]], Scaled]
    traces: list[Trace]

    def approx_loss_bits(self) -> float:
        """No more can be right than is answered."""
        return -approx_log2(self.task.rates()[1]) if isinstance(self.task, Inconclusive) else 0

    def candidate(self, bits: int) -> Offer:
        task, (placement, placed) = self.task, self.placer.at(bits)
        with working_precision(bits + 2 * GUARD_BITS):
            aims = Aims(conditions_of(task, placed.size), _ceiling_of(task, placed.size))
        bracket, scales = self.search(lambda: task.operators(placed), aims, bits, self.traces)
        if isinstance(task, Minimax):
            scales = scales or (fmpq(1),)
        multipliers = scales[-1:] if task.abstains else scales
        return Offer(OperatorWitness(placement, bracket, multipliers), placed)


class _HastyRoute(_ScaledRoute):
    """It looks before it builds the operators, which takes seconds if there are many."""

    def candidate(self, bits: int) -> Offer:
        placed = self.placer.at(bits).states
        with working_precision(64):
            average = to_floats(placed.mixture([arb(1)] * placed.size))
        if is_surely_slow(average, isinstance(self.task, Minimax | Inconclusive)):
            raise GaveUpError("the dense system is large")
        return super().candidate(bits)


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
            gains = gains_of(F, witness.bracket)
            if not largest(gains) - smallest(gains) < arb((1, 8 - bits)):
                raise GaveUpError
        return Offer(replace(witness, multipliers=(fmpq(1),) * placed.size), placed)


def _look_alike(F: list[acb_mat]) -> bool:
    """They do if a symmetry takes any of them to any other."""
    rows = np.array([to_floats(A - F[0]).ravel() for A in F])
    rows -= rows.mean(axis=0)
    products = np.sort((rows.conj() @ rows.T).real)
    return bool(np.ptp(products, axis=0).max() <= 1e-12 * products.max())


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
