"""The fast estimate for independent pure states: the most of c·x with 0 ⪯ diag x ⪯ A.

It takes the steps of program.py in the frame where U is the identity, which saves most products.
"""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from medsym.arithmetic.approx import Floats, Matrices
from medsym.search.iteration import Step, iterate_from

# The gap that is aimed at for each state, and the widest in all that is returned.
_GAP, _WIDEST_GAP = 3e-11, 1e-7
# Below this gap, a slow step shows that rounding has taken over.
_NOISE = 2e-8
_LEAST_PRIOR, _LEAST_EIGENVALUE = 1e-100, 1e-6


class _Point(NamedTuple):
    """The stack of S = A − diag x and Z, the stack of x and t = diag Z − c, and the gap."""

    matrices: Matrices
    vectors: Floats
    gap: float

    @classmethod
    def at(cls, matrices: Matrices, vectors: Floats) -> "_Point":
        return cls(matrices, vectors, float(np.vdot(*matrices).real + vectors[0] @ vectors[1]))


def of_clearly_independent(G: Matrices) -> float | None:
    """The value, or None if floats would lose too many of its digits."""
    if not (priors := G.diagonal().real).min() > _LEAST_PRIOR:
        return None
    overlaps = (G if G.imag.any() else G.real) / np.sqrt(np.outer(priors, priors))
    if not np.linalg.eigvalsh(overlaps)[0] > _LEAST_EIGENVALUE:
        return None
    # With a unit diagonal in A⁻¹, each x lies between zero and one.
    inverse = np.linalg.inv(overlaps)
    squares = inverse.diagonal().real
    scales, gains = np.sqrt(np.outer(squares, squares)), priors / squares
    A, Z, c = overlaps * scales, 1.1 * inverse / scales, gains / gains.max()
    x = np.full(len(c), 0.7 * np.linalg.eigvalsh(A)[0])
    start = _Point.at(np.array([A - np.diag(x), (Z + Z.conj().T) / 2]), np.array([x, 1.1 - c]))
    last, _ = iterate_from(
        start, lambda point: _steps(point, c), tolerance=_GAP * len(c), most_steps=60
    )
    value = gains.max() * (c @ last.vectors[0] + last.gap / 2)
    return float(value) if abs(last.gap) < _WIDEST_GAP else None


def _steps(point: _Point, c: Floats) -> Iterator[tuple[_Point, Step]]:
    with suppress(np.linalg.LinAlgError):
        while True:
            before, point = point.gap, _next(point, c)
            if before < min(_NOISE, point.gap):
                return
            yield point, Step(point.gap)
            if before / 8 < point.gap < _NOISE:
                return


def _next(point: _Point, c: Floats) -> _Point:
    matrices, vectors, gap = point
    whiteners = np.linalg.inv(np.linalg.cholesky(matrices))
    bras = whiteners.conj().swapaxes(1, 2)
    W, Z, (x, t) = bras[0] @ whiteners[0], matrices[1], vectors
    K = (Z * W.T).real + np.diag(t / x)

    def direction(aim: Matrices, aims: Floats) -> tuple[Matrices, Floats]:
        dx = np.linalg.solve(K, c - aim.diagonal().real + aims)
        new_Z = aim + Z * dx @ W
        dZ = (new_Z + new_Z.conj().T) / 2 - Z
        return np.array([np.diag(-dx), dZ]), np.array([dx, aims - t * dx / x - t])

    def advance(turns: Matrices, steps: Floats, share: float) -> tuple[_Point, float]:
        least = np.linalg.eigvalsh(whiteners @ turns @ bras)[:, 0]
        lengths = share / np.maximum(share, -np.minimum(least, (steps / vectors).min(axis=1)))
        moved = matrices + turns * lengths[:, None, None], vectors + steps * lengths[:, None]
        return _Point.at(*moved), float(lengths.min())

    turns, (dx, dt) = first = direction(0 * W, 0 * x)
    predicted, length = advance(*first, 1)
    mu = gap * min(1, abs(predicted.gap / gap)) ** max(1, 2 * length**2) / (2 * len(c))
    corrected = direction(mu * W + turns[1] * dx @ W, (mu - dt * dx) / x)
    return advance(*corrected, 0.9 + 0.09 * length)[0]
