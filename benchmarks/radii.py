"""The section on the radius of convergence: lines whose radius is known, and large ones."""

import json
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

import medsym
from benchmarks import ROOT, cases
from benchmarks.tables import Cells, Report, within_limits
from benchmarks.timing import best_time

KNOWN = [
    case
    for name in ("known_radii", "radii_near_a_face")
    for case in json.loads((ROOT / f"tests/data/{name}.json").read_text())
]


def _row(
    name: str, seconds: int, ends: list[Any], is_met: Callable[[medsym.Radius], bool]
) -> Cells:
    timing = best_time(partial(medsym.radius, *ends))
    problem = "" if is_met(timing.answer) else "the answer falls short"
    return within_limits(name, replace(timing, problem=problem), seconds)


def _known(case: dict[str, Any]) -> Cells:
    def is_met(result: medsym.Radius) -> bool:
        texts, truth = result.to_dict()["radius"], Fraction(case["radius"])
        return all(abs(Fraction(texts[end]) / truth - 1) < 5e-26 for end in ("lower", "upper"))

    name = case.get("name", f"n = {len(case['start'])}")
    ends = [medsym.Ensemble.from_gram(case[end]) for end in ("start", "end")]
    return _row(f"proved: {name}, {case['kind']} at {float(case['radius']):.4g}", 60, ends, is_met)


def measure(quick: bool) -> Report:
    """The radius of convergence at 30 digits, for 2 to 50 states."""
    if quick:
        return Report.of([_known(KNOWN[0])])
    qam = [medsym.Ensemble.from_family("qam", order=16, photons=photons) for photons in (4, 3)]
    large = ["identity", medsym.Ensemble(cases.random(50).document)]
    rows = [
        *map(_known, KNOWN),
        _row(
            "located, with a lower bound: 16-QAM from 4 photons towards 3",
            100,
            qam,
            lambda result: result.bounds.lower > 0,
        ),
        _row(
            "located: from I/50 towards 50 random states",
            300,
            large,
            lambda result: result.to_dict()["singularity"]["swept"],
        ),
    ]
    return Report.of(rows)
