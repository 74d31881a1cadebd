"""The entry points. They import next to nothing before Ctrl-C is taken care of."""

import gc
import io
import os
import sys
from collections.abc import Sequence


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command in this process, and return its exit status."""
    from medsym.cli.commands import execute

    return execute(arguments)


def run() -> None:
    """The console script, which adds progress and a prompt end on Ctrl-C."""
    try:
        from medsym.cli.supervisor import supervise

        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="backslashreplace")
        sys.exit(supervise(_main_with_output_flushed))
    except KeyboardInterrupt:
        sys.exit(130)


def _main_with_output_flushed() -> int:
    # Looking for cycles among imports, and once more on the way out, is much of a short run.
    gc.set_threshold(50_000)
    try:
        status = main()
        sys.stdout.flush()
    except BrokenPipeError:
        # The reader has left, as `head` does. Python would complain again on the way out.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        status = 141
    gc.freeze()
    return status
