import pytest
from flint import arb, fmpz_poly

from medsym.arithmetic.balls import working_precision
from medsym.tasks.exact.radicals import names_the_root


@pytest.mark.parametrize(
    ("text", "near", "verdict"),
    [
        ("(2 + sqrt(2))/4", "0.85 +/- 0.01", True),
        ("(2 - sqrt(2))/4", "0.85 +/- 0.01", False),
        ("(2 + sqrt(2))/4", "0.5 +/- 0.5", False),
        ("(2 + sqrt(2))/4 + 1e-200", "0.85 +/- 0.01", False),
        ("Piecewise(1)", "0.85 +/- 0.01", False),
    ],
)
def test_only_the_right_root_is_accepted(text, near, verdict):
    with working_precision(128):
        assert names_the_root(text, fmpz_poly([1, -8, 8]), arb(near)) is verdict
