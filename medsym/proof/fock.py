"""Coherent and thermal states on the first few number states of each mode, in balls.

The first mode has the slowest index, as in numpy.kron. Nothing is renormalised.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from itertools import count, islice

from flint import acb, acb_mat, arb

from medsym.arithmetic.balls import adjoint, columns_of, hermitian_product, scale_columns, total


def coherent_state(alphas: Sequence[acb], levels: int) -> acb_mat:
    """|α⟩ as a column."""
    return _kron(_raising(alpha, levels, 1) * (-_square(alpha) / 2).exp() for alpha in alphas)


def displaced_numbers(
    alphas: Sequence[acb], numbers: Sequence[Sequence[int]], levels: int
) -> list[acb_mat]:
    """D(α)|k⟩ as a column, for each k. D(α) is exp(−|α|²/2)·exp(αa†)·exp(−ᾱa)."""
    most = max(map(max, numbers)) + 1
    modes = [
        _raising(alpha, levels, most)
        * adjoint(_raising(-alpha, most, most))
        * (-_square(alpha) / 2).exp()
        for alpha in alphas
    ]
    return [_kron(columns_of(D, [m]) for D, m in zip(modes, k, strict=True)) for k in numbers]


def thermal_state(alphas: Sequence[acb], noise: arb, levels: int) -> acb_mat:
    """ρ is exp(γa†)·qⁿ·exp(γ̄a) up to its trace, with γ = α/(1+N) and q = N/(1+N).

    The first operator only raises and the last only lowers, so no higher number state takes part.
    """
    rank = 1 if noise.is_zero() else levels

    def of_mode(alpha: acb) -> acb_mat:
        L = _raising(alpha / (1 + noise), levels, rank)
        first = (-_square(alpha) / (1 + noise)).exp() / (1 + noise)
        weights = [first * (noise / (1 + noise)) ** k for k in range(rank)]
        return hermitian_product(scale_columns(L, weights), L)

    return _kron(map(of_mode, alphas))


def photon_probabilities(alpha: acb, noise: arb) -> Iterator[arb]:
    """The diagonal of ρ in one mode, by the recurrence of Laguerre's polynomials."""
    q, x = noise / (1 + noise), _square(alpha) / (1 + noise) ** 2
    before, now = arb(0), (-_square(alpha) / (1 + noise)).exp() / (1 + noise)
    for m in count():
        yield now
        before, now = now, ((q * (2 * m + 1) + x) * now - q * q * m * before) / (m + 1)


def cut_off_weight(alphas: Sequence[acb], noise: arb, levels: int) -> arb:
    """The probability of `levels` or more photons in some mode."""
    kept = (total(list(islice(photon_probabilities(alpha, noise), levels))) for alpha in alphas)
    return 1 - reduce(arb.__mul__, kept)


def _square(alpha: acb) -> arb:
    return (alpha * alpha.conjugate()).real


def _raising(gamma: acb, rows: int, columns: int) -> acb_mat:
    """A corner of exp(γa†)."""
    L, roots = acb_mat(rows, columns), [arb(m).sqrt() for m in range(rows)]
    for k in range(min(rows, columns)):
        L[k, k] = entry = acb(1)
        for m in range(k + 1, rows):
            L[m, k] = entry = entry * gamma * roots[m] / (m - k)
    return L


def _kron(factors: Iterable[acb_mat]) -> acb_mat:
    def of_two(A: acb_mat, B: acb_mat) -> acb_mat:
        left, right = A.tolist(), B.tolist()
        return acb_mat([[x * y for x in a for y in b] for a in left for b in right])

    return reduce(of_two, factors)
