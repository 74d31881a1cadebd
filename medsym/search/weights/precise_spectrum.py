"""The same damped Newton in FLINT's floating point, for what float64 cannot resolve."""

from collections.abc import Iterator

from flint import acb, acb_mat, arb, arb_mat, ctx

from medsym.arithmetic.approx import approx_inverse
from medsym.arithmetic.balls import (
    adjoint,
    column_products,
    digits_for,
    real_diagonal,
    scale_both_sides,
    scale_columns,
    scale_rows,
    total,
    working_precision,
)
from medsym.arithmetic.eigen import approx_eigh
from medsym.caching import cached_property
from medsym.progress import announce

_MAX_STEPS = 200


def _entrywise(A: acb_mat, B: acb_mat) -> acb_mat:
    products = [a * b for a, b in zip(A.entries(), B.entries(), strict=True)]
    return acb_mat(A.nrows(), A.ncols(), products).mid()


def _row_products(A: acb_mat, B: acb_mat) -> list[arb]:
    """Re diag(A·B†)."""
    return [entry.mid() for entry in column_products(A.transpose(), B.transpose())]


class PreciseSpectrum:
    """X = (DGD)^½ = U·diag(g)·U† at the weights w, with x = diag X."""

    guard_bits = 0

    def __init__(self, w: list[arb], U: acb_mat, g: list[arb]) -> None:
        self.bits = ctx.prec
        self.w, self.U, self.g = w, U, g
        self.x = _row_products(scale_columns(U, g), U)

    @classmethod
    def of(cls, G: acb_mat, w: list[arb]) -> "PreciseSpectrum":
        squares, U = approx_eigh(scale_both_sides(G, [weight.sqrt() for weight in w]).mid())
        floor = squares[-1] * arb((1, -ctx.prec))
        return cls(w, U, [max(square, floor).sqrt().mid() for square in squares])

    def at_best_scale(self) -> "PreciseSpectrum":
        c = total(self.g) / total(self.w)
        w, g = [(c * c * w).mid() for w in self.w], [(c * g).mid() for g in self.g]
        return PreciseSpectrum(w, self.U, g)

    def mismatch(self) -> arb:
        return max(abs((x / w).log()).mid() for x, w in zip(self.x, self.w, strict=True))

    @cached_property
    def _K(self) -> acb_mat:
        return acb_mat([[a * b / (a + b) for b in self.g] for a in self.g]).mid()

    @cached_property
    def _reciprocal_sums(self) -> acb_mat:
        return acb_mat([[1 / (a + b) for b in self.g] for a in self.g]).mid()

    def _H_factors(self) -> Iterator[arb_mat]:
        """Real matrices P with H = Σ PPᵀ, one for each row of the upper half of K."""
        columns, g = self.U.transpose().tolist(), self.g
        for k, column in enumerate(columns):
            pairs = [list(map(acb.__mul__, map(acb.conjugate, column), c)) for c in columns[k:]]
            roots = [((2 - (m == 0)) * g[k] * b / (g[k] + b)).sqrt() for m, b in enumerate(g[k:])]
            block = scale_rows(acb_mat(pairs), roots).mid()
            yield arb_mat(block.real.tolist() + block.imag.tolist()[1:]).transpose()

    @cached_property
    def _H(self) -> arb_mat:
        size = len(self.w)
        return sum((P * P.transpose() for P in self._H_factors()), arb_mat(size, size)).mid()

    @cached_property
    def _H_inverse(self) -> acb_mat:
        return approx_inverse(acb_mat(self._H))

    def solve_H(self, diagonal: list[arb], right: list[arb]) -> list[arb]:
        """s with (H + diag(diagonal)) s = right."""
        size, column = len(right), arb_mat(len(right), 1, right)
        if len(self.g) ** 2 >= size:
            damped = arb_mat(self._H)
            for i, entry in enumerate(diagonal):
                damped[i, i] += entry
            return [s.mid() for s in damped.mid().solve(column, algorithm="approx").entries()]
        # Many states in few dimensions give H a low rank. This is Woodbury's formula.
        rows = [row for P in self._H_factors() for row in P.transpose().tolist()]
        P = arb_mat(rows).transpose()
        divided = arb_mat([list(map(arb.__truediv__, row, diagonal)) for row in rows]).mid()
        inner = (divided * P + arb_mat(len(rows), len(rows), 1)).mid()
        left = column - P * inner.solve((divided * column).mid(), algorithm="approx")
        return [(x / entry).mid() for x, entry in zip(left.entries(), diagonal, strict=True)]

    def step(self, damping: arb) -> list[arb]:
        """s with (H + damping·diag(x)) s = x − w."""
        right = [(x - w).mid() for x, w in zip(self.x, self.w, strict=True)]
        return self.solve_H([damping * x for x in self.x], right)

    def X(self) -> acb_mat:
        return (scale_columns(self.U, self.g) * adjoint(self.U)).mid()

    def _sylvester_in_eigenbasis(self, R: acb_mat) -> acb_mat:
        return _entrywise(adjoint(self.U) * R * self.U, self._reciprocal_sums)

    def root_correction(self, R: acb_mat) -> acb_mat:
        with working_precision(self.bits):
            return (self.U * self._sylvester_in_eigenbasis(R) * adjoint(self.U)).mid()

    def optimum_correction(self, R: acb_mat, excess: list[arb]) -> tuple[acb_mat, list[arb]]:
        with working_precision(self.bits):
            U, d = self.U, [w.sqrt() for w in self.w]
            B = self._sylvester_in_eigenbasis(scale_both_sides(R, d))
            terms = zip(_row_products(U * B, U), self.w, excess, strict=True)
            column = self._H_inverse * acb_mat([[b + w * e] for b, w, e in terms])
            s = [entry.real.mid() for entry in column.entries()]
            B -= _entrywise(self._K, scale_columns(adjoint(U), s) * U)
            return scale_both_sides(U * B * adjoint(U), [1 / root for root in d]).mid(), s


def maximise_precisely(G: acb_mat, start: list[arb]) -> tuple[PreciseSpectrum, list[arb]]:
    """Maximise 2·tr X − Σw at the working precision, or come near. Also the mismatch by step."""
    now = PreciseSpectrum.of(G, start).at_best_scale()
    # No optimal weight is below 1/(G⁻¹)ᵢᵢ, and Newton climbs back from there slowly.
    floors = [(1 / entry).mid() for entry in real_diagonal(approx_inverse(G))]
    damping, previous, mismatches = arb(0), arb(1), []
    for _ in range(_MAX_STEPS):
        s = now.step(damping * min(now.mismatch(), arb(1)))
        length = max(abs(entry) for entry in s)
        at_noise = length < 1e-6 and length > previous / 4
        if at_noise or length < arb((1, -ctx.prec // 4)):
            if damping.is_zero():
                break
            damping, previous = arb(0), arb(1)
            continue
        previous = length
        w = [(weight * _growth(entry)).mid() for weight, entry in zip(now.w, s, strict=True)]
        trial = PreciseSpectrum.of(G, list(map(max, w, floors))).at_best_scale()
        noise = arb((1, 8 - ctx.prec)) / now.g[0]
        if (total(trial.w) - total(now.w) + noise).mid() >= 0:
            # Squaring lets a weight fall by hundreds of orders in a few steps.
            now, damping = trial, (damping * min(damping, arb(0.125))).mid()
            damping = damping if damping > arb((1, -ctx.prec)) else arb(0)
        else:
            damping = max(4 * damping, arb(1e-3)).mid()
        mismatches.append(now.mismatch())
        announce(f"Newton at {digits_for(ctx.prec)} digits: step {len(mismatches)}")
    return now, mismatches


def _growth(s: arb) -> arb:
    return 1 + s if s > -0.5 else 0.5 / (0.5 - s) ** 2
