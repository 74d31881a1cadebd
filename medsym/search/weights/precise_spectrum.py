"""X = U·diag(g)·U† in FLINT's floating point, and the linear equations around it."""

from collections.abc import Callable, Iterable, Iterator

from flint import acb, acb_mat, arb, arb_mat, ctx

from medsym.arithmetic.balls import adjoint, column_products, scale_columns, scale_rows
from medsym.arithmetic.eigen import approx_eigh
from medsym.caching import cached_property


def approx_roots(A: acb_mat) -> tuple[list[arb], acb_mat]:
    """The eigenvalues and eigenvectors of A^½."""
    squares, U = approx_eigh(A)
    floor = squares[-1] * arb((1, -ctx.prec))
    return [square.max(floor).sqrt().mid() for square in squares], U


class PreciseSpectrum:
    def __init__(self, U: acb_mat, g: list[arb]) -> None:
        self.U, self.g = U, g

    def X(self) -> acb_mat:
        return (scale_columns(self.U, self.g) * adjoint(self.U)).mid()

    def x(self) -> list[arb]:
        """diag X."""
        return _row_products(scale_columns(self.U, self.g), self.U)

    @cached_property
    def _reciprocal_sums(self) -> list[arb]:
        return [(1 / (a + b)).mid() for a in self.g for b in self.g]

    def over_sums(self, B: acb_mat) -> acb_mat:
        """Bᵢⱼ/(gᵢ + gⱼ)."""
        entries = [b * r for b, r in zip(B.entries(), self._reciprocal_sums, strict=True)]
        return acb_mat(B.nrows(), B.ncols(), entries).mid()

    def in_eigenbasis(self, s: list[arb]) -> acb_mat:
        """U†·diag(s)·U."""
        return scale_columns(adjoint(self.U), s) * self.U

    def response(self, B: acb_mat) -> list[arb]:
        """diag(U (K ∘ B) U†), where Kᵢⱼ = gᵢgⱼ/(gᵢ + gⱼ)."""
        scaled = scale_columns(self.U, self.g).mid()
        return _row_products(scaled * self.over_sums(B), scaled)

    def H_factors(self) -> Iterator[arb_mat]:
        """Real matrices P with H = Σ PPᵀ, one for each row of the upper half of K."""
        columns, g = self.U.transpose().tolist(), self.g
        for k, column in enumerate(columns):
            pairs = [list(map(acb.__mul__, map(acb.conjugate, column), c)) for c in columns[k:]]
            roots = [((2 - (m == 0)) * g[k] * b / (g[k] + b)).sqrt() for m, b in enumerate(g[k:])]
            block = scale_rows(acb_mat(pairs), roots).mid()
            yield arb_mat(block.real.tolist() + block.imag.tolist()[1:]).transpose()


def H_solver(
    factors: Iterable[arb_mat], width: int, diagonal: list[arb]
) -> Callable[[list[arb]], list[arb]]:
    """Solves with Σ PPᵀ + diag(diagonal), where the P have `width` columns in all."""
    size = len(diagonal)
    if 2 * width >= size:
        H = sum((P * P.transpose() for P in factors), arb_mat(size, size))
        for i, entry in enumerate(diagonal):
            H[i, i] += entry
        inverse = _inverse(H)
        return lambda right: (inverse * arb_mat(size, 1, right)).mid().entries()
    # Many states in few dimensions give H a low rank. This is Woodbury's formula.
    rows = [row for P in factors for row in P.transpose().tolist()]
    P = arb_mat(rows).transpose()
    divided = arb_mat([list(map(arb.__truediv__, row, diagonal)) for row in rows]).mid()
    inner = _inverse(divided * P + arb_mat(width, width, 1))

    def solve(right: list[arb]) -> list[arb]:
        column = arb_mat(size, 1, right)
        left = column - P * (inner * (divided * column))
        return [(x / entry).mid() for x, entry in zip(left.entries(), diagonal, strict=True)]

    return solve


def _inverse(A: arb_mat) -> arb_mat:
    return A.mid().solve(arb_mat(A.nrows(), A.nrows(), 1), algorithm="approx").mid()


def _row_products(A: acb_mat, B: acb_mat) -> list[arb]:
    """Re diag(A·B†)."""
    return [entry.mid() for entry in column_products(A.transpose(), B.transpose())]
