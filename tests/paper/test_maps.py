from fractions import Fraction

import mpmath
import pytest

import medsym
from tests.assertions import assert_encloses_matrix
from tests.planted import diagonal, fraction, number, plant, texts, to_mpmath

pytestmark = [
    pytest.mark.usefixtures("precise"),
    pytest.mark.parametrize(
        "planted",
        [
            plant(0, 2, real=True),
            plant(1, 5, extra_dimensions=2),
            plant(2, 4, spread=8),
            plant(3, 4, least=Fraction(1, 10**15)),
        ],
    ),
]


def with_trace_one(A):
    return to_mpmath(A * number(1 / sum(fraction(z.x) for z in A.diagonal())))


def test_R_is_the_square_of_X(planted):
    image = medsym.R(medsym.Ensemble(planted.document("states")), 40)
    assert_encloses_matrix(image, with_trace_one(planted.X * planted.X), 40)


def test_R_inverse_leads_back(planted):
    image = medsym.Ensemble.from_gram(texts(planted.X * planted.X))
    assert_encloses_matrix(medsym.R_inverse(image, 40), with_trace_one(planted.G), 40)


def test_the_pretty_good_measurement_of_the_image_is_the_optimal_one(planted):
    states = (planted.Psi * diagonal(planted.roots)).transpose()
    vectors = medsym.pretty_good_measurement(
        medsym.Ensemble.from_weighted_states(texts(states)), 40
    )
    assert_encloses_matrix(vectors, to_mpmath(planted.Q).T, 40)


def test_without_states_the_pretty_good_measurement_comes_as_coefficients(planted):
    square = planted.X * planted.X
    scale = mpmath.sqrt(sum(to_mpmath(square)[i, i] for i in range(square.shape[0])).real)
    vectors = medsym.pretty_good_measurement(medsym.Ensemble.from_gram(texts(square)))
    assert_encloses_matrix(vectors, to_mpmath(planted.X.inv()).T * scale, 30)
