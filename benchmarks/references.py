"""The sections on reference solutions for ensembles near and on the boundary."""

import contextlib
import io
import json
import tempfile
from pathlib import Path

from benchmarks import cases
from benchmarks.cases import Case
from benchmarks.tables import Cells, Report, within_limits
from benchmarks.timing import Work, in_child
from medsym.cli.main import main

_DIGITS = 30
_GENERAL_GRAM = [[7, 2, 1], [2, 5, -1], [1, -1, 3]]


def measure(quick: bool) -> Report:
    """QAM and dependent states at 30 digits, and `medsym exact`, with peak memory."""
    dependent = cases.random(6 if quick else 100, 4)
    exact = in_child(_exact, limit=120)
    degree = f", of degree {exact.answer}" if exact.answer else ""
    return Report.of(
        [
            _row(cases.qam(4 if quick else 16, "0.1"), limit=30, most_seconds=5),
            _row(cases.qam(4 if quick else 64, "10"), limit=120, most_seconds=60, most_bytes=1e9),
            _row(Case(f"{dependent.name}, in dimension 4", dependent.document), 60, 30),
            {**within_limits(f"`medsym exact`, a real 3×3 matrix{degree}", exact, 60), "P_e": ""},
        ]
    )


def _row(
    case: Case, limit: float, most_seconds: float | None = None, most_bytes: float | None = None
) -> Cells:
    timing = in_child(_solve, case, limit=limit)
    return {
        **within_limits(case.name, timing, most_seconds, most_bytes),
        "P_e": timing.answer or "",
    }


def _solve(case: Case) -> Work:
    return lambda: str(case.solve(_DIGITS).error_probability)


def _exact() -> Work:
    def work() -> int:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "gram.json")
            path.write_text(json.dumps({"gram": _GENERAL_GRAM}))
            with contextlib.redirect_stdout(io.StringIO()) as output:
                status = main(["exact", str(path), "--json"])
        if status or not (result := json.loads(output.getvalue()))["proved"]:
            raise RuntimeError(f"no polynomial was proved (exit status {status})")
        return len(result["minimal_polynomial"]) - 1

    return work
