"""Stacks of matrices in NumPy arrays, whose entries are floats or FLINT's numbers."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from functools import partial
from typing import Protocol

import numpy as np
from flint import acb_mat, arb, arb_mat

from medsym.arithmetic.approx import Matrices, approx_cholesky, approx_inverse, approx_log2
from medsym.arithmetic.balls import working_precision
from medsym.search.iteration import Size
from medsym.search.operators.conditions import Sides

Solver = Callable[[Matrices], Matrices]

# Up to this many unknowns, factorising again for each solution takes less time than loading SciPy.
_FEW_UNKNOWNS = 400


class Arithmetic(Protocol):
    """What NumPy's own operators lack. A breakdown raises LinAlgError or ZeroDivisionError."""

    def precision_for(self, gap: Size) -> AbstractContextManager[None]: ...

    def product(self, A: Matrices, B: Matrices) -> Matrices: ...

    def real_part(self, A: Matrices) -> Matrices: ...

    def floats(self, A: Matrices) -> Matrices: ...

    def whitener(self, A: Matrices) -> Matrices:
        """L⁻¹ for each A = LL†."""

    def solver(self, K: Matrices) -> Solver:
        """b ↦ K⁻¹b, for one real matrix."""


class InFloats:
    def precision_for(self, gap: Size) -> AbstractContextManager[None]:
        return nullcontext()

    def product(self, A: Matrices, B: Matrices) -> Matrices:
        return A @ B

    def real_part(self, A: Matrices) -> Matrices:
        return A.real

    def floats(self, A: Matrices) -> Matrices:
        return A

    def whitener(self, A: Matrices) -> Matrices:
        return np.linalg.inv(np.linalg.cholesky(A))

    def solver(self, K: Matrices) -> Solver:
        if len(K) <= _FEW_UNKNOWNS:
            return partial(np.linalg.solve, K)
        from scipy.linalg import cho_factor, cho_solve

        return partial(cho_solve, cho_factor(K.T, overwrite_a=True), check_finite=False)


class InFlint:
    def __init__(self, extra_bits: int = 0) -> None:
        self._extra_bits = extra_bits

    def precision_for(self, gap: Size) -> AbstractContextManager[None]:
        # Eigenvalues as small as the gap must survive a system whose condition is 1/gap.
        lost = max(32, round(-approx_log2(arb(gap)))) + self._extra_bits
        return working_precision(64 + 2 * lost)

    def product(self, A: Matrices, B: Matrices) -> Matrices:
        kind = arb_mat if isinstance(A.flat[0], arb) else acb_mat
        left, right = ([kind(rows).mid() for rows in stack.tolist()] for stack in (A, B))
        return stacked([a * right[j % len(right)] for j, a in enumerate(left)])

    def real_part(self, A: Matrices) -> Matrices:
        return np.asarray(np.frompyfunc(lambda z: z.real.mid(), 1, 1)(A))

    def floats(self, A: Matrices) -> Matrices:
        return A.astype(complex)

    def whitener(self, A: Matrices) -> Matrices:
        factors = [L for rows in A.tolist() if (L := approx_cholesky(acb_mat(rows))) is not None]
        if len(factors) < len(A):
            raise np.linalg.LinAlgError
        return stacked([approx_inverse(L) for L in factors])

    def solver(self, K: Matrices) -> Solver:
        matrix = arb_mat(K.tolist())
        return lambda b: stacked(
            [acb_mat(matrix.solve(arb_mat(len(b), 1, b.tolist()), algorithm="approx"))]
        ).ravel()


def stacked(matrices: Sequence[acb_mat | arb_mat]) -> Matrices:
    entries = np.fromiter((z for A in matrices for z in A.mid().entries()), object)
    return entries.reshape(len(matrices), matrices[0].nrows(), -1)


def adjoints(A: Matrices) -> Matrices:
    return A.conj().swapaxes(-1, -2)


def hermitian_parts(A: Matrices) -> Matrices:
    return np.asarray((A + adjoints(A)) / 2)


class Schur:
    """Newton's equations, once the changes of the Eⱼ are eliminated.

    The unknowns are the d² entries of Re H + Im H, or one triangle if all is real, and the
    multipliers of any conditions.
    """

    def __init__(
        self, arithmetic: Arithmetic, E: Matrices, W: Matrices, real: bool, sides: Sides | None
    ) -> None:
        self._arithmetic, self._real = arithmetic, real
        K, self._places = self._matrix(E, W)
        if sides is not None:
            U = hermitian_parts(arithmetic.product(arithmetic.product(E, sides.F), W))
            border = -sides.B @ self._packed(U)[(slice(None), *self._places)]
            corner = sides.B * arithmetic.real_part(sides.gains(U)) @ sides.B.T / 4
            K = np.block([[K, border.T], [border, corner]])
        self._solve = arithmetic.solver(K)

    def _matrix(self, E: Matrices, W: Matrices) -> tuple[Matrices, tuple[Matrices, Matrices]]:
        """Without the multipliers. Also the row and the column of H that each unknown is in."""
        size = E.shape[-1]
        e, w = (self._packed(A).reshape(len(A), -1) for A in (E, W))
        Q = self._arithmetic.product(np.vstack([e, w]).T[None], np.vstack([w, e])[None])
        Q = Q.reshape([size] * 4)
        if self._real:
            rows, columns = np.triu_indices(size)
            half = Q[rows, :, columns, :]
            K = half[:, rows, columns] + half[:, columns, rows]
        else:
            rows, columns = np.indices((size, size)).reshape(2, -1)
            K = np.add(np.einsum("acbd->abcd", Q), np.einsum("cadb->abcd", Q), order="C")
            K += np.einsum("adcb->abcd", Q)
            K -= np.einsum("dabc->abcd", Q)
        return K.reshape(len(rows), -1), (rows, columns)

    def _packed(self, H: Matrices) -> Matrices:
        return self._arithmetic.real_part(H if self._real else H * (1 - 1j))

    def solution(self, A: Matrices, missing: Matrices | None = None) -> tuple[Matrices, Matrices]:
        """H and t such that, with y = Bᵀt and Dⱼ the Hermitian part of Eⱼ(H − yⱼFⱼ)Wⱼ,

        ΣDⱼ is the Hermitian part of A, and −Σⱼ Bₖⱼ·tr(FⱼDⱼ) is what condition k is `missing`.
        """
        b = self._packed(hermitian_parts(A))[self._places]
        x = self._solve(b if missing is None else np.concatenate([b, missing / 4]))
        T = np.zeros_like(A)
        T[self._places] = x[: len(b)]
        return hermitian_parts(T * (4 if self._real else 4 + 4j)), x[len(b) :]
