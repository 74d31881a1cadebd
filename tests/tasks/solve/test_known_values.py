import json
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from mpmath import mpf, sqrt

import medsym
from medsym import Ensemble
from tests.assertions import assert_encloses
from tests.known import each_known_case, ensemble_of

pytestmark = pytest.mark.usefixtures("precise")


@each_known_case
def test_reference_values(case):
    solution = medsym.solve(ensemble_of(case))
    assert_encloses(solution.success_probability, mpf(case["success_probability"]), 30)
    assert_encloses(solution.error_probability, mpf(case["error_probability"]), 30)


def test_the_numbers_printed_in_the_paper(paper):
    # The paper's states are rounded to six digits, and it cuts X off after four.
    assert np.allclose(paper.d, [0.310278, 0.404377, 0.413591, 0.374064, 0.329225], 0, 1e-6)
    upper_triangle = [
        *(
            0.09627,
            0.04197 - 0.00407j,
            0.04054 + 0.009487j,
            0.03528 - 0.005896j,
            0.02484 - 0.003121j,
        ),
        *(0.1635, 0.07237 + 0.02128j, 0.04981 + 0.009339j, 0.04439 + 0.008852j),
        *(0.1710, 0.05580 - 0.00729j, 0.04424 + 0.008926j),
        *(0.1399, 0.03732 + 0.004563j),
        0.1083,
    ]
    gap = np.asarray(paper.X)[np.triu_indices(5)] - upper_triangle
    assert np.abs(gap.real).max() < 1e-4
    assert np.abs(gap.imag).max() < 1e-5
    real = [
        [0.998902, -0.0294294, -0.0281464, -0.0185558, -0.00450716],
        [0.0295208, 0.999231, -0.00479151, 0.00760396, 0.0239121],
        [0.0285947, 0.00328547, 0.999104, 0.0125773, 0.0237566],
        [0.0179661, -0.00850615, -0.0132936, 0.999616, 0.0121594],
        [0.00301285, -0.0240121, -0.0235693, -0.0127196, 0.99929],
    ]
    imag = [
        [-0.000902941, -0.00140465, 0.0114238, -0.00595048, -0.00157192],
        [-0.00161874, -0.000890303, 0.00107801, -0.00239694, -0.00195944],
        [0.0113073, 0.000850588, 0.000230941, 0.00210581, -0.0103508],
        [-0.00612077, -0.00226113, 0.00235778, 0.00060647, -0.000373086],
        [-0.00208885, -0.00194482, -0.0103215, -0.000528417, 0.000965318],
    ]
    assert np.allclose(paper.measurement, np.array(real) + 1j * np.array(imag), 0, 1e-6)
    first_dual = [3.93887, -0.668108 + 0.0313699j, -0.553671 + 0.331697j]
    assert np.allclose(paper.dual_vectors[0, :3], first_dual, 0, 1e-5)


@pytest.mark.parametrize("overlap", ["0.3", "1e-8", "1e-26", "1e-250", "0." + "9" * 60])
@pytest.mark.parametrize("prior", [Fraction(1, 2), Fraction(1, 7), Fraction(1, 10**40)])
def test_helstrom_formula_with_tiny_error_probabilities(overlap, prior):
    ensemble = Ensemble.from_overlaps([[1, overlap], [overlap, 1]], [prior, 1 - prior])
    p = mpf(prior.numerator) / prior.denominator
    error = (1 - sqrt(1 - 4 * p * (1 - p) * mpf(overlap) ** 2)) / 2
    assert_encloses(medsym.solve(ensemble).error_probability, error, 30)


@pytest.mark.parametrize(("size", "c"), [(3, "-0.4"), (9, "0.7"), (6, "0." + "9" * 40)])
def test_equal_overlaps_where_eigenvalues_repeat(size, c):
    overlaps = [[1 if i == j else c for j in range(size)] for i in range(size)]
    solution = medsym.solve(Ensemble.from_overlaps(overlaps), 60)
    exact = (sqrt(1 + (size - 1) * mpf(c)) + (size - 1) * sqrt(1 - mpf(c))) ** 2 / size**2
    assert_encloses(solution.success_probability, exact, 60)
    assert_encloses(solution.pgm_success_probability, exact, 60)


def test_phase_shift_keying_typed_as_formulas():
    overlaps = [[f"exp(exp(2*pi*i*({k}-{j})/8)-1)" for k in range(8)] for j in range(8)]
    solution = medsym.solve(Ensemble.from_overlaps(overlaps))
    assert_encloses(
        solution.success_probability, mpf("0.5511924791254950089902789070742571578647"), 30
    )


@pytest.mark.parametrize(
    ("gram", "polynomial"),
    [
        ([[13, 0, 3], [0, 1, 0], [3, 0, 1]], [75, -80, 8]),
        ([[2, 1, 0], [1, 2, 1], [0, 1, 2]], [270, -342, 90, -1]),
    ],
)
def test_more_digits_than_python_converts_to_text(gram, polynomial):
    solution = medsym.solve(Ensemble.from_gram(gram), 4500)
    with mpmath.workdps(4600):
        ends = solution.success_probability.lower, solution.success_probability.upper
        assert mpmath.polyval(polynomial, ends[0]) < 0 < mpmath.polyval(polynomial, ends[1])
        assert ends[1] - ends[0] < mpf(10) ** -4501
    assert len(str(solution.success_probability)) == 4502
    assert medsym.verify(json.loads(json.dumps(solution.certificate())))


@pytest.mark.parametrize(
    "document",
    [
        {"states": [[1]]},
        {"gram": [["1/3", 0], [0, "2/7"]]},
        {"states": [["1/3", "2/7"], ["-2/7", "1/3"]], "priors": [1, 2]},
        {"states": [["1/sqrt(2)", "i/sqrt(2)", 0], ["sqrt(1/2)", "-i*sqrt(2)/2", 0]]},
        {"states": [[f"exp(2*pi*i*{j * k}/5)/sqrt(5)" for k in range(5)] for j in range(5)]},
        {"states": [["cos(pi/7)", "sin(pi/7)"], ["-sin(pi/7)", "cos(pi/7)"]]},
    ],
)
def test_orthogonal_states_give_exactly_zero(document):
    solution = medsym.solve(Ensemble(document))
    assert solution.error_probability.to_dict() == {"value": "0", "lower": "0", "upper": "0"}
    assert str(solution.success_probability) == str(solution.pgm_success_probability) == "1"
    claims = medsym.verify(solution.certificate()).claims
    assert claims["error_probability"] == {"lower": "0", "upper": "0"}


def test_nearly_orthogonal_formulas_do_not_give_zero():
    solution = medsym.solve(Ensemble.from_states([["sqrt(2)", 1], [1, "1e-100-sqrt(2)"]]))
    overlap_squared = mpf("1e-200") / 3 / (1 + (mpf("1e-100") - sqrt(2)) ** 2)
    assert_encloses(solution.error_probability, (1 - sqrt(1 - overlap_squared)) / 2, 30)
