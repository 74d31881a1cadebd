"""Every ensemble file in a folder."""

import hashlib
import tempfile
from functools import partial
from pathlib import Path

from medsym import limits
from medsym.ensembles.ensemble import Ensemble, load
from medsym.errors import InputError
from medsym.studies.runs.rows import LAST_COLUMNS, Row, as_text
from medsym.studies.sweeps.plan import Point

_SUFFIXES = (".json", ".txt", ".csv", ".tsv", ".dat", ".npy", ".npz", ".mat", ".xlsx")
_HASH_LENGTH = 16


class Folder:
    """In the order of their names. The hash is kept row by row, so a bad file can be mended."""

    columns: tuple[str, ...] = ("file",)
    abscissa, is_logarithmic = "file", False
    curves: tuple[str, ...] = ()

    def __init__(self, folder: Path, table: Path) -> None:
        try:
            names = sorted(path.name for path in folder.iterdir() if _is_ensemble(path, table))
        except OSError as error:
            raise InputError(f"cannot list the folder ({error.strerror}). Check it.") from None
        if not names:
            raise InputError(f"it has no ensemble file. Their names end in {', '.join(_SUFFIXES)}.")
        self._folder, self._names, self.length = folder, names, len(names)
        self.description: object = {"files": names}

    def point(self, number: int) -> Point:
        name = self._names[number]
        try:
            data = _read(self._folder / name)
        except InputError as error:
            return Point(number, {"file": name}, partial(_refuse, str(error)))
        cells = {"file": name, "file_hash": "sha256:" + _hash(data)}
        return Point(number, cells, partial(_load, Path(name).suffix, data))

    def confirm(self, row: Row) -> None:
        point = self.point(int(row["point"]))
        if point.cells.get("file_hash") != row["file_hash"]:
            raise InputError(
                f"its row for {as_text(point.cells['file'])} is for other contents than that file "
                "now has. Delete the row to have it computed again, or name another table."
            )


def _is_ensemble(path: Path, table: Path) -> bool:
    # Excel keeps a file named ~$… beside each open workbook.
    if path.suffix.lower() not in _SUFFIXES or path.name.startswith((".", "~$")):
        return False
    is_readable = path.is_file() or not path.exists()  # a broken link deserves a failed row
    return is_readable and path.resolve() != table.resolve() and not _is_table(path)


def _is_table(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return file.readline(1000).rstrip().endswith(",".join(LAST_COLUMNS).encode())
    except OSError:
        return False


def _read(path: Path) -> bytes:
    try:
        if path.stat().st_size > limits.MAX_FILE_BYTES:
            raise InputError("the file is past the limit of 1 GiB. Use fewer states or digits.")
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read the file ({error.strerror}). Check it.") from None


def _hash(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:_HASH_LENGTH]


def _refuse(reason: str) -> Ensemble:
    raise InputError(reason)


def _load(suffix: str, data: bytes) -> Ensemble:
    """From a copy, so that what is solved is what was hashed, on any machine."""
    with tempfile.TemporaryDirectory(prefix="medsym-") as scratch:
        path = Path(scratch, "ensemble" + suffix)
        path.write_bytes(data)
        try:
            return load(path)
        except InputError as error:
            reason = str(error).removeprefix(f"{path}: ").replace(str(path), "FILE")
            raise InputError(reason) from None
