"""Round a floating-point solution to the decimals of a witness."""

from collections.abc import Sequence

from flint import acb_mat, arb, fmpq, fmpz

from medsym.arithmetic.balls import digits_for, working_precision
from medsym.arithmetic.exact import ZERO, Rational
from medsym.proof.witness import Witness


def rounded_witness(
    C: acb_mat, w: Sequence[arb], bits: int, real: bool, basis: tuple[int, ...] | None = None
) -> Witness:
    """C is made Hermitian from its lower triangle. All the rounding together is below 2⁻ᵇⁱᵗˢ."""
    denominator = fmpz(10) ** digits_for(bits + len(w).bit_length())
    zero, half = fmpq(0), arb(0.5)

    def nearest(scaled: arb) -> fmpq:
        return fmpq((scaled + half).mid().floor().fmpz(), denominator)

    rows = [[ZERO] * C.nrows() for _ in range(C.nrows())]
    with working_precision(denominator.bit_length() + 32):
        for i, row in enumerate((C * denominator).tolist()):
            for j, entry in enumerate(row[: i + 1]):
                re, im = nearest(entry.real), zero if real or i == j else nearest(entry.imag)
                rows[j][i], rows[i][j] = Rational(re, -im), Rational(re, im)
        weights = tuple(nearest(weight * denominator) for weight in w)
    return Witness(tuple(map(tuple, rows)), weights, basis)
