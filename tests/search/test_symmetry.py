import random

import pytest

import medsym
from medsym import Ensemble
from medsym.arithmetic.balls import is_real, working_precision
from medsym.search.span.frame import frame_of
from medsym.search.symmetry import approx_symmetry

GRID = [f"({x}+({y})*i)/20" for x in (-3, -1, 1, 3) for y in (-3, -1, 1, 3)]
SHUFFLED = random.Random(0).sample(GRID, 16)
UNEVEN = [f"{k * k}/500" for k in range(10)]
KITE = [f"{k}/20+({sign * k * k})/200*i" for k in range(1, 6) for sign in (1, -1)]
# For each: the order of the cycle, whether a mirror is needed and found, and the count of weights.
CASES = [
    ({"family": "qam", "order": 16, "photons": "0.01"}, 4, True, 3),
    ({"family": "qam", "order": 25, "photons": "0.01"}, 4, True, 6),
    ({"family": "coherent", "amplitudes": SHUFFLED}, 4, True, 3),
    ({"family": "coherent", "amplitudes": KITE}, 1, True, 5),
    ({"family": "psk", "order": 12, "photons": "0.01"}, 12, True, 1),
    ({"family": "psk", "order": 12, "photons": "0.01", "priors": [1, 2, 4] * 4}, 4, False, 3),
    ({"family": "ppm", "order": 9, "photons": "1e-12"}, 9, True, 1),
    ({"family": "gaussian_psf", "positions": list(range(11)), "width": 20}, 2, False, 6),
    ({"family": "gaussian_psf", "positions": UNEVEN, "width": 1}, 1, False, 10),
    ({"family": "coherent", "amplitudes": [f"{GRID[0]}+1e-25", *GRID[1:]]}, 1, False, 16),
]


@pytest.mark.parametrize(("document", "order", "has_mirror", "weights"), CASES)
def test_the_symmetry_is_found_and_changes_no_value(document, order, has_mirror, weights):
    ensemble = Ensemble(document)
    with working_precision(200):
        symmetry = approx_symmetry(ensemble._states.gram())
    assert (symmetry.order, bool(symmetry.mirror)) == (order, has_mirror)
    assert len(symmetry.classes()) == weights
    if has_mirror:
        assert all(is_real(block.L) for block in frame_of(ensemble._states, 200, 200).blocks)
    # The long certificate is checked by a proof that knows nothing of symmetry.
    solution = medsym.solve(ensemble, 20)
    short, long = (
        medsym.verify(solution.certificate(probabilities_only=only)) for only in (True, False)
    )
    assert (short.version, long.version) == (2, 1)
    assert short.claims["error_probability"] == long.claims["error_probability"]
