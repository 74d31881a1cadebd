"""The cases in tests/data, timed and checked against their known values."""

import json
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

import medsym
from benchmarks import ROOT
from benchmarks.instances import warm_up
from benchmarks.tables import Cells, duration, within_limits
from benchmarks.timing import Timing, Work, in_child

Known = dict[str, Any]
_MOST_SECONDS_FOR_THE_REST = 90


def read(kind: str) -> list[Known]:
    path = ROOT / "tests" / "data" / f"known_{kind}_values.json"
    return list(json.loads(path.read_text("utf-8")))


def in_full(case: Known, most_seconds: float, most_bytes: float | None = None) -> Cells:
    """The cost of the probabilities, of checking their certificate, and of the whole report."""
    timing = in_child(_solve, case, limit=3 * most_seconds)
    row = within_limits(case["name"], timing, most_seconds, most_bytes)
    if timing.stopped or timing.problem:
        return row
    checking = in_child(_verify, case, limit=_MOST_SECONDS_FOR_THE_REST)
    rest = in_child(_report, case, limit=_MOST_SECONDS_FOR_THE_REST)
    return {
        **row,
        "Certificate": f"{checking.answer / 1e6:.2f} MB" if checking.answer else "",
        "`verify`": checking.problem or duration(checking),
        "The whole report": rest.problem or duration(rest),
    }


def slowest(cases: Iterable[Known], most_seconds: float, most_bytes: float | None = None) -> Cells:
    """The row of the case that fares worst, where a failure is worse than any time."""
    runs = [(in_child(_solve, case, limit=3 * most_seconds), case["name"]) for case in cases]
    timing, name = max(runs, key=lambda run: _badness(run[0]))
    return within_limits(f"slowest of {len(runs)} known: {name}", timing, most_seconds, most_bytes)


def solved(case: Known) -> Any:
    ensemble, digits = medsym.Ensemble(case["ensemble"]), int(case.get("digits", 30))
    options = {key: case[key] for key in ("rate", "costs") if key in case}
    solution = getattr(medsym, case.get("task", "solve"))(ensemble, digits=digits, **options)
    name = next(key for key in ("success_probability", "error_probability", "value") if key in case)
    value, known = Fraction(getattr(solution, name).to_dict()["value"]), Fraction(case[name])
    if abs(value - known) * 10 ** min(digits, int(case.get("known", digits))) > (known or 1):
        raise RuntimeError("the value is not the known one")
    return solution


def _badness(timing: Timing) -> tuple[bool, float]:
    return bool(timing.problem), timing.seconds


def _warm_up(case: Known) -> None:
    # The least error of pure states needs none of those imports, which would add to its memory.
    if {"task", "density_matrices", "noise"} & {*case, *case["ensemble"]}:
        warm_up()


def _solve(case: Known) -> Work:
    _warm_up(case)
    return lambda: bool(solved(case))


def _report(case: Known) -> Work:
    _warm_up(case)
    return lambda: bool(str(solved(case)))


def _verify(case: Known) -> Work:
    certificate = solved(case).certificate(probabilities_only=True)
    size = len(json.dumps(certificate))

    def work() -> int:
        medsym.verify(certificate)
        return size

    return work
