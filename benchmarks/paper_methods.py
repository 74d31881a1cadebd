"""Time the symbolic layer, the paper's three algorithms and the radius of convergence.

Run it on an idle machine. It exits with 1 if a target is missed.
"""

import json
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

from core import random_ensemble

import medsym


def ensemble(size: int) -> medsym.Ensemble:
    return medsym.Ensemble.from_states(*random_ensemble(size)[:2])


def derive() -> None:
    command = [sys.executable, "-m", "medsym", "derive", "20", "--format", "python"]
    subprocess.run(command, check=True, capture_output=True)


def series(size: int, order: int, digits: int) -> Callable[[], object]:
    return lambda: medsym.taylor(ensemble(size), order, digits, steps=1)


def solve(size: int, method: str) -> Callable[[], object]:
    return lambda: medsym.solve(ensemble(size), method=method)


def known_radius(case: dict[str, list[list[int]]]) -> Callable[[], object]:
    return lambda: medsym.radius(
        *(medsym.Ensemble.from_gram(case[end]) for end in ("start", "end"))
    )


KNOWN_RADII = json.loads((Path(__file__).parents[1] / "tests/data/known_radii.json").read_text())
CASES: list[tuple[str, Callable[[], object], int | None]] = [
    ("`medsym derive 20 --format python`, the whole process", derive, 5),
    ("one series: n = 5, order 200, 100 digits", series(5, 200, 100), 30),
    ("one series: n = 20, order 20, 30 digits", series(20, 20, 30), 30),
    (
        "`taylor` to t = 1: n = 5, order 200, 100 digits",
        lambda: medsym.taylor(ensemble(5), 200, 100),
        None,
    ),
    (
        "`taylor` to t = 1: n = 20, order 20, 30 digits",
        lambda: medsym.taylor(ensemble(20), 20, 30),
        None,
    ),
    ("`solve`, n = 20, `taylor`", solve(20, "taylor"), None),
    ("`solve`, n = 20, `newton`", solve(20, "newton"), None),
    ("`solve`, n = 10, `barrier`", solve(10, "barrier"), None),
    ("`solve`, n = 20, `auto`", solve(20, "auto"), None),
    ("`theorems`, n = 20", lambda: medsym.theorems(ensemble(20)), None),
    ("`theorems`, n = 5, 1,000 digits", lambda: medsym.theorems(ensemble(5), 1000), None),
    *(
        (
            f"`radius`, n = {len(case['start'])}, {case['kind']} at {case['radius'][:6]}",
            known_radius(case),
            60,
        )
        for case in KNOWN_RADII
    ),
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
]


def main() -> int:
    print("| Work | Time | Target |\n|---|---|---|")
    missed = False
    for name, work, target in CASES:
        start = time.perf_counter()
        work()
        seconds = time.perf_counter() - start
        missed |= target is not None and seconds > target
        print(f"| {name} | {seconds:.2f} s | {f'{target} s' if target else 'none'} |", flush=True)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
