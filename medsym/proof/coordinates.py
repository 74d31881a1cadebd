"""Pure states by way of nearby vectors in an orthonormal basis. Theorems: docs/bracket.md."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

from flint import acb, acb_mat, arb, ctx, fmpq

from medsym.arithmetic.balls import (
    adjoint,
    bits_for,
    column_products,
    columns_of,
    hermitian_part,
    identity,
    largest,
    norm_bound,
    scale_columns,
    submatrix,
    total,
    working_precision,
)
from medsym.arithmetic.exact import ZERO
from medsym.ensembles.problem import Problem
from medsym.memory import require_memory
from medsym.proof.bracket import BracketWitness, RankOneOperators, bracket, with_unit_diagonal
from medsym.proof.positivity import NotProvedError
from medsym.proof.rank import is_spanned_by
from medsym.proof.witness import RationalRows, as_balls, height_bits


@dataclass(frozen=True)
class Cycle:
    """State k of each orbit is Uᵏφ, where U is exp(2πi·charge/order) on each block."""

    order: int
    charges: tuple[int, ...]
    orbits: tuple[tuple[int, ...], ...]

    @classmethod
    def trivial(cls, size: int) -> "Cycle":
        return cls(1, (0,), tuple((i,) for i in range(size)))


@dataclass(frozen=True)
class Rank:
    """G ⪰ 0 can be proved from these states, at so many digits."""

    basis: tuple[int, ...]
    digits: int


@dataclass(frozen=True)
class Coordinates:
    """A vector φ (row) for each orbit, offered as close to the weighted states."""

    vectors: RationalRows
    block_sizes: tuple[int, ...]
    cycle: Cycle
    rank: Rank | None = None


@dataclass(frozen=True)
class PureWitness:
    """The witness of a certificate of version 2."""

    coordinates: Coordinates
    bracket: BracketWitness

    def height_bits(self) -> int:
        return max(map(height_bits, (self.coordinates.vectors, self.bracket.M, *self.bracket.Z)))


class NearbyStates:
    """Building one proves G ⪰ 0, and that `distance` is at least ‖G^½ − (Φ†Φ)^½‖_F."""

    def __init__(self, problem: Problem, coordinates: Coordinates) -> None:
        self.cycle = coordinates.cycle
        ends = accumulate(coordinates.block_sizes, initial=0)
        self.spans = [range(*pair) for pair in pairwise(ends)]
        self._check_form(coordinates, problem.size)
        prove_semidefinite(problem, coordinates.rank)
        # The root below halves the digits, so the coordinates have twice as many as the rest.
        with working_precision(max(ctx.prec, height_bits(coordinates.vectors) + 32)):
            self.Phi = as_balls(coordinates.vectors)
            miss = norm_bound(problem.gram() - self._gram(problem.size))
        self.distance = root_distance(miss, problem.size)

    def _check_form(self, coordinates: Coordinates, size: int) -> None:
        order, charges, orbits = self.cycle.order, self.cycle.charges, self.cycle.orbits
        if sorted(i for orbit in orbits for i in orbit) != list(range(size)):
            raise NotProvedError(f"the witness does not have each of the {size} states once")
        if not 1 <= order <= size or any(not orbit or order % len(orbit) for orbit in orbits):
            raise NotProvedError("the order is past the size, or no multiple of an orbit's length")
        if len({charge % order for charge in charges}) != len(charges):
            raise NotProvedError("two blocks have the same charge")
        shape = len(coordinates.vectors), {len(row) for row in coordinates.vectors}, len(charges)
        if shape != (len(orbits), {sum(coordinates.block_sizes)}, len(self.spans)):
            raise NotProvedError("the coordinates do not fit the orbits, the charges and Z")
        for orbit, row in zip(orbits, coordinates.vectors, strict=True):
            for charge, span in zip(charges, self.spans, strict=True):
                if charge * len(orbit) % order and any(row[k] != ZERO for k in span):
                    raise NotProvedError(f"the orbit of state {orbit[0] + 1} does not close")

    def _gram(self, size: int) -> acb_mat:
        """⟨Uᵃφ|Uᵇφ′⟩ is ⟨φ|Uᵇ⁻ᵃφ′⟩, so the rows of the first states of the orbits hold it all."""
        order, orbits = self.cycle.order, self.cycle.orbits
        require_memory(4 * size * self.Phi.ncols(), ctx.prec, "the witness")
        roots = [acb(fmpq(2 * k, order)).exp_pi_i() for k in range(order)]
        charges = [q for q, span in zip(self.cycle.charges, self.spans, strict=True) for _ in span]
        places = sorted((i, r, a) for r, orbit in enumerate(orbits) for a, i in enumerate(orbit))
        first = self.Phi.tolist()
        states = [
            [roots[q * a % order] * z for q, z in zip(charges, first[r], strict=True)]
            if a
            else first[r]
            for _, r, a in places
        ]
        rows = (self.Phi.conjugate() * acb_mat(states).transpose()).tolist()
        pairs = ((rows[r], orbits[s], b - a) for _, r, a in places for _, s, b in places)
        return acb_mat(size, size, [row[orbit[k % len(orbit)]] for row, orbit, k in pairs])

    def widened(self, probability: arb, distance: arb) -> arb:
        """Theorem 13: the square root of a probability moves no further than the states."""
        low = (probability.lower().max(arb(0)).sqrt() - distance).lower().max(arb(0))
        high = (probability.upper().sqrt() + distance).upper()
        return (low * low).union(high * high)

    def pgm_success_probability(self, guesses: Sequence[acb_mat]) -> arb:
        """Theorem 14, from a guess at each block of (ΦΦ†)^-½."""
        lengths = [arb(len(orbit)) for orbit in self.cycle.orbits]
        y, defects, weight = [arb(0)] * len(lengths), [], arb(0)
        for guess, span in zip(guesses, self.spans, strict=True):
            Y, Phi = hermitian_part(guess), columns_of(self.Phi, span).transpose()
            with_unit_diagonal(Y, "the inverse square root")
            M = Y * Phi
            defects.append(norm_bound(identity(len(span)) - scale_columns(M, lengths) * adjoint(M)))
            weight += (scale_columns(Phi, lengths) * adjoint(Phi)).trace().real
            y = [a + b for a, b in zip(y, column_products(Phi, M), strict=True)]
        success = total([count * entry * entry for count, entry in zip(lengths, y, strict=True)])
        return self.widened(success, self.distance + (largest(defects) * weight.upper()).sqrt())


def root_distance(miss: arb, size: int) -> arb:
    """At least ‖A^½ − B^½‖_F, for A, B ⪰ 0 of that size with ‖A − B‖_F ≤ `miss`."""
    return (miss * arb(size).sqrt()).sqrt()


def prove_independent(problem: Problem, states: Sequence[int]) -> None:
    if list(states) == list(range(problem.size)):
        S = problem.gram()
    else:
        S = submatrix(problem.gram_rows(states), range(len(states)), states)
    with_unit_diagonal(S, "G on the basis")


def prove_semidefinite(problem: Problem, rank: Rank | None) -> None:
    if problem.is_gram_by_construction:
        return
    if rank is None or not len(rank.basis) == len(set(rank.basis) & set(range(problem.size))):
        raise NotProvedError("a typed matrix needs a basis of different states, to prove G >= 0")
    bits, most = 128, bits_for(rank.digits) + 64
    while True:
        try:
            with working_precision(min(bits, most)):
                prove_independent(problem, rank.basis)
            break
        except NotProvedError:
            if bits >= most:
                raise
            bits *= 2
    if not is_spanned_by(problem, rank.basis):
        raise NotProvedError("G is not proved to be positive semidefinite")


class PureBracket:
    """P_s and P_e of pure states of any rank and conditioning."""

    def __init__(self, problem: Problem, witness: PureWitness) -> None:
        if witness.coordinates.block_sizes != tuple(map(len, witness.bracket.Z)):
            raise NotProvedError("Z does not have the blocks of the coordinates")
        states = NearbyStates(problem, witness.coordinates)
        optimum = bracket(RankOneOperators(states.Phi), witness.bracket, in_orbits=True)
        is_certain = problem.is_orthogonal
        self.success_probability = (
            arb(1) if is_certain else states.widened(optimum, states.distance)
        )
        self.error_probability = 1 - self.success_probability
