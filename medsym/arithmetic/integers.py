"""Rational matrices over one denominator, which FLINT handles without a step for each entry."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from flint import acb, acb_mat, fmpq, fmpq_mat, fmpz, fmpz_mat

from medsym.arithmetic.approx import Matrices
from medsym.arithmetic.exact import Exact, Rational

# A common denominator may be this long, whatever the entries: the range of float64 needs it.
_FREE_BITS = 1200


@dataclass(frozen=True)
class ScaledIntegers(Sequence[Sequence[Rational]]):
    """(real + i·imag)/denominator. It also reads as rows, whose entries are made on demand."""

    real: fmpz_mat
    imag: fmpz_mat
    denominator: fmpz
    # The same in floats, if those were at hand.
    floats: Matrices | None = field(default=None, compare=False, repr=False)

    def __len__(self) -> int:
        return self.real.nrows()

    def __getitem__(self, i: Any) -> Any:
        index = range(len(self))[i]
        return _Row(self, index) if isinstance(index, int) else tuple(self[k] for k in index)

    def __reduce__(self) -> tuple[object, ...]:
        # FLINT's matrices don't pickle.
        return _from_lists, (self.real.tolist(), self.imag.tolist(), self.denominator)

    def balls(self) -> acb_mat:
        return (acb_mat(self.real) + acb_mat(self.imag) * acb(0, 1)) / self.denominator

    def approx_shape(self) -> tuple[Matrices, fmpq]:
        """Floats whose largest part is one, and the unit that they are in."""
        if (A := self.floats) is not None and (size := float(np.abs([A.real, A.imag]).max())):
            return (A if A.imag.any() else A.real) / size, fmpq(*size.as_integer_ratio())
        parts = [self.real] if self.imag.is_zero() else [self.real, self.imag]
        integers = [int(x) for part in parts for x in part.entries()]
        top = max(map(abs, integers)) or 1
        floats = np.reshape([x / top for x in integers], (len(parts), len(self), -1))
        return floats[0] + 1j * floats[1] if parts[1:] else floats[0], fmpq(top, self.denominator)

    def hermitian_part(self) -> "ScaledIntegers":
        real, imag = self.real + self.real.transpose(), self.imag - self.imag.transpose()
        floats = None if self.floats is None else (self.floats + self.floats.conj().T) / 2
        return ScaledIntegers(real, imag, 2 * self.denominator, floats)

    def is_hermitian(self) -> bool:
        return bool(self.real == self.real.transpose() and self.imag == -self.imag.transpose())

    def part(self, rows: Sequence[int], columns: Sequence[int]) -> "ScaledIntegers":
        real, imag = (
            fmpz_mat(len(rows), len(columns), [P[i, j] for i in rows for j in columns])
            for P in (self.real, self.imag)
        )
        return ScaledIntegers(real, imag, self.denominator)

    def is_spanned_by(self, block: Sequence[int]) -> bool:
        """Whether these columns of a square matrix span the rest, exactly.

        Raises ZeroDivisionError if their principal block is singular. Dixon's lifting stops early
        if the coefficients are short.
        """
        rest = sorted(set(range(len(self))) - set(block))
        corner, side = _embedded(self.part(block, block)), _stacked(self.part(block, rest))
        found = fmpq_mat(corner).solve(fmpq_mat(side), algorithm="dixon")  # type: ignore[call-arg]
        coefficients, denominator = found.numer_denom()
        explained = _embedded(self.part(rest, block)) * coefficients
        return bool(explained == _stacked(self.part(rest, rest)) * denominator)

    def inner_products(self) -> "ScaledIntegers":
        """Those of the rows, conjugating the first. T is their real plus their imaginary part."""
        x, y = self.real, self.imag
        T = x * x.transpose() if y.is_zero() else (x - y) * x.transpose() + (x + y) * y.transpose()
        return ScaledIntegers(T + T.transpose(), T - T.transpose(), 2 * self.denominator**2)


def over_one_denominator(rows: Sequence[Sequence[Exact]]) -> ScaledIntegers | None:
    """None if there is a formula, or if that would take far more room than the entries do."""
    entries = [z for row in rows for z in row if isinstance(z, Rational)]
    if len(entries) < len(rows) * len(rows[0]):
        return None
    parts = [z.real for z in entries], [z.imag for z in entries]
    denominators = [x.q for part in parts for x in part if x]
    most = _FREE_BITS + 4 * sum(q.bit_length() for q in denominators) // max(1, len(denominators))
    common = fmpz(1)
    for q in set(denominators):
        if (common := common.lcm(q)).bit_length() > most:
            return None
    shape = len(rows), len(rows[0])
    real, imag = (fmpz_mat(*shape, [(x * common).p for x in part]) for part in parts)
    return ScaledIntegers(real, imag, common)


def _stacked(A: ScaledIntegers) -> fmpz_mat:
    return fmpz_mat(A.real.tolist() + A.imag.tolist())


def _embedded(A: ScaledIntegers) -> fmpz_mat:
    """The real matrix that acts on stacked parts as this one does on complex columns."""
    x, y, minus = A.real.tolist(), A.imag.tolist(), (-A.imag).tolist()
    return fmpz_mat([*map(list.__add__, x, minus), *map(list.__add__, y, x)])


def _from_lists(real: list[list[fmpz]], imag: list[list[fmpz]], denominator: fmpz) -> object:
    return ScaledIntegers(fmpz_mat(real), fmpz_mat(imag), denominator)


@dataclass(frozen=True)
class _Row(Sequence[Rational]):
    matrix: ScaledIntegers
    i: int

    def __len__(self) -> int:
        return self.matrix.real.ncols()

    def __getitem__(self, j: Any) -> Any:
        index = range(len(self))[j]
        return self._entry(index) if isinstance(index, int) else tuple(map(self._entry, index))

    def __iter__(self) -> Iterator[Rational]:
        return map(self._entry, range(len(self)))

    def _entry(self, j: int) -> Rational:
        A, place = self.matrix, (self.i, j)
        return Rational(fmpq(A.real[place], A.denominator), fmpq(A.imag[place], A.denominator))
