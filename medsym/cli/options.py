"""Arguments and behaviour that several commands share."""

import argparse
from pathlib import Path

from medsym import limits
from medsym.errors import InputError


def add_precision(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--digits", type=int, default=30, metavar="N", help="digits to prove (default: 30)"
    )
    parser.add_argument(
        "--max-working-digits",
        type=int,
        metavar="M",
        help=f"give up past this precision (default: N + {limits.DEFAULT_EXTRA_DIGITS} or more)",
    )


def check_output(name: str, *sources: str) -> None:
    """Fail before the work, not after it."""
    if name == "-":
        raise InputError("- stands only for standard input. Give the output a file name.")
    output = Path(name)
    try:
        if output.is_dir() or not output.parent.is_dir():
            raise InputError(f"cannot write {output}. Give a file name in a folder that exists.")
        if output.exists() and any(Path(s).exists() and output.samefile(s) for s in sources):
            raise InputError(f"the output would overwrite the input {output}. Choose another name.")
    except OSError as error:
        raise InputError(f"cannot write {output} ({error.strerror}). Choose another.") from None
