"""The maps that the paper is built on, each as a proved enclosure."""

from collections.abc import Callable

from flint import acb_mat

from medsym.inputs.ensemble import Ensemble, problem_of
from medsym.inputs.sources import Source, as_ensemble
from medsym.proof.maps import inverse, inverse_of_R, reweighted
from medsym.proof.optimum import Optimum
from medsym.proof.witness import Witness
from medsym.proving import Goal, prove, prove_from_root
from medsym.results.arrays import EnclosureArray, enclose_matrix
from medsym.results.bases import Basis, chosen_basis
from medsym.search import plan
from medsym.search.conditioning import Survey


def R(ensemble: Source, digits: int = 30) -> EnclosureArray:
    """DGD/tr(D²G): the Gram matrix whose pretty good measurement is optimal for this ensemble.

    Like `R_inverse` and `pretty_good_measurement`, it is proved to `digits` decimal places, so ask
    for enough to resolve the smallest prior. `to_strings()` turns the result into input.
    """
    ensemble = as_ensemble(ensemble)
    goal, survey = Goal.of(digits), Survey(problem_of(ensemble)).independent()

    def attempt(witness: Witness) -> EnclosureArray:
        optimum = Optimum(survey.problem, witness)
        return _narrow(reweighted(optimum.G, optimum.d), goal)

    return prove(plan.to_optimum(survey, []), goal, attempt)


def R_inverse(ensemble: Source, digits: int = 30) -> EnclosureArray:
    """The Gram matrix of the ensemble for which this one's pretty good measurement is optimal."""
    ensemble = as_ensemble(ensemble)
    problem = problem_of(ensemble)
    return _from_root(ensemble, digits, lambda root: inverse_of_R(problem.gram(), root))


def pretty_good_measurement(ensemble: Source, digits: int = 30) -> EnclosureArray:
    """Row i is ρ^-½ √pᵢ|ψᵢ⟩, in the same basis as a Solution's measurement."""
    ensemble = as_ensemble(ensemble)
    problem = problem_of(ensemble)
    basis = chosen_basis(problem, may_be_skew=True).of_kets
    return _from_root(
        ensemble, digits, lambda root: (problem.frame() * inverse(root)).transpose(), basis
    )


def _from_root(
    ensemble: Ensemble,
    digits: int,
    derive: Callable[[acb_mat], acb_mat],
    basis: Basis | None = None,
) -> EnclosureArray:
    goal = Goal.of(digits)
    survey = Survey(problem_of(ensemble), goal.max_bits)
    return prove_from_root(survey, goal, lambda root: _narrow(derive(root), goal, basis))


def _narrow(balls: acb_mat, goal: Goal, basis: Basis | None = None) -> EnclosureArray:
    goal.require_absolute("the result", balls)
    return enclose_matrix(balls, goal.digits, basis)
