"""The route for states that are dependent only through repeats and priors of zero."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from flint import arb

from medsym.arithmetic.balls import submatrix, working_precision
from medsym.ensembles.typed import problem_near
from medsym.proof.witness import Witness
from medsym.search.conditioning import Basis, Survey
from medsym.search.history import GaveUpError
from medsym.search.iteration import Trace
from medsym.search.routes import Route, first_candidate
from medsym.search.span.witnesses import BasisRoute


@dataclass(frozen=True)
class RepeatsRoute(BasisRoute):
    """A state that repeats a likelier one is never guessed, so the basis is solved by itself."""

    independent_routes: Callable[[Survey, list[Trace]], Sequence[Route[Witness]]]

    def candidate(self, bits: int) -> Witness:
        problem, (basis, conditioning, _) = self.survey.problem, self.survey.basis
        with working_precision(conditioning.working_bits(bits)):
            rows, priors = problem.gram_rows(basis).mid(), problem.priors()
            level = 1 - arb((1, -bits))
            for i in set(range(problem.size)) - set(basis):
                if priors[i] > 0 and not any(
                    abs(rows[k, i]) ** 2 > level * priors[i] * priors[j]
                    and priors[j] > level * priors[i]
                    for k, j in enumerate(basis)
                ):
                    raise GaveUpError
            S = submatrix(rows, range(len(basis)), basis)
            alone = Survey.of(problem_near(S), Basis(tuple(range(len(basis))), conditioning))
            C, w = first_candidate(self.independent_routes(alone, self.traces), bits).balls()
            weights = {i: weight * S.trace().real for i, weight in zip(basis, w, strict=True)}
            return self.rounded(C, [weights.get(i, arb(0)) for i in range(problem.size)], bits)
