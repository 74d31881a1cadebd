"""Share the inner products of some vectors among outcomes, in rational proportions."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import combinations_with_replacement

import numpy as np
from flint import acb, acb_mat, arb, fmpq

from medsym.arithmetic import exact
from medsym.arithmetic.approx import Matrices, to_floats
from medsym.arithmetic.balls import adjoint, digits_for
from medsym.arithmetic.decimals import power_of_ten, round_nearest
from medsym.arithmetic.exact import Rational
from medsym.caching import cached_property
from medsym.errors import InputError, UndecidedError
from medsym.proof.tasks.zero import Held, Share, Shares, inner_products_of
from medsym.proof.vectors import StateVectors
from medsym.search.conditioning import Survey
from medsym.search.zero.povms import Barred, Near

# For each outcome, its share of each inner product.
Table = dict[int, list[list[Rational]]]

_FLOAT_NOISE = 1e-12


class Sharing:
    """Each outcome is barred from some places in the support, whose overlaps are `floats`."""

    def __init__(
        self,
        vectors: StateVectors,
        support: Sequence[int],
        barred: Barred,
        floats: Matrices,
        bits: int,
    ) -> None:
        self.vectors, self.support, self.barred, self.bits = vectors, tuple(support), barred, bits
        self._floats = floats
        self._is_open = np.ones((len(barred), len(support)), bool)
        for row, places in zip(self._is_open, barred.values(), strict=True):
            row[list(places)] = False

    @cached_property
    def overlaps(self) -> acb_mat:
        return self.vectors.chosen(self.support).overlaps()

    def evenly(self) -> Iterator[Shares]:
        """Every outcome that may have a share of an inner product gets the same."""
        counts = self._is_open.T.astype(int) @ self._is_open
        is_whole = (np.abs(self._floats[counts == 0]) < _FLOAT_NOISE).all()
        counts = np.maximum(counts, 1)
        if is_whole and all(self._fits(np.outer(row, row) / counts) for row in self._is_open):
            yield from self._witness(
                self._table(lambda j, a, b: Rational(fmpq(1, int(counts[a, b]))))
            )

    def near(self, povm: Near) -> Iterator[Shares]:
        """The POVM's shares: as simple fractions if they seem to be, and then as decimals."""
        parts = {j: adjoint(povm.V) * M for j, M in povm.M.items() if j in self.barred}
        held = {j: (A * adjoint(A)).mid() for j, A in parts.items()}
        tolerance, place = arb((1, -povm.bits)), -digits_for(povm.bits) - 12

        def table(rounded: Callable[[arb], fmpq]) -> Table:
            def share(j: int, a: int, b: int) -> Rational:
                if j not in held or self.overlaps[a, b].contains(0):
                    return exact.ZERO
                ratio: acb = held[j][a, b] / self.overlaps[a, b].mid()
                return Rational(rounded(ratio.real), rounded(ratio.imag) if a != b else fmpq(0))

            return self._table(share)

        def simplest(x: arb) -> fmpq:
            exactly = x.mid().fmpq()
            guess = Fraction(int(exactly.p), int(exactly.q)).limit_denominator(
                2 ** (povm.bits // 3)
            )
            if not abs(x - (found := fmpq(guess.numerator, guess.denominator))) < tolerance:
                raise _NotSimpleError
            return found

        with suppress(_NotSimpleError):
            yield from self._witness(table(simplest))
        if povm.V.nrows() >= len(self.support):
            yield from self._witness(
                table(lambda x: round_nearest(x.mid().fmpq(), place) * power_of_ten(place))
            )

    def _table(self, share: Callable[[int, int, int], Rational]) -> Table:
        """The outcome with the largest share of both vectors makes the sum exactly one."""
        size, outcomes = len(self.support), list(self.barred)
        table = {j: [[exact.ZERO] * size for _ in range(size)] for j in outcomes}
        pairs = sorted(combinations_with_replacement(range(size), 2), key=lambda ab: ab[0] != ab[1])
        for a, b in pairs:
            takers = [
                outcomes[k] for k in np.flatnonzero(self._is_open[:, a] & self._is_open[:, b])
            ]
            shares = {j: share(j, a, b) for j in takers}
            real, imag = (
                1 - sum(z.real for z in shares.values()),
                -sum(z.imag for z in shares.values()),
            )
            if takers and (real or imag):
                last = max(
                    takers,
                    key=lambda j: (
                        table[j][a][a].real * table[j][b][b].real if a != b else shares[j].real
                    ),
                )
                shares[last] = Rational(shares[last].real + real, shares[last].imag + imag)
            for j, z in shares.items():
                table[j][a][b], table[j][b][a] = z, Rational(z.real, -z.imag) if z.imag else z
        return table

    def _fits(self, C: Matrices) -> bool:
        held = C * self._floats
        return not np.isfinite(held).all() or np.linalg.eigvalsh(held)[0] > -_FLOAT_NOISE

    @cached_property
    def _inner_products(self) -> list[list[exact.Exact]]:
        return inner_products_of(self.vectors, self.support)

    def _witness(self, table: Table) -> Iterator[Shares]:
        """One, if what each outcome holds seems to be semidefinite, and its rank can be found."""
        used = {j: C for j, C in table.items() if any(row[k].real for k, row in enumerate(C))}
        for C in used.values():
            if not self._fits(to_floats(acb_mat([[z.ball() for z in row] for row in C]))):
                return
            if any(row[k].real < 0 for k, row in enumerate(C)):
                return
        shares = []
        for j, C in used.items():
            try:
                basis = Survey(Held(C, self._inner_products), self.bits).basis
            except (InputError, UndecidedError):
                return
            shares.append(Share(j, C, basis.as_rank()))
        yield Shares(self.vectors.ranks, self.support, tuple(shares))


class _NotSimpleError(Exception):
    """A number is not close to a fraction with a small denominator."""
