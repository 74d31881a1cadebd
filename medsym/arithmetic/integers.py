"""Rational matrices over one denominator, which FLINT handles without a step for each entry."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from flint import acb, acb_mat, fmpq, fmpz, fmpz_mat

from medsym.arithmetic.approx import Matrices
from medsym.arithmetic.exact import Rational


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

    def is_hermitian(self) -> bool:
        return bool(self.real == self.real.transpose() and self.imag == -self.imag.transpose())

    def inner_products(self) -> "ScaledIntegers":
        """Those of the rows, conjugating the first. T is their real plus their imaginary part."""
        x, y = self.real, self.imag
        T = x * x.transpose() if y.is_zero() else (x - y) * x.transpose() + (x + y) * y.transpose()
        return ScaledIntegers(T + T.transpose(), T - T.transpose(), 2 * self.denominator**2)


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
