"""The routes that refine G = CWC itself: from Newton on the weights, or from another's answer."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np
from flint import acb_mat, arb

from medsym.arithmetic import limbs
from medsym.arithmetic.approx import Floats, approx_log2, approx_norm, from_floats
from medsym.arithmetic.balls import (
    hermitian_product,
    is_real,
    real_diagonal,
    scale_columns,
    working_precision,
)
from medsym.caching import cached_property
from medsym.ensembles.problem import Problem
from medsym.proof.witness import Witness
from medsym.search.conditioning import Conditioning
from medsym.search.history import GaveUpError, Stage
from medsym.search.interior.corrections import FloatCorrector, PreciseCorrector
from medsym.search.interior.in_limbs import LimbEquations
from medsym.search.iteration import Trace
from medsym.search.refinement import (
    GUARD_BITS,
    Corrector,
    MatrixEquations,
    Parts,
    real_entries,
    refine,
)
from medsym.search.rounding import rounded_witness
from medsym.search.weights.float_newton import maximise
from medsym.search.weights.square_roots import SquareRoots

_LEAST_LIMB_SIZE, _LIMB_CONDITIONING_BITS = 8, 40
# For the inexact limbs of a product. Its sums, and the norm, lose more with the size.
_LIMB_GUARD_BITS = 24
# For so many bits and so few states, a precise factorisation costs less than the rounds it saves.
_LONG_BITS, _LONG_ROUNDS, _MOST_PRECISE_SIZE = 4000, 12, 24


class Start(NamedTuple):
    """What another method arrived at, and how."""

    C: acb_mat
    w: list[arb]
    bits: int  # their precision
    history: tuple[Stage, ...]


def residual(G: acb_mat, x: Parts) -> Parts:
    """For x = [C, w], or for x = [G^½]."""
    if len(x) == 1:
        return [G - hermitian_product(x[0], x[0])]
    C, w = x[0], real_entries(x[1])
    # Forcing the diagonal to one would swamp the least eigenvalues. It is corrected instead.
    excess = acb_mat([[entry - 1 for entry in real_diagonal(C)]])
    return [G - hermitian_product(scale_columns(C, w).mid(), C), excess]


class Refiner:
    """Holds x and a corrector, so that a call for more bits carries on from the last."""

    def __init__(
        self,
        problem: Problem,
        conditioning: Conditioning,
        corrector: Corrector,
        x: Parts,
        trace: Trace,
    ) -> None:
        self.problem, self.conditioning = problem, conditioning
        self.corrector, self.x = corrector, x
        self.reached, self.trace = 0, trace

    def refined(self, bits: int) -> Parts:
        is_long = bits > max(_LONG_BITS, 2 * _LONG_ROUNDS * self.corrector.gain_bits)
        if is_long and self.problem.size <= _MOST_PRECISE_SIZE:
            if self.reached < (part := self.conditioning.working_bits(bits // _LONG_ROUNDS)):
                self._reach(part)
            w = real_entries(self.x[1]) if self.x[1:] else [arb(1)] * self.problem.size
            with working_precision(part):
                self.corrector = PreciseCorrector(self.problem.gram().mid(), w)
        self._reach(bits)
        return self.x

    def _reach(self, bits: int) -> None:
        equations = MatrixEquations(
            partial(residual, _gram(self.problem, bits)), self.corrector, self.x
        )
        if not equations.reach(bits, self.trace, self.reached):
            raise GaveUpError
        self.x, self.reached = equations.x, bits


class InteriorRoute:
    """Damped Newton on the weights in float64, then refinement with the factorisation it left."""

    def __init__(self, problem: Problem, conditioning: Conditioning, traces: list[Trace]) -> None:
        self.problem, self.conditioning, self.traces = problem, conditioning, traces
        self._trace, self._is_fresh = Trace("refinement", "residual"), True
        self._from_limbs: tuple[Witness, int] | None = None

    @cached_property
    def _start(self) -> FloatCorrector:
        self.traces.append(trace := Trace("Newton on the weights", "max |log(x/w)|"))
        return FloatCorrector(maximise(_square_roots(self.problem), trace)[0])

    def approx_loss_bits(self) -> float:
        return self.conditioning.pair_loss_bits(-math.log2(self._start.w.min()), self.problem.size)

    def candidate(self, bits: int) -> Witness:
        if self._is_fresh:
            start, self._is_fresh = self._start, False
            self.traces.append(self._trace)
            if witness := self._in_limbs(start, bits):
                self._from_limbs = witness, bits
                return witness
        return _rounded(self.problem, self._refiner.refined(bits), bits)

    @cached_property
    def _refiner(self) -> Refiner:
        start, reached = self._start, 0
        if self._from_limbs is None:
            x = [from_floats(part) for part in (start.C(), start.w[None])]
        else:
            witness, reached = self._from_limbs
            with working_precision(reached + GUARD_BITS):
                C, w = witness.balls()
            x = [C.mid(), acb_mat([w]).mid()]
        refiner = Refiner(self.problem, self.conditioning, start, x, self._trace)
        refiner.reached = reached
        return refiner

    def _in_limbs(self, start: FloatCorrector, bits: int) -> Witness | None:
        guard = _LIMB_GUARD_BITS + 3 * self.problem.size.bit_length() // 2
        is_short = (
            self.conditioning.bits < _LIMB_CONDITIONING_BITS and bits + guard < limbs.MAX_BITS
        )
        if self.problem.size < _LEAST_LIMB_SIZE or not is_short:
            return None
        equations = LimbEquations(_gram(self.problem, bits), start, bits, guard)
        return equations.witness(bits) if refine(equations, bits, self._trace) else None


class PolishRoute:
    """Refinement alone, of what one of the paper's algorithms found."""

    def __init__(
        self, problem: Problem, conditioning: Conditioning, traces: list[Trace], start: Start
    ) -> None:
        self.problem, self.conditioning = problem, conditioning
        self.traces, self.start = traces, start

    def approx_loss_bits(self) -> float:
        weight_bits = -min(map(approx_log2, self.start.w))
        return self.conditioning.pair_loss_bits(weight_bits, self.problem.size)

    @cached_property
    def _refiner(self) -> Refiner:
        (C, w, bits, history), trace = self.start, Trace("refinement", "residual")
        self.traces += [*(Trace(s.name, s.measure, list(s.residuals)) for s in history), trace]
        corrector: Corrector
        if self.conditioning.bits < _LIMB_CONDITIONING_BITS:
            corrector = _float_corrector(self.problem, np.array(list(map(float, w))))
        else:
            with working_precision(self.conditioning.working_bits(128)):
                corrector = PreciseCorrector(self.problem.gram().mid(), w)
        refiner = Refiner(self.problem, self.conditioning, corrector, [C, acb_mat([w])], trace)
        # Rounds start at the precision that is reached, so none of these digits is rounded away.
        with working_precision(bits):
            size = sum(map(approx_norm, residual(self.problem.gram(), refiner.x)), arb(0))
        refiner.reached = math.floor(max(0, min(bits, -approx_log2(size))))
        return refiner

    def candidate(self, bits: int) -> Witness:
        return _rounded(self.problem, self._refiner.refined(bits), bits)


class InteriorRootRoute:
    """To G^½, for the pretty good measurement."""

    def __init__(self, problem: Problem, conditioning: Conditioning) -> None:
        self.problem, self.conditioning = problem, conditioning

    def approx_loss_bits(self) -> float:
        return self.conditioning.bits / 2 + math.log2(self.problem.size)

    @cached_property
    def _refiner(self) -> Refiner:
        start = _float_corrector(self.problem, np.ones(self.problem.size))
        trace = Trace("refinement", "residual")
        return Refiner(self.problem, self.conditioning, start, [from_floats(start.C())], trace)

    def candidate(self, bits: int) -> acb_mat:
        return self._refiner.refined(bits)[0]


def _rounded(problem: Problem, x: Parts, bits: int) -> Witness:
    C = acb_mat(x[0])
    for i in range(problem.size):
        C[i, i] = 1
    return rounded_witness(C, real_entries(x[1]), bits, is_real(_gram(problem, bits)))


def _float_corrector(problem: Problem, w: Floats) -> FloatCorrector:
    return FloatCorrector(_square_roots(problem).at(w[None], np.arange(1)))


def _square_roots(problem: Problem) -> SquareRoots:
    with working_precision(128):
        p = np.array([float(prior) for prior in problem.priors()])
    return SquareRoots(problem.approx_overlaps()[None], p[None])


def _gram(problem: Problem, bits: int) -> acb_mat:
    # The proof works at this precision, and so finds G ready.
    with working_precision(bits + 2 * GUARD_BITS):
        return problem.gram()
