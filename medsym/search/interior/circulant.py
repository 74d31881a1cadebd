"""The closed form for a circulant G, such as PSK or PPM with equal priors."""

import math

from flint import acb, acb_mat

from medsym.arithmetic.balls import is_real, working_precision
from medsym.ensembles.problem import Problem
from medsym.proof.witness import Witness
from medsym.search.conditioning import Conditioning
from medsym.search.history import GaveUpError
from medsym.search.iteration import Trace
from medsym.search.refinement import GUARD_BITS
from medsym.search.rounding import rounded_witness

_TRACE = Trace("closed form for a circulant matrix", "residual")


class CirculantRoute:
    """By symmetry all weights are equal, so C is a multiple of G^½, which two DFTs give."""

    def __init__(self, problem: Problem, conditioning: Conditioning, traces: list[Trace]) -> None:
        self.problem, self.conditioning, self.traces = problem, conditioning, traces

    def approx_loss_bits(self) -> float:
        with working_precision(128):
            _first_row(self.problem)
        return 1.25 * self.conditioning.bits + math.log2(self.problem.size) + 2

    def candidate(self, bits: int) -> Witness:
        with working_precision(bits + 2 * GUARD_BITS):
            root = _first_row_of_root(self.problem)
            self.traces += [] if _TRACE in self.traces else [_TRACE]
            d = root[0].real.mid()
            C = _circulant([acb(1), *((z / d).mid() for z in root[1:])])
            return rounded_witness(C, [d * d] * len(root), bits, is_real(self.problem.gram()))


class CirculantRootRoute:
    def __init__(self, problem: Problem, conditioning: Conditioning) -> None:
        self.problem, self.conditioning = problem, conditioning

    def approx_loss_bits(self) -> float:
        return self.conditioning.bits / 2 + math.log2(self.problem.size)

    def candidate(self, bits: int) -> acb_mat:
        with working_precision(bits + 2 * GUARD_BITS):
            return _circulant(_first_row_of_root(self.problem))


def _first_row(problem: Problem) -> list[acb]:
    """More precision may show that G is not circulant after all."""
    G, size = problem.gram(), problem.size
    for i in range(1, size):
        if not all(G[i, j].overlaps(G[0, (j - i) % size]) for j in range(size)):
            raise GaveUpError
    return [G[0, j].mid() for j in range(size)]


def _first_row_of_root(problem: Problem) -> list[acb]:
    roots = [abs(value.real.mid()).sqrt() for value in acb.dft(_first_row(problem))]
    return [entry.mid() for entry in acb.dft(roots, inverse=True)]


def _circulant(row: list[acb]) -> acb_mat:
    return acb_mat([row[-i:] + row[:-i] for i in range(len(row))])
