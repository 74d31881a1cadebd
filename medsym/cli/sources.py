"""The FILE|NAME argument, and the flags that complete it."""

import argparse
import sys
from collections.abc import Iterable

import medsym
from medsym.ensembles.families import COUNT_PARAMETERS, FAMILIES, LIST_PARAMETERS, PARAMETERS
from medsym.errors import InputError, quoted

SOURCE_HELP = "an ensemble file, a name from medsym library, or a family with its flags"


def add_source(parser: argparse.ArgumentParser, optional: bool = False) -> None:
    parser.add_argument(
        "source", nargs="?" if optional else None, metavar="FILE|NAME", help=SOURCE_HELP
    )
    group = parser.add_argument_group(
        "a family in place of a file", "for example: qam --order 16 --photons 1"
    )
    for name in PARAMETERS:
        users = ", ".join(kind for kind, family in FAMILIES.items() if name in family.parameters)
        shape = "X,Y,..." if name in LIST_PARAMETERS else "N" if name in COUNT_PARAMETERS else "X"
        group.add_argument(f"--{name}", metavar=shape, help=f"for {users}")
    group.add_argument("--priors", metavar="P,Q,...", help="the priors (default: equal)")


def family_document(options: argparse.Namespace) -> dict[str, object] | None:
    """What the flags say, laid out as an ensemble file. None if the source is no family."""
    given = {name: text for name in PARAMETERS if (text := getattr(options, name)) is not None}
    if not given:
        return None
    if options.source not in FAMILIES:
        raise InputError(
            f"--{next(iter(given))} describes a family, and {quoted(options.source)} is none. "
            f"Choose from: {', '.join(FAMILIES)}."
        )
    values = {name: t.split(",") if name in LIST_PARAMETERS else t for name, t in given.items()}
    priors = {} if options.priors is None else {"priors": options.priors.split(",")}
    return {"family": options.source, **values, **priors}


def read_source(options: argparse.Namespace) -> "medsym.Ensemble":
    if (document := family_document(options)) is not None:
        return medsym.Ensemble(document)
    if options.priors is not None:
        raise InputError("--priors goes with a family. Put the priors in the file.")
    return medsym.load(options.source)


def print_notes(notes: Iterable[str]) -> None:
    """Call it after the work, so that a failure gives one message alone."""
    for note in notes:
        print(f"note: {note}", file=sys.stderr)
