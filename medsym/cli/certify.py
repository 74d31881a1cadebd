"""Prove what someone's measurement or X achieves, and how far from optimal it is."""

import argparse
from typing import Any

import medsym
from medsym.cli.options import add_precision, progress
from medsym.cli.sources import add_source, print_notes, read_source
from medsym.documents import as_path, json_text, read_json
from medsym.errors import InputError, located
from medsym.limits import check_entry_count

_KINDS = ("measurement", "povm", "X")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_source(parser)
    parser.add_argument(
        "answer",
        metavar="ANSWER",
        help="a JSON object with measurement, povm or X; or a bare array, in JSON or .npy",
    )
    parser.add_argument(
        "--kind", choices=_KINDS, help="which key to take, or what a bare array holds"
    )
    parser.add_argument(
        "--basis",
        metavar="NAME",
        help="standard (the default for states), weighted_states (otherwise) or square_root",
    )
    add_precision(parser)
    parser.add_argument("--json", action="store_true", help="print JSON")


def main(options: argparse.Namespace) -> None:
    ensemble = read_source(options)
    with located(options.answer):
        answer, notes = _chosen(_read(options.answer), options.kind)
    if options.basis is not None:
        answer["basis"] = options.basis
    with progress():
        assessment = medsym.certify(
            ensemble, **answer, digits=options.digits, max_working_digits=options.max_working_digits
        )
    print_notes([*notes, *assessment.notes])
    print(json_text(assessment.to_dict()) if options.json else assessment)


def _read(name: str) -> object:
    if as_path(name).suffix.lower() != ".npy":
        return read_json(name)
    import numpy as np

    from medsym.readers.arrays import blaming_the_file

    with blaming_the_file(".npy"):
        try:
            # Mapping checks the file's length before any memory is taken, and never unpickles.
            mapped = np.lib.format.open_memmap(name, mode="r")
        except OSError as error:
            raise InputError(f"cannot read the file ({error.strerror}). Check the path.") from None
        except ValueError:
            raise InputError("not an array of numbers. Write it with numpy.save.") from None
    check_entry_count(mapped.size)
    return np.array(mapped)


def _chosen(content: object, kind: str | None) -> tuple[dict[str, Any], list[str]]:
    if not isinstance(content, dict):
        return {kind or "measurement": content}, []
    wanted = [kind] if kind else _KINDS
    present = [key for key in wanted if content.get(key) is not None]
    if not present:
        raise InputError(f"the answer is missing. Give it under the key {' or '.join(wanted)}.")
    notes = [f'The answer\'s "{present[0]}" was used. Choose another key with --kind.']
    answer = {present[0]: content[present[0]], "basis": content.get("basis")}
    return answer, notes if len(present) > 1 else []
