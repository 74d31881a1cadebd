"""Solve an ensemble and prove the answer."""

import argparse
import sys

import medsym
from medsym.cli.options import SOURCE_HELP, add_precision, check_output
from medsym.documents import json_text


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("source", metavar="FILE|NAME", help=SOURCE_HELP)
    add_precision(parser)
    parser.add_argument(
        "--method",
        default="auto",
        help="how to search: auto (the default), or the paper's taylor, newton or barrier",
    )
    parser.add_argument(
        "--as-printed",
        action="store_true",
        help="run taylor or newton exactly as in the paper, with no safeguards",
    )
    parser.add_argument(
        "--json", action="store_true", help="print JSON, with X and the measurement"
    )
    parser.add_argument("--certificate", metavar="OUT", help="write a certificate to this file")


def main(options: argparse.Namespace) -> None:
    ensemble = medsym.load(options.source)
    if options.certificate is not None:
        check_output(options.certificate, options.source)
    solution = medsym.solve(
        ensemble,
        options.digits,
        method=options.method,
        as_printed=options.as_printed,
        max_working_digits=options.max_working_digits,
    )
    for note in solution.notes:
        print(f"note: {note}", file=sys.stderr)
    # Neither a closed pipe nor a full disk may cost the user both forms of the answer.
    try:
        if options.certificate is not None:
            solution.save_certificate(options.certificate)
    finally:
        print(json_text(solution.to_dict()) if options.json else solution)
