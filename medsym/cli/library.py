"""List or export the reference problems, with their certified optima."""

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
        "--all", action="store_true", help="include mixed states and the other tasks"
    )
    parser.add_argument(
        "--tag",
        action="append",
        default=[],
        help="keep only entries with this tag, such as mixed or exclusion; may be repeated",
    )
    form = parser.add_mutually_exclusive_group()
    form.add_argument(
        "--json", action="store_true", help="print JSON, with certificates and states as floats"
    )
    form.add_argument("--csv", action="store_true", help="print a table of the values")
    form.add_argument(
        "--export",
        metavar="FOLDER",
        help="write both, and each entry's certificate and matrices",
    )


def main(options: argparse.Namespace) -> None:
    # These imports wait until here, so that other commands don't pay for them.
    from medsym.references.export import as_csv, as_json, version_for, write_folder
    from medsym.references.reference import PURE_TAGS, TAGS, library

    wanted = [one_of("tag", tag, TAGS) for tag in options.tag]
    everything = options.all or any(tag not in PURE_TAGS for tag in wanted)
    chosen = library(*options.names, everything=everything).values()
    entries = [entry for entry in chosen if all(tag in entry.tags for tag in wanted)]
    if not entries:
        raise InputError(f"no entry chosen is tagged {' and '.join(wanted)}. Leave out a --tag.")
    if options.export == "":
        raise InputError("--export is empty. Give the name of a folder.")
    version = 2 if options.all else version_for(entries)
    if options.export is not None:
        write_folder(entries, Path(options.export), version)
        print(f"Wrote {Path(options.export, 'library.csv')} and its files.", file=sys.stderr)
    elif options.json or options.csv:
        print((as_json if options.json else as_csv)(entries, version), end="")
    elif options.names:
        print("\n\n".join(map(_in_full, entries)))
    else:
        print(_listing(entries))
        if not everything:
            print("For mixed states and the other tasks too: medsym library --all")


def _listing(entries: list[Reference]) -> str:
    from medsym.results.enclosure import shortened
    from medsym.results.report import aligned

    errors = [["name", "states", "rank", "P_e", "tags"]]
    values = [["name", "ensemble", "value", "task"]]
    for entry in entries:
        if entry.task == "min_error":
            error = str(shortened(entry.error_probability, _LISTED_DIGITS))
            size, rank = str(len(entry.ensemble)), str(entry.rank or "-")
            errors.append([entry.name, size, rank, error, " ".join(entry.tags)])
        else:
            value = str(shortened(entry.value, _LISTED_DIGITS))
            values.append([entry.name, str(entry.ensemble.name), value, _task(entry)])
    tables = [aligned(rows) for rows in (errors, values) if len(rows) > 1]
    hint = "For an entry's description and all its digits: medsym library NAME"
    return "\n\n".join([*tables, hint])


def _task(entry: Reference) -> str:
    from medsym.references.export import costs_text

    if entry.costs is not None:
        return f"{entry.task}, costs {costs_text(entry.costs)}"
    return entry.task if entry.rate is None else f"{entry.task}, rate {entry.rate}"


def _in_full(entry: Reference) -> str:
    rank = "" if entry.rank is None else f", rank {entry.rank}"
    lines = [f"size {len(entry.ensemble)}{rank}; {', '.join(entry.tags)}"]
    if entry.task == "min_error":
        lines += [f"P_s = {entry.success_probability}", f"P_e = {entry.error_probability}"]
    else:
        lines += [f"ensemble {entry.ensemble.name}; task {_task(entry)}", f"value = {entry.value}"]
    return "\n  ".join([f"{entry.name}: {entry.description}", *lines])
