"""The section on the symbolic layer, the paper's three algorithms and the radius."""

import subprocess
import sys
from collections.abc import Callable

import medsym
from benchmarks import ROOT, cases
from benchmarks.tables import Report, within_limits
from benchmarks.timing import best_time


def ensemble(size: int) -> medsym.Ensemble:
    return medsym.Ensemble(cases.random(size).document)


def derive() -> None:
    command = [sys.executable, "-m", "medsym", "derive", "20", "--format", "python"]
    subprocess.run(command, cwd=ROOT, check=True, capture_output=True)


def series(size: int, order: int, digits: int) -> Callable[[], object]:
    return lambda: medsym.taylor(ensemble(size), digits, order=order, steps=1)


def solve(size: int, method: str) -> Callable[[], object]:
    return lambda: medsym.solve(ensemble(size), method=method)


CASES: list[tuple[str, Callable[[], object], int | None]] = [
    ("`medsym derive 20 --format python`, the whole process", derive, 5),
    ("one series: n = 5, order 200, 100 digits", series(5, 200, 100), 30),
    ("one series: n = 20, order 20, 30 digits", series(20, 20, 30), 30),
    (
        "`taylor` to t = 1: n = 5, order 200, 100 digits",
        lambda: medsym.taylor(ensemble(5), 100, order=200),
        None,
    ),
    (
        "`taylor` to t = 1: n = 20, order 20, 30 digits",
        lambda: medsym.taylor(ensemble(20), 30, order=20),
        None,
    ),
    ("`solve`, n = 20, `taylor`", solve(20, "taylor"), None),
    ("`solve`, n = 20, `newton`", solve(20, "newton"), None),
    ("`solve`, n = 10, `barrier`", solve(10, "barrier"), None),
    ("`solve`, n = 20, `auto`", solve(20, "auto"), None),
    ("`theorems`, n = 20", lambda: medsym.theorems(ensemble(20)), None),
    ("`theorems`, n = 5, 1,000 digits", lambda: medsym.theorems(ensemble(5), 1000), None),
    (
        "`radius` of the paper's example, near start",
        lambda: medsym.radius("near", medsym.load("paper")),
        60,
    ),
    (
        "`approach_boundary` through the paper's example",
        lambda: medsym.approach_boundary("identity", medsym.load("paper")),
        None,
    ),
    (
        "`approach_boundary` along a face, n = 3, 30 decades",
        lambda: medsym.approach_boundary("identity", ensemble(3), along="face"),
        None,
    ),
    (
        "`taylor` with a proved path, n = 20, 10 digits",
        lambda: medsym.taylor(ensemble(20), 10, start="identity", prove_path=True),
        None,
    ),
]


def measure(quick: bool) -> Report:
    """The paper's algorithms, `derive`, `theorems` and `radius`."""
    return Report.of(
        within_limits(name, best_time(work), target)
        for name, work, target in (CASES[:1] if quick else CASES)
    )
