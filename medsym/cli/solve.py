"""Solve an ensemble and prove the answer."""

import argparse
from contextlib import suppress

import medsym
from medsym.cli.options import add_precision
from medsym.cli.outputs import add_outputs, check_outputs, write_outputs
from medsym.cli.sources import add_source, print_notes, read_source, refuse_flags
from medsym.cli.tasks import add_task, read_parameters
from medsym.errors import MedsymError, UndecidedError
from medsym.progress import announce
from medsym.saving import json_text


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_source(parser)
    add_precision(parser)
    parser.add_argument(
        "--method",
        default="auto",
        help="how to search: auto (the default), or the paper's taylor, newton or barrier",
    )
    parser.add_argument(
        "--as-printed",
        action="store_true",
        help="run taylor or newton exactly as in the paper, with no safeguards",
    )
    parser.add_argument(
        "--json", action="store_true", help="print JSON, with X and the measurement"
    )
    parser.add_argument(
        "--probabilities-only",
        action="store_true",
        help="prove P_s and P_e alone, which is far quicker next to the boundary",
    )
    parser.add_argument("--certificate", metavar="OUT", help="write a certificate to this file")
    add_outputs(parser)
    add_task(parser)


def main(options: argparse.Namespace) -> None:
    parameters, ensemble = read_parameters(options), read_source(options)
    check_outputs(options, ensemble)
    if options.task != "min_error":
        _solve_task(ensemble, parameters, options)
        return
    announce("solving")
    solution = medsym.solve(
        ensemble,
        options.digits,
        basis=options.basis,
        cutoff=options.cutoff,
        method=options.method,
        as_printed=options.as_printed,
        max_working_digits=options.max_working_digits,
    )
    print_notes(ensemble.notes)
    shown = 0 if options.json else _print_probabilities(solution)
    # Neither a closed pipe nor a full disk may cost the user both forms of the answer.
    try:
        if options.certificate is not None:
            announce("writing the certificate")
            only = options.probabilities_only
            solution.save_certificate(options.certificate, probabilities_only=only)
        write_outputs(solution, options)
    except UndecidedError:
        raise
    except MedsymError:
        _print_the_rest(solution, options, shown)
        raise
    _print_the_rest(solution, options, shown)


def _solve_task(
    ensemble: "medsym.Ensemble", parameters: dict[str, object], options: argparse.Namespace
) -> None:
    only = ["as_printed", "probabilities_only", *(["method"] if options.method != "auto" else [])]
    refuse_flags(options, only, f"belongs to the task min_error, and the task is {options.task}")
    announce("solving")
    solution = getattr(medsym, options.task)(
        ensemble,
        **parameters,
        digits=options.digits,
        basis=options.basis,
        cutoff=options.cutoff,
        max_working_digits=options.max_working_digits,
    )
    print_notes(solution.notes)
    # Neither a closed pipe nor a full disk may cost the user both forms of the answer.
    try:
        if options.certificate is not None:
            announce("writing the certificate")
            solution.save_certificate(options.certificate)
        write_outputs(solution, options)
    finally:
        print(json_text(solution.to_dict()) if options.json else solution)


def _print_probabilities(solution: "medsym.Solution") -> int:
    """At once, since the rest can take far longer. Returns the number of lines."""
    from medsym.results.report import aligned
    from medsym.results.summary import answer_rows

    error = None
    with suppress(UndecidedError):  # the rest of the report raises it again
        error = solution.error_probability
    rows = answer_rows(solution.success_probability, error)
    with suppress(BrokenPipeError):
        print(aligned(rows), flush=True)
    return len(rows)


def _print_the_rest(solution: "medsym.Solution", options: argparse.Namespace, shown: int) -> None:
    from medsym.results.solution import brief_text

    announce("completing the report")
    if options.json:
        text = json_text(solution.to_dict(probabilities_only=options.probabilities_only))
    else:
        text = brief_text(solution) if options.probabilities_only else str(solution)
    if not options.probabilities_only:
        print_notes(solution.notes[len(solution.ensemble.notes) :])
    print(text.split("\n", shown)[-1])
