"""Turn a near measurement into a POVM, and enclose what it does. See docs/certify.md.

A table has a row for each guess i and a column for each state j, and holds pⱼ·tr(Eᵢρⱼ).
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from flint import acb, acb_mat, arb

from medsym.arithmetic.balls import (
    adjoint,
    column_products,
    hermitian_part,
    identity,
    norm_bound,
    scale_columns,
)
from medsym.arithmetic.eigen import approx_eigh
from medsym.proof.maps import widened
from medsym.proof.positivity import NotProvedError, least_eigenvalue_bound

Table = list[list[acb]]

# Each step squares the distance of the sum from a projector.
_NORMALISING_STEPS = 6


class TooLargeError(Exception):
    """The operators are proved to sum to far more than the identity."""


@dataclass(frozen=True)
class Space:
    """Coordinates in which ⟨x|y⟩ = x†·metric·y. They may cover only a part of each state."""

    metric: acb_mat | None  # None stands for the identity
    # The weighted states as columns, or in orthonormal coordinates the operators pⱼρⱼ.
    states: acb_mat | tuple[acb_mat, ...]

    def moved_by(self, N: acb_mat) -> "Space":
        if isinstance(self.states, tuple):
            return Space(None, tuple(N * state * adjoint(N) for state in self.states))
        return Space(self.metric, N * self.states)

    def lowered(self, columns: acb_mat) -> acb_mat:
        return columns if self.metric is None else self.metric * columns

    def acting(self, operator: acb_mat) -> acb_mat:
        """The matrix by which an operator acts on coordinates."""
        return operator if self.metric is None else operator * self.metric


def semidefinite_root(G: acb_mat) -> acb_mat:
    """G^½ for a G ⪰ 0 that may be singular, to half the working precision."""
    values, U = approx_eigh(G.mid())
    # Y ⪰ 0 for any U at all, and then ‖G^½ − Y‖² ≤ ‖G − Y²‖.
    Y = scale_columns(U, [value.max(arb(0)).sqrt().mid() for value in values]) * adjoint(U)
    return widened(Y, norm_bound(G - Y * Y).sqrt())


def table_of_vectors(space: Space, V: acb_mat) -> Table:
    """For the operators |vᵢ⟩⟨vᵢ| on the columns of V."""
    if isinstance(space.states, tuple):
        columns = [column_products(V, state * V) for state in space.states]
        return [list(map(acb, row)) for row in zip(*columns, strict=True)]
    return _squared_moduli(adjoint(V) * space.lowered(space.states))


def table_of_operators(space: Space, operators: Sequence[acb_mat]) -> Table:
    if isinstance(space.states, tuple):
        flattened = acb_mat([state.transpose().entries() for state in space.states])
        traces: Table = (acb_mat([E.entries() for E in operators]) * flattened.transpose()).tolist()
        return traces
    Y = space.lowered(space.states)
    bras = adjoint(Y).tolist()

    def row(E: acb_mat) -> list[acb]:
        pairs = zip(bras, (E * Y).transpose().tolist(), strict=True)
        return [sum((x * y for x, y in zip(*pair, strict=True)), acb(0)) for pair in pairs]

    return [row(E) for E in operators]


def repaired_vectors(space: Space, V: acb_mat, priors: Sequence[arb]) -> Table:
    if V.nrows() < V.ncols():
        N = _normaliser(space.acting(V * adjoint(V)))
        return _completed(table_of_vectors(space, N * V), priors)
    # N(T)·V = V·N(K) for the Gram matrix K of the vectors, which is no larger than T.
    N = _normaliser(adjoint(V) * space.lowered(V))
    return _completed(table_of_vectors(space, V * N), priors)


def repaired_operators(space: Space, positive: Sequence[acb_mat], priors: Sequence[arb]) -> Table:
    """For operators that are positive semidefinite."""
    N = _normaliser(space.acting(sum(positive[1:], positive[0])))
    return _completed(table_of_operators(space.moved_by(N), positive), priors)


def positive_part(operator: acb_mat) -> acb_mat:
    """The Hermitian part, with its negative eigenvalues set to zero."""
    H = hermitian_part(operator)
    with suppress(NotProvedError):
        least_eigenvalue_bound(H, "an operator")
        return H
    if norm_bound(H).is_zero():
        return H
    values, U = approx_eigh(H.mid())
    # These balls hold a unitary matrix: the one nearest to U.
    Q = widened(U, norm_bound(adjoint(U) * U - identity(U.nrows())))
    near = scale_columns(Q, values) * adjoint(Q)
    clipped = scale_columns(Q, [value.max(arb(0)) for value in values]) * adjoint(Q)
    return widened(clipped, norm_bound(H - near))


def _normaliser(T: acb_mat) -> acb_mat:
    """A polynomial N in T with N²T ⪯ I, for a T whose eigenvalues are real and not negative."""
    moment = (T**16).trace().real
    if moment > 2**16:
        raise TooLargeError
    if not moment < 4**16:
        raise NotProvedError("the sum of the operators is not bounded")
    N = one = identity(T.nrows())
    for _ in range(_NORMALISING_STEPS):
        step = (one * 3 - T) / 2
        N, T = N * step, step * T * step
    return N


def _completed(table: Table, priors: Sequence[arb]) -> Table:
    """Give the first guess whatever the others leave of the identity."""
    first = [p - sum((row[j] for row in table[1:]), acb(0)) for j, p in enumerate(priors)]
    return [first, *table[1:]]


def _squared_moduli(amplitudes: acb_mat) -> Table:
    return [[acb((z * z.conjugate()).real) for z in row] for row in amplitudes.tolist()]
