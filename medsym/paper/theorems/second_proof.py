"""medsym.krawczyk: the optimum, enclosed by the second proof alone."""

from dataclasses import dataclass

from medsym import limits
from medsym.arguments import within_reach
from medsym.arithmetic.balls import total
from medsym.inputs.ensemble import problem_of
from medsym.inputs.sources import Source, as_ensemble
from medsym.paper.equations.layout import variables_of_pair
from medsym.paper.proof.krawczyk import enclose_root
from medsym.proof.witness import Witness
from medsym.proving import Goal, prove
from medsym.results.arrays import EnclosureArray, enclose_matrix, enclose_vector
from medsym.results.enclosure import Enclosure, enclose_real
from medsym.search import plan
from medsym.search.conditioning import Survey


@dataclass(frozen=True)
class KrawczykProof:
    """Enclosures from a box that holds exactly one root of the f_ij, with X > 0 throughout."""

    success_probability: Enclosure
    d: EnclosureArray
    X: EnclosureArray

    def __repr__(self) -> str:
        return f"<KrawczykProof: P_s = {self.success_probability}>"


def krawczyk(ensemble: Source, digits: int = 30) -> KrawczykProof:
    """Prove the optimum by Krawczyk's test on the paper's polynomials, at a cost of O(n⁶).

    The box is centered on the default solver's answer, and the preconditioner is a floating-point
    inverse. The proof holds whatever they are.
    """
    ensemble = as_ensemble(ensemble)
    problem, goal = problem_of(ensemble), Goal.of(digits)
    within_reach("Krawczyk's test", problem.size, limits.MAX_NEWTON_STATES)

    def attempt(guess: Witness) -> KrawczykProof:
        X, d = enclose_root(problem.gram(), variables_of_pair(*guess.balls()))
        success = total([root * root for root in d])
        goal.require_relative("P_s and d", [success, *d])
        goal.require_absolute("X", X)
        return KrawczykProof(
            enclose_real(success, goal.digits),
            enclose_vector(d, goal.digits),
            enclose_matrix(X, goal.digits),
        )

    return prove(plan.to_optimum(Survey(problem, goal.max_bits).independent(), []), goal, attempt)
