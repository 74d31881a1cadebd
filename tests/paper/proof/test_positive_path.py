from itertools import pairwise

import mpmath
import numpy as np
import pytest
from flint import acb_mat, arb

import medsym
from medsym import Ensemble
from medsym.arithmetic.approx import from_floats
from medsym.arithmetic.balls import scale_columns, working_precision
from medsym.paper.proof.positive_path import enclose_piece
from medsym.proof.positivity import NotProvedError


def two_states(G):
    """w and λ_min(X), in closed form."""
    s = mpmath.sqrt(1 - 4 * abs(G[0, 1]) ** 2)
    P = (1 + s) / 2
    w = [P / 2 * (1 + sign * (G[0, 0] - G[1, 1]).real / s) for sign in (1, -1)]
    det = w[0] * w[1] * (1 - abs(G[0, 1] / P) ** 2)
    return w, (P - mpmath.sqrt(abs(P * P - 4 * det))) / 2


@pytest.mark.parametrize("start", ["identity", "near", Ensemble.from_gram([[1, -2], [-2, 5]])])
@pytest.mark.parametrize("gram", [[[7, 2j], [-2j, 3]], [[10**4, 99], [99, 1]], [[1, 0], [0, 1]]])
def test_the_pieces_cover_the_line_and_hold_the_closed_form(gram, start):
    result = medsym.taylor(Ensemble.from_gram(gram), 5, start=start, prove_path=True)
    pieces = result.proved_path.pieces
    assert (pieces[0].start, pieces[-1].end) == (0, 1)
    assert all(a.end == b.start for a, b in pairwise(pieces))
    with mpmath.workdps(40):
        G1 = mpmath.matrix(gram) / (gram[0][0] + gram[1][1])
        for piece in pieces:
            truths = [
                two_states(result.G0 * (1 - t) + G1 * t)
                for t in mpmath.linspace(piece.start, piece.end, 5)
            ]
            for w, _ in truths:
                assert all(a <= x <= b for x, (a, b) in zip(w, piece.weights, strict=True))
            least = min(least for _, least in truths)
            assert least / 4 < piece.margin <= least


def test_no_path_is_proved_unless_asked_for():
    assert medsym.taylor(Ensemble.from_gram([[2, 1], [1, 2]]), 5).proved_path is None


def test_a_rough_pair_is_refused_or_encloses_the_planted_one():
    rng, accepted = np.random.default_rng(0), 0
    for _ in range(200):
        A = rng.normal(size=(3, 4)) + 1j * rng.normal(size=(3, 4))
        A /= np.linalg.norm(A, axis=1, keepdims=True)
        C, w = A @ A.conj().T, 10 ** rng.uniform(-2, 0, 3)
        noise = 10 ** rng.uniform(-4, -1) * rng.normal(size=(4, 3))
        rough = [from_floats(C + noise[:3] / 3)], [list(map(arb, w * (1 + noise[3])))]
        with working_precision(100):
            G = from_floats(C * w @ C)
            try:
                piece = enclose_piece(G, G * 0, arb(0), arb(1), *rough)
            except NotProvedError:
                continue
        accepted += 1
        assert all(ball.contains(arb(x)) for ball, x in zip(piece.w, w, strict=True))
        assert 0 < piece.margin < np.linalg.eigvalsh(C * np.sqrt(np.outer(w, w)))[0]
    assert 50 < accepted < 180


@pytest.mark.parametrize(
    ("overlap", "slope", "bend"),
    [(3, 0, 0), (0.5, 0.01, 0), (0.5, 2, 0), (0.5, 0, 0.125)],
    ids=["an indefinite root", "a moving G", "a G that leaves the cone", "right only at the ends"],
)
def test_wrong_polynomials_prove_nothing(overlap, slope, bend):
    C, w = acb_mat([[1, overlap], [overlap, 1]]), [arb(0.125)] * 2
    G, Delta = scale_columns(C, w) * C, acb_mat([[0, slope], [slope, 0]])
    weights = [[x + bend for x in w], [arb(0)] * 2, [arb(-bend)] * 2]
    with working_precision(100), pytest.raises(NotProvedError):
        enclose_piece(G, Delta, arb(0), arb(1), [C], weights)
