"""Hermitian operators whose best measurement is chosen in advance. medsym has no part in them."""

import random
from dataclasses import dataclass
from fractions import Fraction

from flint import acb, acb_mat, fmpq

from tests.planted import adjoint, diagonal, number, unitary


def rational(x):
    return fmpq(int(x.numerator), int(x.denominator))


def balls(A):
    return acb_mat([[acb(rational(z.x), rational(z.y)) for z in row] for row in A.to_list()])


@dataclass
class PlantedOperators:
    """Column k of U belongs to the outcome owners[k], and Z − Rⱼ ⪰ 0 vanishes on those of j."""

    R: list
    Z: object
    U: object
    owners: list

    @property
    def optimum(self):
        return rational(sum(z.x for z in self.Z.diagonal()))

    def operators(self):
        return [balls(A) for A in self.R]


def plant_operators(seed, ranks, *, slack=(), spread=0, scale=1, real=False, commuting=False):
    """Eⱼ is a projector of rank ranks[j]. Each number in `slack` becomes an eigenvalue of one
    Z − Rⱼ, so zero is a tie. The other eigenvalues, and those of Z, span 10^spread."""
    rng = random.Random(seed)
    size, owners = sum(ranks), [j for j, rank in enumerate(ranks) for _ in range(rank)]
    U = unitary(rng, size, real)

    def draw():
        return Fraction(rng.randint(1, 19), 10 ** rng.randint(1, 1 + spread))

    def turned(values, columns):
        if not columns:
            return diagonal([0] * size)
        V = U.extract(range(size), columns)
        if not commuting:
            V = V * unitary(rng, len(columns), real)
        return V * diagonal(values) * adjoint(V) * number(scale)

    others = [[k for k in range(size) if owners[k] != j] for j in range(len(ranks))]
    values = [[draw() for _ in columns] for columns in others]
    places = [(row, k) for row in values for k in range(len(row))]
    rng.shuffle(places)
    for (row, k), value in zip(places, slack, strict=False):
        row[k] = value
    Z = turned([draw() * rng.choice([-1, 1]) for _ in range(size)], range(size))
    R = [Z - turned(row, columns) for row, columns in zip(values, others, strict=True)]
    return PlantedOperators(R, Z, U, owners)
