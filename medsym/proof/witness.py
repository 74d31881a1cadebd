"""What a search hands to the proof."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations_with_replacement

from flint import acb, acb_mat, arb, fmpq

from medsym.arithmetic.exact import Rational
from medsym.arithmetic.integers import ScaledIntegers
from medsym.proof.positivity import NotProvedError

RationalRows = Sequence[Sequence[Rational]]


@dataclass(frozen=True)
class Witness:
    """Exact C and w, offered as a near solution of G = C·diag(w)·C.

    For dependent states, C has a row for each state of the `basis` alone. Those count from 0.
    """

    C: RationalRows
    w: tuple[fmpq, ...]
    basis: tuple[int, ...] | None = None

    @property
    def idle(self) -> tuple[int, ...]:
        """The states of weight zero."""
        return tuple(i for i, weight in enumerate(self.w) if weight == 0)

    def height_bits(self) -> int:
        return max(height_bits(self.C), *(weight.height_bits() for weight in self.w))

    def balls(self) -> tuple[acb_mat, list[arb]]:
        return as_balls(self.C), [arb(weight) for weight in self.w]


def height_bits(rows: RationalRows) -> int:
    if isinstance(rows, ScaledIntegers):
        return int(rows.denominator.bit_length())
    return max(entry.height_bits() for row in rows for entry in row)


def as_balls(rows: RationalRows) -> acb_mat:
    if isinstance(rows, ScaledIntegers):
        return rows.balls()
    return acb_mat([[acb(z.real, z.imag) for z in row] for row in rows])


def check_hermitian(A: RationalRows, size: int, name: str) -> None:
    if {len(A), *map(len, A)} != {size}:
        raise NotProvedError(f"{name} does not have the size of the problem or its part, {size}")
    if isinstance(A, ScaledIntegers) and A.is_hermitian():
        return
    for i, j in combinations_with_replacement(range(size), 2):
        if A[i][j].real != A[j][i].real or A[i][j].imag != -A[j][i].imag:
            raise NotProvedError(f"{name} is not Hermitian at row {i + 1}, entry {j + 1}")
