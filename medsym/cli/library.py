"""List or export the reference ensembles, with P_s and P_e to 50 digits."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from medsym.arguments import one_of
from medsym.errors import InputError

if TYPE_CHECKING:
    from medsym.references.reference import Reference

_LISTED_DIGITS = 10


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("names", nargs="*", metavar="NAME", help="show these entries in full")
    parser.add_argument(
        "--tag",
        action="append",
        default=[],
        help="keep only entries with this tag, such as dependent; may be repeated",
    )
    form = parser.add_mutually_exclusive_group()
    form.add_argument(
        "--json", action="store_true", help="print JSON, with certificates and states as floats"
    )
    form.add_argument("--csv", action="store_true", help="print a table of the values")
    form.add_argument(
        "--export",
        metavar="FOLDER",
        help="write both, and each entry's certificate, states, priors and Gram matrix",
    )


def main(options: argparse.Namespace) -> None:
    # These imports wait until here, so that other commands don't pay for them.
    from medsym.references.export import as_csv, as_json, write_folder
    from medsym.references.reference import TAGS, library

    wanted = [one_of("tag", tag, TAGS) for tag in options.tag]
    entries = [e for e in library(*options.names).values() if all(t in e.tags for t in wanted)]
    if not entries:
        raise InputError(f"no entry chosen is tagged {' and '.join(wanted)}. Leave out a --tag.")
    if options.export == "":
        raise InputError("--export is empty. Give the name of a folder.")
    if options.export is not None:
        write_folder(entries, Path(options.export))
        print(f"Wrote {Path(options.export, 'library.csv')} and its files.", file=sys.stderr)
    elif options.json or options.csv:
        print(as_json(entries) if options.json else as_csv(entries), end="")
    else:
        print("\n\n".join(map(_in_full, entries)) if options.names else _listing(entries))


def _listing(entries: list[Reference]) -> str:
    from medsym.results.enclosure import shortened
    from medsym.results.report import aligned

    rows = [
        [
            *(entry.name, str(len(entry.ensemble)), str(entry.rank)),
            str(shortened(entry.error_probability, _LISTED_DIGITS)),
            " ".join(entry.tags),
        ]
        for entry in entries
    ]
    table = aligned([["name", "states", "rank", "P_e", "tags"], *rows])
    return f"{table}\n\nFor an entry's description and all its digits: medsym library NAME"


def _in_full(entry: Reference) -> str:
    lines = [
        f"size {len(entry.ensemble)}, rank {entry.rank}; {', '.join(entry.tags)}",
        f"P_s = {entry.success_probability}",
        f"P_e = {entry.error_probability}",
    ]
    return "\n  ".join([f"{entry.name}: {entry.description}", *lines])
