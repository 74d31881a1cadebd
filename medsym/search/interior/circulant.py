"""The closed form for a circulant G, such as PSK or PPM with equal priors."""

import math

from flint import acb, acb_mat, arb

from medsym.arithmetic.balls import is_real, working_precision
from medsym.ensembles.problem import Problem
from medsym.proof.witness import Witness
from medsym.search.conditioning import Conditioning
from medsym.search.history import GaveUpError
from medsym.search.iteration import Trace
from medsym.search.refinement import GUARD_BITS
from medsym.search.rounding import rounded_witness


class CirculantRoute:
    """By symmetry all weights are equal, so C is a multiple of G^½, which two DFTs give."""

    def __init__(self, problem: Problem, conditioning: Conditioning, traces: list[Trace]) -> None:
        self.problem, self.conditioning, self.traces = problem, conditioning, traces

    def approx_loss_bits(self) -> float:
        with working_precision(128):
            self._gram()
        self.traces.append(Trace("closed form for a circulant matrix", "residual"))
        return 1.25 * self.conditioning.bits + math.log2(self.problem.size) + 2

    def candidate(self, bits: int) -> Witness:
        with working_precision(bits + 2 * GUARD_BITS):
            G, size = self._gram(), self.problem.size
            eigenvalues = acb.dft([G[0, j].mid() for j in range(size)])
            root = acb.dft([abs(z.real.mid()).sqrt() for z in eigenvalues], inverse=True)
            d = root[0].real.mid()
            row = [acb(1), *((z / d).mid() for z in root[1:])]
            C = acb_mat([row[-i:] + row[:-i] for i in range(size)])
            return rounded_witness(C, [arb(d * d)] * size, bits, is_real(G))

    def _gram(self) -> acb_mat:
        """More precision may show that G is not circulant after all."""
        G, size = self.problem.gram(), self.problem.size
        for i in range(1, size):
            if not all(G[i, j].overlaps(G[0, (j - i) % size]) for j in range(size)):
                raise GaveUpError
        return G
