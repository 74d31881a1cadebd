"""Mend a matrix that rounding has kept from being a Gram matrix, and say what that costs.

Nothing here is proved. The result is a new exact matrix, which is checked and proved like any
other. Whatever rounding cannot explain is left in it, for validation to refuse.
"""

import math
from collections.abc import Callable
from typing import cast

import numpy as np
from flint import acb_mat, arb, fmpq, fmpq_mat

from medsym.arithmetic import exact
from medsym.arithmetic.approx import (
    Floats,
    Matrices,
    approx_cholesky,
    approx_log2,
    from_floats,
    to_floats,
)
from medsym.arithmetic.balls import (
    bits_for,
    identity,
    norm_squared,
    real_diagonal,
    scale_both_sides,
    scale_columns,
    working_precision,
)
from medsym.arithmetic.decimals import power_of_ten, round_nearest, upper_bound_text
from medsym.arithmetic.eigen import approx_eigh
from medsym.arithmetic.exact import Rational
from medsym.caching import cached_property
from medsym.ensembles.entries import Rows
from medsym.inputs.rounding import Rounding

Entries = list[list[Rational]]

# With last places as coarse as these, relative to the diagonal, a typing error is as likely.
COARSEST_FOR_MIRRORING = -3.001
COARSEST_FOR_EIGENVALUES = -2.001
MOST_DIGITS = 2000
_EPSILON = 2.0**-52
# No rounding that may be repaired moves an eigenvalue of the overlaps by this much per state.
_REACH = 10**COARSEST_FOR_EIGENVALUES


def repaired(
    rows: Rows, find_rounding: Callable[[], Rounding | None], unit_diagonal: bool
) -> tuple[Rows, list[str]]:
    """The matrix to solve, and notes on any change."""
    if len(rows) != len(rows[0]) or any(set(map(type, row)) != {Rational} for row in rows):
        return rows, []
    kept = [i for i, row in enumerate(rows) if any(entry != exact.ZERO for entry in row)]
    entries = cast(Entries, [[rows[i][j] for j in kept] for i in kept])
    try:
        floats = np.array([[complex(z.real, z.imag) for z in row] for row in entries])
    except OverflowError:
        return rows, []
    if not kept or np.abs(floats).max() > 1e100 or floats.diagonal().real.min() < 1e-100:
        return rows, []
    repair = _Repair(entries, floats, find_rounding, unit_diagonal)
    repair.run()
    whole = [list(row) for row in rows]
    for i, row in zip(kept, repair.entries, strict=True):
        for j, entry in zip(kept, row, strict=True):
            whole[i][j] = entry
    return tuple(map(tuple, whole)), repair.notes


class _Repair:
    """Works on S, the matrix scaled to a unit diagonal, in units of its coarsest last place."""

    def __init__(
        self,
        entries: Entries,
        floats: Matrices,
        find_rounding: Callable[[], Rounding | None],
        unit_diagonal: bool,
    ) -> None:
        self.entries, self.size = entries, len(entries)
        self.find_rounding, self.unit_diagonal = find_rounding, unit_diagonal
        self.diagonal = floats.diagonal().real
        self.lengths = np.sqrt(self.diagonal)
        S = (floats + floats.conj().T) / np.outer(2 * self.lengths, self.lengths)
        self.S = S if S.imag.any() else S.real
        self.notes: list[str] = []

    @cached_property
    def rounding(self) -> Rounding | None:
        rounding = self.find_rounding()
        return rounding if rounding and rounding.digits <= MOST_DIGITS else None

    @cached_property
    def log_units(self) -> Floats:
        """Exact input counts as too coarse to mend."""
        return self.rounding.log_units(self.diagonal) if self.rounding else np.zeros(self.S.shape)

    @property
    def places(self) -> float:
        return -float(self.log_units.max())

    def run(self) -> None:
        if not self.mirror():
            return
        least = float(np.linalg.eigvalsh(self.S)[0])
        is_in_reach = least < _REACH * self.size and -self.places < COARSEST_FOR_EIGENVALUES
        if is_in_reach and least < self.size * (10**-self.places + 8 * _EPSILON):
            self.mend_spectrum(least)
        elif self.notes:
            self.note_digits(self.meaningful(math.log10(max(least, 1e-300))))

    def mirror(self) -> bool:
        """Make each entry the conjugate of its mirror image. False if that fails somewhere."""
        entries, moved, is_mended = self.entries, fmpq(0), True
        faults: set[str] = set()
        for i, row in enumerate(entries):
            for j in range(i + 1):
                a, b = row[j], entries[j][i]
                is_off_one = self.unit_diagonal and i == j and a.real != 1
                if a.real == b.real and a.imag == -b.imag and not is_off_one:
                    continue
                real = fmpq(1) if is_off_one else (a.real + b.real) / 2
                mean = Rational(real, (a.imag - b.imag) / 2)
                # A pair may differ by one last place, and so each by half of one from the mean.
                if self.is_within_rounding((1 if is_off_one else 2) * (gap := _gap(a, mean)), i, j):
                    row[j], entries[j][i] = mean, Rational(mean.real, -mean.imag)
                    moved = max(moved, gap)
                    faults.add("having a unit diagonal" if is_off_one else "being Hermitian")
                else:
                    is_mended = False
        if faults:
            remedies = {
                "being Hermitian": "averaged with its conjugate transpose",
                "having a unit diagonal": "given ones there",
            }
            self.notes.append(
                f"The matrix missed {' and '.join(sorted(faults))} by rounding, and was "
                f"{' and '.join(remedies[fault] for fault in sorted(faults))}. {moved_text(moved)}"
            )
        return is_mended

    def is_within_rounding(self, gap: fmpq, i: int, j: int) -> bool:
        log_gap = math.log10(int(gap.p)) - math.log10(int(gap.q))
        log_unit = float(self.log_units[i, j])
        relative = log_gap - math.log10(self.lengths[i] * self.lengths[j])
        return log_unit < COARSEST_FOR_MIRRORING and relative <= log_unit + 1e-9

    def mend_spectrum(self, least: float) -> None:
        validity = self.validity(least)
        is_float64 = self.rounding is not None and self.rounding.is_float64
        if validity != "indefinite" and (validity == "singular" or self.places > 15):
            if self.notes:
                self.note_digits(self.meaningful(-math.inf))
            return
        with working_precision(bits_for(math.ceil(self.places) + 20)):
            values, vectors = self.spectrum()
            in_units = np.array(
                [float((v * arb(10) ** self.places).min(arb(1e300))) for v in values]
            )
            worst, likely = self.shifts(np.abs(to_floats(vectors)), float(values[-1]))
            if (in_units < -worst).any():
                return
            kept = np.flatnonzero(in_units > np.maximum(np.minimum(worst, likely), 0))
            if validity == "definite":
                noise = 2 * self.size * _EPSILON
                dropped = np.setdiff1d(range(self.size), kept)
                # Only float64 noise, far below all else, overrules a matrix that is valid as typed.
                is_noise = is_float64 and len(kept) > 1 and values[kept[0]] > math.sqrt(noise)
                if not (is_noise and len(dropped) and values[dropped[-1]] < noise):
                    self.note_doubt(least, bool(len(dropped)))
                    return
            if not len(kept):
                return
            columns = acb_mat([[row[k] for k in kept] for row in vectors.tolist()])
            self.replace(scale_columns(columns, [values[k].sqrt() for k in kept]))
        log_gap = approx_log2(values[kept[0]]) * math.log10(2)
        self.note_digits(self.meaningful(-math.inf), (self.meaningful(log_gap), len(kept)))

    def scaled_balls(self) -> acb_mat:
        A = acb_mat([[entry.ball() for entry in row] for row in self.entries])
        return scale_both_sides(A, [p.rsqrt() for p in real_diagonal(A)])

    def validity(self, least: float) -> str:
        if abs(least) > 8 * _EPSILON * self.size:
            return "definite" if least > 0 else "indefinite"
        digits = math.ceil(self.places) + 10
        with working_precision(bits_for(5 * digits)):
            lift = identity(self.size) * arb(10) ** (-3 * digits)
            if (L := approx_cholesky(self.scaled_balls() + lift)) is None:
                return "indefinite"
            is_singular = any(pivot < arb(10) ** -digits for pivot in real_diagonal(L))
        return "singular" if is_singular else "definite"

    def spectrum(self) -> tuple[list[arb], acb_mat]:
        if self.places > 15:
            return approx_eigh(self.scaled_balls())
        values, vectors = np.linalg.eigh(self.S)
        return [arb(value) for value in values.tolist()], from_floats(vectors)

    def shifts(self, moduli: Floats, norm: float) -> tuple[Floats, Floats]:
        """How far rounding can move each eigenvalue at worst, and how far it is likely to."""
        errors = 10 ** (self.log_units + self.places) / 2
        if all(row[i] == exact.ONE for i, row in enumerate(self.entries)):
            np.fill_diagonal(errors, 0)
        errors *= math.sqrt(2) if np.iscomplexobj(self.S) else 1
        own_error = 0 if self.places > 15 else 4 * _EPSILON * norm * 10**self.places
        worst = (moduli * (errors @ moduli)).sum(axis=0)
        likely = 2 * np.sqrt(self.size * (moduli**2 * (errors**2 @ moduli**2)).sum(axis=0))
        return worst + own_error, likely + own_error

    def replace(self, factor: acb_mat) -> None:
        """Take B·B† for a rational B near `factor`, so that the rank is exact."""
        place = -math.ceil(self.places) - 2
        rows = []
        for i, row in enumerate(factor.tolist()):
            scale = norm_squared(row).max(arb(1e-10)).rsqrt()
            parts = [z.real * scale for z in row] + [z.imag * scale for z in row]
            if self.unit_diagonal:
                rows.append(_unit_vector(parts, place))
            else:
                length = arb(self.entries[i][i].real).sqrt()
                shift = math.floor(math.log10(self.lengths[i]))
                rows.append([_rounded(x * length, place + shift) for x in parts])
        rank = factor.ncols()
        B, turned = fmpq_mat(rows), fmpq_mat([[*(-y for y in r[rank:]), *r[:rank]] for r in rows])
        real, imag = (B * B.transpose()).tolist(), (B * turned.transpose()).tolist()
        old, self.entries = (
            self.entries,
            [list(map(Rational, *pair)) for pair in zip(real, imag, strict=True)],
        )
        moved = max(max(map(_gap, *pair)) for pair in zip(old, self.entries, strict=True))
        self.notes.append(
            "The matrix is singular to within its rounding, and was replaced by a positive "
            f"semidefinite one of rank {rank}. {moved_text(moved)}"
        )

    def meaningful(self, log_eigenvalue: float) -> int:
        """P_s follows √S, which an error δ in S moves by about δ/√(λ + δ)."""
        errors = 10 ** (self.log_units + self.places) / 2
        log_error = math.log10(np.linalg.norm(errors) / math.sqrt(self.size)) - self.places
        return max(0, math.floor(max(log_eigenvalue, log_error) / 2 - log_error))

    def note_digits(self, digits: int, at_rank: tuple[int, int] | None = None) -> None:
        note = (
            "The proof is for the repaired matrix. For the one that was rounded, an estimated "
            f"{decimals_text(digits)} of the minimum error can be trusted"
        )
        if at_rank and at_rank[0] > digits:
            note += f", or {at_rank[0]} if its rank is truly {at_rank[1]}"
        self.notes.append(note + ".")

    def note_doubt(self, least: float, is_near_singular: bool) -> None:
        if self.notes:
            self.note_digits(self.meaningful(math.log10(max(least, 1e-300))))
        elif is_near_singular:
            self.notes.append(
                "The matrix was taken as typed, but is singular to within its last digit. If it "
                f"was rounded, only an estimated {decimals_text(self.meaningful(-math.inf))} of "
                "the minimum error can be trusted. Give the states to do better."
            )


def _gap(a: Rational, b: Rational) -> fmpq:
    return max(abs(a.real - b.real), abs(a.imag - b.imag))


def moved_text(gap: fmpq) -> str:
    return f"No real or imaginary part moved by more than {upper_bound_text(gap, 1)}."


def decimals_text(count: int) -> str:
    return f"{count} decimal{'s' * (count != 1)}"


def _rounded(x: arb, place: int) -> fmpq:
    return round_nearest(x.mid().fmpq(), place) * power_of_ten(place)


def _unit_vector(near: list[arb], place: int) -> list[fmpq]:
    """A rational vector of length exactly one, by stereographic projection from the far pole."""
    k = max(range(len(near)), key=lambda k: abs(float(near[k])))
    t = [_rounded(x / (1 + abs(near[k])), place) if j != k else fmpq(0) for j, x in enumerate(near)]
    square = sum((x * x for x in t), fmpq(0))
    vector = [2 * x / (1 + square) for x in t]
    vector[k] = (1 - square) / (1 + square) * (1 if near[k] > 0 else -1)
    return vector
