"""Iterative refinement: residuals in FLINT, corrections in the lowest precision that works."""

import math
from abc import ABC, abstractmethod
from typing import Generic, Protocol, TypeVar

import numpy as np
from flint import acb_mat, arb

from medsym.arithmetic.approx import approx_log2, approx_norm
from medsym.arithmetic.balls import digits_for, is_real, working_precision
from medsym.arithmetic.mp import to_real
from medsym.ensembles.problem import Problem
from medsym.progress import announce
from medsym.search.conditioning import Conditioning, approx_conditioning
from medsym.search.history import Stage
from medsym.search.interior.corrections import Linearisation
from medsym.search.weights.float_newton import LEAST_PRIOR
from medsym.search.weights.graded import fits_floats
from medsym.search.weights.precise_spectrum import PreciseSpectrum
from medsym.search.weights.square_roots import SquareRoots

Candidate = TypeVar("Candidate", covariant=True)

# Plain float64 is not tried past this conditioning.
_FLOAT_CONDITIONING_BITS = 44
# Up to this size, all the work in FLINT takes less time than loading SciPy.
_SMALL_SIZE = 8
# A factorisation is given up if two rounds gain fewer bits than this.
_LEAST_GAIN_BITS = 12
# Past this many bits, a more precise factorisation costs less than the rounds that it saves.
_LONG_BITS = 4000
_LONG_ROUNDS = 12
GUARD_BITS = 32


class OutOfPrecisionError(Exception):
    """The search would need more precision than it is allowed."""


class Search(Protocol[Candidate]):
    """An approximate solution that can be made as accurate as asked."""

    def candidate(self, bits: int) -> Candidate:
        """A candidate whose residual is about 2⁻ᵇⁱᵗˢ or less."""

    def approx_loss_bits(self) -> float:
        """About how many bits the proof's bounds will fall short of the residual."""

    def restart(self) -> None:
        """Start afresh by a safer method, or raise OutOfPrecisionError."""


class Refinement(ABC, Generic[Candidate]):
    """A Search for the solution of a matrix equation in G > 0."""

    linearisation: Linearisation

    def __init__(
        self, problem: Problem, max_bits: int, conditioning: Conditioning | None = None
    ) -> None:
        self.problem, self.max_bits = problem, max_bits
        self.stages: list[Stage] = []
        self._residuals: list[arb] = []
        self.conditioning = conditioning or approx_conditioning(problem, max_bits)
        self._may_grade = problem.size > _SMALL_SIZE and fits_floats(self.conditioning)
        with working_precision(128):
            self.priors = problem.priors()
            p = np.maximum([float(prior) for prior in self.priors], LEAST_PRIOR)
            beyond_floats = self.conditioning.overlap_bits > _FLOAT_CONDITIONING_BITS
            if beyond_floats and self._may_grade:
                self._grade(self.priors)
                return
            self._adopt(self._float_start(SquareRoots(problem.approx_overlaps()[None], p[None])))
        if (beyond_floats or p.min() <= LEAST_PRIOR) and max_bits > self.linearisation.bits:
            self.restart()

    def candidate(self, bits: int) -> Candidate:
        if bits > _LONG_BITS and self.linearisation.bits < bits // (2 * _LONG_ROUNDS):
            part = self.conditioning.working_bits(bits // _LONG_ROUNDS)
            self._refine(part)
            with working_precision(part):
                self.linearisation = PreciseSpectrum.of(self.problem.gram().mid(), self._weights())
        self._refine(bits)
        with working_precision(bits + GUARD_BITS):
            return self._rounded(bits, is_real(self.problem.gram()))

    def history(self) -> tuple[Stage, ...]:
        rounds = Stage("refinement", "residual", tuple(map(to_real, self._residuals)))
        return (*self.stages, rounds)

    def restart(self) -> None:
        if self._may_grade:
            self._grade(self.linearisation.w)
            return
        if self.linearisation.bits >= self.max_bits:
            raise OutOfPrecisionError
        needed = self.conditioning.working_bits(64)
        with working_precision(min(max(needed, 2 * self.linearisation.bits), self.max_bits)):
            self._adopt(self._precise_start(self.problem.gram().mid()))

    def _grade(self, near_w: list[arb]) -> None:
        self._may_grade = False
        with working_precision(self.conditioning.bits + 128):
            self._adopt(self._graded_start(near_w))

    def _adopt(self, linearisation: Linearisation) -> None:
        self.linearisation = linearisation
        self._reached = 0.0
        self._take_start()

    def _refine(self, bits: int) -> None:
        while not self._converges(bits):
            self.restart()

    def _converges(self, bits: int) -> bool:
        guard = GUARD_BITS + self.linearisation.guard_bits
        # The proof works at this precision, and so finds G ready.
        with working_precision(bits + max(guard, 2 * GUARD_BITS)):
            G = self.problem.gram()
        earlier = [-math.inf, -math.inf]
        while self._reached < bits:
            announce(f"refining: {digits_for(int(self._reached))} of {digits_for(bits)} digits")
            # A round gains no more than the factorisation has, so early ones can be cheap.
            ceiling = min(bits, math.ceil(self._reached) + 2 * self.linearisation.bits)
            with working_precision(ceiling + guard):
                R = self._residual(G).mid()
                size = self._size(R)
                if not size.is_finite():
                    return False
                self._reached = min(ceiling, -approx_log2(size))
                if len(earlier) > 2:
                    self._residuals.append(size)
                if self._reached >= bits:
                    break
                if self._reached < max(0, earlier[-2] + _LEAST_GAIN_BITS):
                    return False
                earlier.append(self._reached)
                self._correct(R)
            # The proof takes the residual too, so the last one need not be taken here.
            if len(earlier) > 3 and self._reached + 0.8 * (self._reached - earlier[-2]) > bits:
                self._reached = bits
        return True

    def _size(self, R: acb_mat) -> arb:
        return approx_norm(R)

    @abstractmethod
    def _float_start(self, roots: SquareRoots) -> Linearisation: ...

    @abstractmethod
    def _graded_start(self, near_w: list[arb]) -> Linearisation: ...

    @abstractmethod
    def _precise_start(self, G: acb_mat) -> Linearisation: ...

    @abstractmethod
    def _take_start(self) -> None: ...

    @abstractmethod
    def _weights(self) -> list[arb]: ...

    @abstractmethod
    def _residual(self, G: acb_mat) -> acb_mat: ...

    @abstractmethod
    def _correct(self, R: acb_mat) -> None: ...

    @abstractmethod
    def _rounded(self, bits: int, real: bool) -> Candidate: ...

    @abstractmethod
    def approx_loss_bits(self) -> float: ...
