"""Try the cheapest witnesses of zero first, on ever more of the outcomes."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain, repeat

import numpy as np
from flint import acb_mat

from medsym.arithmetic.approx import Floats, Matrices, to_floats
from medsym.arithmetic.balls import columns_of, real_diagonal, working_precision
from medsym.caching import cached_property
from medsym.ensembles.mixed import DensityMatrices
from medsym.ensembles.problem import Problem
from medsym.errors import UndecidedError
from medsym.progress import during
from medsym.proof.positivity import NotProvedError
from medsym.proof.tasks.bayes import Bayes
from medsym.proof.tasks.exclusion import Exclusion
from medsym.proof.tasks.task import Task
from medsym.proof.tasks.zero import NearPovm, Shares, barred_vectors, prove_free
from medsym.proof.vectors import StateVectors, radius_of
from medsym.search.cholesky import pivoted_cholesky
from medsym.search.history import GaveUpError
from medsym.search.placing import Placer
from medsym.search.rounding import rounded_rows
from medsym.search.routes import Route, failing_softly
from medsym.search.task_routes import Offer
from medsym.search.unambiguous.spans import spanned_vectors
from medsym.search.zero.povms import Near, central_povm, inner_povm, unit_columns
from medsym.search.zero.route import SharesRoute
from medsym.search.zero.shares import Sharing

# Shares have this many entries at most, and a near POVM this dimension.
_MOST_ENTRIES, _MOST_DIMENSION = 300_000, 16
_MOST_PAIRS, _MOST_OUTCOMES_PRECISELY = 3, 24


Candidates = Iterator[tuple[StateVectors, Shares | NearPovm]]


class ZeroSearch:
    """What its methods return has passed the proof. None proves nothing."""

    def __init__(self, task: Task, placer: Placer, bits: int) -> None:
        self.task, self.placer, self.bits = task, placer, bits

    def quickly(self) -> Shares | NearPovm | None:
        """With no search for a POVM."""
        return self._first_proved(self._even_shares())

    def thoroughly(self, offer: Offer) -> Shares | NearPovm | None:
        """`offer` is optimal to so many bits."""
        with during("looking for an exact witness of zero"):
            return self._first_proved(chain(self._near_shares(offer), self._near_povms()))

    def routes_from(self, witness: Shares | NearPovm) -> list[Route[Offer]]:
        if not isinstance(witness, Shares):
            return []
        return [SharesRoute(self.placer, self.task, self.vectors, witness)]

    def _first_proved(self, candidates: Candidates) -> Shares | NearPovm | None:
        if not isinstance(self.task, Exclusion | Bayes) or self._has_full_ranks():
            return None
        giving_up = suppress(NotProvedError, UndecidedError, GaveUpError)
        with giving_up, failing_softly(), working_precision(2 * self.bits + 128):
            for vectors, witness in candidates:
                with suppress(NotProvedError), working_precision(witness.height_bits() + 128):
                    prove_free(vectors, self.barred, witness)
                    return witness
        return None

    def _has_full_ranks(self) -> bool:
        """Then no state can be ruled out, which settles exclusion if all can be sent."""
        states = self.placer.states
        if not isinstance(states, DensityMatrices) or not isinstance(self.task, Exclusion):
            return False
        is_full = all(len(rank.basis) == states.dimension for rank in self.placer.ranks)
        return is_full and len(states.possible_states()) == states.size

    @cached_property
    def vectors(self) -> StateVectors:
        return StateVectors(self.placer.states, self.placer.ranks)

    @cached_property
    def barred(self) -> list[list[int]]:
        return barred_vectors(self.task, self.vectors)

    @cached_property
    def _floats(self) -> Matrices:
        """The vectors as columns of length one or, if they have no coordinates, their overlaps."""
        states = self.vectors.states
        if isinstance(states, Problem) and not states.dimension:
            return states.approx_overlaps()
        with working_precision(64):
            own = states.frame() if isinstance(states, Problem) else self.vectors.coordinates()
            return to_floats(unit_columns(own))

    def _overlaps(self, numbers: Sequence[int]) -> Matrices:
        """These rows of the overlaps of all vectors."""
        floats = self._floats
        return (
            floats[:, numbers].conj().T @ floats
            if self.placer.states.dimension
            else floats[numbers]
        )

    @cached_property
    def _sharings(self) -> list[Sharing]:
        sharings = []
        for outcomes in [[self.barred.index([])]] if [] in self.barred else self._subsets():
            support = sorted(
                {a for j in outcomes for a in self.barred[j]} or self.vectors.numbers[:1]
            )
            if len(outcomes) * len(support) ** 2 > _MOST_ENTRIES:
                break
            places = {j: list(map(support.index, self.barred[j])) for j in sorted(outcomes)}
            floats = self._overlaps(support)[:, support]
            sharings.append(Sharing(self.vectors, support, places, floats, 4 * self.bits + 256))
        return sharings

    def _even_shares(self) -> Candidates:
        for sharing in self._sharings:
            yield from zip(repeat(self.vectors), sharing.evenly())

    def _near_shares(self, offer: Offer) -> Candidates:
        for sharing in self._sharings:
            for povm in self._povms(sharing, offer):
                yield from zip(repeat(self.vectors), sharing.near(povm))

    def _povms(self, sharing: Sharing, offer: Offer) -> Iterator[Near]:
        yield from central_povm(own := _on_span(sharing.overlaps), sharing.barred)
        if len(sharing.barred) == len(self.barred):
            columns = offer.placed.columns
            V = unit_columns(self.vectors.coordinates() if columns is None else columns)
            # At a threshold, the POVM has only half the digits of the value.
            yield Near.of(columns_of(V, sharing.support), offer.witness.bracket, self.bits // 2 - 8)
            if own.nrows() == own.ncols():
                yield from inner_povm(own, sharing.barred, self.bits // 2 + 16)

    def _near_povms(self) -> Candidates:
        vectors = self.vectors
        if isinstance(vectors.states, Problem):
            vectors = spanned_vectors(self.placer, 4 * self.bits + 256)[0]
        if (len(vectors.basis) if vectors.stride == 1 else vectors.stride) > _MOST_DIMENSION:
            return
        V = unit_columns(vectors.sharply(vectors.coordinates, radius_of))
        for outcomes in self._subsets():
            barred = {j: self.barred[j] for j in sorted(outcomes)}
            povms = [central_povm(V, barred)]
            if len(outcomes) == len(self.barred) <= _MOST_OUTCOMES_PRECISELY:
                povms.append(inner_povm(V, barred, self.bits // 2 + 16))
            for povm in (povm for some in povms for povm in some):
                rows = [(j, row) for j, M in povm.M.items() for row in M.transpose().tolist()]
                M = rounded_rows(acb_mat([row for _, row in rows]), 2 * povm.bits + 32)
                yield vectors, NearPovm(vectors.ranks, M, tuple(j for j, _ in rows))

    def _subsets(self) -> Iterator[Sequence[int]]:
        """Ever more outcomes, whose barred vectors overlap little. The last has all."""
        count = len(self.barred)
        numbers = np.concatenate(self.barred).astype(int)
        owners = np.repeat(range(count), list(map(len, self.barred)))

        def overlaps(j: int) -> Floats:
            squares = (np.abs(self._overlaps(self.barred[j])) ** 2).sum(axis=0)
            return np.where(
                np.arange(count) == j, np.inf, np.bincount(owners, squares[numbers], count)
            )

        nearest = [(row.min(), j, int(row.argmin())) for j in range(count) for row in [overlaps(j)]]
        pairs = list(dict.fromkeys(tuple(sorted(pair)) for _, *pair in sorted(nearest)))
        yield from pairs[:_MOST_PAIRS] if count > 2 else ()
        order, size = list(dict.fromkeys(pairs[0])), 3
        crowding = sum(map(overlaps, order), np.zeros(count))
        while size < count:
            while len(order) < size:
                order.append(int(crowding.argmin()))
                crowding += overlaps(order[-1])
            yield list(order)
            size += size // 2
        yield range(count)


def _on_span(overlaps: acb_mat) -> acb_mat:
    """Columns that have these inner products, in as few dimensions as will do."""
    size, rows = overlaps.nrows(), overlaps.tolist()
    factor = pivoted_cholesky(rows.__getitem__, real_diagonal(overlaps), [0] * size, size)
    return factor.L.conjugate().transpose()
