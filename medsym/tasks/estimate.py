"""The fast answer in float64, with no proof."""

import os
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, overload

import numpy as np
from numpy.typing import ArrayLike

from medsym.arithmetic.approx import Floats, Matrices
from medsym.documents import FilePath
from medsym.ensembles.problem import Problem
from medsym.errors import InputError, UndecidedError
from medsym.inputs.ensemble import Ensemble, states_of
from medsym.inputs.sources import as_ensemble
from medsym.results.pure_only import pure_only
from medsym.search.weights.float_newton import LEAST_PRIOR, maximise
from medsym.search.weights.quick_newton import solve_quickly
from medsym.search.weights.spectrum import dagger
from medsym.search.weights.square_roots import SquareRoots
from medsym.tasks.others.table import task_parameters

if TYPE_CHECKING:
    from medsym.tasks.others.estimates import TaskEstimate

# How far rounding may take the overlaps from being Hermitian and positive semidefinite.
_ROUNDING = 1e-10
# Stacks are solved in parts of about this many entries, because H takes n³ for each problem.
_PART_ENTRIES = 2**17


@dataclass(frozen=True, eq=False)
class Estimate:
    """The optimum in float64. Nothing here is proved. A stack adds its axes in front."""

    success_probability: float | Floats
    error_probability: float | Floats
    d: Floats
    q: Floats
    X: Matrices

    def __repr__(self) -> str:
        return f"<Estimate, not proved: success_probability={self.success_probability}>"


class MixedEstimate(Estimate):
    """Mixed states have the two probabilities alone."""

    d, q, X = pure_only("d"), pure_only("q"), pure_only("X")

    def __init__(self, success: float, error: float) -> None:
        vars(self).update(success_probability=success, error_probability=error)


@overload
def estimate(gram: ArrayLike | Ensemble | FilePath) -> Estimate: ...
@overload
def estimate(
    gram: object, *, task: str, rate: object = None, costs: object = None
) -> "Estimate | TaskEstimate": ...
def estimate(
    gram: Any, *, task: str = "min_error", rate: object = None, costs: object = None
) -> "Estimate | TaskEstimate":
    """Estimate the optimum of a Gram matrix, a stack of them, or an Ensemble, in O(n³).

    A name or a path stands for its Ensemble. Bare states do not: an array is a Gram matrix here.
    The matrices are scaled to trace one. Expect about 13 digits of P_s, or 7 if G is singular.
    For mixed states expect 12, or 7 if their average has eigenvalues near rounding.
    Any other `task` takes one ensemble, and gives a TaskEstimate with about 9 decimal places.

    Dependent states and zero priors are accepted, and so is a matrix that misses being Hermitian or
    positive semidefinite by 10⁻¹⁰.

    >>> print(f"{estimate([[0.5, 0.3], [0.3, 0.5]]).success_probability:.12f}")
    0.900000000000
    """
    parameters = task_parameters(task, rate, costs)
    if task != "min_error":
        from medsym.tasks.others.estimates import estimate_task

        return estimate_task(task, gram, **parameters)
    if isinstance(gram, str | os.PathLike):
        gram = as_ensemble(gram)
    if isinstance(gram, Ensemble) and not isinstance(states_of(gram), Problem):
        from medsym.tasks.mixed.estimate import approx_probabilities

        return MixedEstimate(*approx_probabilities(states_of(gram)))
    G = _as_floats(gram.approx_gram() if isinstance(gram, Ensemble) else gram)
    stack_shape, size = G.shape[:-2], G.shape[-1]
    S, p = _overlaps_and_priors(G)
    S, p = S.reshape(-1, size, size), p.reshape(-1, size)
    w, X = np.empty_like(p), np.empty_like(S)
    stride = max(1, _PART_ENTRIES // size**3)
    for start in range(0, len(S), stride):
        part = slice(start, start + stride)
        w[part], X[part], solved = solve_quickly(S[part], p[part])
        if not solved.all():
            hard = start + np.flatnonzero(~solved)
            w[hard], X[hard] = _solve_safely(S[hard], p[hard], hard, stack_shape)
    success, products = np.minimum(w.sum(axis=1), 1), w * p
    error = _error_probability(w, X, 1 - success)
    return Estimate(
        success_probability=success.reshape(stack_shape) if stack_shape else success.item(),
        error_probability=error.reshape(stack_shape) if stack_shape else error.item(),
        d=np.sqrt(w).reshape(G.shape[:-1]),
        q=(products / products.sum(axis=1, keepdims=True)).reshape(G.shape[:-1]),
        X=X.reshape(G.shape),
    )


def _solve_safely(
    S: Matrices, p: Floats, items: Matrices, stack_shape: tuple[int, ...]
) -> tuple[Floats, Matrices]:
    roots = SquareRoots(S, np.maximum(p, LEAST_PRIOR))
    spectrum, converged = maximise(roots)
    for k in np.flatnonzero((roots.least_eigenvalue < -_ROUNDING) | ~converged):
        _fail(_place(np.unravel_index(items[k], stack_shape)), float(roots.least_eigenvalue[k]))
    shrink = np.sqrt(p / roots.p)
    return spectrum.w * shrink**2, spectrum.X() * (shrink[:, :, None] * shrink[:, None, :])


def _fail(place: str, least_eigenvalue: float) -> None:
    if least_eigenvalue < -_ROUNDING:
        raise InputError(
            f"{place}: the matrix is not positive semidefinite. Scaled to a unit diagonal it has "
            f"the eigenvalue {least_eigenvalue:.3g}. Check its entries."
        )
    raise UndecidedError(f"{place}: float64 did not converge. Use medsym.solve instead.")


def _error_probability(w: Floats, X: Matrices, complement: Floats) -> Floats:
    """Σᵢ≠ⱼ |Xᵢⱼ|²/wᵢ, which keeps the digits that 1 − P_s loses when it is small."""
    confusion = _with_diagonal(X.copy(), 0)
    summed = (np.vecdot(confusion, confusion).real / (w + (w == 0))).sum(axis=1)
    return np.asarray(np.where(np.abs(summed - complement) < 1e-14, summed, complement))


def _place(index: tuple[np.intp, ...]) -> str:
    return f"gram[{', '.join(map(str, index))}]" if index else "gram"


def _refuse(faults: Matrices | np.bool, cause: str) -> None:
    if np.count_nonzero(faults):
        raise InputError(f"{_place(tuple(np.argwhere(faults)[0]))}: {cause}")


def _as_floats(gram: ArrayLike) -> Matrices:
    try:
        G = np.asarray(gram)
        G = G.astype(np.float64 if G.dtype.kind in "iuf" else np.complex128, copy=False)
    except (TypeError, ValueError, OverflowError):
        raise InputError(
            "gram: expected numbers in rows of equal length. "
            "For numbers written as text, pass medsym.Ensemble.from_gram(gram)."
        ) from None
    if G.ndim < 2 or G.shape[-1] != G.shape[-2] or G.shape[-1] == 0:
        raise InputError(f"gram: its shape is {G.shape}. Give a square matrix or a stack of them.")
    _refuse(~np.isfinite(G), "the entry is not a finite number. Replace it.")
    return G if np.iscomplexobj(G) and np.count_nonzero(G.imag) else G.real


def _overlaps_and_priors(G: Matrices) -> tuple[Matrices, Floats]:
    p = G.diagonal(0, -2, -1).real
    root = np.sqrt(np.abs(p))
    most = divisor = root[..., :, None] * root[..., None, :]
    if not (p > 0).all():
        is_negative = np.eye(G.shape[-1], dtype=bool) & (G.real < 0)
        _refuse(is_negative, "the prior is negative. Give a positive number.")
        _refuse(~p.any(axis=-1, keepdims=True), "every prior is zero. Give a positive diagonal.")
        divisor = np.where(most > 0, most, 1)
    _refuse(
        np.abs(G) / (1 + 1e-6) > most,
        "the matrix is not positive semidefinite, since |Gᵢⱼ|² > GᵢᵢGⱼⱼ here. Check the entry.",
    )
    S = G / divisor
    mirrored = dagger(S)
    _refuse(
        np.abs(S - mirrored) > _ROUNDING,
        "the matrix is not Hermitian here. Correct the entry or, if the cause is rounding, "
        "average the matrix with its conjugate transpose.",
    )
    p = p / p.max(axis=-1, keepdims=True)
    return _with_diagonal((S + mirrored) * 0.5, 1), p / p.sum(axis=-1, keepdims=True)


def _with_diagonal(A: Matrices, value: int) -> Matrices:
    index = np.arange(A.shape[-1])
    A[..., index, index] = value
    return A
