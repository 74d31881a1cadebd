"""Estimate the optimum in float64, with no proof and in far less time and memory."""

import argparse

import medsym
from medsym.cli.sources import add_source, print_notes, read_source
from medsym.cli.tasks import add_task, read_parameters
from medsym.progress import announce
from medsym.saving import json_text


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_source(parser)
    parser.add_argument("--json", action="store_true", help="print JSON")
    add_task(parser)


def main(options: argparse.Namespace) -> None:
    parameters, ensemble = read_parameters(options), read_source(options)
    print_notes(ensemble.notes)
    announce("estimating")
    found = medsym.estimate(ensemble, task=options.task, **parameters)
    if isinstance(found, medsym.Estimate):
        _print_probabilities(found, options)
        return
    print_notes(found.notes)
    value = f"{found.value:.10g}"
    report = f"Not proved: an estimate in float64.\nTask {found.task}\nvalue = {value}"
    document = {"certified": False, "task": found.task, "value": value}
    print(json_text(document) if options.json else report)


def _print_probabilities(found: "medsym.Estimate", options: argparse.Namespace) -> None:
    success, error = f"{found.success_probability:.12g}", f"{found.error_probability:.12g}"
    document = {"certified": False, "success_probability": success, "error_probability": error}
    report = f"Not proved: an estimate in float64.\nP_s = {success}\nP_e = {error}"
    print(json_text(document) if options.json else report)
