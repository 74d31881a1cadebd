"""A Point in FLINT's floating point, for ties and for what is past the range of float64."""

from flint import acb_mat, arb, arb_mat

from medsym.arithmetic.balls import (
    adjoint,
    column_products,
    hermitian_part,
    scale_columns,
    scale_rows,
    working_precision,
)
from medsym.search.refinement import Parts, real_entries
from medsym.search.span.frame import Frame, spread_bits
from medsym.search.weights.precise_spectrum import H_solver, PreciseSpectrum, approx_roots


class PrecisePoint:
    wants_pivoting = True

    def __init__(self, bits: int, frame: Frame, w: list[arb]) -> None:
        self.bits = self.gain_bits = bits
        self.frame, self.w = frame, w
        # Z² has twice the spread of Z.
        self._precision = bits + frame.depth_bits + spread_bits(w) + 64
        self._V, self._spectra, c, leverage = [], [], [], []
        with working_precision(self._precision):
            self._W = [len(states) * x for states, x in zip(frame.classes, w, strict=True)]
            for block in frame.blocks:
                roots = [w[owner].sqrt() for owner in block.owners]
                A = scale_rows(block.L, roots).mid()
                g, V = approx_roots((adjoint(A) * A).mid())
                U = scale_columns(A * V, [1 / x for x in g]).mid()
                self._V.append(V)
                self._spectra.append(spectrum := PreciseSpectrum(U, g))
                c.append([x / w[r] for x, r in zip(spectrum.x(), block.owners, strict=True)])
                leverage.append(column_products(U.transpose(), U.transpose()))
            self.c = frame.class_means(c)
            means = zip(frame.class_means(leverage), frame.classes, strict=True)
            self.leverage = [float(mean) * len(states) for mean, states in means]

    def Y(self) -> Parts:
        with working_precision(self._precision):
            return [
                hermitian_part(scale_columns(V, [1 / g for g in spectrum.g]) * adjoint(V)).mid()
                for V, spectrum in zip(self._V, self._spectra, strict=True)
            ]

    def factorise(self, springs: list[arb]) -> None:
        with working_precision(self._precision):
            factors = []
            for block, spectrum in zip(self.frame.blocks, self._spectra, strict=True):
                if list(block.owners) == list(range(len(self.w))):
                    factors.append(spectrum.H_factors())
                    continue
                sums = arb_mat([[int(r == k) for k in block.owners] for r in range(len(self.w))])
                factors.append(map(sums.__mul__, spectrum.H_factors()))
            width = sum(len(spectrum.g) ** 2 for spectrum in self._spectra)
            diagonal = [(W * z).mid() for W, z in zip(self._W, springs, strict=True)]
            self._solver = H_solver((P for part in factors for P in part), width, diagonal)

    def solve(self, miss: list[arb]) -> list[arb]:
        with working_precision(self._precision):
            return self._solver([(W * x).mid() for W, x in zip(self._W, miss, strict=True)])

    def change(self, residual: Parts) -> Parts:
        with working_precision(self._precision):
            B = [adjoint(V) * R * V for V, R in zip(self._V, residual, strict=False)]
            s, weights = [arb(0)] * len(self.w), []
            if len(residual) > len(B):
                moved = self.frame.class_means(
                    list(map(PreciseSpectrum.response, self._spectra, B))
                )
                terms = zip(real_entries(residual[-1]), moved, self.w, strict=True)
                s = self.solve([miss + x / w for miss, x, w in terms])
                weights = [acb_mat([list(map(arb.__mul__, self.w, s))])]
            changes = []
            for block, V, spectrum, left in zip(
                self.frame.blocks, self._V, self._spectra, B, strict=True
            ):
                inner = spectrum.over_sums(
                    left - spectrum.in_eigenbasis([s[r] for r in block.owners])
                )
                changes.append(hermitian_part(V * inner * adjoint(V)).mid())
            return changes + weights
