"""The exact problem, and balls around its Gram matrix at any precision."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from itertools import combinations
from typing import Any, TypeVar

import numpy as np
from flint import acb_mat, arb, ctx

from medsym.arithmetic import exact
from medsym.arithmetic.approx import Matrices, approx_norm, to_floats
from medsym.arithmetic.balls import (
    identity,
    real_diagonal,
    scale_both_sides,
    scale_columns,
    scale_rows,
    total,
    working_precision,
)
from medsym.arithmetic.zero_test import is_zero
from medsym.caching import cached_property
from medsym.ensembles.entries import Vector
from medsym.memory import require_memory
from medsym.progress import during

_MAX_BITS = 2**19
# Measured peaks, in matrices of the size of G: to evaluate it, and to solve or verify with it.
_COPIES_TO_EVALUATE, _COPIES_TO_PROVE = 8, 28
_QUICK_STATES = 150
Balls = TypeVar("Balls")


def resolved(evaluate: Callable[[], acb_mat]) -> acb_mat:
    """Raise the precision if cancellation inside formulas leaves the matrix blurred."""
    bits, tolerance = ctx.prec, arb((1, 24 - ctx.prec))
    while True:
        with working_precision(bits):
            G = evaluate()
            # Only a matrix that will be refused as indefinite has entries above one.
            blur = approx_norm(G - G.mid())
            is_sharp = blur < tolerance or blur < tolerance * approx_norm(G.mid())
        if is_sharp or bits > _MAX_BITS:
            return G
        bits *= 2


class States(ABC):
    """Exact states, pure or mixed, with their priors.

    Ball results have the working precision or more, and callers must not change them in place.
    """

    kind: str
    size: int
    # The dimension of the space, if the states have coordinates.
    dimension: int | None = None
    # If false, the priors are part of the states.
    takes_priors = True
    # The priors, before they are scaled to sum to one. None stands for equal ones.
    weights: Vector | None = None

    def __getstate__(self) -> dict[str, object]:
        # Balls don't pickle.
        return {name: value for name, value in vars(self).items() if name != "_balls"}

    @cached_property
    def _balls(self) -> dict[str, tuple[int, Any]]:
        return {}

    def forget_balls(self) -> None:
        """What follows then does not depend, even in its last digits, on what was asked before."""
        with working_precision(ctx.prec):
            self._balls.clear()

    def _kept(self, name: str, evaluate: Callable[[], Balls]) -> Balls:
        """Evaluate only if the working precision is higher than last time."""
        if name not in self._balls or self._balls[name][0] < ctx.prec:
            self._balls[name] = ctx.prec, evaluate()
        kept: Balls = self._balls[name][1]
        return kept

    @abstractmethod
    def document(self) -> dict[str, object]:
        """The keys of an ensemble file that define the states."""

    def priors(self) -> list[arb]:
        shares = self._shares()
        whole = total(shares)
        return [share / whole for share in shares]

    def _shares(self) -> list[arb]:
        return [weight.ball().real for weight in self.weights or [exact.ONE] * self.size]

    @cached_property
    def is_orthogonal(self) -> bool:
        """True proves that the states are told apart without error. False proves nothing."""
        return len(self.possible_states()) == 1

    def possible_states(self) -> list[int]:
        """Those that no prior scales by zero."""
        return [i for i in range(self.size) if not self.weights or self.weights[i] != exact.ZERO]


class Problem(States):
    """Pure states: vectors with exact inner products A, which the priors scale to G."""

    # If false, A ⪰ 0 has yet to be proved.
    is_gram_by_construction = True

    @abstractmethod
    def inner_product(self, i: int, j: int) -> exact.Exact:
        """Aᵢⱼ."""

    @abstractmethod
    def inner_products(self, rows: Sequence[int] | None = None) -> acb_mat:
        """A in balls, or these rows of it."""

    def lengths_squared(self) -> list[arb]:
        """The diagonal of A."""
        return [self.inner_product(i, i).ball().real for i in range(self.size)]

    def gram(self) -> acb_mat:
        """G, with trace one."""

        def evaluate() -> acb_mat:
            A = self.inner_products()
            if self.takes_priors:
                return scale_both_sides(A, self.scales(real_diagonal(A)))
            return A / A.trace().real

        def build() -> acb_mat:
            self._require_room(self.size)
            with during("building the Gram matrix") if self.size > _QUICK_STATES else nullcontext():
                return resolved(evaluate)

        return self._kept("gram", build)

    def gram_rows(self, rows: Sequence[int]) -> acb_mat:
        """These rows of G, without the cost of the rest."""

        def evaluate() -> acb_mat:
            self._require_room(len(rows))
            scales = self._kept("scales", lambda: self.scales(self.lengths_squared()))
            A = scale_columns(self.inner_products(rows), scales)
            return scale_rows(A, [scales[i] for i in rows])

        return resolved(evaluate)

    def _require_room(self, rows: int) -> None:
        """For these rows of G, and for the proof that follows if the precision is a proof's."""
        paid = self._balls.get("gram", (0,))[0]
        unpaid = 0 if ctx.prec <= 128 else 1 - paid / ctx.prec if paid > 128 else 1
        copies = max(_COPIES_TO_EVALUATE, _COPIES_TO_PROVE * unpaid)
        require_memory(copies * rows * self.size, ctx.prec, f"working with {self.size:,} states")

    def _shares(self) -> list[arb]:
        return super()._shares() if self.takes_priors else self.lengths_squared()

    def scales(self, lengths_squared: list[arb]) -> list[arb]:
        """The s with Gᵢⱼ = sᵢAᵢⱼsⱼ, from the diagonal of A."""
        if self.takes_priors:
            return [(p / n).sqrt() for p, n in zip(self.priors(), lengths_squared, strict=True)]
        return [total(lengths_squared).rsqrt()] * self.size

    def overlaps(self) -> acb_mat:
        """⟨ψᵢ|ψⱼ⟩, with zeros in the row and column of a state whose prior is zero."""
        G = self.gram()
        return scale_both_sides(G, [p if p.is_zero() else p.rsqrt() for p in real_diagonal(G)])

    def approx_overlaps(self) -> Matrices:
        """The same in float64."""

        def evaluate() -> Matrices:
            p = np.array([float(prior) for prior in real_diagonal(self.gram())])
            if p.min() < 1e-100:
                return to_floats(self.overlaps())
            return np.asarray(to_floats(self.gram()) / np.outer(np.sqrt(p), np.sqrt(p)))

        with working_precision(128):
            return self._kept("floats", evaluate)

    def frame(self) -> acb_mat:
        """Ψ, whose columns are the vectors √pᵢψᵢ.

        Without states it is the identity, so that results are coefficients of those vectors.
        """
        return identity(self.size)

    def defining_row(self, i: int, states: Sequence[int]) -> Vector:
        """Row i of an exact matrix that has, on these states, the rank of A."""
        return tuple(self.inner_product(i, j) for j in states)

    def distinct_states(self) -> list[int]:
        """States on which A has the rank of G: no zero row, and one of each repeated row."""
        states = self.possible_states()
        rows = {self.defining_row(i, states): i for i in states}
        return [i for row, i in rows.items() if any(entry != exact.ZERO for entry in row)]

    @cached_property
    def is_orthogonal(self) -> bool:
        """True proves that G is diagonal. False proves nothing."""
        with working_precision(64):
            if "gram" not in self._balls:
                # Nearly every ensemble is settled by one row.
                first = self.gram_rows([0]).entries()[1:]
                if not all(entry.contains(0) for entry in first):
                    return False
            G = self.gram()
        return all(G[pair].contains(0) for pair in combinations(range(self.size), 2)) and all(
            G[pair].is_zero() or is_zero(self.inner_product(*pair))
            for pair in combinations(range(self.size), 2)
        )

    def entry(self, i: int, j: int) -> exact.Exact:
        """Gᵢⱼ as a formula, for exact comparisons."""
        if not self.takes_priors:
            trace = exact.add(*(self.inner_product(k, k) for k in range(self.size)))
            return exact.divide(self.inner_product(i, j), trace)
        weights = [exact.real_part(p) for p in self.weights or [exact.ONE] * self.size]
        shares = [exact.divide(weights[k], self.inner_product(k, k)) for k in (i, j)]
        scale = exact.divide(exact.power(exact.multiply(*shares), exact.HALF), exact.add(*weights))
        return exact.multiply(self.inner_product(i, j), scale)
