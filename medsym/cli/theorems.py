"""Check the paper's theorems in ball arithmetic, on one ensemble or on many random ones."""

import argparse
import sys
from typing import TYPE_CHECKING

import medsym
from medsym import limits
from medsym.arguments import whole_number
from medsym.cli.options import SOURCE_HELP, add_precision, progress
from medsym.documents import json_text
from medsym.errors import FalseCheckError, InputError, UndecidedError

if TYPE_CHECKING:
    from medsym import TheoremReport


def add_arguments(parser: argparse.ArgumentParser) -> None:
    given = parser.add_mutually_exclusive_group(required=True)
    given.add_argument("source", nargs="?", metavar="FILE|NAME", help=SOURCE_HELP)
    given.add_argument("--random", type=int, metavar="COUNT", help="check COUNT random ensembles")
    parser.add_argument("--size", type=int, help="with --random: states in each (default: 5)")
    parser.add_argument("--seed", type=int, help="with --random: the first one's seed (default: 0)")
    add_precision(parser)
    parser.add_argument("--json", action="store_true", help="print JSON")


def main(options: argparse.Namespace) -> None:
    from medsym.checks.report import worst_of

    if options.random is not None:
        by_seed = _check_random(options)
        report = worst_of(list(by_seed.values()))
        extra: object = [{"seed": seed, "status": one.status} for seed, one in by_seed.items()]
        document = report.to_dict() | {"ensembles": extra}
        text = f"The worst of {len(by_seed)} random ensembles:\n{report}"
        failed = [str(seed) for seed, one in by_seed.items() if one.status != "proved"]
        where = f" (seeds {', '.join(failed)})"
    elif options.size is not None or options.seed is not None:
        raise InputError("--size and --seed describe random ensembles. Use them with --random.")
    else:
        ensemble = medsym.load(options.source)
        report = _check(ensemble, options)
        for note in ensemble.notes:
            print(f"note: {note}", file=sys.stderr)
        document, text, where = report.to_dict() | {"notes": list(ensemble.notes)}, str(report), ""
    print(json_text(document) if options.json else text)
    if report.status == "false":
        raise FalseCheckError(f"a check is false{where}.")
    if report.status == "undecided":
        raise UndecidedError(f"a check is undecided{where}. Raise --max-working-digits.")


def _check(ensemble: "medsym.Ensemble", options: argparse.Namespace) -> "TheoremReport":
    return medsym.theorems(ensemble, options.digits, max_working_digits=options.max_working_digits)


def _check_random(options: argparse.Namespace) -> dict[int, "TheoremReport"]:
    count = whole_number("--random", options.random, 1, 10**6)
    size = whole_number(
        "--size", 5 if options.size is None else options.size, 1, limits.MAX_NEWTON_STATES
    )
    first = options.seed or 0
    reports: dict[int, TheoremReport] = {}
    with progress() as announce:
        for seed in range(first, first + count):
            announce(f"checking {len(reports) + 1} of {count}")
            reports[seed] = _check(medsym.Ensemble.random(size, seed), options)
    return reports
