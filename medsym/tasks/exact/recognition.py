"""Guess the exact optimum from a certificate's witness. Nothing here is proved."""

from collections.abc import Mapping, Sequence
from itertools import combinations_with_replacement
from typing import Any

from flint import acb, arb, ctx, fmpq, fmpq_mat, fmpz_poly

from medsym.arithmetic.balls import plus_minus, total, working_precision
from medsym.arithmetic.decimals import power_of_ten, round_down
from medsym.arithmetic.grammar import parse_number
from medsym.proof.algebraic_optimum import AlgebraicWitness, prove_minimal_polynomial
from medsym.proof.number_field import Element, FieldMatrix, NumberField
from medsym.proof.positivity import NotProvedError
from medsym.tasks.exact.rational_form import RationalForm
from medsym.tasks.exact.relations import PolynomialSearch, PowerBasis

# θ + kx generates both θ and x for all but a few k.
_MULTIPLIERS = (1, -2, 3, -5, 7)


def recognise_and_prove(
    form: RationalForm,
    witness: Mapping[str, Any],
    digits: int,
    guess: tuple[fmpz_poly, arb],
    max_degree: int,
) -> None:
    """Raise NotProvedError unless the guess, a polynomial and its root, is proved for P_s."""
    numbered = witness.get("basis") or [state + 1 for state in form.states]
    basis = [form.states.index(int(number) - 1) for number in numbered]
    error = plus_minus(arb(10) ** -digits)
    g = form.factors()
    pairs = list(combinations_with_replacement(range(len(basis)), 2))
    upper = [
        (parse_number(witness["C"][i][j]).ball() + acb(error, error))
        / (g[basis[i]].conjugate() * g[basis[j]])
        for i, j in pairs
    ]
    w = [parse_number(witness["w"][state]).ball().real + error for state in form.states]
    weights = _Weights(form, basis, w)
    numbers = [part for z in upper for part in (z.real, z.imag)] + weights.unique_sums
    modulus, theta, elements = _common_field(numbers, *guess, max_degree)

    real, imag = ([[Element()] * len(basis) for _ in basis] for _ in range(2))
    for k, (i, j) in enumerate(pairs):
        real[i][j] = real[j][i] = elements[2 * k]
        imag[i][j], imag[j][i] = elements[2 * k + 1], -elements[2 * k + 1]
    v = weights.exact(elements[2 * len(pairs) :], -digits // 2)
    # The terms of an element cancel by about as many bits as its coefficients have.
    with working_precision(ctx.prec + 2 * max(x.numer().height_bits() for x in elements)):
        found = AlgebraicWitness(NumberField(modulus, theta), basis, FieldMatrix(real, imag), v)
        prove_minimal_polynomial(form.ensemble, found, guess[0])


class _Weights:
    """Dependent states may have many optimal v, but all give the same Σ vᵢ·aᵢaᵢ†.

    In echelon form, each row of that sum fixes one weight in terms of lighter, free ones.
    """

    def __init__(self, form: RationalForm, basis: Sequence[int], w: Sequence[arb]) -> None:
        self._w, self._t = w, form.ensemble.t
        order = sorted(range(len(w)), key=lambda i: w[i].mid(), reverse=True)
        a = form.ensemble.coordinates(basis)
        echelon, rank = fmpq_mat([_projector(a, i) for i in order]).transpose().rref()
        self._rows = [
            [(i, x) for i, x in zip(order, row, strict=True) if x != 0]
            for row in echelon.tolist()[:rank]
        ]
        self.unique_sums = [total([w[i] * (self._t[i] * x) for i, x in row]) for row in self._rows]

    def exact(self, sums: Sequence[Element], place: int) -> list[Element]:
        """The v with these sums, whose free weights are the given ones cut at 10^place."""
        v = [
            Element([round_down(abs(w.mid().fmpq()), place) * power_of_ten(place) * t])
            for w, t in zip(self._w, self._t, strict=True)
        ]
        for whole, ((pivot, _), *free) in zip(sums, self._rows, strict=True):
            v[pivot] = whole - sum((v[i] * x for i, x in free), Element())
        return v


def _projector(a: FieldMatrix, column: int) -> list[fmpq]:
    """The real numbers in aᵢaᵢ†."""
    parts = [(x[column][0], y[column][0]) for x, y in zip(a.real, a.imag, strict=True)]
    pairs = combinations_with_replacement(parts, 2)
    return [entry for (x, y), (u, v) in pairs for entry in (x * u + y * v, y * u - x * v)]


def _common_field(
    numbers: Sequence[arb], modulus: fmpz_poly, theta: arb, max_degree: int
) -> tuple[fmpz_poly, arb, list[Element]]:
    """Enlarge Q(θ) until it holds all the numbers. With symmetry, Q(P_s) is often too small."""
    basis, elements = PowerBasis(modulus, theta), []
    for x in numbers:
        if (element := basis.express(x)) is None:
            larger = _adjoined(x, theta, modulus.degree(), max_degree)
            return _common_field(numbers, *larger, max_degree)
        elements.append(element)
    return modulus, theta, elements


def _adjoined(x: arb, theta: arb, degree: int, max_degree: int) -> tuple[fmpz_poly, arb]:
    for k in _MULTIPLIERS if 2 * degree <= max_degree else ():
        if (modulus := PolynomialSearch(max_degree).find(theta + k * x)) is None:
            break
        if modulus.degree() > degree:
            return modulus, theta + k * x
    raise NotProvedError("no number field was found that holds the whole optimum")
