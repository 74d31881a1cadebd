from fractions import Fraction

import mpmath
import pytest
from flint import acb_mat, arb

import medsym
from medsym.arithmetic.balls import working_precision
from medsym.paper.proof.krawczyk import enclose_root
from medsym.proof.positivity import NotProvedError
from tests.assertions import assert_encloses, assert_encloses_matrix
from tests.known import each_known_case, ensemble_of
from tests.planted import plant, to_mpf, to_mpmath

pytestmark = pytest.mark.usefixtures("precise")


@each_known_case
def test_the_two_proofs_overlap(case):
    first, second = medsym.solve(ensemble_of(case)), medsym.krawczyk(ensemble_of(case))
    assert_encloses(second.success_probability, mpmath.mpf(case["success_probability"]), 30)
    pairs = [
        (first.success_probability, second.success_probability),
        *zip(first.d, second.d, strict=True),
    ]
    for rows in zip(first.X, second.X, strict=True):
        for a, b in zip(*rows, strict=True):
            pairs += [(a.real, b.real), (a.imag, b.imag)]
    assert all(a.lower <= b.upper and b.lower <= a.upper for a, b in pairs)


@pytest.mark.parametrize(
    ("size", "options"),
    [(2, {}), (8, {}), (12, {}), (5, {"spread": 8}), (4, {"least": Fraction(1, 10**20)})],
)
def test_it_encloses_planted_answers(size, options):
    planted = plant(size, size, **options)
    proof = medsym.krawczyk(medsym.Ensemble(planted.document("gram")), 45)
    assert_encloses(proof.success_probability, to_mpf(sum(planted.w)), 45)
    assert_encloses_matrix(proof.X, to_mpmath(planted.X), 45)


def box_near(d, upper, lower=0):
    """For G = [[5, 3], [3, 5]]/10, whose roots have (d², X₁₂) = (0.45, 0.15) and (0.05, 0.15)."""
    with working_precision(200):
        center = [[arb(d), arb(upper)], [arb(lower), arb(d)]]
        return enclose_root(acb_mat([[5, 3], [3, 5]]) / 10, center)


@pytest.mark.parametrize("error", [1e-3, 1e-5, 1e-12])
def test_a_rough_center_gives_a_box_that_holds_the_root(error):
    X, d = box_near(0.45**0.5 + error, 0.15 - error, error)
    with working_precision(300):
        assert d[0].contains(arb("0.45").sqrt())
        assert X[0, 1].real.contains(arb("0.15"))
        assert X[0, 1].imag.contains(0)


@pytest.mark.parametrize(
    ("d", "upper", "reason"),
    [
        (0.05**0.5, 0.15, "not proved positive"),
        (-(0.45**0.5), 0.15, "not proved positive"),
        (0.9, 0.15, "does not map the box"),
        (0, 0, "singular"),
    ],
)
def test_wrong_roots_and_far_centers_are_refused(d, upper, reason):
    with pytest.raises(NotProvedError, match=reason):
        box_near(d, upper)
