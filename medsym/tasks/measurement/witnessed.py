"""The measurement of an operator witness, carried over to any basis by a contraction."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import replace

from flint import acb_mat, arb, ctx

from medsym.arithmetic.balls import (
    adjoint,
    column_products,
    hermitian_part,
    hermitian_product,
    total,
)
from medsym.ensembles.problem import Problem
from medsym.proof.positivity import NotProvedError, solved
from medsym.proof.witness import RationalRows, as_balls, height_bits
from medsym.proving import Goal
from medsym.results.bases import Basis
from medsym.results.measurement.balls import Listed, Povm, Stack
from medsym.results.witnessed import WitnessedMeasurement
from medsym.search.conditioning import Survey
from medsym.tasks.measurement.sharp import inverse_root, require_sharp_products, sharply
from medsym.tasks.measurement.space import PureSpace

# How much further than the proof's own an isometry may move the states.
_SLACK = 256
_GUARD_BITS = 32


class WitnessedSource(ABC):
    def __init__(self, measurement: WitnessedMeasurement, goal: Goal) -> None:
        self.measurement, self.goal = measurement, goal

    @property
    def vectors(self) -> RationalRows | None:
        return self.measurement.witness.placement.vectors

    @property
    def loss_bits(self) -> int:
        """The inverse of the vectors' Gram matrix is about as large as they are fine."""
        return 0 if self.vectors is None else 2 * height_bits(self.vectors)

    @abstractmethod
    def carried(self, columns: acb_mat, basis: Basis) -> acb_mat:
        """Vectors of the witness's space, in this basis."""

    @abstractmethod
    def states(self, basis: Basis) -> Listed: ...

    @abstractmethod
    def pretty_good(self, basis: Basis) -> Stack: ...

    def povm(self, basis: Basis) -> Povm:
        return self.carried_povm("the POVM", self.measurement.povm, basis)

    def carried_povm(self, what: str, own: Callable[[], Povm], basis: Basis) -> Povm:
        def evaluate() -> Povm:
            povm = own()
            columns = self.carried(povm.columns, basis)
            require_sharp_products(what, self.goal, columns)
            return replace(povm, columns=columns, bits=ctx.prec)

        return sharply(what, self.goal, evaluate, self.loss_bits)

    @property
    def Phi(self) -> acb_mat:
        """The witness's vectors, as columns."""
        assert self.vectors is not None
        return as_balls(self.vectors).transpose()

    @property
    def reach(self) -> arb:
        """How far `isometry` may leave the witness's vectors from the exact ones."""
        return _SLACK * self.measurement.placed.distance + arb((1, -self.goal.bits - _GUARD_BITS))

    def isometry(self, G: acb_mat) -> acb_mat:
        """An orthonormal basis, as coefficients c of the exact vectors Ψ whose Gram matrix is G.

        Ψc is proved to take the witness's vectors Φ next to Ψ, within `reach`.
        """
        Phi = self.Phi
        skew = adjoint(solved(hermitian_product(Phi, Phi), Phi, sharply=True))
        c = skew * inverse_root(hermitian_part(adjoint(skew) * G * skew))
        overlap = total(column_products(adjoint(Phi), G * c))
        miss_squared = G.trace().real + total(column_products(Phi, Phi)) - 2 * overlap
        if not miss_squared < self.reach * self.reach:
            raise NotProvedError("the certificate's vectors are not proved close to the states")
        return c


class PureSource(WitnessedSource):
    def __init__(self, measurement: WitnessedMeasurement, goal: Goal, problem: Problem) -> None:
        super().__init__(measurement, goal)
        self._space = PureSpace(Survey(problem, goal.max_bits))

    def carried(self, columns: acb_mat, basis: Basis) -> acb_mat:
        space = self._space
        if self.vectors is not None:
            return space.frame(basis) * (self.isometry(space.problem.gram()) * columns)
        return columns if basis.name == "standard" else space.projected(columns, basis)

    def states(self, basis: Basis) -> Listed:
        return self._space.states(basis, self.goal)

    def pretty_good(self, basis: Basis) -> Stack:
        return self._space.pretty_good(basis, self.goal)
