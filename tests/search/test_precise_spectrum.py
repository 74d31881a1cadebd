import mpmath
import pytest
from flint import acb_mat

import medsym
from medsym.arithmetic.balls import adjoint, identity, norm_bound, scale_columns, working_precision
from medsym.arithmetic.eigen import approx_eigh


def test_eigenvectors_stay_orthonormal_when_eigenvalues_repeat():
    with working_precision(400):
        A = acb_mat(8, 8, [1] * 64) + identity(8)
        values, U = approx_eigh(A)
        assert norm_bound(adjoint(U) * U - identity(8)) < 1e-115
        assert norm_bound(A * U - scale_columns(U, values)) < 1e-115
        assert list(map(float, values)) == [1] * 7 + [9]


@pytest.mark.usefixtures("precise")
def test_weights_fall_two_hundred_orders_in_a_few_steps():
    states = [[1, "1e-100", 0, 0], ["3+2i", 0, "1e-100", 0], [5, 0, 0, "1e-100"]]
    solution = medsym.solve(medsym.Ensemble.from_states(states, [1, 3, 2]), 120)
    # The states all but coincide, so the likeliest one is nearly always guessed.
    assert abs(solution.success_probability.value - 0.5) < mpmath.mpf("1e-120")
    assert solution.d[0].upper < 1e-99
    assert sum(stage.iterations for stage in solution.history if "Newton" in stage.name) < 30
