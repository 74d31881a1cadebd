"""medsym.exclusion, bayes, inconclusive and minimax."""

from medsym.inputs.ensemble import states_of
from medsym.inputs.sources import Source
from medsym.progress import Progress, reporting_to
from medsym.proving import Goal
from medsym.results.bases import chosen_basis
from medsym.results.task_solution import TaskSolution
from medsym.tasks.others.driver import smallness, solved_task
from medsym.tasks.others.posing import Posed, posed


def exclusion(
    ensemble: Source,
    digits: int = 30,
    *,
    priors: object = None,
    basis: str | None = None,
    cutoff: int | None = None,
    max_working_digits: int | None = None,
    progress: Progress = None,
) -> TaskSolution:
    """The least probability of ruling out the state that was sent. Outcome j rules out state j.

    The arguments are those of `solve`. The value is zero for antidistinguishable states.

    >>> print(exclusion([[1, 0], [1, 1]], digits=20).value)
    0.14644660940672623780
    """
    problem = posed("exclusion", ensemble, priors)
    return _solved(problem, digits, basis, cutoff, max_working_digits, progress)


def bayes(
    ensemble: Source,
    costs: object,
    digits: int = 30,
    *,
    priors: object = None,
    basis: str | None = None,
    cutoff: int | None = None,
    max_working_digits: int | None = None,
    progress: Progress = None,
) -> TaskSolution:
    """The least expected cost. `costs[i][j]` is the cost of decision j if state i was sent.

    `costs` is a real matrix with any number of columns, or the path of a file that holds one. The
    other arguments are those of `solve`.

    >>> print(bayes([[1, 0], [1, 1]], [[0, 1], [3, 0]], digits=10).value)
    0.2094305850
    """
    problem = posed("bayes", ensemble, priors, costs=costs)
    return _solved(problem, digits, basis, cutoff, max_working_digits, progress)


def inconclusive(
    ensemble: Source,
    rate: object,
    digits: int = 30,
    *,
    priors: object = None,
    basis: str | None = None,
    cutoff: int | None = None,
    max_working_digits: int | None = None,
    progress: Progress = None,
) -> TaskSolution:
    """The greatest probability of a right answer, if that of no answer is exactly `rate`.

    The last outcome gives no answer. The other arguments are those of `solve`.

    >>> print(inconclusive([[1, 0], [3, 4]], "0.2", digits=10).value)
    0.7464101615
    """
    problem = posed("inconclusive", ensemble, priors, rate=rate)
    return _solved(problem, digits, basis, cutoff, max_working_digits, progress)


def minimax(
    ensemble: Source,
    digits: int = 30,
    *,
    priors: object = None,
    basis: str | None = None,
    cutoff: int | None = None,
    max_working_digits: int | None = None,
    progress: Progress = None,
) -> TaskSolution:
    """The least error on the state that fares worst. Priors are ignored.

    The result also has `least_favourable_priors` and `success_probabilities`. The arguments are
    those of `solve`.

    >>> print(minimax("trine", digits=10).value)
    0.3333333333
    """
    problem = posed("minimax", ensemble, priors)
    return _solved(problem, digits, basis, cutoff, max_working_digits, progress)


def _solved(
    problem: Posed,
    digits: int,
    basis: str | None,
    cutoff: int | None,
    max_working_digits: int | None,
    progress: Progress,
) -> TaskSolution:
    (ensemble, task, notes), goal = problem, Goal.of(digits, max_working_digits)
    chosen = chosen_basis(states_of(ensemble), basis, cutoff)
    with reporting_to(progress):
        # The worst error is at least the mean one.
        bits = smallness(states_of(ensemble)) if task.name == "minimax" else 0
        return solved_task(ensemble, task, goal, chosen, error_bits=bits, notes=notes)
