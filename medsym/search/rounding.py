"""Round a floating-point solution to the decimals of a witness."""

from collections.abc import Sequence

from flint import acb_mat, arb, arb_mat, ctx, fmpq, fmpz, fmpz_mat

from medsym.arithmetic.balls import digits_for, working_precision
from medsym.arithmetic.integers import ScaledIntegers
from medsym.proof.witness import RationalRows, Witness


def rounded_rows(A: acb_mat, bits: int) -> RationalRows:
    """Each part of each entry moves by less than 2⁻ᵇⁱᵗˢ."""
    denominator = fmpz(10) ** digits_for(bits)
    with working_precision(max(ctx.prec, bits + 32)):
        real, imag = (
            fmpz_mat(A.nrows(), A.ncols(), _nearest((part * denominator).mid().entries()))
            for part in (A.real, A.imag)
        )
    return ScaledIntegers(real, imag, denominator)


def rounded_hermitian(A: acb_mat, bits: int) -> RationalRows:
    """The same, made Hermitian from the lower triangle."""
    size, denominator = A.nrows(), fmpz(10) ** digits_for(bits)
    with working_precision(max(ctx.prec, bits + 32)):
        real, imag = (_lower_triangle((part * denominator).mid()) for part in (A.real, A.imag))
    symmetric = real + real.transpose()
    for i in range(size):
        symmetric[i, i] = real[i, i]
    return ScaledIntegers(symmetric, imag - imag.transpose(), denominator)


def rounded_witness(
    C: acb_mat, w: Sequence[arb], bits: int, real: bool, basis: tuple[int, ...] | None = None
) -> Witness:
    """C is made Hermitian from its lower triangle. All the rounding together is below 2⁻ᵇⁱᵗˢ."""
    denominator = witness_denominator(bits, len(w))
    with working_precision(denominator.bit_length() + 32):
        units = _nearest([(weight * denominator).mid() for weight in w])
        rows = rounded_hermitian(acb_mat(C.real) if real else C, bits + len(w).bit_length())
    return Witness(rows, tuple(fmpq(count, denominator) for count in units), basis)


def witness_denominator(bits: int, size: int) -> fmpz:
    return fmpz(10) ** digits_for(bits + size.bit_length())


def _nearest(midpoints: list[arb]) -> list[fmpz]:
    half = arb(0.5)
    return [(x + half).mid().floor().fmpz() for x in midpoints]


def _lower_triangle(A: arb_mat) -> fmpz_mat:
    size, zero = A.nrows(), fmpz(0)
    rows = (_nearest([A[i, j] for j in range(i + 1)]) for i in range(size))
    return fmpz_mat([row + [zero] * (size - len(row)) for row in rows])
