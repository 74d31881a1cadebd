"""The tasks by name, for the command line, sweeps and estimates. Loading this loads no search."""

from typing import Any

import medsym
from medsym.arguments import one_of
from medsym.errors import InputError

# The parameter that each needs. All but the first are functions of medsym by the same name.
TASKS = {
    "min_error": None,
    "unambiguous": None,
    "inconclusive": "rate",
    "exclusion": None,
    "bayes": "costs",
    "minimax": None,
}
_MEANINGS = {
    "rate": "the probability of giving no answer",
    "costs": "a row for each state, and a column for each decision",
}


def task_parameters(task: object, rate: object = None, costs: object = None) -> dict[str, Any]:
    """The one that this task needs, if any. It must be given, and no other."""
    needed = TASKS[one_of("task", task, TASKS)]
    given = {name: x for name, x in {"rate": rate, "costs": costs}.items() if x is not None}
    for name in given:
        if name != needed:
            owner = next(other for other in TASKS if TASKS[other] == name)
            raise InputError(
                f"--{name} ({name} in Python) belongs to the task {owner}, and the task is {task}. "
                f"Leave it out, or choose {owner}."
            )
    if needed is not None and needed not in given:
        raise InputError(
            f"the task {task} needs --{needed} ({needed} in Python): {_MEANINGS[needed]}."
        )
    return given


def solve_task(
    task: str, ensemble: object, *, rate: object = None, costs: object = None, **options: Any
) -> Any:
    """A Solution for min_error, and otherwise a TaskSolution. `options` are digits and so on."""
    parameters = task_parameters(task, rate, costs)
    function = getattr(medsym, "solve" if task == "min_error" else task)
    return function(ensemble, **parameters, **options)
