"""The time to read a Gram matrix of 100 states, and one of ten times as many entries.

Run it with `python -m benchmarks reading`.
"""

import json
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import openpyxl
import scipy.io

import medsym
from benchmarks import cases
from benchmarks.cases import Array
from benchmarks.tables import MISSED, Cells, duration, figure, markdown, verdict
from benchmarks.timing import Timing, best_time

SIZES = 100, 316
MOST_GROWTH = 15  # linear time gives 10


def _texts(G: Array, unit: str = "i") -> list[list[str]]:
    return [[f"{z.real!r}{z.imag:+}{unit}" for z in row] for row in G.tolist()]


def _joined(G: Array, unit: str, between: str, row_end: str) -> str:
    return row_end.join(map(between.join, _texts(G, unit)))


def _workbook(path: Path, G: Array) -> None:
    book = openpyxl.Workbook()
    for row in _texts(G):
        book.active.append(row)
    book.save(path)


def _text(spell: Callable[[Array], str]) -> Callable[[Path, Array], object]:
    return lambda path, G: path.write_text(spell(G), "utf-8")


_FILES: dict[str, tuple[str, Callable[[Path, Array], object]]] = {
    "Ensemble file": (".json", _text(lambda G: json.dumps({"gram": _texts(G)}))),
    "CSV": (".csv", _text(lambda G: _joined(G, "i", ",", "\n"))),
    "`numpy.savetxt`": (".txt", np.savetxt),
    "MATLAB literal": (".m", _text(lambda G: f"G = [{_joined(G, 'i', ' ', '; ')}];")),
    "Mathematica list": (
        ".wl",
        _text(lambda G: "{{" + _joined(G, "*I", ", ", "},\n{").replace("e", "*^") + "}}"),
    ),
    "`.npy`": (".npy", np.save),
    "`.mat`": (".mat", lambda path, G: scipy.io.savemat(path, {"G": G})),
    "`.xlsx`": (".xlsx", _workbook),
}


def _time(suffix: str, write: Callable[[Path, Array], object], size: int) -> Timing:
    G = cases.random(size).gram
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "G" + suffix)
        write(path, G)
        timing = best_time(partial(medsym.load, path), least_runs=2)
    if not np.allclose(timing.answer.approx_gram(), G, rtol=0, atol=1e-15):
        raise SystemExit(f"the {suffix} file was misread")
    return Timing(timing.seconds)


def _row(name: str) -> Cells:
    small, large = (_time(*_FILES[name], size) for size in SIZES)
    growth = large.seconds / small.seconds
    return {
        "File": name,
        f"`load`, n = {SIZES[0]}": duration(small),
        f"n = {SIZES[1]}": duration(large),
        "Growth": figure(growth),
        "Target": f"≤ {MOST_GROWTH}",
        "Outcome": verdict(growth <= MOST_GROWTH),
    }


def main() -> int:
    table = markdown(map(_row, _FILES))
    states = cases.random(200).document["states"]
    timing = best_time(partial(medsym.Ensemble.from_states, states), least_runs=3)
    print(f"{table}\n\n`from_states` on 200 × 400 complex floats takes {duration(timing)}.")
    return int(MISSED in table)


if __name__ == "__main__":
    sys.exit(main())
