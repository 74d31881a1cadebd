"""The closed form for a circulant G, such as PSK or PPM with equal priors."""

import math

from flint import acb, acb_mat, arb

from medsym.arithmetic.balls import is_real, working_precision
from medsym.caching import cached_property
from medsym.ensembles.problem import Problem
from medsym.proof.witness import Witness
from medsym.search.conditioning import Conditioning, approx_conditioning
from medsym.search.history import Stage
from medsym.search.interior.optimum import OptimumRefinement
from medsym.search.refinement import GUARD_BITS
from medsym.search.rounding import rounded_witness


def _seems_circulant(G: acb_mat) -> bool:
    size = G.nrows()
    return all(G[i, j].overlaps(G[0, (j - i) % size]) for i in range(1, size) for j in range(size))


def default_search(
    problem: Problem, max_bits: int, conditioning: Conditioning | None = None
) -> "CirculantSearch | OptimumRefinement":
    """The search for independent states that is likely to be fastest."""
    conditioning = conditioning or approx_conditioning(problem, max_bits)
    with working_precision(128):
        search = CirculantSearch if _seems_circulant(problem.gram()) else OptimumRefinement
    return search(problem, max_bits, conditioning)


class CirculantSearch:
    """By symmetry all weights are equal, so C is a multiple of G^½, which two DFTs give.

    If more precision shows that G is not circulant after all, the general search takes over.
    """

    def __init__(self, problem: Problem, max_bits: int, conditioning: Conditioning) -> None:
        self.problem, self.max_bits, self.conditioning = problem, max_bits, conditioning
        self._is_circulant = True

    @cached_property
    def _general(self) -> OptimumRefinement:
        return OptimumRefinement(self.problem, self.max_bits, self.conditioning)

    def candidate(self, bits: int) -> Witness:
        with working_precision(bits + 2 * GUARD_BITS):
            G = self.problem.gram()
            self._is_circulant = self._is_circulant and _seems_circulant(G)
            if self._is_circulant:
                size = G.nrows()
                eigenvalues = acb.dft([G[0, j].mid() for j in range(size)])
                root = acb.dft([abs(z.real.mid()).sqrt() for z in eigenvalues], inverse=True)
                d = root[0].real.mid()
                row = [acb(1), *((z / d).mid() for z in root[1:])]
                C = acb_mat([row[-i:] + row[:-i] for i in range(size)])
                return rounded_witness(C, [arb(d * d)] * size, bits, is_real(G))
        return self._general.candidate(bits)

    def approx_loss_bits(self) -> float:
        return 1.25 * self.conditioning.bits + math.log2(self.problem.size) + 2

    def restart(self) -> None:
        if not self._is_circulant:
            self._general.restart()

    def history(self) -> tuple[Stage, ...]:
        if self._is_circulant:
            return (Stage("closed form for a circulant matrix", "residual", ()),)
        return self._general.history()
