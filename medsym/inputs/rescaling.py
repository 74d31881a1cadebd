"""Say what was scaled on the way from the typed numbers to G, and what that may have lost."""

from collections.abc import Iterable, Sequence

from flint import arb

from medsym.arithmetic import exact
from medsym.arithmetic.balls import largest, norm_squared, total, working_precision
from medsym.arithmetic.exact import Exact
from medsym.ensembles.mixed import DensityMatrices
from medsym.ensembles.problem import Problem, States
from medsym.ensembles.typed import TypedProblem
from medsym.ensembles.validation import rough_text
from medsym.inputs.doubts import Doubt

_BITS = 128
_FLOAT_ERROR = 1e-12
_TYPING_ERROR = 0.01  # of a squared length, when the entries have two or three digits
UNEQUAL_TRACES = (
    "The priors were taken as equal, though the density matrices have different traces. If those "
    "are the priors, give them as such. For a file, say --priors traces."
)


def rescaling_notes(problem: States) -> tuple[str, ...]:
    notes = []
    with working_precision(_BITS):
        traces = (_trace(problem, i) for i in range(problem.size))
        if problem.kind == "states" and any(map(_misses_one, traces)):
            notes.append("The states were normalised to unit length.")
        if isinstance(problem, DensityMatrices) and any(map(_misses_one, _traces(problem))):
            notes.append("The density matrices were scaled to trace one.")
        if problem.weights and _misses_one(whole := exact.add(*problem.weights).ball().real):
            notes.append(f"The priors summed to {_near_one(whole)}, and were rescaled.")
        if not problem.takes_priors and _misses_one(trace := total(list(traces))):
            notes.append(
                f"The Gram matrix had trace {_near_one(trace)}, and was rescaled to trace one."
            )
    return tuple(notes)


def length_notes(problem: States, may_be_transposed: bool, may_be_weighted: bool) -> list[str]:
    """What the lengths of the states suggest. Ordinary states are cleared after a row or two."""
    if isinstance(problem, DensityMatrices):
        return _trace_notes(problem) if may_be_weighted and not problem.weights else []
    if not isinstance(problem, TypedProblem) or not problem.has_states or problem.size == 1:
        return []
    if may_be_transposed and _looks_transposed(problem.rows):
        note = (
            "Each row was read as a state, though it is the columns that have unit length. "
            "If they are the states, give the transpose."
        )
        is_settled_by_priors = problem.weights and problem.size != problem.dimension
        return [note if is_settled_by_priors else Doubt(note)]
    if (
        may_be_weighted
        and problem.takes_priors
        and not problem.weights
        and looks_weighted(problem.rows)
    ):
        return [
            Doubt(
                "The priors were taken as equal, though the squared lengths of the states sum to "
                "one. If those are the priors, use from_weighted_states, the key weighted_states "
                "or a weighted --layout. If not, give the priors."
            )
        ]
    return []


def _trace_notes(states: DensityMatrices) -> list[str]:
    """Traces just below one come from a cut-off, and larger ones from unnormalised matrices."""
    with working_precision(64):
        traces = _traces(states)
        top = largest(traces)
        shares = [float(trace / top) for trace in traces]
    if not are_unequal(shares):
        return []
    are_like_priors = top < 1 and min(shares) * float(top) < 1 - _TYPING_ERROR
    return [Doubt(UNEQUAL_TRACES) if are_like_priors else UNEQUAL_TRACES]


def _traces(states: DensityMatrices) -> list[arb]:
    return [matrix.trace().ball().real for matrix in states.matrices]


def looks_weighted(vectors: Iterable[Iterable[Exact]]) -> bool:
    """Whether the squared lengths could be priors, other than equal ones."""
    lengths, whole = [], 0.0
    for vector in vectors:
        lengths.append(squared_length(vector))
        if (whole := whole + lengths[-1]) > 1 + _TYPING_ERROR:
            return False
    return whole > 1 - _TYPING_ERROR and are_unequal(lengths)


def are_unequal(weights: Sequence[float]) -> bool:
    """Beyond the rounding of single precision."""
    return min(weights) < (1 - 1e-5) * max(weights)


def _looks_transposed(rows: Sequence[Sequence[Exact]]) -> bool:
    miss = 0.0
    for column in zip(*rows, strict=True):
        if (miss := max(miss, abs(squared_length(column) - 1))) > _TYPING_ERROR:
            return False
    # The columns of [[1, 1, 0], [0, 0, 1]] are mere basis vectors, which nobody means.
    return any(abs(squared_length(row) - 1) > max(1e-4, 10 * miss) for row in rows) and any(
        sum(squared_length([entry]) > _FLOAT_ERROR for entry in column) > 1
        for column in zip(*rows, strict=True)
    )


def squared_length(vector: Iterable[Exact]) -> float:
    with working_precision(64):
        return float(norm_squared([entry.ball() for entry in vector]))


def _misses_one(ball: arb) -> bool:
    return bool(abs(ball - 1) > _FLOAT_ERROR)


def _near_one(ball: arb) -> str:
    if rough_text(ball) != "1":
        return rough_text(ball)
    return f"1 {'+' if ball > 1 else '-'} {rough_text(abs(ball - 1), 2)}"


def _trace(problem: States, i: int) -> arb:
    if not isinstance(problem, Problem):
        return arb(1)
    if isinstance(problem, TypedProblem) and problem.has_states:
        return norm_squared([entry.ball() for entry in problem.rows[i]])
    return problem.inner_product(i, i).ball().real
