"""What an answer does, as given and once repaired, in balls at the working precision."""

from collections.abc import Sequence
from dataclasses import dataclass

from flint import acb_mat, arb, ctx

from medsym.arithmetic.balls import (
    identity,
    real_diagonal,
    scale_columns,
    total,
)
from medsym.ensembles.mixed import DensityMatrices
from medsym.ensembles.problem import Problem, States
from medsym.errors import InputError
from medsym.memory import require_memory
from medsym.proof import fock, repair
from medsym.proof.positivity import NotProvedError
from medsym.proof.repair import Space, Table
from medsym.results.bases import amplitudes_of, signal_of

_COPIES = 6  # a little over the measured peak


class SingularError(NotProvedError):
    """X is not proved to be invertible."""


@dataclass(frozen=True)
class Performance:
    face_value: arb
    error_probability: arb
    repair_size: arb


def space_of(problem: States, basis: str, side: int) -> Space:
    if basis == "fock" or not isinstance(problem, Problem):
        what = f"assessing an answer in dimension {side:,}"
        require_memory(_COPIES * problem.size * side**2, ctx.prec, what)
        if isinstance(problem, DensityMatrices):
            return Space(None, tuple(problem.operators()))
        return Space(None, _fock_blocks(problem, side))
    if basis == "weighted_states":
        return Space(problem.gram(), identity(problem.size))
    if basis == "square_root":
        return Space(None, repair.semidefinite_root(problem.gram()))
    return Space(None, problem.frame())


def _fock_blocks(states: States, side: int) -> tuple[acb_mat, ...]:
    """⟨k|pᵢρᵢ|l⟩ for the first number states of each mode, with no error from the cut."""
    signal = signal_of(states)
    assert signal is not None
    noise, rows = signal.noise.ball().real, amplitudes_of(signal)
    modes = len(rows[0])
    if (levels := round(side ** (1 / modes))) ** modes != side:
        raise InputError(
            f"the answer has dimension {side}, which is not that of {modes} modes. Give each mode "
            "equally many number states, with the first mode slowest, as numpy.kron has it."
        )
    pairs = zip(rows, states.priors(), strict=True)
    return tuple(fock.thermal_state(alphas, noise, levels) * prior for alphas, prior in pairs)


class Reading:
    """An answer as operators, or as the columns `V`, in the space that it refers to."""

    def __init__(
        self, space: Space, priors: Sequence[arb], kind: str, matrices: Sequence[acb_mat]
    ) -> None:
        self.space, self.priors, self.kind, self.matrices = space, priors, kind, matrices
        # The tables pair every state with every guess, in however few dimensions.
        entries = len(priors) ** 2 + sum(M.nrows() * M.ncols() for M in matrices)
        what = f"assessing an answer for {len(priors):,} states"
        require_memory(_COPIES * entries, ctx.prec, what)
        if kind == "povm":
            self.table = repair.table_of_operators(self.space, matrices)
        else:
            self.V = _vectors_of(matrices[0]) if kind == "X" else matrices[0].transpose()
            self.table = repair.table_of_vectors(self.space, self.V)

    @property
    def has_coefficients(self) -> bool:
        return self.space.metric is not None

    def approx_weight_outside(self) -> float:
        """Of the average state, past the last coordinate."""
        if not isinstance(self.space.states, tuple):
            return 0
        return float((1 - total([state.trace().real for state in self.space.states])).abs_lower())

    def face_value(self) -> arb:
        return self.matrices[0].trace().real if self.kind == "X" else success_of(self.table)

    def column_sums(self) -> list[arb]:
        """For a measurement, these are the priors."""
        return [total([z.real for z in column]) for column in zip(*self.table, strict=True)]

    def performance(self, positive_parts: Sequence[acb_mat]) -> Performance:
        if self.kind == "povm":
            table = repair.repaired_operators(self.space, positive_parts, self.priors)
        else:
            table = repair.repaired_vectors(self.space, self.V, self.priors)
        rows = zip(table, self.table, strict=True)
        changes = [abs(new - old) for pair in rows for new, old in zip(*pair, strict=True)]
        return Performance(self.face_value(), 1 - success_of(table), total(changes))


def success_of(table: Table) -> arb:
    return total([row[i].real for i, row in enumerate(table)])


def _vectors_of(X: acb_mat) -> acb_mat:
    """The paper's measurement: column i holds the coefficients (DX⁻¹)ⱼᵢ."""
    for i, entry in enumerate(real_diagonal(X), 1):
        if entry <= 0:
            raise InputError(
                f"X, row {i}, entry {i}: the diagonal is D², and must be positive. Check it, or "
                "give the measurement."
            )
    try:
        inverse = X.inv()
    except ZeroDivisionError:
        raise SingularError("X is not proved to be invertible") from None
    return scale_columns(inverse.transpose(), [x.sqrt() for x in real_diagonal(X)]).transpose()
