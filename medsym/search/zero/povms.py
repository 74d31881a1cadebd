"""POVMs whose elements nearly vanish on the vectors that they are barred from."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from flint import acb_mat, arb

from medsym.arithmetic.approx import approx_cholesky, from_floats, to_floats
from medsym.arithmetic.balls import adjoint, column_products, columns_of, identity, scale_columns
from medsym.proof.bracket import BracketWitness
from medsym.proof.positivity import NotProvedError
from medsym.proof.vectors import orthonormalised
from medsym.proof.witness import as_balls
from medsym.search.history import GaveUpError
from medsym.search.operators.optimum import approx_bracket, approx_point
from medsym.search.routes import failing_softly

# For each outcome that is used, the columns that it is barred from.
Barred = Mapping[int, Sequence[int]]

# The searches cost the sixth power of the dimension.
_MOST_IN_FLOATS, _MOST_PRECISELY = 20, 5
_FLOAT_COST, _FLOAT_BITS = 1e-10, 16


class Near(NamedTuple):
    """Eⱼ ≈ MⱼMⱼ†, with about so many bits right, in the space of the columns V."""

    V: acb_mat
    M: dict[int, acb_mat]
    bits: int

    @classmethod
    def of(cls, V: acb_mat, bracket: BracketWitness, bits: int) -> "Near":
        columns, owned = as_balls(bracket.M).transpose().mid(), dict[int, list[int]]()
        for k, j in enumerate(bracket.outcomes):
            owned.setdefault(j, []).append(k)
        return cls(V, {j: columns_of(columns, own) for j, own in owned.items()}, bits)


def unit_columns(V: acb_mat) -> acb_mat:
    lengths = column_products(V.mid(), V.mid())
    return scale_columns(V.mid(), [x.rsqrt() if x > 0 else arb(0) for x in lengths]).mid()


def central_povm(V: acb_mat, barred: Barred) -> Iterator[Near]:
    """At most one, from floats. The interior-point method ends in the middle of all such POVMs."""
    if V.nrows() > _MOST_IN_FLOATS:
        return
    floats = to_floats(V)
    R = np.array([-(A := floats[:, list(own)]) @ A.conj().T / len(own) for own in barred.values()])
    E = approx_point(R, None, None, []).E
    if -np.vdot(R, E).real < _FLOAT_COST:
        values, vectors = np.linalg.eigh(E)
        factors = vectors * np.sqrt(np.maximum(values, 0))[:, None, :]
        yield Near(V, dict(zip(barred, map(from_floats, factors), strict=True)), _FLOAT_BITS)


def inner_povm(V: acb_mat, barred: Barred, bits: int) -> Iterator[Near]:
    """At most one, in which each element is at least 2⁻ᵇⁱᵗˢ on all that it may use.

    That much is set aside, and what it leaves of the identity is the metric of a new problem.
    """
    if (size := V.nrows()) > _MOST_PRECISELY:
        return
    with suppress(GaveUpError, NotProvedError), failing_softly():
        bases = {j: orthonormalised(columns_of(V, own)) for j, own in barred.items()}
        aside = {
            j: (identity(size) - Q * adjoint(Q)) * arb((1, -bits // 2)) for j, Q in bases.items()
        }
        F = approx_cholesky(sum((-A * A for A in aside.values()), identity(size)))
        assert F is not None
        moved = [(adjoint(F) * Q).mid() for Q in bases.values()]
        found = approx_bracket(lambda: [-Q * adjoint(Q) for Q in moved], 2 * bits + 32, [])
        rest = Near.of(V, found, bits).M
        M = {
            j: _beside(F * rest[k], A) if k in rest else A for k, (j, A) in enumerate(aside.items())
        }
        yield Near(V, M, bits + 16)


def _beside(A: acb_mat, B: acb_mat) -> acb_mat:
    return acb_mat([a + b for a, b in zip(A.tolist(), B.tolist(), strict=True)]).mid()
