"""Find the bases from which the proof gets each state's kernel."""

from collections.abc import Sequence
from contextlib import suppress

from flint import acb_mat

from medsym.arithmetic.balls import adjoint, columns_of, digits_for, submatrix, working_precision
from medsym.ensembles.problem import Problem, States
from medsym.errors import UndecidedError
from medsym.proof.coordinates import Rank
from medsym.proof.kernels import Kernels
from medsym.proof.positivity import NotProvedError, solved
from medsym.proof.vectors import StateVectors
from medsym.search.conditioning import Basis, Survey
from medsym.search.placing import Placer

_FIRST_BITS = 128


def proved_kernels(states: States, bits: int, max_bits: int) -> Kernels:
    """Their bases have so many bits. Raises UndecidedError if a rank cannot be proved."""
    vectors, basis = spanned_vectors(Placer(states, max_bits), max_bits)
    numbers, now = basis.states, 2 * basis.conditioning.bits + _FIRST_BITS
    while True:
        with suppress(NotProvedError):
            with working_precision(now):
                kernels = Kernels(vectors, _spans(vectors, numbers))
            with working_precision(bits):
                kernels.bases()
            return kernels
        if now >= max_bits:
            raise _undecided(max_bits)
        now = min(4 * now, max_bits)
        vectors = _hinted(states, vectors.ranks, digits_for(now))


def spanned_vectors(placer: Placer, max_bits: int) -> tuple[StateVectors, Basis]:
    """With a basis of them all, by their numbers."""
    states = placer.states
    if isinstance(states, Problem):
        basis = Survey(states, max_bits).basis
        if not basis.is_proved and states.dimension:
            basis = _basis_of(StateVectors(states, ()), max_bits)
        ranks: Sequence[Rank] = [Rank(basis.states, 0)]
    else:
        basis = _basis_of(StateVectors(states, ranks := placer.ranks), max_bits)
    if not basis.is_proved:
        raise _undecided(max_bits)
    return _hinted(states, ranks, basis.as_rank().digits), basis


def _basis_of(vectors: StateVectors, max_bits: int) -> Basis:
    basis = Survey(vectors.chosen(vectors.numbers), max_bits).basis
    return basis._replace(states=tuple(vectors.numbers[k] for k in basis.states))


def _hinted(states: States, ranks: Sequence[Rank], digits: int) -> StateVectors:
    first, *rest = ranks
    return StateVectors(states, [Rank(first.basis, max(first.digits, digits)), *rest])


def _undecided(max_bits: int) -> UndecidedError:
    return UndecidedError(
        f"at {digits_for(max_bits) - 1} working digits some of the states cannot be told from "
        "linearly dependent ones, and this value depends on the exact rank. If they are dependent, "
        "give them with rational or algebraic numbers. If not, raise --max-working-digits "
        "(max_working_digits in Python)."
    )


def _spans(vectors: StateVectors, basis: Sequence[int]) -> list[Sequence[int]]:
    """For each state, exchange its vectors in the basis for those of others, while any can be."""
    if not (rest := sorted(set(vectors.numbers) - set(basis))):
        return [basis] * len(vectors.sent)
    coordinates = vectors.coordinates()
    B = columns_of(coordinates, basis)
    coefficients = solved(adjoint(B) * B, adjoint(B) * columns_of(coordinates, rest))
    spans: list[Sequence[int]] = []
    for j in vectors.sent:
        span = list(basis)
        if own := [k for k, a in enumerate(basis) if vectors.owner(a) == j]:
            foreign = [k for k, a in enumerate(rest) if vectors.owner(a) != j]
            for row, column in _pivots(submatrix(coefficients, own, foreign)):
                span[own[row]] = rest[foreign[column]]
        spans.append(span)
    return spans


def _pivots(A: acb_mat) -> list[tuple[int, int]]:
    """Of Gaussian elimination, on entries that are proved not to be zero."""
    pivots = []
    for row in range(A.nrows() if A.ncols() else 0):
        line = submatrix(A, [row], range(A.ncols()))
        sizes = [entry.abs_lower() for entry in line.entries()]
        column = max(range(len(sizes)), key=sizes.__getitem__)
        if sizes[column] > 0:
            pivots.append((row, column))
            A = A - columns_of(A, [column]) * (line / A[row, column])
    return pivots
