"""Find the minimal polynomial of P_s, and prove it for a rational ensemble."""

import argparse
import sys

import medsym
from medsym.cli.sources import add_source, print_notes, read_source
from medsym.errors import UndecidedError
from medsym.saving import json_text


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_source(parser)
    parser.add_argument(
        "--max-degree", type=int, default=32, metavar="D", help="try degrees up to D (default: 32)"
    )
    parser.add_argument(
        "--max-digits",
        type=int,
        default=10_000,
        metavar="N",
        help="use up to N digits of P_s, which bounds the coefficients (default: 10000)",
    )
    parser.add_argument("--json", action="store_true", help="print JSON")


def main(options: argparse.Namespace) -> None:
    ensemble = read_source(options)
    value = medsym.exact(ensemble, max_degree=options.max_degree, max_digits=options.max_digits)
    print_notes(value.notes)
    print(_with_long_integers(value.to_dict()) if options.json else value)
    if not value.proved:
        raise UndecidedError(value.obstacle)


def _with_long_integers(document: object) -> str:
    limit = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        return json_text(document)
    finally:
        sys.set_int_max_str_digits(limit)
