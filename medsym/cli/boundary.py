"""Study the radius, the conditioning and the steps ever nearer the boundary."""

import argparse

import medsym
from medsym.cli import lines
from medsym.progress import announce


def add_arguments(parser: argparse.ArgumentParser) -> None:
    lines.add_arguments(parser)
    parser.add_argument(
        "--decades",
        type=int,
        default=30,
        metavar="N",
        help="stop at lambda_min = 1e-N (default: 30)",
    )
    parser.add_argument(
        "--along",
        choices=["ray", "tangent", "face"],
        default="ray",
        help="expand across the boundary (ray, the default), along a tangent or along a face",
    )


def main(options: argparse.Namespace) -> None:
    start, end = lines.read_ends(options)
    study = medsym.approach_boundary(
        start, end, options.decades, along=options.along, progress=announce
    )
    lines.show(study, options)
