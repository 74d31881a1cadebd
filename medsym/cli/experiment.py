"""Repeat the paper's experiment: its Algorithm 2, as printed, on random ensembles."""

import argparse
import re

import medsym
from medsym.cli.workers import add_workers
from medsym.errors import FalseCheckError, InputError, quoted
from medsym.saving import json_text


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--out", required=True, metavar="TABLE.csv", help="the table, with a row for each draw"
    )
    parser.add_argument(
        "--distribution", default="haar", help="haar (the default), well-conditioned or dirichlet"
    )
    parser.add_argument(
        "--count", type=int, default=20_000, metavar="N", help="draws of each size (default: 20000)"
    )
    parser.add_argument(
        "--sizes", default="3..20", help="numbers of states: a list, or a range (default: 3..20)"
    )
    parser.add_argument("--seed", type=int, default=0, help="the seed of the draws (default: 0)")
    parser.add_argument("--json", action="store_true", help="print JSON")
    add_workers(parser)


def main(options: argparse.Namespace) -> None:
    result = medsym.experiment(
        options.out,
        options.distribution,
        count=options.count,
        sizes=_read_sizes(options.sizes),
        seed=options.seed,
        workers=options.workers,
        scheduler=options.scheduler,
    )
    print(json_text(result.to_dict()) if options.json else result)
    if result.default_failures:
        raise FalseCheckError(
            f"the default method failed on {result.default_failures:,} of the draws. The column "
            "default_status says which. Please report them."
        )


def _read_sizes(text: str) -> list[int]:
    sizes: list[int] = []
    for part in text.split(","):
        match = re.fullmatch(r"(\d{1,4})(?:\.\.(\d{1,4}))?", part.strip())
        if match is None or int(match[1]) > int(match[2] or match[1]):
            raise InputError(f"--sizes is {quoted(text)}. Write it like 3..20 or 3,5,8.")
        sizes += range(int(match[1]), int(match[2] or match[1]) + 1)
    return sizes
