"""Print the paper's equations, their Jacobian and their derivatives."""

import argparse

import medsym
from medsym.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("size", type=int, metavar="N", help="the number of states")
    parser.add_argument(
        "--format",
        choices=["text", "latex", "python"],
        default="text",
        help="formulas as text (the default) or LaTeX, or a Python module",
    )
    parser.add_argument(
        "--backend",
        choices=["mpmath", "numpy", "flint"],
        help="with --format python: the library that it needs (default: mpmath)",
    )


def main(options: argparse.Namespace) -> None:
    if options.backend is not None and options.format != "python":
        raise InputError("--backend goes with --format python. Add that, or drop it.")
    equations = medsym.derive(options.size)
    if options.format == "python":
        print(equations.python(options.backend or "mpmath"), end="")
    else:
        print(equations.latex() if options.format == "latex" else equations.text(), end="")
