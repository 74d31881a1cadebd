"""Validated continuation: cover a line with pieces on which X > 0 is proved."""

import math
from collections.abc import Iterator
from itertools import islice

from flint import acb_mat, acb_poly, arb, arb_poly

from medsym import limits
from medsym.arithmetic.approx import approx_inverse, approx_log2
from medsym.arithmetic.balls import norm_bound, scale_both_sides, working_precision
from medsym.arithmetic.mp import to_real
from medsym.errors import UndecidedError
from medsym.paper.algorithms.proved_path import ProvedPath, ProvedPiece
from medsym.paper.proof.positive_path import Piece, enclose_piece
from medsym.paper.radius.coefficients import approx_optimum
from medsym.paper.radius.crossings import approx_crossings
from medsym.paper.radius.recursion import approx_coefficients
from medsym.progress import announce
from medsym.proof.positivity import NotProvedError, least_eigenvalue_bound

_MOST_HALVINGS = 12


def proved_path(G0: acb_mat, G1: acb_mat) -> ProvedPath:
    pieces = []
    try:
        for piece, _ in islice(pieces_along(G0, G1), limits.MAX_TAYLOR_STEPS):
            bounds = tuple((to_real(w.lower()), to_real(w.upper())) for w in piece.w)
            start, end, margin = map(to_real, piece[:3])
            pieces.append(ProvedPiece(start, end, margin, bounds))
            announce(f"proving the path: piece {len(pieces)}")
        if pieces[-1].end < 1:
            raise NotProvedError("it takes too many pieces")
    except NotProvedError as error:
        raise UndecidedError(f"the path is not proved: {error}. Try another start.") from None
    return ProvedPath(tuple(pieces))


def pieces_along(G0: acb_mat, G1: acb_mat) -> Iterator[tuple[Piece, int]]:
    """Adjoining pieces from t = 0 to t = 1, each with the number of coefficients that it took."""
    least = [least_eigenvalue_bound(G, "G") for G in (G0, G1)]
    Delta = G1 - G0
    with working_precision(128 - 2 * math.floor(approx_log2(min(least)))):
        exits = [] if Delta.mid() == Delta.mid() * 0 else approx_crossings(G0, Delta)
    t, share = arb(0), 1.0
    while t < 1:
        nearness = min(0, approx_log2(least[0] * (1 - t) + least[1] * t))
        with working_precision(96 - 3 * math.floor(nearness)):
            # At a full share, a piece reaches a third of the way from its middle to the boundary.
            room = [((at - t) / 2 if at > t else t - at).mid() for at, _ in exits]
            length, terms = min([arb(2), *room]), 0
            for attempt in range(_MOST_HALVINGS + 1):
                end = min((t + length * share).mid(), arb(1))
                C, w = _polynomials(G0 + Delta * ((t + end) / 2), Delta * ((end - t) / 2))
                terms += len(C)
                try:
                    if not end > t:
                        raise NotProvedError("the pieces have become too short")
                    piece = enclose_piece(G0, Delta, t, end, C, w)
                    break
                except NotProvedError:
                    if attempt == _MOST_HALVINGS:
                        raise
                    share = float((end - t) / length) / 2
        yield piece, terms
        t, share = end, min(1.0, share * 1.25)


def _polynomials(G: acb_mat, Delta: acb_mat) -> tuple[list[acb_mat], list[list[arb]]]:
    """Taylor coefficients of C and w, enough for a third of the radius. They are not proved."""
    C, w = approx_optimum(G)
    # That is the optimum for trace one.
    d = [(weight * G.trace().real).sqrt().mid() for weight in w]
    X, span = scale_both_sides(C, d).mid(), range(len(d))
    # The tube is wider than the residual by 1/√λ_min(X).
    count = 2 + math.ceil((approx_log2(norm_bound(approx_inverse(X))) / 2 + 2) / math.log2(3))
    Xs, ds = zip(*islice(approx_coefficients(G.mid(), Delta.mid(), X, d), count), strict=True)
    roots = [arb_poly(list(column)) for column in zip(*ds, strict=True)]
    over = [acb_poly(_reciprocal(column)) for column in zip(*ds, strict=True)]
    entries = [acb_poly([A[i, j] for A in Xs]) * over[i] * over[j] for i in span for j in span]
    squares = [root * root for root in roots]
    return (
        [acb_mat(len(d), len(d), [entry[k] for entry in entries]) for k in range(count)],
        [[square[k].mid() for square in squares] for k in range(count)],
    )


def _reciprocal(a: tuple[arb, ...]) -> list[arb]:
    b = [1 / a[0]]
    while len(b) < len(a):
        b.append((-sum(x * y for x, y in zip(a[1:], reversed(b), strict=False)) / a[0]).mid())
    return b
