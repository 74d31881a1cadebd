"""Find and enclose real roots of the f_ij with d > 0, whatever the signs of X's eigenvalues.

Changing the sign of a dᵢ gives an equivalent root, and a root with some dᵢ = 0 has Xᵢᵢ = 0. So only
roots with d > 0 are counted. For up to five states, Newton's method in floats looks for them from
about 800 starts, spread over the choices of signs. Krawczyk's test encloses each in a box of its
own, and a Rayleigh quotient proves that X has a negative eigenvalue on the whole box. A second
positive root would make the check false.

For one or two states, the report says "There are no more" when the list is complete. For more, the
search does miss roots that are nearly singular, and on an ill-conditioned G it may find none.
"""

from collections.abc import Iterator
from contextlib import suppress
from itertools import product

import numpy as np
from flint import acb_mat, arb, ctx

from medsym.arithmetic.approx import Floats, Matrices, from_floats, to_floats
from medsym.arithmetic.balls import real_diagonal, working_precision
from medsym.paper.equations.codegen import load_generated
from medsym.paper.equations.layout import variables_of, variables_of_pair
from medsym.paper.proof.krawczyk import Box, enclose_any_root
from medsym.proof.positivity import NotProvedError

MOST_SEARCHED_STATES = 5
_STARTS = 800
_STEPS = 40


def enclose_others(G: acb_mat, known: Box) -> list[acb_mat]:
    """X over boxes that hold one root each, with d > 0. None meets another, or the known one."""
    size, boxes = G.nrows(), [known]
    if not 1 < size <= MOST_SEARCHED_STATES:
        return []
    # Floats need few more bits, and the closed form needs those that G's conditioning takes.
    with working_precision(ctx.prec if size == 2 else 128):
        G = G * 1  # Rounds outwards to this precision.
        for guess in _of_two_states(G) if size == 2 else _approx_roots(to_floats(G)):
            with suppress(NotProvedError):
                box = enclose_any_root(G, guess)
                is_new = not any(acb_mat(box).overlaps(acb_mat(other)) for other in boxes)
                if is_new and all(box[i][i] > 0 for i in range(size)):
                    boxes.append(box)
    return [acb_mat(load_generated("flint").unpack(box)[0]) for box in boxes[1:]]


def most_roots(G: acb_mat) -> int | None:
    """A bound on the number of roots with d > 0, where docs/theorems.md proves one."""
    if G.nrows() > 2:
        return None
    return 1 if G.nrows() == 1 or G[0, 1].is_zero() else 2


def _of_two_states(G: acb_mat) -> Iterator[Box]:
    (p, q), overlap = real_diagonal(G), G[0, 1]
    square = abs(overlap) * abs(overlap)
    gap = (1 - 4 * square).sqrt()
    P = 2 * square / (1 + gap)
    w = [P / 2 * (1 + sign * (q - p) / gap) for sign in (1, -1)]
    if all(weight > 0 for weight in w):
        yield variables_of_pair(acb_mat([[1, overlap / P], [overlap.conjugate() / P, 1]]), w)


def _approx_roots(G: Matrices) -> Iterator[Box]:
    """Newton on diag X = D² in log d, where X is a square root of DGD with chosen signs."""
    size = len(G)
    signs = np.repeat(list(product([1, -1], repeat=size))[:-1], _STARTS >> size, axis=0)
    # Some roots are reached only from even starts, and some only from uneven ones.
    rng = np.random.default_rng(0)
    spread = 3 * rng.random((len(signs), 1))
    d = np.sqrt(G.diagonal().real) * np.exp(-spread * rng.random(signs.shape))
    seen: list[Floats] = []
    for _ in range(_STEPS):
        with np.errstate(all="ignore"):
            X, miss, slope = _linearised(G, d, signs)
            alive = np.isfinite(slope).all(axis=(1, 2)) & (np.abs(np.linalg.det(slope)) > 1e-200)
        done = np.abs(miss).max(axis=1) < 1e-11
        for root, diagonal in zip(X[done], d[done], strict=True):
            # Symmetry gives roots with one d and different X.
            if not any(np.abs(root - other).max() < 1e-8 * np.abs(root).max() for other in seen):
                seen.append(root)
                yield variables_of(from_floats(root), list(map(arb, diagonal)))
        if not (alive := alive & ~done).any():
            return
        step = np.linalg.solve(slope[alive], miss[alive][..., None])[..., 0]
        step /= np.maximum(1, np.abs(step).max(axis=1, keepdims=True))
        d, signs = d[alive] * np.exp(-step), signs[alive]


def _linearised(G: Matrices, d: Floats, signs: Floats) -> tuple[Matrices, Floats, Floats]:
    """X, diag X/d² − 1 and its derivative by log d, for each row of d."""
    squares, U = np.linalg.eigh(G * d[:, :, None] * d[:, None, :])
    g = signs * np.sqrt(np.abs(squares))
    X = (U * g[:, None, :]) @ U.conj().swapaxes(1, 2)
    K = g[:, :, None] * g[:, None, :] / (g[:, :, None] + g[:, None, :])
    pairs = U[:, :, None, :] * U.conj()[:, None, :, :]
    H = ((pairs @ K[:, None]) * pairs.conj()).sum(axis=3).real
    return X, X.diagonal(axis1=1, axis2=2).real / d**2 - 1, -2 * H / d[:, :, None] ** 2
