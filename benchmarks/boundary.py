"""Ensembles next to the boundary, each against its known value."""

import json
from fractions import Fraction
from typing import Any

import medsym
from benchmarks import ROOT
from benchmarks.tables import Cells, Report, duration, within_limits
from benchmarks.timing import Timing, Work, best_time, in_child

_CASES = ROOT / "tests" / "data" / "known_boundary_values.json"
_MOST_SECONDS_FOR_THE_REST = 90


def measure(quick: bool) -> Report:
    """Ensembles next to the boundary at 30 digits, with peak memory and the certificate's size."""
    cases = json.loads(_CASES.read_text("utf-8"))
    return Report.of([_row(case) for case in (cases[1:3] if quick else cases)])


def _row(case: dict[str, Any]) -> Cells:
    timing = in_child(_solve, case, limit=3 * case["seconds"])
    rest = in_child(_report, case, limit=_MOST_SECONDS_FOR_THE_REST)
    size, checking = _certificate(_solved(case))
    return {
        **within_limits(case["name"], timing, case["seconds"]),
        "Certificate": f"{size / 1e6:.2f} MB",
        "`verify`": duration(checking),
        "The whole report": duration(rest),
    }


def _solved(case: dict[str, Any]) -> medsym.Solution:
    solution = medsym.solve(medsym.Ensemble(case["ensemble"]))
    name = "success_probability" if "success_probability" in case else "error_probability"
    value = Fraction(getattr(solution, name).to_dict()["value"])
    if abs(value / Fraction(case[name]) - 1) > Fraction(1, 10 ** case.get("known", 30)):
        raise RuntimeError("the value is not the known one")
    return solution


def _solve(case: dict[str, Any]) -> Work:
    return lambda: bool(_solved(case))


def _report(case: dict[str, Any]) -> Work:
    return lambda: bool(str(_solved(case)))


def _certificate(solution: medsym.Solution) -> tuple[int, Timing]:
    certificate = solution.certificate(probabilities_only=True)
    return len(json.dumps(certificate)), best_time(lambda: medsym.verify(certificate))
