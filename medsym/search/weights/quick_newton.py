"""Undamped Newton on log w, which solves a well-conditioned ensemble in two or three steps.

For up to 150 states with weak overlaps, `estimate` solves G = CWC by some 30 Jacobi sweeps with
momentum instead. Otherwise, and for a stack, it starts from a few such sweeps, and solves H s =
x·log(x/w) with x = diag X. The last step moves X to first order, so that two or three
eigendecompositions are enough. The conjugate gradients run in single precision.
"""

import numpy as np

from medsym.arithmetic.approx import Floats, Matrices
from medsym.search.weights.spectrum import Spectrum, dagger
from medsym.search.weights.sweeps import MOST_SWEPT, Sweeps

_MAX_STEPS = 7
# `eigh` is trusted up to this diagonal of S⁻¹, and this relative error in the diagonal of DGD.
_MAX_INVERSE = 1e4
_MAX_BLUR = 1e-8
# A larger error than this is corrected from the residual.
_SHARP = 1e-13
# One more step may end the search from this mismatch.
_NEAR = 3e-6
_LEAST_PRIOR = 1e-12
# A sweep costs one matrix product. Large ensembles take two steps without more than one.
_START_SWEEPS = 4
_LEAST_SHARE = 0.25


def solve_quickly(S: Matrices, p: Floats) -> tuple[Floats, Matrices, Matrices]:
    """w and X for a stack of overlaps and priors, and which of the problems they solve.

    The others are left to the damped method.
    """
    # Overflow and the like only show that a problem is one of those.
    with np.errstate(all="ignore"):
        count = _START_SWEEPS if p.shape[1] <= MOST_SWEPT else 1
        if len(p) == 1 and count > 1 and p.min() > _LEAST_PRIOR:
            sweeps = Sweeps(_DGD(S, p)[0], p[0])
            if found := sweeps.solution():
                return found[0][None], found[1][None], np.ones(1, dtype=bool)
            # Strong overlaps leave only the first sweep of use, and stronger ones none.
            count = count if sweeps.radius < 0.8 else 1 if sweeps.radius < 2 else 0
        w = _start(S, p, count) if count else p
        if (100 * p > p.max(axis=1, keepdims=True)).all():
            return _iterate(S, p, w)
        # With large priors first, `eigh` keeps small weights accurate.
        stack, order = np.arange(len(p))[:, None], np.argsort(-p, axis=1)
        back = np.argsort(order, axis=1)
        w, X, solved = _iterate(_permuted(S, order), p[stack, order], w[stack, order])
        return w[stack, back], _permuted(X, back), solved


def _permuted(A: Matrices, order: Matrices) -> Matrices:
    return A[np.arange(len(A))[:, None, None], order[:, :, None], order[:, None, :]]


def _start(S: Matrices, p: Floats, count: int) -> Floats:
    """Jacobi sweeps on G = CWC with C = I + E, or the priors if the overlaps are too strong."""
    G, off_diagonal, least = _DGD(S, p), 1 - np.eye(p.shape[1]), _LEAST_SHARE * p

    def sweep(left: Matrices, w: Floats) -> tuple[Matrices, Matrices, Floats]:
        E = left * (off_diagonal / (w[:, :, None] + w[:, None, :]))
        EW = E * w[:, None, :]
        return E, EW, p - np.vecdot(E, EW).real

    E, EW, w = sweep(G, p)
    is_weak = (w > least).all(axis=1, keepdims=True)
    if count > 1 and is_weak.any():
        for _ in range(count - 1):
            E, EW, w = sweep(G - EW @ E, w)
        is_weak &= ((least < w) & (w <= p)).all(axis=1, keepdims=True)
    return np.where(is_weak, w, p)


def _iterate(S: Matrices, p: Floats, w: Floats) -> tuple[Floats, Matrices, Matrices]:
    found_w, found_X, solved = np.empty_like(p), np.empty_like(S), np.zeros(len(p), dtype=bool)
    items, previous = np.arange(len(p)), np.zeros(len(p))
    going = p.min(axis=1) > _LEAST_PRIOR
    for _ in range(_MAX_STEPS):
        if np.count_nonzero(going) < len(going):
            items, S, p, w, previous = _kept(going, items, S, p, w, previous)
        if not len(items):
            break
        spectrum, blur = _spectrum(S, p, w)
        if np.count_nonzero(going := blur < _MAX_BLUR) < len(going):
            items, S, p, previous, blur = _kept(going, items, S, p, previous, blur)
            if not len(items):
                break
            spectrum = spectrum[going]
        s, mismatch, B = _step(S, p, spectrum, blur)
        w, going = spectrum.w * np.exp(s), np.abs(s).max(axis=1) < 10
        if B is not None:
            # Convergence is quadratic, so the last two mismatches foretell the next.
            done = (mismatch < _NEAR) & (mismatch**3 <= 1e-13 * (previous**2 + mismatch))
            if np.count_nonzero(done) == len(solved):
                return *_moved(spectrum, B, s), done
            if done.any():
                ended = items[done]
                found_w[ended], found_X[ended] = _moved(spectrum[done], B[done], s[done])
                solved[ended], going = True, going & ~done
        previous = mismatch
    return found_w, found_X, solved


def _step(
    S: Matrices, p: Floats, spectrum: Spectrum, blur: Floats
) -> tuple[Floats, Floats, Matrices | None]:
    """The change in log w and the mismatch. If it may be the last, also the B with X = UBU†."""
    logs, B = np.log(spectrum.x / spectrum.w), None
    mismatch = np.abs(logs).max(axis=1)
    if np.count_nonzero(mismatch < _NEAR):
        B = spectrum.g[:, :, None] * np.eye(p.shape[1])
        if blur.max() > _SHARP:
            X = spectrum.X()
            B = B + spectrum.sylvester_in_eigenbasis(_DGD(S, spectrum.w * p) - X @ X)
            spectrum.x = spectrum.diagonal_of(B)
            logs = np.log(spectrum.x / spectrum.w)
            mismatch = np.abs(logs).max(axis=1)
    tolerance = mismatch / 100 + 1e-14 / (mismatch + 1e-14)
    return spectrum.solve_H_roughly(spectrum.x * logs, tolerance), mismatch, B


def _kept(chosen: Matrices, *stacks: Matrices) -> list[Matrices]:
    return [stack[chosen] for stack in stacks]


def _DGD(S: Matrices, diagonal: Floats) -> Matrices:
    scale = np.sqrt(diagonal)
    return np.asarray(S * (scale[:, :, None] * scale[:, None, :]))


def _spectrum(S: Matrices, p: Floats, w: Floats) -> tuple[Spectrum, Floats]:
    """The spectrum at the best multiple of w, and its blur, which is not finite if it is no use."""
    diagonal = w * p
    squares, U = np.linalg.eigh(_DGD(S, diagonal))
    g, moduli = np.sqrt(squares), np.abs(U) ** 2
    x, again, inverse = np.vecdot(np.array([g, squares, 1 / squares])[:, :, None], moduli)
    blur = np.abs(again / diagonal - 1) / (inverse * diagonal < _MAX_INVERSE)
    c = g.sum(axis=1, keepdims=True) / w.sum(axis=1, keepdims=True)
    return Spectrum(w * c * c, U, g * c, x * c), blur.max(axis=1)


def _moved(spectrum: Spectrum, B: Matrices, s: Floats) -> tuple[Floats, Matrices]:
    """w and X = UBU† after the step s, to first order, which saves an eigendecomposition."""
    growth = np.exp(s)
    # The objective at the end of the step is known to third order, and it equals Σw.
    objective = spectrum.w.sum(axis=1) + np.vecdot(spectrum.x - spectrum.w, s) / 2
    growth *= (objective / np.vecdot(spectrum.w, growth))[:, None]
    U = spectrum.U * np.sqrt(growth)[:, :, None]
    return spectrum.w * growth, U @ (B - spectrum.weight_response(s)) @ dagger(U)
