"""Problems with exact answers chosen in advance. SymPy builds them, and medsym has no part."""

import random
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import mpmath
from sympy import QQ, QQ_I
from sympy.polys.matrices import DomainMatrix


def number(real, imag=0):
    return QQ_I(*(QQ(*Fraction(part).as_integer_ratio()) for part in (real, imag)))


def matrix(rows):
    return DomainMatrix(rows, (len(rows), len(rows[0])), QQ_I)


def diagonal(values):
    return matrix(
        [[number(v * (i == j)) for j in range(len(values))] for i, v in enumerate(values)]
    )


def adjoint(A):
    return matrix([[QQ_I(z.x, -z.y) for z in row] for row in A.transpose().to_list()])


def fraction(x):
    return Fraction(int(x.numerator), int(x.denominator))


def texts(A):
    return [[f"{z.x}+({z.y})*i" for z in row] for row in A.to_list()]


def to_mpf(x):
    return mpmath.mpf(int(x.numerator)) / int(x.denominator)


def to_mpmath(A):
    return mpmath.matrix([[mpmath.mpc(to_mpf(z.x), to_mpf(z.y)) for z in r] for r in A.to_list()])


def random_vector(rng, length, real):
    return [
        number(rng.randint(1, 9) * rng.choice([-1, 1]), 0 if real else rng.randint(-9, 9))
        for _ in range(length)
    ]


def reflection(rng, size, real):
    v = matrix([random_vector(rng, size, real)])
    return diagonal([1] * size) - adjoint(v) * v * (number(2) / (v * adjoint(v)).to_list()[0][0])


def unitary(rng, size, real=False):
    return reflection(rng, size, real) * reflection(rng, size, real)


@dataclass
class Planted:
    """Ψ = QDC has the optimum (C, D²) and the measurement Q, up to the scale of tr G."""

    C: DomainMatrix
    roots: list
    Q: DomainMatrix

    @cached_property
    def Psi(self):
        return self.Q * diagonal(self.roots) * self.C

    @cached_property
    def G(self):
        return adjoint(self.Psi) * self.Psi

    @cached_property
    def trace(self):
        return sum(fraction(z.x) for z in self.G.diagonal())

    @property
    def priors(self):
        return [fraction(z.x) / self.trace for z in self.G.diagonal()]

    @property
    def w(self):
        return [root**2 / self.trace for root in self.roots]

    @property
    def q(self):
        products = [w * p for w, p in zip(self.w, self.priors, strict=True)]
        return [product / sum(products) for product in products]

    @property
    def X(self):
        return diagonal(self.roots) * self.C * diagonal(self.roots) * number(1 / self.trace)

    def document(self, kind):
        if kind == "gram":
            return {"gram": texts(self.G)}
        states = texts(self.Psi.transpose())
        return {kind: states, "priors": self.priors} if kind == "states" else {kind: states}


def plant(seed, size, *, spread=0, least=Fraction(1, 10), real=False, extra_dimensions=0):
    """Priors span about 10^spread. With no spread, λ_min(C) is `least`."""
    rng = random.Random(seed)
    rank = rng.randint(1, size - 1)
    units = matrix([reflection(rng, rank, real).to_list()[0] for _ in range(size)])
    B = units * adjoint(units) * number(1 - least) + diagonal([least] * size)
    orders = [0, spread // 2] + [rng.randint(0, spread // 2) for _ in range(size - 2)]
    rng.shuffle(orders)
    # The entrywise product with 10^-|a−b|, a positive kernel, keeps C positive definite.
    C = matrix(
        [
            [z * number(Fraction(1, 10 ** abs(a - b))) for z, b in zip(row, orders, strict=True)]
            for row, a in zip(B.to_list(), orders, strict=True)
        ]
    )
    roots = [Fraction(rng.randint(10, 19), 10**order) for order in orders]
    return Planted(C, roots, unitary(rng, size + extra_dimensions, real)[:, :size])


def plant_singular(seed, size, rank, *, idle=0, ties=0, spread=0, real=False):
    """C is singular. The first `idle` states have weight zero, and `ties` of those have Cᵢᵢ = 1."""
    rng = random.Random(seed)
    vectors = [reflection(rng, rank, real).to_list()[0] for _ in range(size)]
    # The last few are orthonormal, so that the guessed states span the rest.
    vectors[size - rank :] = unitary(rng, rank, real).to_list()
    lengths = [Fraction(rng.randint(1, 9), 10) if ties <= i < idle else 1 for i in range(size)]
    units = diagonal(lengths) * matrix(vectors)
    roots = [Fraction(rng.randint(10, 19), 10 ** rng.randint(0, spread // 2)) for _ in range(size)]
    return Planted(units * adjoint(units), [0] * idle + roots[idle:], unitary(rng, size, real))


def _unit_vector(parameters, real):
    """A rational point of the sphere, by stereographic projection."""
    square = sum(t * t for t in parameters)
    parts = [(1 - square) / (1 + square), *(2 * t / (1 + square) for t in parameters)]
    return [number(x) for x in parts] if real else list(map(number, parts[::2], parts[1::2]))


def plant_near_the_boundary(seed, most_states=8):
    """Any rank, clusters with gaps to 1e-60, weights to 1e-100, idle states, ties and near ties."""
    rng = random.Random(seed)
    size = rng.randint(2, most_states)
    rank, real = rng.randint(1, size), rng.random() < 0.4

    def tiny(most):
        return Fraction(rng.randint(1, 9), 10 ** rng.randint(1, rng.choice([most // 4, most])))

    points, clustering = [], rng.choice([0, 0.3, 0.7])
    for _ in range(size):
        point = [Fraction(rng.randint(-9, 9), 7) for _ in range(rank * (2 - real) - 1)]
        if points and rng.random() < clustering:
            gap = tiny(60) * (rng.random() < 0.9)
            point = [a + gap * b for a, b in zip(rng.choice(points), point, strict=True)]
        points.append(point)
    units = matrix([_unit_vector(point, real) for point in points])
    lift = tiny(60) * (rng.random() < 0.5)
    B = units * adjoint(units) * number(1 - lift) + diagonal([lift] * size)

    roots, lengths = [Fraction(rng.randint(10, 19), 10) for _ in range(size)], [1] * size
    idleness, smallness = rng.choice([0, 0.2, 0.5]), rng.choice([0, 0.3, 0.8])
    for i in range(1, size):
        if rng.random() < idleness:
            roots[i], lengths[i] = 0, rng.choice([1, 1 - tiny(60), 1 - tiny(4)])
        elif rng.random() < smallness:
            roots[i] *= tiny(50)
    C = diagonal(lengths) * B * diagonal(lengths)
    return Planted(C, roots, reflection(rng, size, real))
