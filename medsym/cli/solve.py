"""Solve an ensemble and prove the answer."""

import argparse

import medsym
from medsym.cli.options import add_precision, check_output
from medsym.cli.sources import add_source, print_notes, read_source
from medsym.errors import MedsymError
from medsym.progress import announce
from medsym.saving import json_text


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_source(parser)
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
    ensemble = read_source(options)
    if options.certificate is not None:
        check_output(options.certificate, options.source)
    announce("solving")
    solution = medsym.solve(
        ensemble,
        options.digits,
        method=options.method,
        as_printed=options.as_printed,
        max_working_digits=options.max_working_digits,
    )
    announce("collecting the notes")
    print_notes(solution.notes)
    # Neither a closed pipe nor a full disk may cost the user both forms of the answer.
    try:
        if options.certificate is not None:
            announce("writing the certificate")
            solution.save_certificate(options.certificate)
    except MedsymError:
        _print(solution, options.json)
        raise
    _print(solution, options.json)


def _print(solution: "medsym.Solution", as_json: bool) -> None:
    announce("proving what the pretty good measurement achieves")
    _ = solution.pgm_error_probability
    announce("printing the answer")
    print(json_text(solution.to_dict()) if as_json else solution)
