"""--task, and the flags that complete it."""

import argparse
from typing import Any

from medsym.cli.sources import print_notes, refuse_flags
from medsym.errors import InputError
from medsym.inputs.names import source_for, task_entry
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
        "--task", help=f"one of {', '.join(TASKS)} (default: min_error, or a library entry's own)"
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
    """The rate or the costs, if the task takes them. This also settles `options.task`."""
    costs = _adopt_entry(options)
    parameters = task_parameters(options.task, options.rate, costs)
    if options.costs is None:
        refuse_flags(options, [f"costs_{name}" for name in _COST_HINTS], "is for a file of costs")
        return parameters
    if options.costs == "-" and "-" in (options.source, options.priors):
        raise InputError("standard input can hold only one file. Give the costs a file name.")
    from medsym.inputs.costs import read_costs

    hints = {name: getattr(options, f"costs_{name}") for name in _COST_HINTS}
    return {"costs": read_costs(options.costs, **hints)}


def _adopt_entry(options: argparse.Namespace) -> object:
    """An entry of the library brings its task, and what the flags leave out. Returns the costs."""
    entry = task_entry(options.source)
    if options.task is None:
        options.task = entry.task if entry else "min_error"
    if entry is None or entry.task != options.task:
        return options.costs
    print_notes([f"{options.source} is the task {entry.task} on the ensemble {entry.ensemble}."])
    options.source = str(source_for(entry.task, options.source))
    options.rate = entry.rate if options.rate is None else options.rate
    return entry.costs if options.costs is None else options.costs
