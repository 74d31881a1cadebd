"""Prove what someone's measurement or X achieves, and how far from optimal it is."""

import argparse
from pathlib import Path

import medsym
from medsym.cli.options import add_precision
from medsym.cli.sources import add_source, print_notes, read_source
from medsym.progress import announce
from medsym.saving import json_text


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_source(parser)
    parser.add_argument(
        "answer",
        metavar="ANSWER",
        help="a JSON object with measurement, povm or X; a .npz or .mat file with povm; "
        "a JSON or .npy array; or a matrix file",
    )
    parser.add_argument(
        "--kind",
        choices=("measurement", "povm", "X"),
        help="which key to take, or what a bare array holds",
    )
    parser.add_argument(
        "--basis",
        metavar="NAME",
        help="standard (the default for states), weighted_states (otherwise), square_root, "
        "or fock (for optical states, and needed with noise)",
    )
    add_precision(parser)
    parser.add_argument("--json", action="store_true", help="print JSON")


def main(options: argparse.Namespace) -> None:
    from medsym.tasks.certify.files import load_answer

    ensemble = read_source(options)
    answer, notes = load_answer(options.answer, options.kind)
    if options.basis is not None:
        answer["basis"] = options.basis
    elif (
        ensemble.dimension
        and answer.get("basis") in ("fock", "certificate")
        and _is_one_file(options)
    ):
        answer["basis"] = "standard"  # whatever it is called, the file's states are in it too
    announce("assessing the answer")
    assessment = medsym.certify(
        ensemble, **answer, digits=options.digits, max_working_digits=options.max_working_digits
    )
    print_notes([*notes, *assessment.notes])
    print(json_text(assessment.to_dict()) if options.json else assessment)


def _is_one_file(options: argparse.Namespace) -> bool:
    paths = [Path(options.source), Path(options.answer)]
    return all(path.is_file() for path in paths) and Path.samefile(*paths)
