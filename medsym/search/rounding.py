"""Round a floating-point solution to the decimals of a witness."""

from collections.abc import Sequence

from flint import acb_mat, arb, ctx, fmpq, fmpz

from medsym.arithmetic.balls import digits_for, working_precision
from medsym.arithmetic.exact import ZERO, Rational
from medsym.proof.witness import RationalRows, Witness


def rounded_rows(A: acb_mat, bits: int) -> RationalRows:
    """Each part of each entry moves by less than 2⁻ᵇⁱᵗˢ."""
    denominator, half = fmpz(10) ** digits_for(bits), arb(0.5)
    with working_precision(max(ctx.prec, bits + 32)):
        parts = [
            [
                fmpq((x + half).mid().floor().fmpz(), denominator)
                for x in (part * denominator).entries()
            ]
            for part in (A.real.mid(), A.imag.mid())
        ]
    entries, width = list(map(Rational, *parts)), A.ncols()
    return tuple(tuple(entries[k : k + width]) for k in range(0, len(entries), width))


def rounded_hermitian(A: acb_mat, bits: int) -> RationalRows:
    """The same, made Hermitian from the lower triangle."""
    rows = rounded_rows(A, bits)
    return tuple(
        (*row[:i], Rational(row[i].real), *(Rational(r[i].real, -r[i].imag) for r in rows[i + 1 :]))
        for i, row in enumerate(rows)
    )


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
