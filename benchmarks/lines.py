"""Seeded lines of Gram matrices, of each kind that a radius of convergence can have."""

from collections.abc import Callable
from fractions import Fraction
from functools import cache

import numpy as np
from flint import arb
from numpy.random import Generator

import medsym
from benchmarks.cases import Array
from medsym.arithmetic.balls import working_precision
from medsym.paper.algorithms.expansion import Expansion
from medsym.paper.algorithms.polynomial_system import PolynomialSystem
from medsym.paper.radius.coefficients import expand
from medsym.paper.radius.line import Line

Ends = tuple[Array, Array]
_system = cache(PolynomialSystem)


def line(kind: str, seed: int) -> tuple[medsym.Ensemble, medsym.Ensemble]:
    return _ensembles(KINDS[kind](np.random.default_rng([list(KINDS).index(kind), seed])))


def series(start: medsym.Ensemble, end: medsym.Ensemble, order: int, bits: int) -> Expansion:
    with working_precision(bits):
        return expand(_system(bits), *Line(start, end).balls(), arb(0), order)


def _ensembles(ends: Ends) -> tuple[medsym.Ensemble, medsym.Ensemble]:
    start, end = (medsym.Ensemble.from_gram(G.tolist()) for G in ends)
    return start, end


def _normalised(G: Array) -> Array:
    return np.asarray(G.astype(object) * Fraction(1) / G.astype(object).trace())


def _inside(rng: Generator, size: int) -> Array:
    A = rng.integers(-4, 5, (size, size))
    return _normalised(A @ A.T + np.eye(size, dtype=int))


def _rates(start: Array, end: Array) -> Array:
    """det G(t) = 0 at t = −1/rate."""
    G, Delta = start.astype(float), (end - start).astype(float)
    return np.sort(np.linalg.eigvals(np.linalg.solve(G, Delta)).real)


def _overlaps(rng: Generator, size: int, rank: int) -> Array:
    """Of rational unit vectors, by stereographic projection."""
    while True:
        u = rng.integers(-12, 13, (size, rank - 1)).astype(object) * Fraction(1, 7)
        square = (u * u).sum(axis=1, keepdims=True)
        vectors = np.hstack([2 * u, square - 1]) / (square + 1)
        C = np.asarray(vectors @ vectors.T)
        is_spread = np.abs(np.triu(C, 1)).max() < 0.95
        if is_spread and np.linalg.eigvalsh(C.astype(float))[-rank] > 0.05:
            return C


def _weights(rng: Generator, size: int) -> Array:
    return rng.integers(2, 10, size).astype(object)


def _towards(rng: Generator, boundary: Array) -> Ends:
    """A line on which this point of the boundary is the nearest, at t = 2."""
    while True:
        share = Fraction(int(rng.integers(1, 50)), 100)
        start = share * _inside(rng, len(boundary)) + (1 - share) * _normalised(boundary)
        end = (start + _normalised(boundary)) / 2
        if _rates(start, end)[-1] < 0.5:
            return start, end


def _singular_C(rng: Generator) -> Ends:
    size = int(rng.integers(3, 5))
    C = _overlaps(rng, size, size - 1)
    return _towards(rng, C * _weights(rng, size) @ C)


def _vanishing_weight(rng: Generator) -> Ends:
    size = int(rng.integers(2, 5))
    C = _overlaps(rng, size, size)
    return _towards(rng, C * (_weights(rng, size) * (np.arange(size) > 0)) @ C)


def _fold(rng: Generator) -> Ends:
    """Between distorted trines, just off the boundary, whose series grows too fast for it."""
    while True:
        shapes = np.array([[4, 0], [-2, 3], [-2, -3]]) + rng.integers(-2, 3, (2, 3, 2))
        start, end = (_normalised(30 * A @ A.T + np.eye(3, dtype=int)) for A in shapes)
        rate = np.abs(_rates(start, end)).max()
        if (
            0 < rate < 1.3
            and series(*_ensembles((start, end)), 24, 160).radius_estimate * rate < 0.9
        ):
            return start, end


def _face(rng: Generator) -> Ends:
    """C·W(t)·C + εI with a singular C, and a weight that passes through zero at t = 0."""
    C, lift = (
        _overlaps(rng, 3, 2),
        np.eye(3, dtype=object) / Fraction(10 ** int(rng.integers(3, 21))),
    )
    first, second = _weights(rng, 3) * [1, 1, 0], _weights(rng, 3)
    return C * first @ C + lift, C * second @ C + lift


def _near_tie(rng: Generator) -> Ends:
    """The boundary is as far forwards as backwards, to within 10⁻¹ to 10⁻⁶."""
    size = int(rng.integers(2, 5))
    start, end = _inside(rng, size), _inside(rng, size)
    back, forth = -1 / _rates(start, end)[[-1, 0]]
    off = rng.choice([-1, 1]) * 10 ** -rng.uniform(1.3, 6.3)
    middle, step = (back + forth) / 2 + off * (forth - back) / 2, (forth - back) / 4
    t0, t1 = (Fraction(t).limit_denominator(10**9) for t in (middle, middle + step))
    return start + t0 * (end - start), start + t1 * (end - start)


def _complex(rng: Generator) -> Ends:
    size = int(rng.integers(2, 4))
    start, end = (
        A @ A.conj().T + np.eye(size) for A in rng.integers(-4, 5, (2, size, size, 2)) @ [1, 1j]
    )
    return start, end


KINDS: dict[str, Callable[[Generator], Ends]] = {
    "singular C": _singular_C,
    "vanishing weight": _vanishing_weight,
    "fold": _fold,
    "along a face": _face,
    "near tie": _near_tie,
    "random, complex": _complex,
}
