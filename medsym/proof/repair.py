"""Turn a near measurement into a POVM, and enclose what it does.

The repair is a fixed, exact map of the given operators Eᵢ, and is evaluated in balls.

1. Replace each Eᵢ by Pᵢ: its Hermitian part, with the negative eigenvalues set to zero.
2. Let T = Σ Pᵢ, and prove tr T¹⁶ < 4¹⁶, so that its eigenvalues lie in [0, 4).
3. From N = I, do six times: M = (3I − T)/2, N ← NM, T ← MTM.
4. Put Fᵢ = NPᵢN, and add I − Σ Fᵢ to F₁.

**The Fᵢ are a POVM.** N is a real polynomial in the first T, so it is Hermitian and NPᵢN ⪰ 0. The
sum of these is the last T. Each step maps an eigenvalue t to t(3 − t)²/4, and that maps [0, 4] into
[0, 1]. So the sum is at most I, and what is added to F₁ is positive semidefinite.

N approximates T^-½, and unlike that is defined for a singular T. An exact POVM is left unchanged,
unless it is given by coefficient matrices that are not themselves positive semidefinite.

**Enclosing Pᵢ.** If the Hermitian part H is proved positive definite, Pᵢ = H. Otherwise take any
real diagonal Λ and any U, in practice approximate eigenvalues and eigenvectors. The unitary polar
factor Q of U is within ‖U†U − I‖ of U in the Frobenius norm, because each singular value has
abs(σ − 1) ≤ abs(σ² − 1). Setting negative eigenvalues to zero is the projection on a convex cone,
which does not increase distances. So Pᵢ is within ‖H − QΛQ†‖ of Q·max(Λ, 0)·Q†.

**Coefficients.** A matrix E of coefficients stands for ΨEΨ†, where Ψ has the weighted states as
columns. Step 1 is applied to E itself, and P ⪰ 0 gives ΨPΨ† ⪰ 0. On coefficients, T acts as
(Σ Pᵢ)·G, which has the same nonzero eigenvalues. So the other steps need only G, even if singular.

**Enclosing G^½.** `solve` proves G ⪰ 0. For any U and any diagonal R ⪰ 0, Y = URU† ⪰ 0. Let ε be
‖G − Y²‖. The square root is operator monotone, so G ⪯ Y² + εI gives G^½ ⪯ Y + √ε·I, and likewise
with the two exchanged. Hence every entry of G^½ is within √ε of that of Y.

**Number states.** Operators on the first few are zero past them, and step 4 gives the rest to F₁.
The other Fᵢ meet only a finite corner of each state, and F₁ takes what they leave of its prior. So
the cut adds no error.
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

# A row for each guess i and a column for each state j, with the entries pⱼ·tr(Eᵢρⱼ).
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
