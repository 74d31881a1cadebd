"""Mend a density matrix that rounding has spoilt, and say what that costs.

Nothing here is proved, and what rounding cannot explain is left for validation to refuse. Errors
are measured against the whole matrix, and not against its diagonal as in a Gram matrix, since an
empty level often holds only noise.

Where the spectrum has a gap above the rounding, the repaired matrix has exactly the rank that the
gap shows: a matrix of full rank could never be told apart unambiguously. Without a gap no rank can
be read off, and the diagonal is raised a little.
"""

import math
import zlib
from collections.abc import Callable, Mapping

import numpy as np
from flint import acb_mat, arb, fmpq, fmpz, fmpz_mat, nmod_mat

from medsym.arithmetic.approx import Floats, Matrices, approx_inverse, to_floats
from medsym.arithmetic.balls import bits_for, submatrix, working_precision
from medsym.arithmetic.decimals import leading_place, power_of_ten, round_nearest, round_up
from medsym.arithmetic.eigen import approx_eigh
from medsym.arithmetic.integer_matrices import (
    approx_shape,
    independent_rows,
    mirrored,
    part_of,
)
from medsym.arithmetic.integers import ScaledIntegers
from medsym.caching import cached_property
from medsym.inputs.repair import (
    COARSEST_FOR_EIGENVALUES,
    COARSEST_FOR_MIRRORING,
    MOST_DIGITS,
    decimals_text,
    moved_text,
)
from medsym.inputs.rounding import DOUBLE_NOISE, Rounding

# A density matrix has usually been through more arithmetic than one product.
_LOG_SLACK = math.log10(4)
_WIDEST_GAP = 1000
_ABOVE_ANY_NOISE = 1e-5
# A prime, and a square root of −1 modulo it.
_PRIME, _ROOT = 2**61 - 31, 583529827753931384
_NAMED = 6


class Repair:
    """`matrix` is the one to solve. Sizes are relative to `scale`, its largest part."""

    def __init__(
        self, typed: ScaledIntegers, find_rounding: Callable[[], Rounding | None], is_pure: bool
    ) -> None:
        self.typed = self.matrix = typed
        self._find_rounding = find_rounding
        self.is_mirrored = self.is_lifted = self.is_doubtful = False
        self.rank: int | None = None
        self._mirror_move = fmpq(0)
        floats, self.scale = approx_shape(typed)
        self.trace = float(floats.trace().real)
        if not (self.trace > 0 and abs(leading_place(self.scale)) < 200):
            return
        A = (floats + floats.conj().T) / 2
        self.used = np.flatnonzero(A.any(axis=0)).tolist()
        self.A, self.size = A[np.ix_(self.used, self.used)], len(self.used)
        self._skew = np.abs(floats - A)[np.ix_(self.used, self.used)]
        values = np.linalg.eigvalsh(self.A)
        self.norm = float(values[-1])
        if is_pure:
            self._keep_column(int(np.argmax(A.diagonal().real)))
        elif self._mirror() and values[0] < _ABOVE_ANY_NOISE * self.norm and self.rounding:
            self._mend_spectrum(self.rounding)

    @cached_property
    def rounding(self) -> Rounding | None:
        rounding = self._find_rounding()
        return rounding if rounding and rounding.digits <= MOST_DIGITS else None

    def _log_unit(self, rounding: Rounding, coarsest: float) -> float:
        """The last place, or the arithmetic's noise if that is more or the digits are too few."""
        place = float(rounding.log_units(np.array([float(self.scale)]))[0, 0])
        return max(place if place < coarsest else -math.inf, self._log_noise(rounding))

    def _log_noise(self, rounding: Rounding) -> float:
        return rounding.noise + _LOG_SLACK + math.log10(self.norm)

    @cached_property
    def moved(self) -> fmpq:
        is_replaced = self.rank or self.is_lifted
        return _largest_gap(self.matrix, self.typed) if is_replaced else self._mirror_move

    def trusted_decimals(self) -> int:
        """P_s moves no further than the states do in trace norm."""
        log_error = _log10(self.moved / self.scale)
        if self.rounding:
            place = float(self.rounding.log_units(np.array([float(self.scale)]))[0, 0])
            log_error = max(log_error, place if place < COARSEST_FOR_EIGENVALUES else -math.inf)
        return max(0, math.floor(-log_error - math.log10(self.size / self.trace)))

    def _keep_column(self, k: int) -> None:
        """As if the ensemble were pure."""
        column = part_of(self.typed, range(len(self.typed)), [k])
        real, imag = column.real, column.imag
        pure = ScaledIntegers(real, -imag, fmpz(1)).inner_products()
        denominator = pure.denominator * real[k, 0] * self.typed.denominator
        pure = ScaledIntegers(pure.real, pure.imag, denominator)
        if _largest_gap(pure, self.typed):
            self.matrix, self.rank = pure, 1

    def _mirror(self) -> bool:
        """False if the matrix is not Hermitian, and rounding does not explain that."""
        A = self.typed
        if A.is_hermitian():
            return True
        parts = A.real - A.real.transpose(), A.imag + A.imag.transpose()
        # One part is antisymmetric, so its largest entry is also its largest in modulus.
        half = fmpq(max(*parts[0].entries(), *map(abs, parts[1].entries())), 2 * A.denominator)
        gap = _log10(2 * half / self.scale)
        if self.rounding and gap <= self._log_unit(self.rounding, COARSEST_FOR_MIRRORING) + 1e-9:
            self.matrix, self.is_mirrored, self._mirror_move = mirrored(A), True, half
        return self.is_mirrored

    def _mend_spectrum(self, rounding: Rounding) -> None:
        places = -self._log_unit(rounding, COARSEST_FOR_EIGENVALUES)
        exact_rank, signs = _approx_rank(self.matrix), self._scaled_eigenvalues(rounding)
        is_valid = (signs > 1).sum() == exact_rank
        if is_valid and places > 15:
            return
        with working_precision(bits_for(3 * math.ceil(places) + 20)):
            # Only the noise of floats overrules a matrix that is valid as typed.
            is_in_doubt = not (is_valid or rounding.is_float or signs.min() < -1)
            values, vectors = self._spectrum(places, is_precise=places > 15 or is_in_doubt)
            if is_in_doubt:
                is_valid = (values > 10 ** -min(2 * places, 300)).sum() == exact_rank
            V = to_floats(vectors) if isinstance(vectors, acb_mat) else vectors
            worst, likely = self._shifts(V, is_printed=-places > self._log_noise(rounding))
            rank = int((values > likely).sum())
            if rank in (0, exact_rank) or (values < -worst).any():
                return
            has_gap = values[-rank] > likely * min(_WIDEST_GAP, 10 ** min(places / 4, 9))
            if is_valid:
                self.is_doubtful = bool(has_gap)
            elif has_gap:
                self._truncate(values, vectors, V, rank, places)
            else:
                self._lift(float(values[0]), places)

    def _scaled_eigenvalues(self, rounding: Rounding) -> Floats:
        """At a unit diagonal, where small entries count in full, and in units of their noise."""
        diagonal = self.A.diagonal().real
        if diagonal.min() < 1e-290:
            return np.array([-np.inf])
        lengths = np.outer(np.sqrt(diagonal), np.sqrt(diagonal))
        values = np.linalg.eigvalsh(self.A / lengths)
        if not rounding.is_float:
            return np.asarray(values / (DOUBLE_NOISE * values[-1]))
        # Small entries that are far from Hermitian are noise throughout.
        noise = 10 ** (rounding.noise + _LOG_SLACK) + 64 * (self._skew / lengths).max()
        return np.asarray(values / (noise * values[-1]))

    def _spectrum(self, places: float, is_precise: bool) -> tuple[Floats, Matrices | acb_mat]:
        """Rising eigenvalues, in units of the rounding, and eigenvectors."""
        if not is_precise:
            values, vectors = np.linalg.eigh(self.A)
            return np.asarray(values * 10**places), vectors
        balls, columns = approx_eigh(submatrix(self.matrix.balls(), self.used, self.used))
        unit = arb(self.scale) / arb(10) ** places
        return np.clip([float(value / unit) for value in balls], -1e300, 1e300), columns

    def _shifts(self, V: Matrices, is_printed: bool) -> tuple[Floats, float]:
        """How far rounding can move each eigenvalue at worst, and how far it is likely to."""
        if not is_printed:
            return np.ones(self.size), 1.0
        half = math.sqrt(0.5) if np.iscomplexobj(self.A) else 0.5
        return half * np.abs(V).sum(axis=0) ** 2 + 1e-9, 2 * half * math.sqrt(self.size)

    def _lift(self, least: float, places: float) -> None:
        A, whole = self.matrix, math.ceil(places)
        need = fmpq(*((max(0.0, -least) + 0.25) * 10 ** (whole - places)).as_integer_ratio())
        need *= self.scale * power_of_ten(-whole)
        # Equal lifts would tie the states where they are empty, which is the hardest case to solve.
        need *= 1 + fmpq(zlib.crc32(self.A.tobytes()), 2**32)
        lift = round_up(need, place := leading_place(need) - 2) * power_of_ten(place)
        real = A.real * lift.q
        for i in self.used:
            real[i, i] += lift.p * A.denominator
        self.matrix = ScaledIntegers(real, A.imag * lift.q, A.denominator * lift.q)
        self.is_lifted = True

    def _truncate(
        self, values: Floats, vectors: Matrices | acb_mat, V: Matrices, rank: int, places: float
    ) -> None:
        """Take X·M·X†, where M is a principal block, and X has the identity in those rows.

        So the rank is exact, and entries that no chain of entries connects stay zero.
        """
        dropped, digits = self.size - rank, math.ceil(places) + 3
        pivots, linked = independent_rows(V[:, dropped:]), _linked(self.A)
        if isinstance(vectors, acb_mat):
            kept = submatrix(vectors, range(self.size), range(dropped, self.size))
            product = (
                kept * approx_inverse(submatrix(kept, pivots, range(rank))) * arb(10) ** digits
            )
            X = [
                [[round_nearest(x.mid().fmpq(), 0) for x in row] for row in P.tolist()]
                for P in (product.real, product.imag)
            ]
        else:
            floats = V[:, dropped:] @ np.linalg.inv(V[pivots, dropped:]) * 10.0**digits
            X = [[list(map(round, row)) for row in P.tolist()] for P in (floats.real, floats.imag)]
        x, y = (fmpz_mat(len(self.matrix), rank) for _ in X)
        others = np.setdiff1d(range(self.size), pivots)
        for k, pivot in enumerate(pivots):
            x[self.used[pivot], k] = fmpz(10) ** digits
            for i in others[linked[others, pivot]].tolist():
                x[self.used[i], k], y[self.used[i], k] = X[0][i][k], X[1][i][k]
        rows = V[pivots, :dropped]
        excess = (rows * values[:dropped]) @ rows.conj().T * linked[np.ix_(pivots, pivots)]
        M = self._block([self.used[k] for k in pivots], excess * 10 ** (digits - places), digits)
        real, imag = x * M.real - y * M.imag, x * M.imag + y * M.real
        x, y = x.transpose(), y.transpose()
        denominator = M.denominator * fmpz(10) ** (2 * digits)
        self.matrix = ScaledIntegers(real * x + imag * y, imag * x - real * y, denominator)
        self.rank = rank

    def _block(self, rows: list[int], excess: Matrices, digits: int) -> ScaledIntegers:
        """The principal block, rounded, less an excess that is in units of scale/10^digits."""
        A, lead = self.matrix, leading_place(self.scale)
        excess = excess * float(self.scale * power_of_ten(-lead))
        unit = power_of_ten(lead - digits)
        block, factor = part_of(A, rows, rows), 1 / (unit * A.denominator)
        above, below = 2 * factor.p, 2 * factor.q
        real, imag = (
            fmpz_mat(len(rows), len(rows), [(x * above + factor.q) // below for x in P.entries()])
            - fmpz_mat(np.rint(E).astype(np.int64).tolist())
            for P, E in ((block.real, excess.real), (block.imag, excess.imag))
        )
        return mirrored(ScaledIntegers(real * unit.p, imag * unit.p, unit.q))


def _largest_gap(A: ScaledIntegers, B: ScaledIntegers) -> fmpq:
    gaps = (P * B.denominator - Q * A.denominator for P, Q in ((A.real, B.real), (A.imag, B.imag)))
    return fmpq(max(max(map(abs, gap.entries())) for gap in gaps), A.denominator * B.denominator)


def _log10(x: fmpq) -> float:
    return math.log10(int(x.p)) - math.log10(int(x.q))


def _approx_rank(A: ScaledIntegers) -> int:
    """The exact rank, unless the prime happens to divide a minor."""
    return int(nmod_mat(A.real + A.imag * _ROOT, _PRIME).rank())


def _linked(A: Matrices) -> Matrices:
    """Which rows are in the same block."""
    linked = (A != 0) | np.eye(len(A), dtype=bool)
    while ((further := linked.astype(float) @ linked > 0) != linked).any():
        linked = further
    return np.asarray(linked)


def repair_notes(repairs: Mapping[int, Repair]) -> list[str]:
    """A few notes for all the states."""
    notes = []
    if states := [i for i, repair in repairs.items() if repair.is_mirrored]:
        notes.append(
            f"{_subject(states)} missed being Hermitian by rounding, and was averaged with its "
            "conjugate transpose."
        )
    if states := [i for i, repair in repairs.items() if repair.rank]:
        ranks = [repairs[i].rank or 0 for i in states]
        ranks = ranks if len(set(ranks)) > 1 else ranks[:1]
        notes.append(
            f"{_subject(states)} is singular to within its rounding, and was replaced by a "
            f"positive semidefinite one of rank {_listed(ranks)}."
        )
    if states := [i for i, repair in repairs.items() if repair.is_lifted]:
        notes.append(
            f"{_subject(states)} has eigenvalues that fall off into its rounding, and so shows no "
            "rank. Its diagonal was raised to make them positive."
        )
    if changed := [repair for repair in repairs.values() if repair.matrix is not repair.typed]:
        notes[-1] += f" {moved_text(max(repair.moved for repair in changed))}"
        decimals = decimals_text(min(repair.trusted_decimals() for repair in changed))
        notes.append(
            "The proof is for the repaired states. For those that were rounded, an estimated "
            f"{decimals} of the minimum error can be trusted."
        )
    if states := [i for i, repair in repairs.items() if repair.is_doubtful]:
        notes.append(
            f"{_subject(states)} was taken as typed, but has eigenvalues as small as its rounding. "
            "If they are meant to be zero, unambiguous discrimination needs them exactly so."
        )
    return notes


def _subject(states: list[int]) -> str:
    whose = "state" if len(states) == 1 else "each of the states"
    return f"The density matrix of {whose} {_listed([i + 1 for i in states])}"


def _listed(numbers: list[int]) -> str:
    words = list(map(str, numbers[:_NAMED]))
    words += [f"{len(numbers) - _NAMED:,} more"] * (len(numbers) > _NAMED)
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))
