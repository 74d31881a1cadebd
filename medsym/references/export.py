"""The library as JSON, as CSV, and as a folder of plain files.

A cell of the table is empty where its column does not apply. The files of matrices have no header,
and write a complex number as 0.5-0.25j.
"""

import csv
import io
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from medsym.arithmetic.approx import Matrices
from medsym.references.reference import Reference
from medsym.references.shelf import DIGITS
from medsym.saving import json_text, make_folder, write_bytes, write_json

_COLUMNS = [
    *("name", "size", "rank"),
    *("success_probability", "success_lower", "success_upper"),
    *("error_probability", "error_lower", "error_upper"),
    *("tags", "description"),
]
_LATER_COLUMNS = ["task", "rate", "costs", "digits", "value", "value_lower", "value_upper"]


def version_for(entries: Sequence[Reference]) -> int:
    """The least that can describe them. Version 1 has only the minimum error of pure states."""
    return 2 if any(e.ensemble.is_mixed or e.task != "min_error" for e in entries) else 1


def as_json(entries: Sequence[Reference], version: int) -> str:
    head = {"format": "medsym-library", "version": version}
    if version == 1:
        head["digits"] = DIGITS
    return json_text({**head, "entries": [entry.to_dict() for entry in entries]}) + "\n"


def as_csv(entries: Sequence[Reference], version: int) -> str:
    columns = _COLUMNS if version == 1 else _COLUMNS + _LATER_COLUMNS
    return _csv_text([columns, *(_row(entry)[: len(columns)] for entry in entries)])


def _row(entry: Reference) -> list[object]:
    probabilities = [""] * 6
    if entry.task == "min_error":
        both = entry.success_probability, entry.error_probability
        probabilities = [text for enclosure in both for text in enclosure.to_dict().values()]
    return [
        *(entry.name, len(entry.ensemble), entry.rank, *probabilities),
        *(" ".join(entry.tags), entry.description, entry.task, entry.rate),
        *(entry.costs and costs_text(entry.costs), entry.digits, *entry.value.to_dict().values()),
    ]


def costs_text(costs: Sequence[Sequence[str]]) -> str:
    return "[" + ", ".join(f"[{', '.join(row)}]" for row in costs) + "]"


def write_folder(entries: Sequence[Reference], folder: Path, version: int) -> None:
    """Other files in the folder are left alone."""
    make_folder(folder)
    for entry in entries:
        write_json(folder / f"{entry.name}.certificate.json", entry.certificate())
        for part, text in _tables(entry).items():
            write_bytes(folder / f"{entry.name}.{part}.csv", text.encode())
    # The indexes come last, so that they never name a file that is missing.
    write_bytes(folder / "library.json", as_json(entries, version).encode())
    write_bytes(folder / "library.csv", as_csv(entries, version).encode())


def _tables(entry: Reference) -> dict[str, str]:
    if entry.ensemble.is_mixed:
        matrices = {"density_matrices": np.vstack(list(entry.approx_density_matrices()))}
    else:
        matrices = {"states": entry.approx_states(), "gram": entry.approx_gram()}
    matrices["priors"] = entry.approx_priors()[:, None]
    tables = {part: _matrix_text(matrix) for part, matrix in matrices.items()}
    return tables if entry.costs is None else tables | {"costs": _csv_text(entry.costs)}


def _matrix_text(matrix: Matrices) -> str:
    """The shortest decimals that read back as the same floats."""
    return _csv_text(
        [f"{z.real}{z.imag:+}j" if isinstance(z, complex) else z for z in row]
        for row in matrix.tolist()
    )


def _csv_text(rows: Iterable[Sequence[object]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()
