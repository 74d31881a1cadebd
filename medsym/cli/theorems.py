"""Check the paper's theorems in ball arithmetic, on one ensemble or on many random ones."""

import argparse
from typing import TYPE_CHECKING

import medsym
from medsym import limits
from medsym.arguments import whole_number
from medsym.cli.options import add_precision
from medsym.cli.sources import FILE_FLAGS, add_source, print_notes, read_source, refuse_flags
from medsym.cli.workers import add_workers
from medsym.ensembles.keys import PARAMETERS
from medsym.errors import FalseCheckError, InputError, UndecidedError
from medsym.progress import announce
from medsym.saving import json_text

if TYPE_CHECKING:
    from medsym import TheoremReport
    from medsym.paper.theorems.verdicts import Status


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_source(parser, optional=True)
    parser.add_argument(
        "--random", type=int, metavar="COUNT", help="check COUNT random ensembles of --size (5)"
    )
    parser.add_argument("--seed", type=int, help="with --random: the first one's seed (default: 0)")
    add_precision(parser)
    parser.add_argument("--json", action="store_true", help="print JSON")
    add_workers(parser)


def main(options: argparse.Namespace) -> None:
    if (options.source is None) == (options.random is None):
        raise InputError("give one of FILE|NAME and --random COUNT.")
    if options.random is not None:
        report, by_seed = _check_random(options)
        extra: object = [{"seed": seed, "status": status} for seed, status in by_seed.items()]
        document = report.to_dict() | {"ensembles": extra}
        text = f"The worst of {len(by_seed)} random ensembles:\n{report}"
        failed = [str(seed) for seed, status in by_seed.items() if status != "proved"]
        where = f" (seeds {', '.join(failed)})"
    elif (options.seed, options.workers, options.scheduler) != (None, None, None):
        raise InputError(
            "--seed, --workers and --scheduler go with --random. Add it, or drop them."
        )
    else:
        ensemble = read_source(options)
        announce("checking the theorems")
        report = medsym.theorems(
            ensemble, options.digits, max_working_digits=options.max_working_digits
        )
        print_notes(ensemble.notes)
        document, text, where = report.to_dict() | {"notes": list(ensemble.notes)}, str(report), ""
    print(json_text(document) if options.json else text)
    if report.status == "false":
        raise FalseCheckError(f"a check is false{where}.")
    if report.status == "undecided":
        raise UndecidedError(f"a check is undecided{where}. Raise --max-working-digits.")


def _check_random(options: argparse.Namespace) -> "tuple[TheoremReport, dict[int, Status]]":
    from medsym.paper.theorems.random_checks import check_random
    from medsym.proving import Goal
    from medsym.runs.pools import Workforce

    unused = [name for name in (*PARAMETERS, "priors", *FILE_FLAGS) if name != "size"]
    refuse_flags(options, unused, "does not go with --random")
    count = whole_number("--random", options.random, 1, 10**6)
    typed = options.size or "5"
    is_count = typed.isdecimal() and len(typed) < 10
    size = whole_number("--size", int(typed) if is_count else typed, 1, limits.MAX_NEWTON_STATES)
    first = whole_number("--seed", options.seed or 0, 0, 2**63 - count + 1)
    goal = Goal.of(options.digits, options.max_working_digits)
    workforce = Workforce.of(options.workers, options.scheduler)
    return check_random(size, range(first, first + count), goal, workforce)
