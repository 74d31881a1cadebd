"""What a search hands to the proof."""

from dataclasses import dataclass
from itertools import combinations_with_replacement

from flint import acb, acb_mat, arb, fmpq

from medsym.arithmetic.exact import Rational
from medsym.proof.positivity import NotProvedError


@dataclass(frozen=True)
class Witness:
    """Exact C and w, offered as a near solution of G = C·diag(w)·C.

    For dependent states, C has a row for each state of the `basis` alone. Those count from 0.
    """

    C: tuple[tuple[Rational, ...], ...]
    w: tuple[fmpq, ...]
    basis: tuple[int, ...] | None = None

    @property
    def idle(self) -> tuple[int, ...]:
        """The states of weight zero."""
        return tuple(i for i, weight in enumerate(self.w) if weight == 0)

    def check_hermitian(self, size: int) -> None:
        C = self.C
        if {len(C), *map(len, C)} != {size}:
            raise NotProvedError(f"C does not have the size of the problem or its basis, {size}")
        for i, j in combinations_with_replacement(range(size), 2):
            if C[i][j].real != C[j][i].real or C[i][j].imag != -C[j][i].imag:
                raise NotProvedError(f"C is not Hermitian at row {i + 1}, entry {j + 1}")

    def balls(self) -> tuple[acb_mat, list[arb]]:
        C = acb_mat([[acb(z.real, z.imag) for z in row] for row in self.C])
        return C, [arb(weight) for weight in self.w]
