"""Iterative refinement: residuals in FLINT, corrections in the lowest precision that works."""

import math
from abc import ABC, abstractmethod
from typing import Generic, TypeVar

import numpy as np
from flint import acb_mat, arb, fmpq, fmpz

from medsym.arithmetic import exact
from medsym.arithmetic.approx import approx_log2, to_floats
from medsym.arithmetic.balls import (
    digits_for,
    hermitian_part,
    is_real,
    norm_bound,
    real_diagonal,
    scale_both_sides,
    scale_columns,
    smallest,
    working_precision,
)
from medsym.arithmetic.exact import Rational
from medsym.arithmetic.mp import to_real
from medsym.ensembles.problem import Problem
from medsym.proof.optimum import Witness
from medsym.solvers.approximation import Approximation
from medsym.solvers.conditioning import approx_conditioning
from medsym.solvers.corrections import FloatLinearisation, Linearisation
from medsym.solvers.float_newton import LEAST_PRIOR, maximise
from medsym.solvers.history import Stage
from medsym.solvers.precise_newton import PreciseSpectrum, maximise_precisely
from medsym.solvers.square_roots import SquareRoots

Candidate = TypeVar("Candidate")

# Float64 is not tried past this conditioning, nor kept if a round gains fewer bits than this.
_FLOAT_CONDITIONING_BITS = 44
_LEAST_GAIN_BITS = 6
_GUARD_BITS = 32
_MISMATCH = "max |log(x/w)|"


class OutOfPrecisionError(Exception):
    """The search would need more precision than it is allowed."""


class Refinement(ABC, Generic[Candidate]):
    """An approximate solution of a matrix equation, which can be made as accurate as asked."""

    def __init__(self, problem: Problem, max_bits: int) -> None:
        self.problem, self.max_bits = problem, max_bits
        self.stages: list[Stage] = []
        self._residuals: list[arb] = []
        self.conditioning = approx_conditioning(problem, max_bits)
        with working_precision(128):
            self.priors = real_diagonal(problem.gram())
            p = np.maximum([float(prior) for prior in self.priors], LEAST_PRIOR)
            roots = SquareRoots(to_floats(problem.overlaps())[None], p[None])
            self._adopt(self._float_start(roots))
        beyond_floats = self.conditioning.overlap_bits > _FLOAT_CONDITIONING_BITS
        if (beyond_floats or p.min() <= LEAST_PRIOR) and max_bits > self.linearisation.bits:
            self.restart()

    def candidate(self, bits: int) -> Candidate:
        """A candidate whose residual is about 2⁻ᵇⁱᵗˢ or less."""
        with working_precision(bits + _GUARD_BITS):
            G = self.problem.gram()
            while not self._converges(G, bits):
                self.restart()
            return self._rounded(bits, is_real(G))

    def history(self) -> tuple[Stage, ...]:
        rounds = Stage("refinement", "residual", tuple(map(to_real, self._residuals)))
        return (*self.stages, rounds)

    def restart(self) -> None:
        """Factorise afresh, in higher precision than last time."""
        if self.linearisation.bits >= self.max_bits:
            raise OutOfPrecisionError
        needed = self.conditioning.working_bits(64)
        with working_precision(min(max(needed, 2 * self.linearisation.bits), self.max_bits)):
            self._adopt(self._precise_start(self.problem.gram().mid()))

    def _adopt(self, linearisation: Linearisation) -> None:
        self.linearisation = linearisation
        self._reached = 0.0
        self._take_start()

    def _converges(self, G: acb_mat, bits: int) -> bool:
        previous = -math.inf
        while self._reached < bits:
            # A round gains no more than the factorisation has, so early ones can be cheap.
            ceiling = min(bits, math.ceil(self._reached) + 3 * self.linearisation.bits)
            with working_precision(ceiling + _GUARD_BITS):
                R = self._residual(G).mid()
                size = norm_bound(R)
                if not size.is_finite():
                    return False
                self._reached = min(ceiling, -approx_log2(size))
                if previous > -math.inf:
                    self._residuals.append(size)
                if self._reached >= bits:
                    break
                if self._reached < max(0, previous + _LEAST_GAIN_BITS):
                    return False
                previous = self._reached
                self._correct(R)
        return True

    @abstractmethod
    def _float_start(self, roots: SquareRoots) -> Linearisation: ...

    @abstractmethod
    def _precise_start(self, G: acb_mat) -> Linearisation: ...

    @abstractmethod
    def _take_start(self) -> None: ...

    @abstractmethod
    def _residual(self, G: acb_mat) -> acb_mat: ...

    @abstractmethod
    def _correct(self, R: acb_mat) -> None: ...

    @abstractmethod
    def _rounded(self, bits: int, real: bool) -> Candidate: ...

    @abstractmethod
    def approx_loss_bits(self) -> float:
        """About how many bits the proof's bounds will fall short of the residual."""


class OptimumRefinement(Refinement[Witness]):
    """Solves G = CWC."""

    def __init__(self, problem: Problem, max_bits: int, found: Approximation | None = None) -> None:
        """Polish what another method has `found`, or else search by the default method."""
        self._found = found
        super().__init__(problem, max_bits)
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
            mismatches: list[arb] = []
            spectrum = maximise(roots, lambda best: mismatches.append(arb(best.mismatch()[0])))[0]
            self.stages.append(
                Stage("Newton on the weights", _MISMATCH, tuple(map(to_real, mismatches)))
            )
        start = FloatLinearisation(spectrum)
        # Undo the floor on the priors.
        start.w = [
            (w * prior / floored).mid()
            for w, prior, floored in zip(start.w, self.priors, roots.p[0].tolist(), strict=True)
        ]
        return start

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
        self.C = hermitian_part(C).mid()
        for i in range(self.problem.size):
            self.C[i, i] = 1

    def _residual(self, G: acb_mat) -> acb_mat:
        return G - scale_columns(self.C, self.w).mid() * self.C

    def _correct(self, R: acb_mat) -> None:
        change, s = self.linearisation.optimum_correction(R)
        self._set_C(self.C + change)
        self.w = [(w + w * ratio).mid() for w, ratio in zip(self.w, s, strict=True)]

    def _rounded(self, bits: int, real: bool) -> Witness:
        size = self.problem.size
        denominator = fmpz(10) ** digits_for(bits + size.bit_length())

        half = fmpq(1, 2)

        def nearest(x: arb) -> fmpq:
            return fmpq((x.mid().fmpq() * denominator + half).floor(), denominator)

        C = [[exact.ONE] * size for _ in range(size)]
        for i, row in enumerate(self.C.tolist()):
            for j, entry in enumerate(row[:i]):
                re, im = nearest(entry.real), fmpq(0) if real else nearest(entry.imag)
                C[i][j], C[j][i] = Rational(re, im), Rational(re, -im)
        return Witness(tuple(map(tuple, C)), tuple(map(nearest, self.w)))

    def approx_loss_bits(self) -> float:
        weight_bits = -approx_log2(smallest(self.linearisation.w))
        return 1.25 * (weight_bits + self.conditioning.overlap_bits) + math.log2(self.problem.size)


class RootRefinement(Refinement[acb_mat]):
    """Solves Y² = G, for the pretty good measurement."""

    def _float_start(self, roots: SquareRoots) -> Linearisation:
        return FloatLinearisation(roots.at(np.ones_like(roots.p), np.arange(1)))

    def _precise_start(self, G: acb_mat) -> Linearisation:
        return PreciseSpectrum.of(G, [arb(1)] * self.problem.size)

    def _take_start(self) -> None:
        self.Y = hermitian_part(self.linearisation.X()).mid()

    def _residual(self, G: acb_mat) -> acb_mat:
        return G - self.Y * self.Y

    def _correct(self, R: acb_mat) -> None:
        self.Y = hermitian_part(self.Y + self.linearisation.root_correction(R)).mid()

    def _rounded(self, bits: int, real: bool) -> acb_mat:
        return self.Y

    def approx_loss_bits(self) -> float:
        return self.conditioning.bits / 2 + math.log2(self.problem.size)
