"""Arguments that several commands share."""

import argparse

from medsym import limits

SOURCE_HELP = "an ensemble file, or a shipped ensemble: paper"


def add_precision(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--digits", type=int, default=30, metavar="N", help="digits to prove (default: 30)"
    )
    parser.add_argument(
        "--max-working-digits",
        type=int,
        metavar="M",
        help=f"give up past this precision (default: N + {limits.DEFAULT_EXTRA_DIGITS})",
    )
