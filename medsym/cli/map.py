"""Map where a fold comes before the boundary, as two overlaps of a three-state start vary."""

import argparse

import medsym
from medsym.cli import lines
from medsym.cli.workers import add_workers
from medsym.errors import InputError
from medsym.progress import announce


def add_arguments(parser: argparse.ArgumentParser) -> None:
    lines.add_arguments(parser, named_starts=False)
    parser.add_argument(
        "--points", type=int, default=30, metavar="N", help="grid points on each axis (default: 30)"
    )
    parser.add_argument(
        "--window",
        type=float,
        metavar="W",
        help="stay within W of the start (default: all of the plane)",
    )
    add_workers(parser)


def main(options: argparse.Namespace) -> None:
    start, end = lines.read_ends(options)
    if isinstance(start, str):
        raise InputError("the map varies the overlaps of its start. Give the start as a file.")
    result = medsym.radius_map(
        start,
        end,
        options.points,
        window=options.window,
        progress=announce,
        workers=options.workers,
        scheduler=options.scheduler,
    )
    lines.show(result, options)
