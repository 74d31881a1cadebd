"""Round a near optimum to a witness that is strictly feasible, as the proof needs."""

from collections.abc import Mapping, Sequence

from flint import acb_mat, arb

from medsym.arithmetic.approx import approx_log2
from medsym.arithmetic.balls import identity, largest, norm_bound
from medsym.proof.bracket import BracketWitness
from medsym.search.rounding import rounded_hermitian, rounded_rows


def feasible_witness(
    Z: acb_mat, M: Mapping[int, acb_mat], balls: Sequence[acb_mat], scale: arb, margin_bits: int
) -> BracketWitness:
    """Z is in units of `scale`. It and the Mⱼ miss their conditions by less than the margin."""
    size, margin = Z.nrows(), arb((1, -margin_bits))
    blur = largest([norm_bound(ball - ball.mid()) for ball in balls])
    Z = Z * scale + identity(size) * (margin * scale + 4 * blur)
    rows = acb_mat([row for A in M.values() for row in A.transpose().tolist()]) * (1 - margin)
    # Rounding all the entries uses up a small part of each margin.
    bits = margin_bits + max(size, rows.nrows()).bit_length() + 2
    return BracketWitness(
        (rounded_hermitian(Z, max(0, bits - round(approx_log2(scale)))),),
        rounded_rows(rows, bits),
        tuple(j for j, A in M.items() for _ in range(A.ncols())),
    )
