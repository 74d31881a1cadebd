"""The library as JSON, as CSV, and as a folder of plain files."""

import csv
import io
from collections.abc import Iterable, Sequence
from pathlib import Path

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


def as_json(entries: Sequence[Reference]) -> str:
    head = {"format": "medsym-library", "version": 1, "digits": DIGITS}
    return json_text({**head, "entries": [entry.to_dict() for entry in entries]}) + "\n"


def as_csv(entries: Sequence[Reference]) -> str:
    rows = (
        [
            *(entry.name, len(entry.ensemble), entry.rank),
            *entry.success_probability.to_dict().values(),
            *entry.error_probability.to_dict().values(),
            *(" ".join(entry.tags), entry.description),
        ]
        for entry in entries
    )
    return _csv_text([_COLUMNS, *rows])


def write_folder(entries: Sequence[Reference], folder: Path) -> None:
    """Other files in the folder are left alone."""
    make_folder(folder)
    for entry in entries:
        write_json(folder / f"{entry.name}.certificate.json", entry.certificate())
        for part, matrix in [
            ("states", entry.approx_states()),
            ("gram", entry.approx_gram()),
            ("priors", entry.approx_priors()[:, None]),
        ]:
            write_bytes(folder / f"{entry.name}.{part}.csv", _matrix_text(matrix).encode())
    # The indexes come last, so that they never name a file that is missing.
    write_bytes(folder / "library.json", as_json(entries).encode())
    write_bytes(folder / "library.csv", as_csv(entries).encode())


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
