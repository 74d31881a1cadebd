"""Say which ranks were used for rounded input, since the unambiguous value jumps with them."""

from collections import Counter
from itertools import islice

import numpy as np
from flint import fmpq

from medsym.arithmetic.approx import Matrices, to_floats
from medsym.arithmetic.balls import columns_of, scale_columns, working_precision
from medsym.arithmetic.decimals import exact_text
from medsym.arithmetic.exact import Rational
from medsym.ensembles.mixed import DensityMatrices
from medsym.ensembles.typed import TypedProblem
from medsym.proof.kernels import Kernels
from medsym.search.unambiguous.floats import at_rank

# Shorter decimals are taken to be meant exactly.
_LEAST_DIGITS = 4
_FLOAT_NOISE = 4e-15
_SAMPLE = 48
# Past this many vectors, only the states' own ranks and that of all are looked at.
_MOST_VECTORS = 128


def rank_notes(kernels: Kernels) -> list[str]:
    """A note, if a change within the rounding of the input would change a rank."""
    vectors, states = kernels.vectors, kernels.vectors.states
    matrices = [states] if isinstance(states, TypedProblem) else []
    if isinstance(states, DensityMatrices):
        matrices = [states.matrices[i] for i in vectors.sent]
    if (error := _relative_error(matrices)) is None:
        return []
    with working_precision(64):
        factors, tolerance = _factors(kernels, matrices, error)
    is_small = len(vectors.numbers) <= _MOST_VECTORS
    doubts = _own_doubts(kernels, factors) or _span_doubts(kernels, factors, tolerance, is_small)
    if not doubts:
        return _low_ranks(kernels)
    other = ""
    if is_small:
        other = f" With the lower, it is an estimated {at_rank(factors, tolerance):.4g}."
    return [
        f"A rank is in doubt: {'; '.join(doubts)}. The value can jump with a rank, and is proved "
        f"for the higher.{other} To settle it, give exact numbers."
    ]


def _own_ranks(kernels: Kernels) -> list[int]:
    owners = list(map(kernels.vectors.owner, kernels.vectors.numbers))
    return list(Counter(owners).values())


def _own_doubts(kernels: Kernels, factors: list[Matrices]) -> list[str]:
    doubts = [
        f"state {i + 1} has rank {used}, but {A.shape[1]} to within its rounding"
        for i, used, A in zip(kernels.vectors.sent, _own_ranks(kernels), factors, strict=True)
        if A.shape[1] < used
    ]
    return doubts if len(doubts) <= 4 else [*doubts[:3], f"so it is with {len(doubts) - 3} more"]


def _span_doubts(
    kernels: Kernels, factors: list[Matrices], tolerance: float, is_small: bool
) -> list[str]:
    """The first that is found."""
    rank, vectors = len(kernels.spans[0]), kernels.vectors
    groups = [("the states", rank, factors)]
    if is_small and rank < len(vectors.numbers):
        for k, j in enumerate(vectors.sent):
            others = factors[:k] + factors[k + 1 :]
            groups.append(
                (f"the states other than {j + 1}", rank - kernels.owners.count(j), others)
            )
    for name, used, group in groups:
        if (near := _rank(group, tolerance)) < used:
            return [f"{name} span {used} dimensions, but {near} to within their rounding"]
    return []


def _low_ranks(kernels: Kernels) -> list[str]:
    """Those that are exact as typed, but that the rounding may have lowered."""
    states, rank, used = kernels.vectors.states, len(kernels.spans[0]), _own_ranks(kernels)
    if isinstance(states, DensityMatrices) and min(used) < states.dimension:
        listed = ", ".join(map(str, used)) if len(set(used)) > 1 else str(used[0])
        ranks = f"the matrices have rank {listed}, and span {rank} dimensions"
    elif rank < min(sum(used), states.dimension or sum(used)):
        ranks = f"the states span {rank} dimensions"
    else:
        return []
    return [
        f"With these numbers {ranks}. If they are rounded and a true rank is higher, however "
        "slightly, the value can differ greatly."
    ]


def _relative_error(matrices: list[TypedProblem]) -> float | None:
    """Of the entries, or None if they do not look rounded."""
    lengths = []
    for matrix in matrices:
        entries = (z for row in matrix.rows for z in row if isinstance(z, Rational))
        parts = (x for z in entries for x in (z.real, z.imag) if x.q != 1)
        lengths.append(max(map(_digits, islice(parts, _SAMPLE)), default=0))
    if not (rounded := [length for length in lengths if length >= _LEAST_DIGITS]):
        return None
    return max(10.0 ** (1 - min(*rounded, 99)) / 2, _FLOAT_NOISE)


def _digits(x: fmpq) -> int:
    """A long fraction is what the repair of a rounded matrix leaves."""
    if "/" in (text := exact_text(x)):
        return 17 * (x.q > 10**8)
    return len(text.partition("e")[0].replace(".", "").lstrip("-0"))


def _factors(
    kernels: Kernels, matrices: list[TypedProblem], error: float
) -> tuple[list[Matrices], float]:
    """Of each pᵢρᵢ without what may be rounding, and how far rounding turns their columns."""
    vectors, states = kernels.vectors, kernels.vectors.states
    priors = states.priors()
    roots = [max(float(priors[i].sqrt()), 1e-100) for i in vectors.sent]
    if isinstance(states, DensityMatrices):
        spectra = [np.linalg.eigh(to_floats(matrix.gram())) for matrix in matrices]
        factors, least = [], 1.0
        for root, (values, directions) in zip(roots, spectra, strict=True):
            kept = values > error * values[-1] * np.sqrt(len(values))
            factors.append(directions[:, kept] * np.sqrt(values[kept]) * root)
            least = min(least, values[kept][0] / values[-1])
        return factors, min(error * np.sqrt(states.dimension) / least, 0.1)
    coordinates = kernels.bases().coordinates
    units = to_floats(
        scale_columns(
            columns_of(coordinates, vectors.sent), [priors[i].rsqrt() for i in vectors.sent]
        )
    )
    error *= np.sqrt(len(roots))
    # A typed matrix holds the squares of the distances.
    tolerance = error if states.dimension else np.sqrt(error)
    return [units[:, [k]] * root for k, root in enumerate(roots)], tolerance


def _rank(factors: list[Matrices], tolerance: float) -> int:
    if not factors:
        return 0
    columns = np.hstack(factors)
    return int(np.linalg.matrix_rank(columns / np.linalg.norm(columns, axis=0), tolerance))
