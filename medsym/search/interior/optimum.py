"""The default search for the optimum of independent states."""

import math

import numpy as np
from flint import acb_mat, arb

from medsym.arithmetic import limbs
from medsym.arithmetic.approx import Floats, approx_log2, approx_norm
from medsym.arithmetic.balls import (
    digits_for,
    hermitian_part,
    hermitian_product,
    norm_bound,
    real_diagonal,
    scale_both_sides,
    scale_columns,
    smallest,
    working_precision,
)
from medsym.arithmetic.mp import to_real
from medsym.ensembles.problem import Problem
from medsym.paper.algorithms.approximation import Approximation
from medsym.progress import announce
from medsym.proof.witness import Witness
from medsym.search.conditioning import Conditioning, factor_of
from medsym.search.history import Stage
from medsym.search.interior import in_limbs
from medsym.search.interior.corrections import FloatLinearisation, Linearisation
from medsym.search.refinement import GUARD_BITS, Refinement
from medsym.search.rounding import rounded_witness
from medsym.search.weights.float_newton import Roots, maximise
from medsym.search.weights.graded import GradedLinearisation, GradedRoots
from medsym.search.weights.precise_spectrum import PreciseSpectrum, maximise_precisely
from medsym.search.weights.spectrum import Spectrum
from medsym.search.weights.square_roots import SquareRoots

_MISMATCH = "max |log(x/w)|"
# A graded factor is pivoted again, at most so often, if a weight has moved by more than so much.
_MAX_FACTORS = 16
_STALE_BITS = 6
_LEAST_LIMB_SIZE = 8
_LIMB_CONDITIONING_BITS = 40


class OptimumRefinement(Refinement[Witness]):
    """Solves G = CWC."""

    def __init__(
        self,
        problem: Problem,
        max_bits: int,
        conditioning: Conditioning | None = None,
        found: Approximation | None = None,
    ) -> None:
        """Polish what another method has `found`, or else search by the default method."""
        self._found = found
        self._may_use_limbs = found is None and problem.size >= _LEAST_LIMB_SIZE
        super().__init__(problem, max_bits, conditioning)
        if found is not None:
            self.stages[:0] = found.history
            with working_precision(found._bits):
                C, self.w = found._pair()
                self._set_C(C)
            self._found = None

    def _float_start(self, roots: SquareRoots) -> Linearisation:
        if self._found is not None:
            shares = [
                float(w / p) for w, p in zip(self._found._pair()[1], self.priors, strict=True)
            ]
            spectrum = roots.at(np.maximum(shares, 1e-30) * roots.p, np.arange(1))
        else:
            spectrum = self._maximise("Newton on the weights", roots)
        start = FloatLinearisation(spectrum)
        # Undo the floor on the priors.
        start.w = [
            (w * prior / floored).mid()
            for w, prior, floored in zip(start.w, self.priors, roots.p[0].tolist(), strict=True)
        ]
        return start

    def _graded_start(self, near_w: list[arb]) -> Linearisation:
        if self._found is not None:
            near_w = self._found._pair()[1]
        p, w = (np.array([float(x) for x in column]) for column in (self.priors, near_w))
        w = np.maximum(w, np.finfo(float).tiny)
        for _ in range(_MAX_FACTORS):
            factor = factor_of(self.problem, np.log2(w).tolist())
            roots = GradedRoots(factor, p, self.conditioning)
            if self._found is not None:
                return GradedLinearisation(factor, roots.at(w[None], np.arange(1)))
            spectrum = self._maximise("Newton on the weights of a graded factor", roots, w[None])
            moves, w = np.log2(spectrum.w[0] / w), spectrum.w[0]
            if np.ptp(moves) < _STALE_BITS:
                break
        return GradedLinearisation(factor, spectrum)

    def _maximise(self, name: str, roots: Roots, start: Floats | None = None) -> Spectrum:
        mismatches: list[arb] = []

        def observe(best: Spectrum) -> None:
            mismatches.append(arb(best.mismatch()[0]))
            announce(f"{name}: step {len(mismatches)}")

        spectrum = maximise(roots, observe, start)[0]
        self.stages.append(Stage(name, _MISMATCH, tuple(map(to_real, mismatches))))
        return spectrum

    def _converges(self, bits: int) -> bool:
        start, guard = self.linearisation, self.conditioning.bits + in_limbs.GUARD_BITS
        if self._may_use_limbs and isinstance(start, FloatLinearisation):
            self._may_use_limbs = False
            if self.conditioning.bits < _LIMB_CONDITIONING_BITS and bits + guard < limbs.MAX_BITS:
                with working_precision(bits + 2 * GUARD_BITS):
                    G = self.problem.gram()
                with working_precision(bits + guard + GUARD_BITS):
                    refined = in_limbs.refined_in_limbs(G, start, bits, guard)
                if refined is not None:
                    self.C, self.w, sizes = refined
                    self._reached, self._residuals = bits, list(map(arb, sizes))
        return super()._converges(bits)

    def _weights(self) -> list[arb]:
        return self.w

    def _precise_start(self, G: acb_mat) -> Linearisation:
        if self._found is not None:
            return PreciseSpectrum.of(G, self._found._pair()[1])
        spectrum, mismatches = maximise_precisely(G, self.linearisation.w)
        name = f"Newton on the weights at {digits_for(spectrum.bits)} digits"
        self.stages.append(Stage(name, _MISMATCH, tuple(map(to_real, mismatches))))
        return spectrum

    def _take_start(self) -> None:
        self.w = self.linearisation.w
        self._set_C(scale_both_sides(self.linearisation.X(), [w.rsqrt() for w in self.w]))

    def _set_C(self, C: acb_mat) -> None:
        # Forcing the diagonal to one would swamp the least eigenvalues. It is corrected instead.
        self.C = hermitian_part(C).mid()

    def _excess(self) -> list[arb]:
        return [(entry - 1).mid() for entry in real_diagonal(self.C)]

    def _size(self, R: acb_mat) -> arb:
        return approx_norm(R) + norm_bound(acb_mat([self._excess()]))

    def _residual(self, G: acb_mat) -> acb_mat:
        return G - hermitian_product(scale_columns(self.C, self.w).mid(), self.C)

    def _correct(self, R: acb_mat) -> None:
        change, s = self.linearisation.optimum_correction(R, self._excess())
        self._set_C(self.C + change)
        self.w = [(w + w * ratio).mid() for w, ratio in zip(self.w, s, strict=True)]

    def _rounded(self, bits: int, real: bool) -> Witness:
        C = acb_mat(self.C)
        for i in range(self.problem.size):
            C[i, i] = 1
        return rounded_witness(C, self.w, bits, real)

    def approx_loss_bits(self) -> float:
        weight_bits = -approx_log2(smallest(self.linearisation.w))
        return 1.25 * (weight_bits + self.conditioning.overlap_bits) + math.log2(self.problem.size)
