"""Estimate, locate and bound the radius of convergence along a line of Gram matrices."""

import argparse

import medsym
from medsym.cli import lines
from medsym.progress import announce


def add_arguments(parser: argparse.ArgumentParser) -> None:
    lines.add_arguments(parser)
    parser.add_argument(
        "--digits",
        type=int,
        default=30,
        metavar="N",
        help="digits of the singularity (default: 30)",
    )
    parser.add_argument(
        "--center", default="0", metavar="T", help="expand about this t (default: 0)"
    )
    parser.add_argument(
        "--order",
        type=int,
        default=150,
        metavar="K",
        help="the least order of the series, 40 or more (default: 150)",
    )


def main(options: argparse.Namespace) -> None:
    start, end = lines.read_ends(options)
    result = medsym.radius(
        start,
        end,
        options.digits,
        center=options.center,
        order=options.order,
        progress=announce,
    )
    lines.show(result, options)
