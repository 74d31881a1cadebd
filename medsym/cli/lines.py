"""What the commands on a line between two ensembles share."""

import argparse
from pathlib import Path
from typing import Any, Protocol

import medsym
from medsym.cli.options import check_output
from medsym.cli.sources import add_file_flags, load_file, print_notes
from medsym.ensembles.families import FAMILIES
from medsym.errors import InputError
from medsym.progress import announce
from medsym.saving import figure_format, json_text


class Plottable(Protocol):
    def to_dict(self) -> dict[str, Any]: ...

    def plot(self, path: str) -> object: ...


def add_arguments(parser: argparse.ArgumentParser, named_starts: bool = True) -> None:
    named = ", or one of the paper's starts: identity, near" if named_starts else ""
    parser.add_argument("start", metavar="FILE0", help=f"the ensemble at t = 0{named}")
    parser.add_argument(
        "end", metavar="FILE1", help="the ensemble at t = 1: a file, or a name from medsym library"
    )
    parser.add_argument("--json", action="store_true", help="print JSON")
    parser.add_argument("--plot", metavar="OUT", help="save a figure: .png, .pdf or .svg")
    add_file_flags(parser)


def read_ends(options: argparse.Namespace) -> "tuple[medsym.Ensemble | str, medsym.Ensemble]":
    for name in (options.start, options.end):
        if name in FAMILIES and not Path(name).is_file():
            parameters = "".join(f', "{key}": ...' for key in FAMILIES[name].parameters)
            raise InputError(
                f'this command takes a family only in a file. Save {{"family": "{name}"'
                f"{parameters}}} as one."
            )
    is_named = options.start in ("identity", "near") and not Path(options.start).is_file()
    start = options.start if is_named else load_file(options.start, options)
    end = load_file(options.end, options)
    if options.plot is not None:
        figure_format(options.plot)
        check_output(options.plot, options.start, options.end)
    for name, ensemble in ((options.start, start), (options.end, end)):
        print_notes(f"{name}: {note}" for note in getattr(ensemble, "notes", ()))
    return start, end


def show(result: Plottable, options: argparse.Namespace) -> None:
    print(json_text(result.to_dict()) if options.json else result)
    if options.plot is not None:
        announce("plotting")
        result.plot(options.plot)
