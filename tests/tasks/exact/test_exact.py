import pickle
import random
from fractions import Fraction

import mpmath
import pytest
import sympy
from sympy import Rational, sqrt

import medsym
from medsym import Ensemble
from tests.planted import plant, plant_singular


def minimal(number):
    return tuple(reversed(sympy.minimal_polynomial(number, polys=True).all_coeffs()))


def assert_proved(ensemble, polynomial):
    value = medsym.exact(ensemble)
    assert value.proved is True
    assert value.minimal_polynomial == polynomial
    return value


def assert_closed_form(ensemble, truth):
    value = assert_proved(ensemble, minimal(truth))
    assert abs((sympy.sympify(value.radicals, {"i": sympy.I}) - truth).n(60)) < 1e-50


def circulant(row):
    return Ensemble.from_gram([row[-k:] + row[:-k] for k in range(len(row))])


def test_the_known_quadratic():
    value = assert_proved(Ensemble.from_gram([[13, 0, 3], [0, 1, 0], [3, 0, 1]]), (8, -80, 75))
    assert value.radicals == "(8 + 2*sqrt(10))/15"


def test_the_known_cubic():
    ensemble = Ensemble.from_gram([[2, 1, 0], [1, 2, 1], [0, 1, 2]])
    value = assert_proved(ensemble, (-1, 90, -342, 270))
    formula = complex(sympy.sympify(value.radicals, {"i": sympy.I}))
    assert formula == pytest.approx(medsym.estimate(ensemble).success_probability, abs=1e-12)
    assert "270*x^3 - 342*x^2 + 90*x - 1" in str(value)


@pytest.mark.parametrize(
    ("ensemble", "square"),
    [
        (Ensemble.from_states([[1, 0], [1, 1]], ["1/3", "2/3"]), "1/9"),
        (Ensemble.from_states([[1, 2, 0], ["i", 1, 3]], [1, 4]), "4/275"),
        (Ensemble.from_overlaps([[1, "(1+i)/3"], ["(1-i)/3", 1]], [2, 5]), "20/441"),
        (Ensemble.from_weighted_states([[1, 0], [1, 2]]), "1/36"),
        (Ensemble.from_gram([[1, "sqrt(2)/2"], ["sqrt(2)/2", 2]]), "1/18"),
        (Ensemble.from_states([[1, 0], ["exp(2*pi*i/5)/2", "sqrt(3)/2"]]), "1/16"),
    ],
)
def test_two_states_however_they_are_typed(ensemble, square):
    assert_closed_form(ensemble, (1 + sqrt(1 - 4 * Rational(square))) / 2)


@pytest.mark.parametrize("n", [3, 12])
def test_equal_overlaps(n):
    c = Rational(1, 3)
    truth = sympy.expand((sqrt(1 + (n - 1) * c) + (n - 1) * sqrt(1 - c)) ** 2 / n**2)
    assert_closed_form(Ensemble.from_family("equiangular", size=n, overlap="1/3"), truth)


@pytest.mark.parametrize(
    ("row", "eigenvalues"),
    [
        ([5, 1, 0, 1], [7, 5, 3, 5]),
        # In these two, P_s generates a smaller field than the entries of C do.
        ([4, "1+i", "1-i"], [6, 3 + sqrt(3), 3 - sqrt(3)]),
        ([4, 1, 0, 0, 1], [6, *[(7 + sqrt(5)) / 2, (7 - sqrt(5)) / 2] * 2]),
    ],
)
def test_circulant_matrices(row, eigenvalues):
    truth = sum(map(sqrt, eigenvalues)) ** 2 / (len(row) * sum(eigenvalues))
    assert_closed_form(circulant(row), sympy.expand(truth))


@pytest.mark.parametrize("kind", ["gram", "states"])
@pytest.mark.parametrize("seed", range(2))
def test_planted_rationals(seed, kind):
    planted = plant(seed, 4)
    truth = sum(planted.w)
    assert_proved(Ensemble(planted.document(kind)), (-truth.numerator, truth.denominator))


TRINE = [[1, 0], [-1, "sqrt(3)"], [-1, "-sqrt(3)"]]
BB84 = [[1, 0], [0, 1], [1, 1], [1, -1]]


@pytest.mark.parametrize(
    ("ensemble", "truth"),
    [
        (Ensemble.from_states(TRINE), Rational(2, 3)),
        (Ensemble.from_states(BB84), Rational(1, 2)),
        (Ensemble.from_states([*BB84, [1, "i"], [1, "-i"]]), Rational(1, 3)),
        (Ensemble.from_states([[1, 2]]), Rational(1)),
        # The rest are two states, beside one that is never guessed.
        (Ensemble.from_states(TRINE, [5, 4, 1]), (9 + sqrt(61)) / 20),
        (Ensemble.from_states([[1, 0], [1, 0], [1, 1]]), (2 + sqrt(2)) / 6),
        (Ensemble.from_states([[1, 2], [1, 0], [1, 1]], [0, 1, 1]), (2 + sqrt(2)) / 4),
        (Ensemble.from_gram([[0, 0, 0], [0, 2, 1], [0, 1, 1]]), (3 + sqrt(5)) / 6),
    ],
)
def test_dependent_states(ensemble, truth):
    assert_closed_form(ensemble, truth)


@pytest.mark.parametrize("seed", range(6))
def test_planted_dependent_states_with_ties(seed):
    planted = plant_singular(seed, 6, 2 + seed % 2, idle=2, ties=seed % 3, real=seed < 2)
    truth = sum(planted.w)
    assert_proved(Ensemble(planted.document("gram")), (-truth.numerator, truth.denominator))


def test_nearly_dependent_states():
    # 4|G₁₂|² = 1/(1 + 10⁻⁶⁰), and (2x − 1)² is one minus that.
    ensemble = Ensemble.from_states([[1, 0], [1, "1e-30"]])
    assert_proved(ensemble, (10**60 // 4, -(10**60) - 1, 10**60 + 1))


def test_orthogonal_states():
    assert assert_proved(Ensemble.from_states([[1, 1], [1, -1]], [1, 2]), (-1, 1)).radicals == "1"


def iterated_optimum(G):
    """By the fixed point w = diag (DGD)^½, with mpmath alone."""
    G = G / sum(G[i, i] for i in range(3)).real

    def change(*d):
        squares, U = mpmath.eigh(mpmath.diag(d) * G * mpmath.diag(d))
        X = U * mpmath.diag([mpmath.sqrt(s) for s in squares]) * U.H
        return [X[i, i].real - d[i] ** 2 for i in range(3)]

    return sum(d**2 for d in mpmath.findroot(change, [mpmath.sqrt(G[i, i].real) for i in range(3)]))


@pytest.mark.parametrize(("largest", "unit", "degree"), [(9, 0, 8), (999, 0, 8), (9, 1j, 10)])
def test_three_general_states(largest, unit, degree):
    rng = random.Random(largest)
    a, b, c = (rng.randint(1, largest) + unit * rng.randint(1, largest) for _ in range(3))
    x, y, z = (rng.randint(3 * largest, 5 * largest) for _ in range(3))
    G = [[x, a, -b], [a.conjugate(), y, c], [-b.conjugate(), c.conjugate(), z]]
    value = medsym.exact(Ensemble.from_gram(G), max_degree=10)
    assert (value.proved, value.degree, value.radicals) == (True, degree, None)
    with mpmath.workdps(120):
        residual = mpmath.polyval(
            value.minimal_polynomial[::-1], iterated_optimum(mpmath.matrix(G))
        )
        assert abs(residual) < 1e-15


def test_change_point_is_the_same_as_its_overlaps():
    family = medsym.exact(Ensemble.from_family("change_point", length=3, overlap="1/2"))
    assert family.proved
    assert_proved(Ensemble.from_gram([[4, 2, 1], [2, 4, 2], [1, 2, 4]]), family.minimal_polynomial)


@pytest.mark.parametrize("overlap", [Fraction(1, 10**60), Fraction(3, 5) + Fraction(1, 10**130)])
def test_a_near_miss_of_a_simple_number_is_seen_through(overlap):
    ensemble = Ensemble.from_overlaps([[1, overlap], [overlap, 1]])
    value = medsym.exact(ensemble, max_degree=2)
    low, middle, high = value.minimal_polynomial
    assert value.proved
    assert (Fraction(low, high), Fraction(middle, high)) == (overlap**2 / 4, -1)


def test_a_wrong_guess_is_never_proved():
    overlap = Fraction(3, 5) + Fraction(1, 10**300)
    value = medsym.exact(Ensemble.from_overlaps([[1, overlap], [overlap, 1]]), max_digits=100)
    assert (value.minimal_polynomial, value.proved) == ((-9, 10), False)
    assert "guessed" in str(value)


def test_irrational_input_is_only_guessed():
    value = medsym.exact(Ensemble.from_gram([[1, "2^(1/4)/2"], ["2^(1/4)/2", 1]]))
    assert value.minimal_polynomial == minimal((1 + sqrt(1 - sqrt(2) / 4)) / 2)
    assert value.proved is False
    assert value.digits_used >= 1000


def test_a_nearly_rational_formula_is_not_taken_for_rational():
    overlap = "3/5 + exp(-5000)"
    value = medsym.exact(Ensemble.from_overlaps([[1, overlap], [overlap, 1]]), max_digits=100)
    assert value.proved is False


def test_none_is_found_for_a_transcendental_value():
    ensemble = Ensemble.from_family("psk", order=2, photons=1)
    value = medsym.exact(ensemble, max_degree=6, max_digits=300)
    assert (value.minimal_polynomial, value.degree, value.proved) == (None, None, False)
    assert "No polynomial of degree up to 6 was found from 300 digits" in str(value)


def test_the_result_prints_and_pickles():
    value = medsym.exact(Ensemble.from_states([[1, 0], [1, 1]]))
    assert "<td" in value._repr_html_()
    assert "8*x^2 - 8*x + 1" in value._repr_html_()
    assert pickle.loads(pickle.dumps(value)) == value


@pytest.mark.parametrize(
    ("size", "options", "cause"),
    [
        (33, {}, "32 states"),
        (2, {"max_degree": 0}, "max_degree"),
        (2, {"max_digits": 9}, "max_dig"),
    ],
)
def test_limits(size, options, cause):
    with pytest.raises(medsym.InputError, match=cause):
        medsym.exact(Ensemble.from_family("equiangular", size=size, overlap=0), **options)
