"""Solve an ensemble and prove the answer."""

import argparse
import sys
from pathlib import Path

import medsym
from medsym import limits
from medsym.documents import json_text
from medsym.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "source", metavar="FILE|NAME", help="an ensemble file, or a shipped ensemble: paper"
    )
    parser.add_argument(
        "--digits", type=int, default=30, metavar="N", help="digits to prove (default: 30)"
    )
    parser.add_argument("--method", default="auto", help="how to search (only auto, the default)")
    parser.add_argument(
        "--json", action="store_true", help="print JSON, with X and the measurement"
    )
    parser.add_argument("--certificate", metavar="OUT", help="write a certificate to this file")
    parser.add_argument(
        "--max-working-digits",
        type=int,
        metavar="M",
        help=f"give up past this precision (default: N + {limits.DEFAULT_EXTRA_DIGITS})",
    )


def main(options: argparse.Namespace) -> None:
    ensemble = medsym.load(options.source)
    if options.certificate is not None:
        _check_output(Path(options.certificate), Path(options.source))
    solution = medsym.solve(
        ensemble,
        options.digits,
        method=options.method,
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


def _check_output(output: Path, source: Path) -> None:
    """Fail before the work, not after it."""
    try:
        if output.is_dir() or not output.parent.is_dir():
            raise InputError(f"cannot write {output}. Give a file name in a folder that exists.")
        if output.exists() and source.exists() and output.samefile(source):
            raise InputError(f"the certificate would overwrite {source}. Choose another name.")
    except OSError as error:
        raise InputError(f"cannot write {output} ({error.strerror}). Choose another.") from None
