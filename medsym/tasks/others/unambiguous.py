"""medsym.unambiguous."""

from flint import arb

from medsym.ensembles.problem import Problem
from medsym.ensembles.thermal import ThermalStates
from medsym.inputs.ensemble import Ensemble, states_of
from medsym.inputs.names import source_for
from medsym.inputs.sources import Source, as_ensemble
from medsym.progress import Progress, during, reporting_to
from medsym.proof.bracket import BracketWitness
from medsym.proof.tasks.unambiguous import (
    KernelWitness,
    Unambiguous,
    enclosed_value,
    sharpened,
    value_on,
)
from medsym.proving import Goal, prove
from medsym.results.bases import chosen_basis
from medsym.results.findings import enclose_claim
from medsym.results.task_solution import TaskSolution
from medsym.search.iteration import Trace
from medsym.search.unambiguous.floats import on_kernels
from medsym.search.unambiguous.independent import of_clearly_independent
from medsym.search.unambiguous.optimum import KernelRoute
from medsym.search.unambiguous.spans import proved_kernels
from medsym.tasks.measurement.unambiguous import KernelMeasurement
from medsym.tasks.others.rank_notes import rank_notes

# The first attempt at a proof then needs no second evaluation of the kernels.
_KERNEL_GUARD_BITS = 96


def unambiguous(
    ensemble: Source,
    digits: int = 30,
    *,
    priors: object = None,
    basis: str | None = None,
    cutoff: int | None = None,
    max_working_digits: int | None = None,
    progress: Progress = None,
) -> TaskSolution:
    """The greatest probability of an answer, when no answer may be wrong.

    The arguments are those of `solve`. Outcome j names state j, and the last gives no answer. The
    value is proved either positive or exactly zero. It depends on the exact ranks of the input,
    and `notes` says if rounding puts one in doubt.

    >>> print(unambiguous([[1, 0], [1, "i"]], digits=20).value)
    0.29289321881345247560
    """
    given = as_ensemble(source_for("unambiguous", ensemble), priors)
    goal = Goal.of(digits, max_working_digits)
    states, traces = states_of(given), list[Trace]()
    chosen = chosen_basis(states, basis, cutoff, has_vectors=False)
    kernels = bracket = None

    def attempt(candidate: BracketWitness) -> tuple[arb, BracketWitness]:
        assert kernels is not None
        goal.require_relative("the value", [found := value_on(kernels, candidate)])
        return sharpened(states, found), candidate

    with reporting_to(progress):
        if isinstance(states, ThermalStates):
            value = enclosed_value(states, witness := KernelWitness())
        else:
            with during("proving the ranks"):
                kernels = proved_kernels(states, goal.bits + _KERNEL_GUARD_BITS, goal.max_bits)
            if kernels.owners:
                value, bracket = prove([KernelRoute(kernels, traces)], goal, attempt)
            else:
                value = value_on(kernels, None)
            witness = KernelWitness(kernels.vectors.ranks, kernels.spans, bracket)
        notes = rank_notes(kernels) if kernels else []
        measurement = KernelMeasurement(states, kernels, bracket, goal)
    return TaskSolution(
        given,
        Unambiguous(),
        enclose_claim(value, goal.digits),
        measurement,
        [trace.stage() for trace in traces],
        notes,
        source=measurement.source(goal),
        basis=chosen,
        witness=witness,
    )


def approx_unambiguous(ensemble: Ensemble) -> tuple[float, list[str]]:
    """The value in float64, with notes. Ranks that floats cannot settle are found exactly."""
    if isinstance(states := states_of(ensemble), ThermalStates):
        return float(len(states.possible_states()) == 1), []
    has_room = isinstance(states, Problem) and states.size <= (states.dimension or states.size)
    if has_room and (value := of_clearly_independent(ensemble.approx_gram())) is not None:
        return min(value, 1.0), []
    kernels = proved_kernels(states, 64, Goal.of(16).max_bits)
    return min(on_kernels(kernels), 1.0), rank_notes(kernels)
