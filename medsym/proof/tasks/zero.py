"""Prove that some measurement never costs anything. Theorems: docs/unambiguous.md."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations_with_replacement, product

from flint import acb_mat, arb

from medsym.arithmetic import exact
from medsym.arithmetic.balls import adjoint, columns_of, hermitian_product, identity, is_real
from medsym.arithmetic.zero_test import is_zero, sign
from medsym.ensembles.problem import Problem, States
from medsym.memory import require_memory
from medsym.proof.coordinates import Rank, prove_semidefinite
from medsym.proof.positivity import NotProvedError, least_eigenvalue_bound
from medsym.proof.tasks.bayes import Bayes
from medsym.proof.tasks.exclusion import Exclusion
from medsym.proof.tasks.task import Task
from medsym.proof.vectors import StateVectors, orthonormalised, radius_of
from medsym.proof.witness import RationalRows, as_balls, check_hermitian, height_bits

# The proof from a POVM takes a matrix of order d².
_MOST_DIMENSION = 32


@dataclass(frozen=True)
class Share:
    """The outcome takes the share Cₐᵦ of each inner product. `rank` is for what it then holds."""

    outcome: int
    C: RationalRows
    rank: Rank


@dataclass(frozen=True)
class Shares:
    """Exact: the inner products of the vectors in `support`, shared out among some outcomes."""

    ranks: tuple[Rank, ...]
    support: tuple[int, ...]
    shares: tuple[Share, ...]

    @property
    def outcomes(self) -> tuple[int, ...]:
        return tuple(share.outcome for share in self.shares)

    def height_bits(self) -> int:
        return 0


@dataclass(frozen=True)
class NearPovm:
    """Vectors m (rows) with their outcomes, offered as next to a POVM that costs nothing."""

    ranks: tuple[Rank, ...]
    M: RationalRows
    outcomes: tuple[int, ...]

    def height_bits(self) -> int:
        return height_bits(self.M)


def proved_zero(task: Task, states: States, witness: Shares | NearPovm) -> arb:
    vectors = StateVectors(states, witness.ranks)
    prove_free(vectors, barred_vectors(task, vectors), witness)
    return arb(0)


def barred_vectors(task: Task, vectors: StateVectors) -> list[list[int]]:
    """For each outcome, the vectors of the states on which it has a cost. No cost is negative."""
    own: dict[int, list[int]] = {i: [] for i in range(vectors.states.size)}
    for number in vectors.numbers:
        own[vectors.owner(number)].append(number)
    if isinstance(task, Exclusion):
        return list(own.values())
    if not isinstance(task, Bayes):
        raise NotProvedError(f"the task {task.name} takes no witness of zero")
    signs = {i: list(map(sign, task.costs[i])) for i in vectors.sent}
    if not all(set(row) <= {0, 1} for row in signs.values()):
        raise NotProvedError("a witness of zero needs costs that are zero or positive")
    decisions = range(len(task.costs[0]))
    return [[a for i in vectors.sent if signs[i][j] for a in own[i]] for j in decisions]


def prove_free(
    vectors: StateVectors, barred: Sequence[Sequence[int]], witness: Shares | NearPovm
) -> None:
    """Prove that a POVM exists whose elements vanish on the vectors that they are barred from."""
    if not witness.outcomes or not all(0 <= j < len(barred) for j in witness.outcomes):
        raise NotProvedError(f"the witness names an outcome that is not among the {len(barred)}")
    if isinstance(witness, Shares):
        _prove_shares(vectors, barred, witness)
    else:
        _prove_near_povm(vectors, barred, witness)


def _prove_shares(vectors: StateVectors, barred: Sequence[Sequence[int]], witness: Shares) -> None:
    """Theorem 19."""
    vectors.check_numbers(support := witness.support)
    A, places = inner_products_of(vectors, support), range(len(support))
    for share in witness.shares:
        check_hermitian(share.C, len(support), "C")
        free = {a for k, a in enumerate(support) if share.C[k][k] == exact.ZERO}
        if not free.issuperset(barred[share.outcome]):
            raise NotProvedError(f"outcome {share.outcome + 1} has a share in a state that costs")
        if any(share.C[k][k].real < 0 for k in places):
            raise NotProvedError("a share on the diagonal is negative")
        # No precision would help, so none is spent on it.
        if any(k not in places or support[k] in free for k in share.rank.basis):
            raise NotProvedError("a basis has a vector in which its outcome has no share")
    for a, b in combinations_with_replacement(places, 2):
        whole = exact.add(*(share.C[a][b] for share in witness.shares))
        if whole != exact.ONE and not is_zero(A[a][b]):
            raise NotProvedError("the shares of an inner product do not sum to one")
    for share in witness.shares:
        prove_semidefinite(Held(share.C, A), share.rank)


def inner_products_of(vectors: StateVectors, support: Sequence[int]) -> list[list[exact.Exact]]:
    chosen, places = vectors.chosen(support), range(len(support))
    return [[chosen.inner_product(a, b) for b in places] for a in places]


class Held(Problem):
    """C∘A, the entrywise product, as a typed Gram matrix."""

    kind = "gram"
    takes_priors = is_gram_by_construction = False

    def __init__(self, C: RationalRows, A: Sequence[Sequence[exact.Exact]]) -> None:
        self.size = len(A)
        self.rows = [list(map(exact.multiply, *pair)) for pair in zip(C, A, strict=True)]

    def document(self) -> dict[str, object]:
        return {self.kind: [list(map(str, row)) for row in self.rows]}

    def inner_product(self, i: int, j: int) -> exact.Exact:
        return self.rows[i][j]

    def inner_products(self, rows: Sequence[int] | None = None) -> acb_mat:
        return acb_mat([[z.ball() for z in self.rows[i]] for i in rows or range(self.size)])


def _prove_near_povm(
    vectors: StateVectors, barred: Sequence[Sequence[int]], witness: NearPovm
) -> None:
    """Theorem 20."""
    size = len(vectors.basis) if isinstance(vectors.states, Problem) else vectors.stride
    if len(witness.M) != len(witness.outcomes) or set(map(len, witness.M)) != {size}:
        raise NotProvedError(f"each row of M needs an outcome, and the dimension {size}")
    if size > _MOST_DIMENSION:
        raise NotProvedError(f"this kind of witness is for dimensions up to {_MOST_DIMENSION}")
    require_memory(8 * size**4, witness.height_bits(), "the witness")

    def elements() -> acb_mat:
        """Each as a row."""
        coordinates, M, rows = vectors.coordinates(), as_balls(witness.M).transpose(), []
        for j in sorted(set(witness.outcomes)):
            own = columns_of(M, [k for k, outcome in enumerate(witness.outcomes) if outcome == j])
            if barred[j]:
                Q = orthonormalised(columns_of(coordinates, barred[j]))
                own -= Q * (adjoint(Q) * own)
            rows.append(hermitian_product(own, own).entries())
        return acb_mat(rows)

    E = vectors.sharply(elements, radius_of)
    missing = acb_mat([identity(size).entries()]) - acb_mat([[1] * E.nrows()]) * E
    products, pairs = (E.transpose() * E).tolist(), list(product(range(size), repeat=2))
    Gamma = acb_mat([[products[a * size + c][d * size + b] for c, d in pairs] for a, b in pairs])
    if is_real(E):
        for a, b in pairs:
            Gamma[a * size + b, a * size + b] += 1
            Gamma[a * size + b, b * size + a] -= 1
    least_eigenvalue_bound(
        Gamma - missing.transpose() * missing.conjugate(), "the room to complete the POVM"
    )
