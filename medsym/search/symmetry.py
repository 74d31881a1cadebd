"""Find permutations of the states that keep G, and split G into blocks with them.

From nine states up, the central path looks for one, such as the quarter turn of QAM or the
reflection of evenly spaced sources. The longest cycle that is found splits G, in the search and in
the bracket. A mirror that conjugates G makes the search's blocks real. A symmetry is not found if
it holds only up to the phases of the states.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain

import numpy as np
from flint import acb, acb_mat, arb, fmpq

from medsym.arithmetic.approx import Floats, Matrices, to_floats
from medsym.arithmetic.balls import norm_squared

Permutation = tuple[int, ...]
# A vector over the states, by its entries that are not zero.
Sparse = dict[int, acb]
_TOLERANCE = 1e-9
_MOST_IMAGES, _MOST_ANCHORS = 32, 4


@dataclass(frozen=True)
class Symmetry:
    """`turn` keeps G. `mirror`, if any, conjugates G and reverses the turn."""

    turn: Permutation
    mirror: Permutation | None = None

    @property
    def orbits(self) -> tuple[tuple[int, ...], ...]:
        return _orbits(self.turn)

    @property
    def order(self) -> int:
        return _order(self.turn)

    def classes(self) -> list[tuple[int, ...]]:
        """The sets of states that have one weight."""
        mirror = self.mirror or range(len(self.turn))
        return sorted({tuple(sorted({*o, *(mirror[i] for i in o)})) for o in self.orbits})

    def sectors(self) -> Iterator[tuple[int, list[Sparse]]]:
        """For each charge, orthonormal vectors on which G is one block: real, with a mirror."""
        order, orbits = self.order, self.orbits
        roots = [acb(fmpq(-2 * k, order)).exp_pi_i() for k in range(order)]
        for charge in range(order):
            vectors = [
                {i: roots[charge * k % order] * arb(len(o)).rsqrt() for k, i in enumerate(o)}
                for o in orbits
                if charge * len(o) % order == 0
            ]
            yield charge, list(_real_basis(vectors, self.mirror)) if self.mirror else vectors


def _real_basis(vectors: list[Sparse], mirror: Permutation) -> Iterator[Sparse]:
    """Vectors with the same span that conjugation and the mirror together leave alone."""
    for t in vectors:
        image = {mirror[i]: z.conjugate() for i, z in t.items()}
        pair = [
            {i: a * t.get(i, 0) + a.conjugate() * image.get(i, 0) for i in t.keys() | image.keys()}
            for a in (acb(1), acb(0, 1))
        ]
        if min(image) == min(t):
            pair = [max(pair, key=lambda v: norm_squared(list(v.values())).mid())]
        for v in pair if min(t) <= min(image) else ():
            scale = norm_squared(list(v.values())).rsqrt()
            yield {i: z * scale for i, z in v.items()}


def approx_symmetry(G: acb_mat) -> Symmetry:
    """The longest cycle that is found, as far as these balls can tell."""
    floats, size = to_floats(G), G.nrows()
    # One real number for each entry, such that different entries hardly ever share it.
    phases = np.exp(1j * np.angle(floats)) * (np.abs(floats) > 1e-290)
    even = np.log(np.maximum(np.abs(floats), 1e-290)) + math.e * phases.real
    F, mirrored = even + math.pi * phases.imag, even - math.pi * phases.imag
    rows, turn = G.tolist(), tuple(range(size))
    for found in _matches(F, F):
        if _order(turn) < _order(found) <= size and _keeps(rows, found, rows):
            turn = found
    if not np.iscomplexobj(floats) and _order(turn) <= 2:
        return Symmetry(turn)
    for m in _matches(F, mirrored):
        reverses = all(m[m[i]] == i and turn[m[turn[m[i]]]] == i for i in range(size))
        if reverses and _keeps(rows, m, G.conjugate().tolist()):
            return Symmetry(turn, m)
    return Symmetry(turn)


def _keeps(rows: list[list[acb]], permutation: Permutation, image: list[list[acb]]) -> bool:
    return all(
        all(map(acb.overlaps, row, map(image[i].__getitem__, permutation)))
        for row, i in zip(rows, permutation, strict=True)
    )


def _matches(A: Floats, B: Floats) -> Iterator[Permutation]:
    """Some permutations p with B[p[i], p[j]] = A[i, j]."""
    size, sums = len(A), (A + A.T).sum(axis=1)
    alike = np.abs(sums[:, None] - sums) < _TOLERANCE * size
    anchor = int(alike.sum(axis=1).argmax())
    images = np.flatnonzero(alike[anchor])[:_MOST_IMAGES]
    # If all overlaps are equal, no anchor tells the states apart.
    plain = np.roll(np.arange(size), -1), np.arange(size)[::-1]
    for p in chain(plain, (_extended(A, B, anchor, image) for image in images)):
        if np.abs(B[p[anchor]][p] - A[anchor]).max() < _TOLERANCE > np.abs(B[p][:, p] - A).max():
            yield tuple(p.tolist())


def _extended(A: Floats, B: Floats, anchor: int, image: int) -> Matrices:
    """Pair the states by their overlaps with a few that are paired already."""
    left, right = A.diagonal().copy(), B.diagonal().copy()
    for k in range(_MOST_ANCHORS):
        left, right = left + math.sqrt(k + 2) * A[anchor], right + math.sqrt(k + 2) * B[image]
        source, target = np.argsort(left), np.argsort(right)
        if not len(ties := np.flatnonzero(np.diff(left[source]) < _TOLERANCE)):
            break
        anchor, image = source[ties[0]], target[ties[0]]
    return target[np.argsort(source)]


def _orbits(permutation: Permutation) -> tuple[tuple[int, ...], ...]:
    orbits, seen = [], set[int]()
    for start in range(len(permutation)):
        if start not in seen:
            orbit = [start]
            while permutation[orbit[-1]] != start:
                orbit.append(permutation[orbit[-1]])
            seen.update(orbit)
            orbits.append(tuple(orbit))
    return tuple(orbits)


def _order(permutation: Permutation) -> int:
    return math.lcm(*map(len, _orbits(permutation)))
