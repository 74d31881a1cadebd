"""The maps that the paper is built on, each as a proved enclosure."""

from collections.abc import Callable

from flint import acb_mat

from medsym.inputs.ensemble import Ensemble, problem_of
from medsym.proof.maps import inverse, inverse_of_R, reweighted
from medsym.proving import Goal, prove_from_root
from medsym.results.arrays import EnclosureArray, enclose_matrix
from medsym.search.conditioning import approx_conditioning
from medsym.tasks.solve import solve_independent


def R(ensemble: Ensemble, digits: int = 30) -> EnclosureArray:
    """DGD/tr(D²G): the Gram matrix whose pretty good measurement is optimal for this ensemble."""
    solution = solve_independent(
        ensemble, Goal.of(digits), approx_conditioning(problem_of(ensemble))
    )
    return solution._enclose_matrix("R(G)", lambda at: reweighted(at.G, at.d))


def R_inverse(ensemble: Ensemble, digits: int = 30) -> EnclosureArray:
    """The Gram matrix of the ensemble for which this one's pretty good measurement is optimal."""
    problem = problem_of(ensemble)
    return _from_root(ensemble, digits, lambda root: inverse_of_R(problem.gram(), root))


def pretty_good_measurement(ensemble: Ensemble, digits: int = 30) -> EnclosureArray:
    """Row i is ρ^-½ √pᵢ|ψᵢ⟩, in the same basis as a Solution's measurement."""
    problem = problem_of(ensemble)
    return _from_root(ensemble, digits, lambda root: (problem.frame() * inverse(root)).transpose())


def _from_root(
    ensemble: Ensemble, digits: int, derive: Callable[[acb_mat], acb_mat]
) -> EnclosureArray:
    goal = Goal.of(digits)

    def attempt(root: acb_mat) -> EnclosureArray:
        balls = derive(root)
        goal.require_absolute("the result", balls)
        return enclose_matrix(balls, goal.digits)

    return prove_from_root(ensemble._problem, goal, attempt)
