"""The search for the optimum of dependent states. docs/dependent.md explains its three routes."""

import math
from functools import partial

import numpy as np
from flint import acb_mat, arb

from medsym.arithmetic.approx import approx_log2, to_floats
from medsym.arithmetic.balls import (
    adjoint,
    column_products,
    is_real,
    submatrix,
    working_precision,
)
from medsym.arithmetic.mp import to_real
from medsym.ensembles.problem import Problem
from medsym.ensembles.typed import problem_near
from medsym.proof.witness import Witness
from medsym.search.cholesky import pivoted_cholesky
from medsym.search.conditioning import Basis
from medsym.search.history import Stage
from medsym.search.interior.optimum import OptimumRefinement
from medsym.search.refinement import OutOfPrecisionError
from medsym.search.rounding import rounded_witness
from medsym.search.span.central_path import CentralPath, FloatPoint, PrecisePoint
from medsym.search.span.equations import SpanRefinement

_FLOAT_CONDITIONING_BITS = 40
_FLOAT_MU = 2.0**-40
_FLOAT_STEPS = 50
_PRECISE_STEPS = 200
# C on the basis, and the weights of the states that may be guessed.
Solved = tuple[acb_mat, dict[int, arb]]


class DependentSearch:
    """A Search for a witness with a basis."""

    def __init__(self, problem: Problem, basis: Basis, max_bits: int) -> None:
        self.problem, self.basis, self.max_bits = problem, basis, max_bits
        with working_precision(128):
            priors = problem.priors()
        self.states = [i for i, p in enumerate(priors) if p > 0]
        self.path = CentralPath([priors[i].mid() for i in self.states])
        self._stages: tuple[Stage, ...] = ()
        self._may_drop_repeats = True
        self._may_use_floats = basis.conditioning.bits < _FLOAT_CONDITIONING_BITS

    def approx_loss_bits(self) -> float:
        return 2 * self.basis.conditioning.bits + 2 * math.log2(self.problem.size) + 16

    def restart(self) -> None:
        self._may_drop_repeats = self._may_use_floats = False

    def history(self) -> tuple[Stage, ...]:
        return self._stages

    def candidate(self, bits: int) -> Witness:
        with working_precision(self.basis.conditioning.working_bits(bits)):
            rows = self.problem.gram_rows(self.basis.states)
            C, weights = (
                self._without_repeats(rows.mid(), bits)
                or self._in_floats(self._factor(), bits)
                or self._precisely(bits)
            )
            # Slightly short vectors make the POVM valid in spite of rounding.
            shrink = 1 - arb((1, min(-2, math.ceil(self.approx_loss_bits()) - bits)))
            w = [(weights.get(i, arb(0)) * shrink).max(arb(0)) for i in range(self.problem.size)]
            return rounded_witness(C, w, bits, is_real(rows), self.basis.states)

    def _without_repeats(self, rows: acb_mat, bits: int) -> Solved | None:
        """If each state outside the basis repeats a likelier one, it is never guessed."""
        if not self._may_drop_repeats:
            return None
        basis, priors = self.basis.states, self.problem.priors()
        level = 1 - arb((1, -bits))
        for i in set(self.states) - set(basis):
            if not any(
                abs(rows[k, i]) ** 2 > level * priors[i] * priors[j]
                and priors[j] > level * priors[i]
                for k, j in enumerate(basis)
            ):
                self._may_drop_repeats = False
                return None
        S = submatrix(rows, range(len(basis)), basis)
        search = OptimumRefinement(problem_near(S), self.max_bits, self.basis.conditioning)
        C, w = search.candidate(bits).balls()
        self._stages = search.history()
        return C, {i: weight * S.trace().real for i, weight in zip(basis, w, strict=True)}

    def _factor(self) -> acb_mat:
        """L, with a row for each of `states`, such that G = LL†."""
        basis, priors = self.basis.states, self.problem.priors()
        rows = dict(zip(basis, self.problem.gram_rows(basis).tolist(), strict=True))
        bias = [0 if i in rows else -math.inf for i in range(self.problem.size)]
        L = pivoted_cholesky(rows.__getitem__, priors, bias, len(basis)).L
        return submatrix(L, self.states, range(len(basis)))

    def _in_floats(self, L: acb_mat, bits: int) -> Solved | None:
        if not self._may_use_floats:
            return None
        path, floats = self.path, to_floats(L)
        with working_precision(128):
            while path.center(partial(FloatPoint, floats), _FLOAT_STEPS) and path.mu > _FLOAT_MU:
                path.lower(arb(_FLOAT_MU))
        guessed = [k for k in range(len(self.states)) if not path.is_idle(k)]
        if np.linalg.matrix_rank(floats[guessed], rtol=1e-10) == L.ncols():
            refinement = SpanRefinement(FloatPoint(floats[guessed], [path.w[k] for k in guessed]))
            if refinement.converges(submatrix(L, guessed, range(L.ncols())), bits):
                c = column_products(adjoint(L), refinement.Y * adjoint(L))
                margins = [*refinement.w, *(1 - entry for entry in c)]
                if all(margin > -arb((1, 1 - bits)) for margin in margins):
                    rounds = tuple(map(to_real, refinement.residuals))
                    self._stages = (self._path_stage(), Stage("refinement", "residual", rounds))
                    return self._solved(L, refinement.Y, guessed, refinement.w)
        self._may_use_floats = False
        return None

    def _precisely(self, bits: int) -> Solved:
        """Follow the path until the weights that tend to zero can be dropped."""
        path, negligible = self.path, arb((1, -bits))
        everyone = range(len(self.states))
        while True:
            depth = math.ceil(-approx_log2(path.mu))
            with working_precision(self.basis.conditioning.working_bits(2 * depth)):
                L = self._factor()
                if not path.center(partial(PrecisePoint, L), _PRECISE_STEPS):
                    raise OutOfPrecisionError
                idle = [k for k in everyone if path.is_idle(k)]
                dropped = {k for k in idle if path.w[k] < negligible * path.p[k]}
                if depth >= 2 * bits or (depth >= bits and len(dropped) == len(idle)):
                    guessed = [k for k in everyone if k not in dropped]
                    self._stages = (self._path_stage(),)
                    Y = PrecisePoint(L, path.w).Z_inverse()
                    return self._solved(L, Y, guessed, [path.w[k] for k in guessed])
                path.lower(arb((1, -2 * bits - 16)))

    def _path_stage(self) -> Stage:
        return Stage("interior point", "residual", tuple(map(to_real, self.path.errors)))

    def _solved(self, L: acb_mat, Y: acb_mat, guessed: list[int], w: list[arb]) -> Solved:
        rows = [self.states.index(i) for i in self.basis.states]
        on_basis = submatrix(L, rows, range(L.ncols()))
        weights = {self.states[k]: weight for k, weight in zip(guessed, w, strict=True)}
        return on_basis * Y * adjoint(on_basis), weights
