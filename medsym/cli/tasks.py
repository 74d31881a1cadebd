"""--task, and the flags that complete it."""

import argparse
from typing import Any

from medsym.cli.sources import refuse_flags
from medsym.errors import InputError
from medsym.inputs.readers.table import CHOICES
from medsym.tasks.others.table import TASKS, task_parameters

_COST_HINTS = {
    "variable": "the array or sheet of costs",
    "decimal": "their decimal mark",
    "headers": "which edges of their table hold labels",
}


def add_task(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("another task")
    group.add_argument(
        "--task", default="min_error", help=f"one of {', '.join(TASKS)} (default: min_error)"
    )
    group.add_argument("--rate", metavar="Q", help="for inconclusive: the probability of no answer")
    group.add_argument(
        "--costs",
        metavar="FILE",
        help="for bayes: a matrix with a row for each state and a column for each decision",
    )
    for name, meaning in _COST_HINTS.items():
        choices = CHOICES.get(name)
        metavar, text = None if choices else "NAME", f"{meaning}, if medsym asks"
        group.add_argument(f"--costs-{name}", choices=choices, metavar=metavar, help=text)


def read_parameters(options: argparse.Namespace) -> dict[str, Any]:
    """The rate or the costs, if the task takes them."""
    parameters = task_parameters(options.task, options.rate, options.costs)
    if options.costs is None:
        refuse_flags(options, [f"costs_{name}" for name in _COST_HINTS], "is for a file of costs")
        return parameters
    if options.costs == "-" and "-" in (options.source, options.priors):
        raise InputError("standard input can hold only one file. Give the costs a file name.")
    from medsym.inputs.costs import read_costs

    hints = {name: getattr(options, f"costs_{name}") for name in _COST_HINTS}
    return {"costs": read_costs(options.costs, **hints)}
