"""Check the paper's theorems in ball arithmetic, on one ensemble or on many random ones."""

import argparse
from typing import TYPE_CHECKING

import medsym
from medsym import limits
from medsym.arguments import whole_number
from medsym.cli.options import add_precision, progress
from medsym.cli.sources import add_source, print_notes, read_source
from medsym.documents import json_text
from medsym.errors import FalseCheckError, InputError, UndecidedError

if TYPE_CHECKING:
    from medsym import TheoremReport


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_source(parser, optional=True)
    parser.add_argument(
        "--random", type=int, metavar="COUNT", help="check COUNT random ensembles of --size (5)"
    )
    parser.add_argument("--seed", type=int, help="with --random: the first one's seed (default: 0)")
    add_precision(parser)
    parser.add_argument("--json", action="store_true", help="print JSON")


def main(options: argparse.Namespace) -> None:
    from medsym.checks.report import worst_of

    if (options.source is None) == (options.random is None):
        raise InputError("give one of FILE|NAME and --random COUNT.")
    if options.random is not None:
        by_seed = _check_random(options)
        report = worst_of(list(by_seed.values()))
        extra: object = [{"seed": seed, "status": one.status} for seed, one in by_seed.items()]
        document = report.to_dict() | {"ensembles": extra}
        text = f"The worst of {len(by_seed)} random ensembles:\n{report}"
        failed = [str(seed) for seed, one in by_seed.items() if one.status != "proved"]
        where = f" (seeds {', '.join(failed)})"
    elif options.seed is not None:
        raise InputError("--seed describes random ensembles. Use it with --random.")
    else:
        ensemble = read_source(options)
        report = _check(ensemble, options)
        print_notes(ensemble.notes)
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
    typed = options.size or "5"
    is_count = typed.isdecimal() and len(typed) < 10
    size = whole_number("--size", int(typed) if is_count else typed, 1, limits.MAX_NEWTON_STATES)
    first = options.seed or 0
    reports: dict[int, TheoremReport] = {}
    with progress() as announce:
        for seed in range(first, first + count):
            announce(f"checking {len(reports) + 1} of {count}")
            reports[seed] = _check(medsym.Ensemble.random(size, seed), options)
    return reports
