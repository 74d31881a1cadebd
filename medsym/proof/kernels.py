"""For each state, the directions that no other state reaches. Theorems: docs/unambiguous.md."""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from flint import acb_mat, arb, ctx

from medsym.arithmetic.approx import approx_norm
from medsym.arithmetic.balls import adjoint, columns_of
from medsym.ensembles.mixed import DensityMatrices
from medsym.proof.positivity import NotProvedError, solved
from medsym.proof.vectors import StateVectors, orthonormalised, radius_of


class KernelBases(NamedTuple):
    """U has an orthonormal basis Uⱼ of each kernel, and C the diagonal blocks Uⱼ†σⱼUⱼ."""

    coordinates: acb_mat
    U: acb_mat
    C: acb_mat

    def blur(self) -> arb:
        # C is as small as the value, whose relative digits are wanted.
        return radius_of(self.U) + (radius_of(self.C) / approx_norm(self.C.mid()).mid()).upper()


class Kernels:
    """Kⱼ is the part of the span of all states that is orthogonal to every state but j.

    Each state that can be sent has a basis of all the vectors, in which those of the other states
    span the other states. So its own vectors in that basis count the dimension of Kⱼ. All that is
    proved by building one and calling `bases`.
    """

    def __init__(self, vectors: StateVectors, spans: Sequence[Sequence[int]]) -> None:
        self.vectors, self.spans = vectors, tuple(tuple(sorted(span)) for span in spans)
        if len(spans) != len(vectors.sent) or len(set(map(len, spans))) != 1:
            raise NotProvedError("each state that can be sent needs a basis, all of one length")
        for span in set(self.spans):
            vectors.check_numbers(span)
        if isinstance(vectors.states, DensityMatrices):
            vectors.prove_span(self.spans[0], vectors.numbers)
        elif len(vectors.basis) != len(self.spans[0]):
            raise NotProvedError("the bases do not have the length of the rank")
        # The state of each column of U.
        self.owners: list[int] = []
        for j, span in zip(vectors.sent, self.spans, strict=True):
            others = [a for a in span if vectors.owner(a) != j]
            if len(others) < len(span):
                vectors.prove_span(others, [a for a in vectors.numbers if vectors.owner(a) != j])
                self.owners += [j] * (len(span) - len(others))
        self._latest: tuple[int, KernelBases] | None = None

    def bases(self) -> KernelBases:
        """To the working precision or more."""
        if self._latest is None or self._latest[0] < ctx.prec:
            blur = KernelBases.blur if self.owners else lambda bases: radius_of(bases.coordinates)
            self._latest = ctx.prec, self.vectors.sharply(self._evaluate, blur)
        return self._latest[1]

    def _evaluate(self) -> KernelBases:
        vectors, coordinates = self.vectors, self.vectors.coordinates()
        duals = {span: _duals(columns_of(coordinates, span)) for span in set(self.spans)}
        states, size = vectors.states, len(self.owners)
        sigmas = states.operators() if size and isinstance(states, DensityMatrices) else None
        U, C = acb_mat(coordinates.nrows(), size), acb_mat(size, size)
        spans = dict(zip(vectors.sent, self.spans, strict=True))
        for j, places in self.blocks():
            own = [k for k, a in enumerate(spans[j]) if vectors.owner(a) == j]
            basis = orthonormalised(columns_of(duals[spans[j]], own))
            if sigmas is None:
                amplitudes = adjoint(basis) * columns_of(coordinates, [j])
                block = amplitudes * adjoint(amplitudes)
            else:
                block = adjoint(basis) * sigmas[j] * basis
            _put(U, range(U.nrows()), places, basis)
            _put(C, places, places, block)
        return KernelBases(coordinates, U, C)

    def blocks(self) -> list[tuple[int, list[int]]]:
        """Each state that can be identified, with its columns of U."""
        columns = range(len(self.owners))
        return [(j, list(places)) for j, places in groupby(columns, self.owners.__getitem__)]

    def own_entries(self, A: acb_mat, outcomes: Sequence[int]) -> acb_mat:
        """A has a row for each column of U. Keep the entries whose column is of that state."""
        kept, blocks = acb_mat(A.nrows(), A.ncols()), dict(self.blocks())
        for column, j in enumerate(outcomes):
            for row in blocks.get(j, ()):
                kept[row, column] = A[row, column]
        return kept


def _duals(B: acb_mat) -> acb_mat:
    """The D in the span of B with B†D = I. This proves the columns of B independent."""
    bras = adjoint(B)
    if B.nrows() == B.ncols():
        return solved(bras, acb_mat(B.nrows(), B.nrows(), 1))
    return adjoint(solved(bras * B, bras))


def _put(A: acb_mat, rows: Sequence[int], columns: Sequence[int], block: acb_mat) -> None:
    for i, row in zip(rows, block.tolist(), strict=True):
        for j, entry in zip(columns, row, strict=True):
            A[i, j] = entry
