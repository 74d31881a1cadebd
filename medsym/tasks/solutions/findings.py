"""The probabilities at once, and the rest of a Solution on first use."""

from functools import partial

from flint import ctx

from medsym import limits
from medsym.arithmetic.balls import working_precision
from medsym.caching import cached_property
from medsym.ensembles.problem import Problem
from medsym.errors import UndecidedError
from medsym.progress import during
from medsym.proof.coordinates import PureBracket, PureWitness, prove_independent
from medsym.proof.positivity import NotProvedError
from medsym.proof.witness import Witness
from medsym.proving import Goal, prove
from medsym.results.bases import Basis
from medsym.results.enclosure import Enclosure
from medsym.results.findings import Probabilities
from medsym.results.measurement.balls import Listed, Povm
from medsym.search import plan
from medsym.search.conditioning import Survey
from medsym.search.interior.optimum import Start
from medsym.search.iteration import Trace
from medsym.search.routes import Settled
from medsym.tasks.measurement.space import PureSpace
from medsym.tasks.solutions.details import DependentDetails, IndependentDetails
from medsym.tasks.solutions.probabilities import approx_error_bits, enclosed, prove_pgm
from medsym.tasks.solutions.sharpening import Sharpest, operators_of

TOO_SMALL = (
    f"P_e could need more than the limit of {limits.MAX_WORKING_DIGITS:,} working digits. Weighted "
    "by their priors, these states are as good as orthogonal."
)


class PureFindings:
    """Unless the user has capped the precision, it rises as far as the conditioning needs."""

    def __init__(self, survey: Survey, goal: Goal, is_capped: bool, start: Start | None) -> None:
        self._survey, self._is_capped, self._start = survey, is_capped, start
        self._sharpest: Sharpest | None = None
        self._space = PureSpace(survey)
        error_bits = approx_error_bits(survey.problem, goal)
        self._obstacle, self._error_bits = TOO_SMALL if error_bits is None else "", error_bits or 0
        self._goal = goal if is_capped else goal.allowing(self._error_bits)
        survey.max_bits = self._goal.max_bits
        try:
            self._prove_probabilities()
        except UndecidedError as error:
            if is_capped or self._obstacle:
                raise
            # P_s does not wait for a P_e that cannot be told from zero.
            self._obstacle, self._error_bits = str(error), 0
            self._prove_probabilities()

    def _prove_probabilities(self) -> None:
        problem, traces = self._survey.problem, list[Trace]()

        def attempt(witness: Witness | PureWitness) -> Probabilities:
            if isinstance(witness, PureWitness):
                return enclosed(_bracket(problem, witness), witness, goal, not self._obstacle)
            proof = operators_of(problem, witness)
            probabilities = enclosed(proof, witness, goal, not self._obstacle)
            self._sharpest = Sharpest(problem, witness, ctx.prec, proof)
            return probabilities

        if self._start is None:
            routes = plan.to_probabilities(self._survey, traces)
        else:
            routes = [*plan.to_optimum(self._survey, traces, self._start)]
        is_bracketed = self._start is None and plan.is_near_the_boundary(self._survey)
        goal = self._goal if is_bracketed else self._whole_goal
        self.probabilities = prove(routes, goal, attempt, error_bits=self._error_bits)
        self.history, self._start = tuple(trace.stage() for trace in traces), None

    @property
    def _whole_goal(self) -> Goal:
        extra = self._goal.bits + 4 * self._survey.basis.conditioning.bits
        return self._goal if self._is_capped else self._goal.allowing(extra)

    def error_probability(self) -> Enclosure:
        if self.probabilities.error is None:
            raise UndecidedError(self._obstacle)
        return self.probabilities.error

    @cached_property
    def details(self) -> IndependentDetails | DependentDetails:
        kind = IndependentDetails if self._survey.is_independent else DependentDetails
        error_bits = None if self._obstacle else self._error_bits
        if self._sharpest is None:
            self._survey.problem.forget_balls()
        with during("proving the measurement"):
            return kind(self._space, self._whole_goal, error_bits, self._sharpest)

    def povm(self, basis: Basis) -> Povm:
        return self.details.povm(basis)

    def states(self, basis: Basis) -> Listed:
        # In their own coordinates the states need no survey.
        return self._space.states(
            basis, self._goal if basis.name == "standard" else self._whole_goal
        )

    def pretty_good(self, basis: Basis) -> Povm:
        return self._space.pretty_good(basis, self._whole_goal)

    @cached_property
    def pgm(self) -> tuple[Enclosure, Enclosure]:
        error = self.error_probability()
        if self._survey.problem.is_orthogonal:
            return self.probabilities.success, error
        goal = self._goal if plan.is_near_the_boundary(self._survey) else self._whole_goal
        with during("proving what the pretty good measurement achieves"):
            return prove_pgm(self._survey, goal, self._error_bits)

    @cached_property
    def rank(self) -> int:
        """The search only suggests a basis. That its states are independent is proved here."""
        problem, (basis, conditioning, _) = self._survey.problem, self._survey.basis
        if self._sharpest is None and "details" not in vars(self):
            bits = 2 * conditioning.bits + 128
            prove([Settled(basis)], self._whole_goal, partial(prove_independent, problem), bits)
        return len(basis)

    @property
    def is_rank_proved(self) -> bool:
        return self._survey.basis.is_proved


def _bracket(problem: Problem, witness: PureWitness) -> PureBracket:
    try:
        return PureBracket(problem, witness)
    except NotProvedError:
        # Unless the basis follows the grading of Z, solving with Z costs as many digits again.
        with working_precision(2 * ctx.prec):
            return PureBracket(problem, witness)
