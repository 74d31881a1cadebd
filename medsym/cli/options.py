"""Arguments and behaviour that several commands share."""

import argparse
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from medsym import limits
from medsym.errors import InputError
from medsym.progress import reporting_to

LOG_SECONDS = 30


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


@contextmanager
def progress() -> Iterator[Callable[[str], None]]:
    """Show each stage on one line of a terminal, and clear it afterwards.

    A log gets a line only now and then, so quick work leaves none.
    """
    is_terminal, last_logged = sys.stderr.isatty(), time.monotonic()

    def announce(stage: str) -> None:
        nonlocal last_logged
        if is_terminal:
            print(f"{stage:<70}", end="\r", file=sys.stderr, flush=True)
        elif stage and time.monotonic() > last_logged + LOG_SECONDS:
            print(stage, file=sys.stderr, flush=True)
            last_logged = time.monotonic()

    try:
        with reporting_to(announce):
            yield announce
    finally:
        announce("")
