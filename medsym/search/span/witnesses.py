"""The routes that search in a frame, one for each kind of witness that they round the result to."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from flint import acb_mat, arb

from medsym.arithmetic.balls import (
    adjoint,
    columns_of,
    hermitian_product,
    identity,
    is_real,
    scale_columns,
    working_precision,
)
from medsym.proof.bracket import BracketWitness
from medsym.proof.coordinates import Coordinates, Cycle, PureWitness
from medsym.proof.witness import Witness, as_balls
from medsym.search.conditioning import Survey
from medsym.search.iteration import Trace
from medsym.search.refinement import GUARD_BITS, Parts
from medsym.search.rounding import rounded_hermitian, rounded_rows, rounded_witness
from medsym.search.span.frame import Frame, frame_of
from medsym.search.span.optimum import Found, approx_optimum_in, approx_root_in

# A witness is made strictly feasible by this many bits more than its residual.
_SLACK_BITS = 8


@dataclass(frozen=True)
class _SpanRoute:
    survey: Survey
    traces: list[Trace]

    @property
    def log_size(self) -> int:
        return self.survey.problem.size.bit_length()

    def whole_frame(self, bits: int) -> Frame:
        """Nothing is cut off but rounding."""
        cut_bits = self.survey.basis.conditioning.bits + self.log_size + GUARD_BITS
        return frame_of(self.survey.problem, cut_bits, bits)

    def cut_frame(self, bits: int) -> Frame:
        """What is cut off costs its square root, so that is below 2⁻ᵇⁱᵗˢ."""
        return frame_of(self.survey.problem, 2 * bits, 2 * bits)

    def coordinates(self, frame: Frame, bits: int) -> tuple[Coordinates, Parts]:
        """Also each block of them in FLINT."""
        symmetry, rank = frame.symmetry, None
        if not self.survey.problem.is_gram_by_construction:
            rank = self.survey.basis.as_rank()
        with working_precision(frame.bits):
            first = [orbit[0] for orbit in symmetry.orbits]
            parts = [block.rows_of(first).conjugate() for block in frame.blocks]
            vectors = rounded_rows(_side_by_side(parts), 2 * bits)
        cycle = Cycle(symmetry.order, tuple(b.charge for b in frame.blocks), symmetry.orbits)
        return Coordinates(vectors, tuple(part.ncols() for part in parts), cycle, rank), parts


class PairRoute(_SpanRoute):
    """To C and w, for independent states."""

    def approx_loss_bits(self) -> float:
        conditioning = self.survey.basis.conditioning
        # No weight is below λ_min(G).
        return conditioning.pair_loss_bits(conditioning.bits, self.survey.problem.size)

    def candidate(self, bits: int) -> Witness:
        problem, gap_bits = self.survey.problem, bits + self.survey.basis.conditioning.bits + 8
        found = approx_optimum_in(self.whole_frame(bits), bits, gap_bits, self.traces)
        with working_precision(bits + 2 * GUARD_BITS):
            C = _overlaps(found, range(problem.size))
            for i in range(problem.size):
                C[i, i] = 1
            return rounded_witness(C, _weights(found), bits, is_real(problem.gram()))


class BasisRoute(_SpanRoute):
    """To C on a basis and w, for dependent states."""

    def approx_loss_bits(self) -> float:
        return 3 * self.survey.basis.conditioning.bits + 2 * self.log_size + 16

    def candidate(self, bits: int) -> Witness:
        gap_bits = bits + self.log_size + 8
        found = approx_optimum_in(self.whole_frame(bits), bits, gap_bits, self.traces)
        with working_precision(bits + 2 * GUARD_BITS):
            return self.rounded(_overlaps(found, self.survey.basis.states), _weights(found), bits)

    def rounded(self, C: acb_mat, w: Sequence[arb], bits: int) -> Witness:
        # Slightly short vectors make the POVM valid in spite of rounding.
        shrink = 1 - arb((1, min(-2, math.ceil(self.approx_loss_bits()) - bits)))
        return rounded_witness(C, [x * shrink for x in w], bits, False, self.survey.basis.states)


class BracketRoute(_SpanRoute):
    """To a POVM and a Z, whatever the rank and the conditioning."""

    def approx_loss_bits(self) -> float:
        return 2 * self.log_size

    def candidate(self, bits: int) -> PureWitness:
        found = approx_optimum_in(self.cut_frame(bits), bits, bits - 8, self.traces)
        coordinates, parts = self.coordinates(found.frame, bits)
        orbits, w, slack = (
            found.frame.symmetry.orbits,
            _weights(found),
            arb((1, _SLACK_BITS - bits)),
        )
        Z, M, finer = [], [], bits + self.log_size
        with working_precision(bits + 2 * GUARD_BITS):
            guessed = tuple(r for r, orbit in enumerate(orbits) if w[orbit[0]] > 0)
            roots = [(len(orbits[r]) * w[orbits[r][0]]).sqrt() for r in guessed]
            for Y, part in zip(found.Y, parts, strict=True):
                kets = scale_columns(columns_of(part.transpose(), guessed), roots).mid()
                vectors = (Y * kets).mid()
                Z.append(vectors * adjoint(kets) + identity(Y.nrows()) * slack)
                M.append(vectors.transpose() * (1 - slack))
            blocks = tuple(rounded_hermitian(block, finer) for block in Z)
            rows = rounded_rows(_side_by_side(M), finer)
        return PureWitness(coordinates, BracketWitness(blocks, rows, guessed))


class OperatorRoute(BracketRoute):
    """The same from the search for any operators, which shares nothing with the others."""

    def candidate(self, bits: int) -> PureWitness:
        from medsym.search.operators.optimum import approx_bracket

        frame = frame_of(self.survey.problem, 2 * bits, 2 * bits, use_symmetry=False)
        coordinates = self.coordinates(frame, bits)[0]

        def operators() -> list[acb_mat]:
            kets = (as_balls((row,)).transpose() for row in coordinates.vectors)
            return [ket * adjoint(ket) for ket in kets]

        return PureWitness(coordinates, approx_bracket(operators, bits, self.traces))


class RootRoute(_SpanRoute):
    """To G^½, for independent states."""

    def approx_loss_bits(self) -> float:
        return self.survey.basis.conditioning.bits / 2 + self.log_size

    def candidate(self, bits: int) -> acb_mat:
        found = approx_root_in(self.whole_frame(bits), bits)
        with working_precision(bits + 2 * GUARD_BITS):
            return _overlaps(found, range(self.survey.problem.size))


class PrettyGoodRoute(_SpanRoute):
    """To coordinates Φ and (ΦΦ†)^-½, whatever the rank and the conditioning."""

    def approx_loss_bits(self) -> float:
        return 2 * self.log_size

    def candidate(self, bits: int) -> tuple[Coordinates, Parts]:
        frame, Y, _ = approx_root_in(self.cut_frame(bits), 2 * bits)
        return self.coordinates(frame, bits)[0], Y


def _weights(found: Found) -> list[arb]:
    """One for each state."""
    pairs = zip(found.frame.classes, found.w, strict=True)
    return [
        w for _, w in sorted(((i, w) for states, w in pairs for i in states), key=lambda x: x[0])
    ]


def _overlaps(found: Found, states: Sequence[int]) -> acb_mat:
    """⟨ψ̃ᵢ|Z⁻¹|ψ̃ⱼ⟩ on these states."""
    rows = [block.rows_of(states) for block in found.frame.blocks]
    left = [(F * Y).mid() for F, Y in zip(rows, found.Y, strict=True)]
    return hermitian_product(_side_by_side(left), _side_by_side(rows)).mid()


def _side_by_side(parts: Parts) -> acb_mat:
    columns = [entry for part in parts for entry in part.transpose().entries()]
    return acb_mat(len(columns) // parts[0].nrows(), parts[0].nrows(), columns).transpose()
