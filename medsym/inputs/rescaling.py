"""Say what was scaled on the way from the typed numbers to G."""

from collections.abc import Iterable

from flint import arb

from medsym.arithmetic import exact
from medsym.arithmetic.balls import norm_squared, total, working_precision
from medsym.arithmetic.exact import Exact
from medsym.ensembles.problem import Problem
from medsym.ensembles.typed import TypedProblem
from medsym.ensembles.validation import differ, rough_text

_BITS = 128


def rescaling_notes(problem: Problem) -> tuple[str, ...]:
    notes = []
    indices = range(problem.size)
    with working_precision(_BITS):
        if problem.kind == "states" and any(not _has_trace_one(problem, [i]) for i in indices):
            notes.append("The states were normalised to unit length.")
            if isinstance(problem, TypedProblem) and _looks_transposed(problem):
                notes.append(
                    "Each row was read as a state, though it is the columns that have unit "
                    "length. If they are the states, give the transpose."
                )
        if problem.weights and differ(whole := exact.add(*problem.weights), exact.ONE):
            notes.append(f"The priors summed to {_near_one(whole.ball().real)}, and were rescaled.")
        if not problem.takes_priors and not _has_trace_one(problem, list(indices)):
            trace = _near_one(_trace(problem, list(indices)))
            notes.append(f"The Gram matrix had trace {trace}, and was rescaled to trace one.")
    return tuple(notes)


def _looks_transposed(problem: TypedProblem) -> bool:
    def are_units(vectors: Iterable[Iterable[Exact]]) -> bool:
        lengths = (norm_squared([entry.ball() for entry in vector]) for vector in vectors)
        return all(abs(length - 1) < 1e-4 for length in lengths)

    # The transpose of one row would be states in one dimension, which nobody means.
    return (
        problem.size > 1
        and are_units(zip(*problem.rows, strict=True))
        and not are_units(problem.rows)
    )


def _near_one(ball: arb) -> str:
    if rough_text(ball) != "1":
        return rough_text(ball)
    if ball.contains(1):
        return "nearly 1"
    return f"1 {'+' if ball > 1 else '-'} {rough_text(abs(ball - 1), 2)}"


def _trace(problem: Problem, indices: list[int]) -> arb:
    if isinstance(problem, TypedProblem) and problem.has_states:
        return norm_squared([entry.ball() for i in indices for entry in problem.rows[i]])
    return total([problem.inner_product(i, i).ball().real for i in indices])


def _has_trace_one(problem: Problem, indices: list[int]) -> bool:
    # Balls settle nearly every case, and much faster than exact sums.
    return _trace(problem, indices).contains(1) and not differ(
        exact.add(*(problem.inner_product(i, i) for i in indices)), exact.ONE
    )
