"""Print the paper's equations, their Jacobian and their derivatives."""

import argparse

import medsym


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("size", type=int, metavar="N", help="the number of states")
    parser.add_argument("--format", choices=["text", "latex", "python"], default="text")
    parser.add_argument(
        "--backend",
        choices=["mpmath", "numpy", "flint"],
        default="mpmath",
        help="the library that the Python module needs (default: mpmath)",
    )


def main(options: argparse.Namespace) -> None:
    equations = medsym.derive(options.size)
    if options.format == "python":
        print(equations.python(options.backend), end="")
    else:
        print(equations.latex() if options.format == "latex" else equations.text(), end="")
