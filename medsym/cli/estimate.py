"""Estimate the optimum in float64, with no proof and in far less time and memory."""

import argparse

import medsym
from medsym.cli.sources import add_source, print_notes, read_source
from medsym.progress import announce
from medsym.saving import json_text


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_source(parser)
    parser.add_argument("--json", action="store_true", help="print JSON")


def main(options: argparse.Namespace) -> None:
    ensemble = read_source(options)
    print_notes(ensemble.notes)
    announce("estimating")
    found = medsym.estimate(ensemble)
    success, error = f"{found.success_probability:.12g}", f"{found.error_probability:.12g}"
    document = {"certified": False, "success_probability": success, "error_probability": error}
    report = f"Not proved: an estimate in float64.\nP_s = {success}\nP_e = {error}"
    print(json_text(document) if options.json else report)
