"""medsym.exclusion, bayes, inconclusive and minimax."""

from medsym.inputs.ensemble import states_of
from medsym.progress import Progress, reporting_to
from medsym.proof.tasks.exclusion import Exclusion
from medsym.proving import Goal
from medsym.results.task_solution import TaskSolution
from medsym.tasks.others.driver import solved_task
from medsym.tasks.sources import Source, as_ensemble


def exclusion(
    ensemble: Source,
    digits: int = 30,
    *,
    priors: object = None,
    max_working_digits: int | None = None,
    progress: Progress = None,
) -> TaskSolution:
    """The least probability of ruling out the state that was sent. Outcome j rules out state j.

    The arguments are those of `solve`. The value is zero for antidistinguishable states.

    >>> print(exclusion([[1, 0], [1, 1]], digits=20).value)
    0.14644660940672623780
    """
    given, goal = as_ensemble(ensemble, priors), Goal.of(digits, max_working_digits)
    with reporting_to(progress):
        return solved_task(given, Exclusion.read({}, states_of(given)), goal)
