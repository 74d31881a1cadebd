"""Certify a table of points, over a family's parameters or over a folder of ensembles."""

import argparse
import os
from itertools import takewhile
from pathlib import Path

import medsym
from medsym.cli.options import add_precision, check_output
from medsym.cli.sources import add_source, family_document
from medsym.cli.tasks import add_task, read_parameters
from medsym.cli.workers import add_workers
from medsym.ensembles.families import FAMILIES
from medsym.ensembles.keys import LIST_PARAMETERS, PARAMETERS
from medsym.errors import InputError, UndecidedError, quoted
from medsym.inputs.readers.table import CHOICES
from medsym.progress import announce
from medsym.saving import figure_format

_EPILOG = """A family's scalar flag takes a list, as in 2,4,8, or a range: 2..16, or
0..1,step=0.1, or 0.01..10,points=50,scale=log, or -10..10,step=1,scale=dB.
So does --rate, which also sweeps one file or a name from medsym library.
The same command carries on a table that was cut off."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = _EPILOG
    add_source(parser, meaning="a sweep file, a folder of ensembles, or a family with its flags")
    parser.add_argument("--out", required=True, metavar="TABLE.csv", help="the table to write")
    add_task(parser)
    add_precision(parser)
    parser.add_argument("--plot", metavar="OUT", help="save a figure: .png, .pdf or .svg")
    parser.add_argument(
        "--certificates", metavar="FOLDER", help="save a certificate for each point in this folder"
    )
    add_workers(parser)


def main(options: argparse.Namespace) -> None:
    parameters = read_parameters(options)
    if "rate" in parameters:
        parameters["rate"] = _read_values("rate", options.rate)
    source = _read_source(options)
    # A long list of priors is no valid name of a file.
    inputs = [
        options.source,
        *filter(os.path.exists, filter(None, [options.costs, options.priors])),
    ]
    check_output(options.out, *inputs)
    if options.plot is not None:
        figure_format(options.plot)
        check_output(options.plot, *inputs)
        if Path(options.plot).resolve() == Path(options.out).resolve():
            raise InputError("the plot would overwrite the table. Choose another name.")
    result = medsym.sweep(
        source,
        options.out,
        options.digits,
        task=options.task,
        **parameters,
        certificates=options.certificates,
        load_options=_load_options(options),
        max_working_digits=options.max_working_digits,
        workers=options.workers,
        scheduler=options.scheduler,
    )
    try:
        if options.plot is not None and result.failed < len(result):
            announce("plotting")
            result.plot(options.plot)
    finally:
        print(result)
    if result.failed:
        _raise_failure(result)


def _read_source(options: argparse.Namespace) -> dict[str, object] | str:
    axes = {
        name: _read_values(name, text)
        for name in PARAMETERS
        if name not in LIST_PARAMETERS and (text := getattr(options, name)) is not None
    }
    if (document := family_document(argparse.Namespace(**vars(options) | axes))) is not None:
        return document
    if options.rate is not None and options.source not in FAMILIES:
        return str(options.source)
    if options.priors is not None and not Path(options.source).is_dir():
        raise InputError("--priors goes with a family. Put the priors in the file.")
    if options.source in FAMILIES and not Path(options.source).exists():
        flags = " and ".join(f"--{name}" for name in FAMILIES[options.source].parameters)
        raise InputError(f"the family {options.source} needs its parameters. Give {flags}.")
    if not os.path.lexists(options.source) and options.source.replace("-", "").isalnum():
        raise InputError(
            f"{quoted(options.source)} is no file, folder or family. A sweep runs over one of "
            "those, such as: psk --order 4 --photons 1,2,3. A name in the library can be swept "
            "over --rate, with --task inconclusive."
        )
    return str(options.source)


def _load_options(options: argparse.Namespace) -> dict[str, object]:
    flags = {name: getattr(options, name) for name in ("layout", "variable", *CHOICES)}
    if options.priors is not None and not _is_family(options):
        flags["probs"] = options.priors
    elif options.priors is not None:
        del flags["decimal"]  # it was for the priors
    return flags | {"repair": not options.no_repair}


def _is_family(options: argparse.Namespace) -> bool:
    return any(getattr(options, name) is not None for name in PARAMETERS)


def _read_values(name: str, text: str) -> object:
    """A flag's list or range, as a sweep file has it."""
    first, *others = text.split(",")
    if ".." not in first and ":" not in first:
        return [first, *others]
    start, _, end = first.partition("..")
    pairs = [("from", start), ("to", end), *(other.strip().partition("=")[::2] for other in others)]
    # In 0...5 the third dot could belong to either end.
    if "..." in first or len(dict(pairs)) < len(pairs) or not all(value for _, value in pairs):
        raise InputError(
            f"--{name}: cannot read the range {quoted(text)}. Write it like 0..1,step=0.1 or "
            "0.01..10,points=50,scale=log."
        )
    return dict(pairs)


def _raise_failure(result: "medsym.Sweep") -> None:
    """Bad input comes first, because no limit that is raised will help it."""
    from medsym.studies.sweeps.points import CERTIFIED, INVALID

    failures = (row for row in result.rows() if row["status"] != CERTIFIED)
    row = max(failures, key=lambda row: row["status"].startswith(INVALID))
    point = takewhile(lambda name: name not in ("success_probability", "value"), row)
    place = ", ".join(f"{name} {row[name]}" for name in point)
    kind, _, reason = row["status"].partition(": ")
    raise (InputError if kind == INVALID else UndecidedError)(
        f"{result.failed:,} of {len(result):,} points failed, and their rows say why. "
        f"At {place}: {reason}"
    )
