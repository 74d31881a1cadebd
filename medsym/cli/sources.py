"""The FILE|NAME argument, and the flags that complete it."""

import argparse
import os
import sys
from collections.abc import Iterable

import medsym
from medsym.cli.options import check_output
from medsym.ensembles.families import FAMILIES
from medsym.ensembles.keys import COUNT_PARAMETERS, LIST_PARAMETERS, PARAMETERS
from medsym.errors import InputError, quoted
from medsym.inputs.decibels import without_decibels
from medsym.inputs.doubts import without_warnings
from medsym.inputs.drafts import Draft
from medsym.inputs.layouts import LAYOUTS
from medsym.inputs.priors import give_priors
from medsym.inputs.readers.table import CHOICES

SOURCE_HELP = (
    "an ensemble file, a matrix as text, .npy, .npz, .mat or .xlsx, - for standard input, "
    "a name from medsym library, or a family with its flags"
)
_HINTS = {
    "layout": "what the matrix holds; rows and columns mean one state in each",
    "variable": "the array or sheet to read, in a file that has several",
    "decimal": "the decimal mark",
    "headers": "which edges of the table hold labels",
    "imaginary": 'whether "1 -2i" between spaces is one entry or two',
    "complex": "whether neighbouring columns are real and imaginary parts, or separate entries",
}
_MEANINGS = {
    "photons": "; also in decibels, as 10dB",
    "noise": ": thermal photons in each mode",
    "amplitudes": "; for several modes, a row for each state, as '1,0;0,1'",
}
FILE_FLAGS = (*_HINTS, "no_repair")


def add_source(
    parser: argparse.ArgumentParser, optional: bool = False, meaning: str = SOURCE_HELP
) -> None:
    parser.add_argument(
        "source", nargs="?" if optional else None, metavar="FILE|NAME", help=meaning
    )
    group = parser.add_argument_group(
        "a family in place of a file", "for example: qam --order 16 --photons 1"
    )
    for name in PARAMETERS:
        users = ", ".join(kind for kind, family in FAMILIES.items() if family.takes(name))
        shape = "X,Y,..." if name in LIST_PARAMETERS else "N" if name in COUNT_PARAMETERS else "X"
        group.add_argument(f"--{name}", metavar=shape, help=f"for {users}{_MEANINGS.get(name, '')}")
    parser.add_argument(
        "--priors",
        metavar="P,Q,...|FILE",
        help="the priors, a file of them, an array beside the states, or equal (the default)",
    )
    add_file_flags(parser)


def add_file_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("how to read a file", "needed only when medsym asks")
    for name, meaning in _HINTS.items():
        choices = LAYOUTS if name == "layout" else CHOICES.get(name)
        metavar = None if choices else "NAME"
        group.add_argument(f"--{name}", choices=choices, metavar=metavar, help=meaning)
    group.add_argument(
        "--no-repair", action="store_true", help="take a matrix as typed, even if it was rounded"
    )


def load_file(
    source: str, options: argparse.Namespace, priors: str | None = None
) -> "medsym.Ensemble":
    flags = {name: getattr(options, name) for name in _HINTS}
    with without_warnings():  # every command prints the notes
        return medsym.load(source, priors, repair=not options.no_repair, **flags)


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
    values = {name: _split(name, text) for name, text in given.items()}
    draft = Draft(without_decibels({"family": options.source, **values}))
    if options.priors is not None:
        give_priors(draft, options.priors, options.decimal)
        if (priors := draft.document.pop("priors")) is not None:
            draft.document["priors"] = [str(prior) for prior in priors]
        print_notes(draft.notes)
    return draft.document


def _split(name: str, text: str) -> object:
    if name == "amplitudes" and ";" in text:
        return [row.split(",") for row in text.strip().removesuffix(";").split(";")]
    return text.split(",") if name in LIST_PARAMETERS else text


def refuse_flags(options: argparse.Namespace, names: Iterable[str], reason: str) -> None:
    """A flag that would do nothing is a mistake."""
    for name in names:
        if getattr(options, name) not in (None, False):
            raise InputError(f"--{name.replace('_', '-')} {reason}. Leave it out.")


def read_source(options: argparse.Namespace) -> "medsym.Ensemble":
    for flag in ("certificate", "out", "plot"):
        if options.priors is not None and getattr(options, flag, None) is not None:
            # A long list of priors is no valid name of a file.
            check_output(getattr(options, flag), *filter(os.path.exists, [options.priors]))
    if (document := family_document(options)) is not None:
        # --decimal may be for the priors.
        unused = [name for name in FILE_FLAGS if name != "decimal" or options.priors is None]
        refuse_flags(options, unused, "is for a file, not a family")
        return medsym.Ensemble(document)
    return load_file(options.source, options, options.priors)


def print_notes(notes: Iterable[str]) -> None:
    for note in notes:
        print(f"note: {note}", file=sys.stderr)
