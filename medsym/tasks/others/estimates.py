"""The value of a task in float64, with no proof."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from flint import arb

from medsym.arithmetic.approx import Floats, Matrices, in_units, to_floats
from medsym.arithmetic.balls import scale_columns, working_precision
from medsym.ensembles.mixed import DensityMatrices, check_operator_size
from medsym.ensembles.problem import Problem
from medsym.errors import UndecidedError
from medsym.inputs.ensemble import Ensemble, states_of
from medsym.inputs.sources import Source
from medsym.proof.tasks.bayes import Bayes
from medsym.proof.tasks.inconclusive import Inconclusive
from medsym.proof.tasks.minimax import Minimax
from medsym.proof.tasks.task import Task
from medsym.proof.tasks.unambiguous import Unambiguous
from medsym.search.history import GaveUpError
from medsym.search.iteration import iterate
from medsym.search.multipliers import conditions_of
from medsym.search.operators.conditions import Conditions, Sides
from medsym.search.operators.optimum import approx_point
from medsym.search.placing import Placer
from medsym.search.routes import failing_softly
from medsym.tasks.others.posing import posed
from medsym.tasks.others.unambiguous import approx_unambiguous

# In units of the largest operator: the gap that is aimed at, and the widest that is returned.
_GAP, _WIDEST_GAP = 1e-11, 1e-6
_TAIL_BITS = 34
# Past this dimension the polar iteration is quicker. Its value is off by the square of a step.
_DENSE_SIZE, _STEP, _MOST_STEPS = 32, 1e-6, 200
# Rates closer than this to zero or one are beyond floats.
_EDGE = 1e-11
_FEW_COORDINATES = 100_000


@dataclass(frozen=True, eq=False)
class TaskEstimate:
    """The value of a task in float64. Nothing here is proved, not even its sign."""

    task: str
    value: float
    notes: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return f"<TaskEstimate of {self.task}, not proved: value={self.value}>"


def estimate_task(name: str, source: Source, **parameters: object) -> TaskEstimate:
    if isinstance(source, list | tuple | np.ndarray):  # as for the minimum error
        source = Ensemble.from_gram(source)
    ensemble, task, notes = posed(name, source, None, **parameters)
    if isinstance(task, Unambiguous):
        value, notes = approx_unambiguous(ensemble)
        return TaskEstimate(name, value, (*notes,))
    with working_precision(64), np.errstate(all="ignore"):
        value = _value(task, ensemble)
    return TaskEstimate(
        name, min(max(value, 0.0), 1.0) if task.is_probability else value, (*notes,)
    )


def _value(task: Task, ensemble: Ensemble) -> float:
    sigma = _weighted_states(ensemble, unweighted=isinstance(task, Minimax))
    size = len(sigma)
    check_operator_size(task.outcome_count(size), sigma.shape[-1])
    if isinstance(task, Minimax):
        return 1 - _most(sigma, conditions_of(task, size))
    if isinstance(task, Inconclusive):
        return _success_at(*task.rates(), sigma)
    if not isinstance(task, Bayes):
        return _least_cost(np.eye(size), sigma)
    costs = [[cost.ball().real for cost in row] for row in task.costs]
    unit = max(abs(cost).mid() for row in costs for cost in row)
    K = np.array([in_units(row, unit if unit > 0 else arb(1)) for row in costs])
    return float(unit * _least_cost(K, sigma))


def _least_cost(K: Matrices, sigma: Matrices) -> float:
    costs = np.tensordot(K.T, sigma, 1)
    if sigma.shape[-1] > _DENSE_SIZE and np.ptp(K, axis=1).all():
        dearest = np.tensordot(K.max(axis=1), sigma, 1)
        with suppress(GaveUpError), failing_softly():
            return float(np.trace(dearest).real - _most_by_ascent(dearest - costs))
    return -_most(-costs)


def _most_by_ascent(F: Matrices) -> float:
    """What a POVM gains, for Fⱼ ⪰ 0 in a large space."""
    from medsym.search.polar.ascent import Ascent, factor
    from medsym.search.polar.grading import scales_of
    from medsym.search.weights.spectrum import dagger

    scales = scales_of(list(F))
    factors = [factor(operator, scales) for operator in F]
    ascent = Ascent(factors)
    if not iterate(ascent.steps(_STEP), tolerance=_STEP, most_steps=_MOST_STEPS):
        raise GaveUpError("the polar iteration did not settle")
    *_, M, owners = ascent.measured
    return sum(np.linalg.norm(dagger(A) @ M[:, owners == j]) ** 2 for j, A in enumerate(factors))


def _success_at(rate: arb, answers: arb, sigma: Matrices) -> float:
    if min(float(rate), float(answers)) < _EDGE:
        return float(answers) * _most(sigma)
    # The condition is put on the rarer side, where floats keep its digits.
    size, is_silent = len(sigma), np.arange(len(sigma) + 1) == len(sigma)
    side, rare = (is_silent, rate) if rate < 0.5 else (~is_silent, answers)
    a, shares = [*[arb(1)] * size, arb(0)], [*[answers / size] * size, rate]
    average = sigma.sum(axis=0)
    conditions = Conditions(a, side[None].astype(int), [rare], shares, [2 - 1 / rare])
    return _most(np.array([*sigma, average]), conditions, np.array([average] * (size + 1)))


def _weighted_states(ensemble: Ensemble, unweighted: bool) -> Matrices:
    """The pᵢρᵢ, or the ρᵢ, on their span."""
    states = states_of(ensemble)
    if isinstance(states, Problem):
        rows = _vectors(ensemble, states, unweighted)
        return np.asarray(rows[:, :, None] * rows[:, None, :].conj())
    if isinstance(states, DensityMatrices):
        operators = states.operators()
    else:
        placed = Placer(states, 4096).at(_TAIL_BITS).states
        operators = [placed.operator(i) for i in range(states.size)]
    sigma = np.array([to_floats(A * states.size if unweighted else A) for A in operators])
    U = _positive_part(sigma.sum(axis=0))[1]
    return np.asarray(U.conj().T @ sigma @ U)


def _vectors(ensemble: Ensemble, states: Problem, unweighted: bool) -> Matrices:
    """A row for each state. Inner products would lose half the digits of close ones."""
    if states.dimension and states.size * states.dimension <= _FEW_COORDINATES:
        lengths = [prior.rsqrt() if unweighted else arb(1) for prior in states.priors()]
        U, values, _ = np.linalg.svd(to_floats(scale_columns(states.frame(), lengths)).T, False)
        return np.asarray((U * values)[:, values > 1e-13 * values[0]])
    G = states.approx_overlaps() if unweighted else ensemble.approx_gram()
    values, vectors = _positive_part(G if G.imag.any() else G.real)
    return np.asarray(vectors.conj() * np.sqrt(values))


def _positive_part(A: Matrices) -> tuple[Floats, Matrices]:
    values, vectors = np.linalg.eigh(A)
    kept = values > 4 * np.finfo(float).eps * values[-1]
    return values[kept], vectors[:, kept]


def _most(
    F: Matrices, conditions: Conditions | None = None, measured: Matrices | None = None
) -> float:
    """The bound that Z gives, once a POVM has come close to it.

    The conditions are on the traces with the operators `measured`, if those are not the F.
    """
    unit = float(np.linalg.norm(F, axis=(1, 2)).max()) or 1.0
    R, sides = F / unit, None
    if conditions is not None:
        sides = Sides(
            R if measured is None else measured / unit,
            conditions.B,
            in_units(conditions.c, arb(unit)),
        )
        R = R * in_units(conditions.a, arb(1))[:, None, None]
    point = approx_point(R, sides, conditions, [], _GAP)
    if not point.gap < _WIDEST_GAP:
        raise UndecidedError("float64 did not converge. Solve the task with a proof instead.")
    ceiling = np.trace(point.Z).real - (0 if sides is None else sides.c @ point.t)
    return float(unit * (ceiling - point.gap / 2))
