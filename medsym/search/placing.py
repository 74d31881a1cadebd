"""Find a space for the witness: the cut-off, the ranks, and vectors close to the states."""

import math
from typing import NamedTuple

from flint import acb_mat, arb

from medsym import limits
from medsym.arithmetic.approx import approx_log2
from medsym.arithmetic.balls import real_diagonal, working_precision
from medsym.caching import cached_property
from medsym.ensembles.mixed import DensityMatrices
from medsym.ensembles.problem import Problem, States
from medsym.ensembles.thermal import ThermalStates
from medsym.errors import InputError, UndecidedError
from medsym.progress import during
from medsym.proof.coordinates import Rank
from medsym.proof.placement import PlacedStates, Placement, typed_matrices
from medsym.proof.witness import RationalRows
from medsym.search.cholesky import pivoted_cholesky
from medsym.search.conditioning import Survey
from medsym.search.refinement import GUARD_BITS
from medsym.search.rounding import rounded_rows

# Past this, state vectors give way to coordinates on their span, if that is smaller.
_OWN_DIMENSION = 64


class Placed(NamedTuple):
    placement: Placement
    states: PlacedStates


class Placer:
    """Routes share one, since the vectors and the proofs of rank cost as much as a search."""

    def __init__(self, states: States, max_bits: int) -> None:
        self.states, self._max_bits = states, max_bits
        self._latest: tuple[object, Placed] | None = None

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_latest": None}

    def at(self, bits: int, tail_bits: int = 0, precision: int = 0) -> Placed:
        """The allowance is about 2⁻ᵇⁱᵗˢ. Unless more is asked, the balls are just sharper."""
        wanted = bits, max(bits, tail_bits), max(bits + 2 * GUARD_BITS, precision)
        if self._latest is None or self._latest[0] != wanted:
            placement = self._placement(bits, wanted[1])
            with working_precision(wanted[2]):
                self._latest = wanted, Placed(placement, PlacedStates(self.states, placement))
        return self._latest[1]

    @cached_property
    def ranks(self) -> tuple[Rank, ...]:
        matrices = typed_matrices(self.states)
        if not isinstance(self.states, DensityMatrices):
            return tuple(map(self._rank, matrices))
        ranks = []
        for i, matrix in enumerate(matrices, 1):
            try:
                ranks.append(self._rank(matrix))
            except (InputError, UndecidedError) as error:
                raise type(error)(f"density_matrices, state {i}: {error}") from None
        return tuple(ranks)

    def _rank(self, matrix: Problem) -> Rank:
        return Survey(matrix, self._max_bits).basis.as_rank()

    def _placement(self, bits: int, tail_bits: int) -> Placement:
        states, ranks = self.states, self.ranks
        if isinstance(states, ThermalStates):
            terms = terms_for(states, tail_bits)
            with during("placing the thermal states"), working_precision(_gram_bits(bits)):
                return Placement(_vectors(states.gram(terms), bits), terms)
        most = max(states.size, _OWN_DIMENSION)
        if not isinstance(states, Problem) or (states.dimension or math.inf) <= most:
            return Placement(ranks=ranks)
        with working_precision(_gram_bits(bits)):
            return Placement(_vectors(states.gram(), bits), ranks=ranks)


def terms_for(states: ThermalStates, bits: int) -> int:
    """The least cut-off whose tail is below 2⁻ᵇⁱᵗˢ, or one that is past the limit."""
    terms = 1
    with working_precision(bits + GUARD_BITS):
        while states.size * states.rank(terms) <= limits.MAX_THERMAL_VECTORS:
            if approx_log2(states.tail(terms)) < -bits:
                break
            terms += 1
    return terms


def _gram_bits(bits: int) -> int:
    return 2 * bits + 3 * GUARD_BITS


def _vectors(G: acb_mat, bits: int) -> RationalRows:
    """Rows whose Gram matrix is so close to G that the roots differ by about 2⁻ᵇⁱᵗˢ."""
    size = G.nrows()
    finer = 2 * bits + size.bit_length() + 4
    floor = arb((1, -finer))
    factor = pivoted_cholesky(G.tolist().__getitem__, real_diagonal(G), [0] * size, size, floor)
    return rounded_rows(factor.L.conjugate(), finer + size.bit_length())
