"""Maximise 2·tr Z − Σw over w ≥ 0, where Z² = Σ wᵢ|ψ̃ᵢ⟩⟨ψ̃ᵢ|, by a primal-dual barrier method.

For dependent states some optimal weights are zero, and the others need not be unique. The barrier
picks weights in the middle of the optimal ones.
"""

from collections.abc import Callable
from typing import Protocol

import numpy as np
from flint import acb_mat, arb, ctx

from medsym.arithmetic.approx import Matrices
from medsym.arithmetic.balls import adjoint, column_products, scale_columns, scale_rows, total
from medsym.arithmetic.eigen import approx_eigh
from medsym.progress import announce
from medsym.search.weights.precise_spectrum import PreciseSpectrum
from medsym.search.weights.spectrum import Spectrum, dagger

_MAX_HALVINGS = 40
_MAX_RESCUES = 8
# The slack z stays within this factor of its value on the central path.
_OFF_CENTER = 10**6


class Point(Protocol):
    """Z at some weights, with cᵢ = ⟨ψ̃ᵢ|Z⁻¹|ψ̃ᵢ⟩."""

    bits: int
    c: list[arb]
    trace: arb

    def solve_H(self, diagonal: list[arb], right: list[arb]) -> list[arb]:
        """s with (H + diag(diagonal)) s = right."""


class FloatPoint:
    """A Point for G = LL†, in float64. The columns of V are the eigenvectors of Z."""

    bits = 53

    def __init__(self, L: Matrices, weights: list[arb]) -> None:
        w = np.array([float(weight) for weight in weights])
        _, g, Vh = np.linalg.svd(np.sqrt(w)[:, None] * L, full_matrices=False)
        self.V = dagger(Vh)
        T = L @ self.V
        c = np.abs(T) ** 2 @ (1 / g)
        U = np.sqrt(w)[:, None] * T / g
        self.spectrum = Spectrum(w[None], U[None], g[None], (w * c)[None])
        self.c, self.trace = list(map(arb, c.tolist())), arb(float(g.sum()))

    def solve_H(self, diagonal: list[arb], right: list[arb]) -> list[arb]:
        root_x = np.sqrt(self.spectrum.x[0])
        shift, scaled = (np.array([float(x) for x in v]) / root_x for v in (diagonal, right))
        s = np.linalg.solve(self.spectrum.scaled_H[0] + np.diag(shift / root_x), scaled) / root_x
        return list(map(arb, s.tolist()))


class PrecisePoint:
    """The same in FLINT's floating point."""

    def __init__(self, L: acb_mat, w: list[arb]) -> None:
        self.bits = ctx.prec
        squares, self.V = approx_eigh((adjoint(L) * scale_rows(L, w).mid()).mid())
        floor = squares[-1] * arb((1, -ctx.prec))
        self.g = [max(square, floor).sqrt().mid() for square in squares]
        T = scale_columns(L * self.V, [g.rsqrt() for g in self.g]).mid()
        self.c = [c.mid() for c in column_products(T.transpose(), T.transpose())]
        self.trace = total(self.g).mid()
        U = scale_columns(scale_rows(T, [x.sqrt() for x in w]), [g.rsqrt() for g in self.g])
        self.solve_H = PreciseSpectrum(w, U.mid(), self.g).solve_H

    def Z_inverse(self) -> acb_mat:
        return (scale_columns(self.V, [1 / g for g in self.g]) * adjoint(self.V)).mid()


class CentralPath:
    """A point near the path on which cᵢ + zᵢ = 1 and wᵢzᵢ = μ·pᵢ. The optimum is at μ = 0."""

    def __init__(self, p: list[arb]) -> None:
        self.p, self.w, self.z = p, p, [arb(1)] * len(p)
        self.mu = arb(1) / 8
        self.errors: list[arb] = []

    def lower(self, least: arb) -> None:
        self.mu = max(least, min((self.mu / 5).mid(), (self.mu * self.mu.sqrt()).mid()))

    def center(self, at: Callable[[list[arb]], Point], max_steps: int) -> bool:
        """Take Newton steps until the point is near the path at the present μ."""
        point = at(self.w)
        for _ in range(max_steps):
            states = list(zip(point.c, self.z, self.w, self.p, strict=True))
            misses = [(c - 1 + z, w * z / p - self.mu) for c, z, w, p in states]
            error = max(abs(miss).mid() for pair in misses for miss in pair)
            if error <= 4 * self.mu:
                return True
            self.errors.append(error)
            announce(f"interior point: step {len(self.errors)}")
            slopes = [(w * (c - 1) + self.mu * p).mid() for c, _, w, p in states]
            s = point.solve_H([(w * z).mid() for _, z, w, _ in states], slopes)
            if (moved := self._line_search(at, point, slopes, s)) is None:
                break
            point, w = moved
            self._move_slack(s, w)
            self.w = w
        return False

    def _merit(self, point: Point, w: list[arb]) -> arb:
        barrier = total([p * weight.log() for p, weight in zip(self.p, w, strict=True)])
        return (2 * point.trace - total(w) + self.mu * barrier).mid()

    def _longest(self, changes: list[arb]) -> arb:
        """The step length that keeps each 1 + length·change positive."""
        room = (1 - min(self.mu, arb(0.01))).mid()
        return (room / max(room, -min(changes))).mid()

    def _line_search(
        self, at: Callable[[list[arb]], Point], point: Point, slopes: list[arb], s: list[arb]
    ) -> tuple[Point, list[arb]] | None:
        length, level = self._longest(s), self._merit(point, self.w) - arb((1, 8 - point.bits))
        promise = total([slope * x for slope, x in zip(slopes, s, strict=True)]) / 10_000
        for _ in range(_MAX_HALVINGS):
            w = [(weight * (1 + length * x)).mid() for weight, x in zip(self.w, s, strict=True)]
            trial = at(w)
            for _ in range(_MAX_RESCUES):
                # A weight that fell past its optimum would take Newton hundreds of steps to raise.
                if not any(c > 2 for c in trial.c):
                    break
                w = [(x * c * c).mid() if c > 2 else x for x, c in zip(w, trial.c, strict=True)]
                trial = at(w)
            if self._merit(trial, w) >= (level + length * promise).mid():
                return trial, w
            length /= 2
        return None

    def _move_slack(self, s: list[arb], new_w: list[arb]) -> None:
        states = zip(self.p, self.w, self.z, s, strict=True)
        changes = [(self.mu * p / (w * z) - 1 - x).mid() for p, w, z, x in states]
        length, slack = self._longest(changes), []
        for z, change, p, w in zip(self.z, changes, self.p, new_w, strict=True):
            central, moved = self.mu * p / w, (z * (1 + length * change)).mid()
            slack.append(moved.max(central / _OFF_CENTER).min(central * _OFF_CENTER).mid())
        self.z = slack

    def is_idle(self, i: int) -> bool:
        """Whether wᵢ seems to tend to zero. At a tie zᵢ does too."""
        return bool(self.w[i] < 64 * self.z[i] * self.p[i])
