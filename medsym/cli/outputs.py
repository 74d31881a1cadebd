"""The flags that choose a basis, save the measurement and draw it."""

import argparse
import os
from typing import TYPE_CHECKING

from medsym.cli.options import check_output
from medsym.errors import InputError
from medsym.progress import announce
from medsym.saving import figure_format, require_writable

if TYPE_CHECKING:
    from medsym.inputs.ensemble import Ensemble
    from medsym.results.measurement.measured import Measured

_OUTPUTS = ("certificate", "out", "plot")
# Each of these may name a file that is read.
_INPUTS = ("source", "priors", "costs")


def add_outputs(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--basis",
        help="of vectors and operators: square_root is orthonormal, fock is for coherent states",
    )
    parser.add_argument(
        "--cutoff", type=int, metavar="N", help="number states in each mode of the Fock basis"
    )
    parser.add_argument(
        "--out", metavar="FILE", help="save the POVM and the states as .npz, .mat, .json or .tex"
    )
    parser.add_argument(
        "--plot", metavar="FILE", help="draw the outcome probabilities, as .png, .pdf or .svg"
    )


def check_outputs(options: argparse.Namespace, ensemble: "Ensemble") -> None:
    """Fail before the work, not after it."""
    from medsym.inputs.ensemble import states_of
    from medsym.results import bases
    from medsym.results.measurement.files import check_file

    inputs = [x for flag in _INPUTS if isinstance(x := getattr(options, flag, None), str)]
    taken: dict[str, str] = {}
    for flag in _OUTPUTS:
        if (name := getattr(options, flag)) is not None:
            check_output(name, *inputs)
            require_writable(name)
            if (other := taken.setdefault(os.path.realpath(name), flag)) != flag:
                raise InputError(
                    f"--{other} and --{flag} both name {name}. Give each its own file."
                )
    if options.plot is not None:
        figure_format(options.plot)
    if options.out is not None:
        states = states_of(ensemble)
        name = None if options.basis == "weighted_states" else options.basis
        dimension = bases.dimension_of(states, bases.chosen_basis(states, name, options.cutoff))
        # There may be fewer decisions than states.
        check_file(options.out, 1 if getattr(options, "costs", None) else states.size, dimension)


def write_outputs(solution: "Measured", options: argparse.Namespace) -> None:
    if options.out is not None:
        solution.save(options.out)
    if options.plot is not None:
        announce("drawing")
        solution.plot(options.plot)
