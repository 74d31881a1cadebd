"""The search for a square root."""

import math

import numpy as np
from flint import acb_mat, arb, ctx

from medsym.arithmetic.balls import hermitian_part, hermitian_product
from medsym.ensembles.typed import problem_near
from medsym.search.conditioning import factor_of
from medsym.search.interior.corrections import FloatLinearisation, Linearisation
from medsym.search.refinement import Refinement
from medsym.search.weights.graded import GradedLinearisation, GradedRoots
from medsym.search.weights.precise_spectrum import PreciseSpectrum
from medsym.search.weights.square_roots import SquareRoots


class RootRefinement(Refinement[acb_mat]):
    """Solves Y² = G, for the pretty good measurement."""

    def _float_start(self, roots: SquareRoots) -> Linearisation:
        return FloatLinearisation(roots.at(np.ones_like(roots.p), np.arange(1)))

    def _graded_start(self, near_w: list[arb]) -> Linearisation:
        ones = np.ones(self.problem.size)
        factor = factor_of(self.problem, ones.tolist())
        return GradedLinearisation(
            factor, GradedRoots(factor, ones, self.conditioning).at(ones[None], np.arange(1))
        )

    def _precise_start(self, G: acb_mat) -> Linearisation:
        return PreciseSpectrum.of(G, self._weights())

    def _weights(self) -> list[arb]:
        return [arb(1)] * self.problem.size

    def _take_start(self) -> None:
        self.Y = hermitian_part(self.linearisation.X()).mid()

    def _residual(self, G: acb_mat) -> acb_mat:
        return G - hermitian_product(self.Y, self.Y)

    def _correct(self, R: acb_mat) -> None:
        self.Y = hermitian_part(self.Y + self.linearisation.root_correction(R)).mid()

    def _rounded(self, bits: int, real: bool) -> acb_mat:
        return self.Y

    def approx_loss_bits(self) -> float:
        return self.conditioning.bits / 2 + math.log2(self.problem.size)


def approx_root(A: acb_mat) -> acb_mat:
    """About A^½ for an A > 0, to the working precision."""
    search = RootRefinement(problem_near(A), 4 * ctx.prec)
    return (search.candidate(ctx.prec) * A.trace().real.sqrt()).mid()
