"""The value of unambiguous discrimination in float64. Nothing here is proved."""

from collections.abc import Sequence

import numpy as np
from flint import arb

from medsym.arithmetic.approx import Matrices
from medsym.arithmetic.balls import working_precision
from medsym.proof.kernels import Kernels
from medsym.search.unambiguous.optimum import Reduced, in_floats

_GAP = 3e-11


def on_kernels(kernels: Kernels) -> float:
    """With the exact ranks."""
    if not kernels.owners:
        return 0.0
    with working_precision(64):
        reduced = Reduced.of(kernels)
        U, C = reduced.floats()
        return float(reduced.unit * arb(_value(U, C, kernels.owners)))


def at_rank(factors: Sequence[Matrices], tolerance: float) -> float:
    """For pᵢρᵢ = AᵢAᵢ†, where states that are this close to being dependent are taken to be so."""
    units = [A / np.linalg.norm(A, axis=0) for A in factors]
    whole, values, _ = np.linalg.svd(np.hstack(units), full_matrices=False)
    span = whole[:, values > tolerance].conj().T
    bases, blocks, owners = [], [], []
    for j, A in enumerate(factors):
        others = span @ np.hstack([*units[:j], *units[j + 1 :], 0 * A])
        directions, values, _ = np.linalg.svd(others, full_matrices=others.shape[1] < len(span))
        bases.append(directions[:, np.count_nonzero(values > tolerance) :])
        blocks.append(bases[-1].conj().T @ span @ A)
        owners += [j] * len(blocks[-1])
    if not owners:
        return 0.0
    C = np.zeros((len(owners), len(owners)), span.dtype)
    for j, B in enumerate(blocks):
        C[np.ix_(*[np.equal(owners, j)] * 2)] = B @ B.conj().T
    unit = float(np.linalg.norm(C, 2))
    return unit and unit * _value(np.linalg.qr(np.hstack(bases)).R, C / unit, owners)


def _value(U: Matrices, C: Matrices, owners: Sequence[int]) -> float:
    point = in_floats(U, C, owners, None, _GAP)[1]
    return float(np.vdot(C, point.primal[1]).real + point.gap / 2)
