"""Parts, ranks and floats of a rational matrix over one denominator."""

from collections.abc import Sequence

import numpy as np
from flint import fmpq, fmpq_mat, fmpz, fmpz_mat

from medsym.arithmetic.approx import Matrices
from medsym.arithmetic.exact import Exact, Rational
from medsym.arithmetic.integers import ScaledIntegers

# A common denominator may be this long, whatever the entries: the range of float64 needs it.
_FREE_BITS = 1200


def approx_shape(A: ScaledIntegers) -> tuple[Matrices, fmpq]:
    """Floats whose largest part is one, and the unit that they are in."""
    if (F := A.floats) is not None and (size := float(np.abs([F.real, F.imag]).max())):
        return (F if F.imag.any() else F.real) / size, fmpq(*size.as_integer_ratio())
    parts = [A.real] if A.imag.is_zero() else [A.real, A.imag]
    integers = [int(x) for part in parts for x in part.entries()]
    top = max(map(abs, integers)) or 1
    floats = np.reshape([x / top for x in integers], (len(parts), len(A), -1))
    return floats[0] + 1j * floats[1] if parts[1:] else floats[0], fmpq(top, A.denominator)


def mirrored(A: ScaledIntegers) -> ScaledIntegers:
    real, imag = A.real + A.real.transpose(), A.imag - A.imag.transpose()
    floats = None if A.floats is None else (A.floats + A.floats.conj().T) / 2
    return ScaledIntegers(real, imag, 2 * A.denominator, floats)


def part_of(A: ScaledIntegers, rows: Sequence[int], columns: Sequence[int]) -> ScaledIntegers:
    real, imag = (
        fmpz_mat(len(rows), len(columns), [P[i, j] for i in rows for j in columns])
        for P in (A.real, A.imag)
    )
    return ScaledIntegers(real, imag, A.denominator)


def columns_span(A: ScaledIntegers, block: Sequence[int]) -> bool:
    """Whether these columns of a square matrix span the rest, exactly.

    Raises ZeroDivisionError if their principal block is singular. Dixon's lifting stops early
    if the coefficients are short.
    """
    rest = sorted(set(range(len(A))) - set(block))
    corner, side = _embedded(part_of(A, block, block)), _stacked(part_of(A, block, rest))
    found = fmpq_mat(corner).solve(fmpq_mat(side), algorithm="dixon")  # type: ignore[call-arg]
    coefficients, denominator = found.numer_denom()
    explained = _embedded(part_of(A, rest, block)) * coefficients
    return bool(explained == _stacked(part_of(A, rest, rest)) * denominator)


def independent_rows(V: Matrices) -> list[int]:
    """Rows that are far from dependent, one for each column. Near ties go to the first."""
    rest, rows, bias = V.copy(), [], 1 - 1e-5 * np.arange(len(V))
    for _ in range(V.shape[1]):
        lengths = np.linalg.norm(rest, axis=1)
        rows.append(k := int(np.argmax(lengths * bias)))
        row = rest[k] / lengths[k]
        rest -= np.outer(rest @ row.conj(), row)
    return sorted(rows)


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
