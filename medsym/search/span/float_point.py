"""A Point in float64, in which tiny weights and eigenvalues keep their relative digits."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from flint import acb_mat, arb

from medsym.arithmetic.approx import (
    Floats,
    Matrices,
    approx_log2,
    approx_norm,
    from_floats,
    to_floats,
)
from medsym.arithmetic.balls import total, working_precision
from medsym.search.refinement import Parts
from medsym.search.span.equations import root_residual
from medsym.search.span.frame import Block, Frame
from medsym.search.weights.spectrum import EPSILON, Spectrum, dagger
from medsym.search.weights.square_roots import graded_svd

_LEAST = 1e-290
_PIVOTING_BITS = 40


class _Eigenbasis:
    """Z = V·diag(g)·V† on one block, and U = W^½·L·V/g."""

    def __init__(self, block: Block, w: Floats, class_weights: Floats) -> None:
        self.owners = np.asarray(block.owners)
        root = np.sqrt(w[self.owners])[:, None]
        sigma = np.abs(root * block.floats).max(axis=0)
        order = np.argsort(-sigma)
        sigma = sigma[order]
        if not min(sigma[-1], w.min()) > _LEAST:
            raise OverflowError("past the range of float64")
        R = _triangle(root * block.floats[:, order] / sigma)
        P, self.g, _ = graded_svd(R * sigma)
        # Entry (j, k) of V is as small as the lesser of σⱼ/gₖ and gₖ/σⱼ, and so is its error.
        ratios = np.minimum(sigma[:, None], self.g) / np.maximum(sigma[:, None], self.g)
        self.V = np.empty_like(P)
        self.V[order] = ratios * np.where(
            sigma[:, None] <= self.g, dagger(R) @ P, np.linalg.solve(R, P)
        )
        T = block.floats @ self.V
        self.U, self.c = root * T / self.g, (np.abs(T / np.sqrt(self.g)) ** 2).sum(axis=1)
        self.blur = float(np.abs(dagger(self.U) @ self.U - np.eye(len(R))).max())
        stacked = (w[self.owners], self.U, self.g, class_weights[self.owners])
        self.spectrum = Spectrum(*(array[None] for array in stacked))

    def by_class(self, rows: Matrices, count: int) -> Matrices:
        if len(self.owners) == count and (self.owners == np.arange(count)).all():
            return rows
        sums = np.zeros((count, *rows.shape[1:]), rows.dtype)
        np.add.at(sums, self.owners, rows)
        return sums

    def response(self, B: Matrices) -> Floats:
        """How w·c moves as Y cancels the residual B, which is given in the eigenbasis."""
        return np.asarray(self.spectrum.diagonal_of(self.spectrum.K * B)[0])

    def H_factors(self) -> Iterator[Floats]:
        """Real matrices P with scaled H = Σ PPᵀ."""
        V, K = self.U / self.spectrum.x[0][:, None] ** 0.25, self.spectrum.K[0]
        for k in range(len(self.g)):
            twice = 2.0 - (np.arange(k, len(self.g)) == k)
            yield np.ascontiguousarray(
                V[:, k:] * (V[:, k, None].conj() * np.sqrt(twice * K[k, k:]))
            )


class FloatPoint:
    gain_bits = 53

    def __init__(self, frame: Frame, w: list[arb]) -> None:
        self.w, self._floats = w, np.array(list(map(float, w)))
        self._sizes = np.array(list(map(len, frame.classes)))
        self._W = self._sizes * self._floats
        self._bases = [_Eigenbasis(block, self._floats, self._W) for block in frame.blocks]
        blur = np.max([basis.blur for basis in self._bases])
        self.bits = math.floor(-math.log2(blur + 4 * EPSILON))
        self.wants_pivoting = self.bits < _PIVOTING_BITS
        self.c = _balls(self._summed([basis.c for basis in self._bases]) / self._sizes)
        self.leverage = self._summed([(np.abs(b.U) ** 2).sum(axis=1) for b in self._bases]).tolist()

    def _summed(self, by_block: Sequence[Floats]) -> Floats:
        owners = np.concatenate([basis.owners for basis in self._bases])
        return np.asarray(np.bincount(owners, np.concatenate(by_block), len(self.w)), float)

    def Y(self) -> Parts:
        return [from_floats(_hermitian((b.V / b.g) @ dagger(b.V))) for b in self._bases]

    def factorise(self, springs: list[arb]) -> None:
        self._half_inverse = np.linalg.inv(self._root_of_H(np.array(list(map(float, springs)))))

    def _root_of_H(self, springs: Floats) -> Floats:
        H, count = np.diag(springs), len(springs)
        for basis in self._bases:
            H += basis.by_class(basis.by_class(basis.spectrum.scaled_H[0], count).T, count)
        return np.asarray(np.linalg.cholesky(H).T)

    def _solved(self, miss: Floats) -> Floats:
        root = np.sqrt(self._W)
        return np.asarray(self._half_inverse @ ((root * miss) @ self._half_inverse) / root)

    def solve(self, miss: list[arb]) -> list[arb]:
        return _balls(self._solved(np.array(list(map(float, miss)))))

    def _in_eigenbasis(self, residual: Parts) -> tuple[list[Matrices], arb]:
        """The residual of each block, then any of the weights, as floats of order one."""
        size = approx_log2(total([approx_norm(R) for R in residual]))
        unit = arb((1, round(size) if math.isfinite(size) else 0))
        floats = [to_floats(R * (1 / unit)) for R in residual]
        turned = [dagger(b.V) @ R @ b.V for b, R in zip(self._bases, floats, strict=False)]
        return [*turned, *floats[len(turned) :]], unit

    def _response(self, B: Sequence[Matrices]) -> Floats:
        """How c moves as Y cancels the residuals B."""
        return np.asarray(self._summed(list(map(_Eigenbasis.response, self._bases, B))) / self._W)

    def change(self, residual: Parts) -> Parts:
        (B, unit), s = self._in_eigenbasis(residual), np.zeros(len(self.w))
        if has_weights := len(B) > len(self._bases):
            s = self._solved(B.pop()[0].real + self._response(B))
        changes = []
        for b, left in zip(self._bases, B, strict=True):
            inner = (left - (dagger(b.U) * s[b.owners]) @ b.U) / (b.g[:, None] + b.g)
            changes.append(from_floats(_hermitian(b.V @ inner @ dagger(b.V))) * unit)
        if has_weights:
            changes.append(
                acb_mat([[w * x * unit for w, x in zip(self.w, _balls(s), strict=True)]])
            )
        return changes


class SharpPoint(FloatPoint):
    """Twice the digits, for an optimum that is nearly not unique.

    One residual in FLINT sharpens c. H is never formed: its root comes from a QR factorisation.
    """

    def __init__(self, frame: Frame, w: list[arb]) -> None:
        super().__init__(frame, w)
        with working_precision(128):
            residual, c = root_residual(frame, self.Y(), w)
            B, unit = self._in_eigenbasis([R.mid() for R in residual])
            self.c = [
                (a + b * unit).mid() for a, b in zip(c, _balls(self._response(B)), strict=True)
            ]
        self.bits = 2 * self.bits - 6

    def _root_of_H(self, springs: Floats) -> Floats:
        # With the triangle on top, each reflection mixes only what is of one scale.
        count, rows = len(springs), [np.diag(np.sqrt(springs))]
        for basis in self._bases:
            for P in basis.H_factors():
                rows.append(basis.by_class(P.view(np.float64), count).T)
                if sum(map(len, rows)) > 16 * count:
                    rows = [_triangle(np.concatenate(rows))]
        return _triangle(np.concatenate(rows))


def _triangle(A: Matrices) -> Matrices:
    return np.asarray(np.linalg.qr(A, mode="r"))


def _balls(floats: Floats) -> list[arb]:
    if not np.isfinite(floats).all():
        raise OverflowError("past the range of float64")
    return list(map(arb, floats.tolist()))


def _hermitian(A: Matrices) -> Matrices:
    return np.asarray((A + dagger(A)) / 2)
