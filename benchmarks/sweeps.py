"""Time `medsym sweep` on binary PSK, and watch its memory as the number of points grows.

Run it on an idle machine: python -m benchmarks sweeps. It exits with 1 if a target is missed.
"""

import csv
import math
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

SPEEDUP_TARGET = 1.7
SECONDS_TARGET = 30
GROWTH_TARGET = 1.1


class Run(NamedTuple):
    seconds: float
    main_megabytes: float
    total_megabytes: float


def sweep(points: int, workers: int) -> Run:
    """The whole command, from the start of Python. Memory is sampled five times a second."""
    with tempfile.TemporaryDirectory() as folder:
        table = Path(folder, "table.csv")
        flags = f"psk --order 2 --photons 0.01..10,points={points},scale=log --workers {workers}"
        command = [sys.executable, "-m", "medsym", "sweep", *flags.split(), "--out", str(table)]
        main = total = 0
        start = time.perf_counter()
        process = psutil.Popen(command, stdout=subprocess.DEVNULL)
        while (status := finished(process)) is None:
            with suppress(psutil.NoSuchProcess):
                sizes = [one.memory_info().rss for one in (process, *process.children(True))]
                # Where the command runs under a supervisor, it is the first child.
                own = sizes[0 if sys.platform == "win32" else min(1, len(sizes) - 1)]
                main, total = max(main, own), max(total, sum(sizes))
        seconds = time.perf_counter() - start
        if status != 0 or right_rows(table) != points:
            raise SystemExit("the table does not agree with Helstrom's formula")
    return Run(seconds, main / 1e6, total / 1e6)


def finished(process: psutil.Popen) -> int | None:
    with suppress(psutil.TimeoutExpired):
        return int(process.wait(0.2))
    return None


def right_rows(table: Path) -> int:
    def is_right(row: dict[str, str]) -> bool:
        overlap_squared = math.exp(-4 * float(row["photons"]))
        error = overlap_squared / (2 + 2 * math.sqrt(1 - overlap_squared))
        return math.isclose(float(row["error_probability"]), error, rel_tol=1e-12)

    with table.open(newline="") as file:
        return sum(map(is_right, csv.DictReader(file)))


def main() -> int:
    print("| Points | Workers | Time | Peak memory, main process | All processes | Target |")
    print("|---|---|---|---|---|---|")

    def show(points: int, workers: int, run: Run, target: str) -> None:
        memory = f"{run.main_megabytes:.0f} MB | {run.total_megabytes:.0f} MB"
        print(f"| {points:,} | {workers} | {run.seconds:.1f} s | {memory} | {target} |", flush=True)

    short = sweep(3_000, 2)
    show(3_000, 2, short, f"{SECONDS_TARGET} s")
    alone = sweep(10_000, 1)
    show(10_000, 1, alone, "none")
    paired = sweep(10_000, 2)
    speedup = alone.seconds / paired.seconds
    show(10_000, 2, paired, f"{SPEEDUP_TARGET} times the speed of one: {speedup:.2f}")
    long = sweep(100_000, 2)
    growth = max(
        long.main_megabytes / paired.main_megabytes, long.total_megabytes / paired.total_megabytes
    )
    show(100_000, 2, long, f"at most {GROWTH_TARGET} times the memory of 10,000: {growth:.2f}")
    return int(short.seconds > SECONDS_TARGET or speedup < SPEEDUP_TARGET or growth > GROWTH_TARGET)


if __name__ == "__main__":
    sys.exit(main())
