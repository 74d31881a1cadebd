"""Every ensemble file in a folder.

Those are the files that end in .json, .txt, .csv, .tsv, .dat, .npy, .npz, .mat or .xlsx, except for
hidden ones and medsym's own tables. Subfolders are skipped. The flags for reading a file apply to
all but .json files, and `--no-repair` to those too. For binary files, `--priors` takes `equal` or
the name of an array.
"""

import hashlib
import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from medsym.arguments import one_of
from medsym.documents import read_bytes, read_object
from medsym.errors import InputError, located
from medsym.inputs.ensemble import Ensemble, either
from medsym.inputs.layouts import LAYOUTS
from medsym.inputs.loading import load
from medsym.inputs.readers.table import CHOICES
from medsym.runs.rows import LAST_COLUMNS, Row, as_text
from medsym.studies.sweeps.plan import Point, View

_SUFFIXES = (".json", ".txt", ".csv", ".tsv", ".dat", ".npy", ".npz", ".mat", ".xlsx")
_ARRAY_NAME = re.compile(r"[A-Za-z_][\w.]{0,200}", re.ASCII)
_HASH_LENGTH = 16


class Folder:
    """In the order of their names. The hash is kept row by row, so a bad file can be mended."""

    columns: tuple[str, ...] = ("file",)
    view = View("file")

    def __init__(self, folder: Path, table: Path, load_options: dict[str, Any]) -> None:
        try:
            names = sorted(path.name for path in folder.iterdir() if _is_ensemble(path, table))
        except OSError as error:
            raise InputError(f"cannot list the folder ({error.strerror}). Check it.") from None
        if not names:
            raise InputError(f"it has no ensemble file. Their names end in {', '.join(_SUFFIXES)}.")
        self._folder, self._names, self.length = folder, names, len(names)
        self._options = load_options
        self.description: object = {"files": names, **load_options}

    def point(self, number: int) -> Point:
        name = self._names[number]
        try:
            data = read_bytes(self._folder / name)
        except InputError as error:
            return Point(number, {"file": name}, partial(_refuse, str(error)))
        cells = {"file": name, "file_hash": "sha256:" + _hash(data)}
        return Point(number, cells, partial(_load, Path(name).suffix, data, self._options))

    def confirm(self, row: Row) -> None:
        point = self.point(int(row["point"]))
        if point.cells.get("file_hash") != row["file_hash"]:
            raise InputError(
                f"its row for {as_text(point.cells['file'])} is for other contents than that file "
                "now has. Delete the row to have it computed again, or name another table."
            )


def read_load_options(given: object, is_folder: bool) -> dict[str, Any]:
    """The keywords of `load` that differ from its defaults."""
    choices = {"layout": LAYOUTS, **CHOICES}
    with located("load_options"):
        keys = read_object(
            {} if given is None else given, (), (*choices, "variable", "repair", "probs", "priors")
        )
        priors = either(keys.get("probs"), keys.get("priors"))
        keys = {**keys, "probs": priors, "priors": None}
        options = {name: value for name, value in keys.items() if value is not None}
        for name in options.keys() & choices.keys():
            one_of(name, options[name], choices[name])
        repair = options.pop("repair", True)
        if not isinstance(repair, bool) or not isinstance(options.get("variable", ""), str):
            raise InputError("repair is True or False, and variable is a name. Correct them.")
        # The contents of a file of priors would be in no hash.
        name = str(options.get("probs", ""))
        if (
            is_folder
            and "probs" in options
            and (not _ARRAY_NAME.fullmatch(name) or Path(name).is_file())
        ):
            raise InputError(
                "for a folder, the priors are equal or the name of an array, and no list or file. "
                "Put them in each file."
            )
    return options if repair else options | {"repair": False}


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


def _hash(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:_HASH_LENGTH]


def _refuse(reason: str) -> Ensemble:
    raise InputError(reason)


def _load(suffix: str, data: bytes, options: dict[str, Any]) -> Ensemble:
    """From a copy, so that what is solved is what was hashed, on any machine."""
    if suffix.lower() == ".json":
        # It says itself what it holds, so it can lie beside matrices that do not.
        options = {"repair": options.get("repair", True)}
    with _copy_of(data) as path:
        try:
            return load(path, **options)
        except InputError as error:
            reason = str(error).removeprefix(f"{path}: ").replace(str(path), "FILE")
            raise InputError(reason) from None


@contextmanager
def _copy_of(data: bytes) -> Iterator[Path]:
    """A file with no name, where the system allows, as a worker may be killed at any moment."""
    with tempfile.TemporaryFile() as file:
        if (path := Path(f"/dev/fd/{file.fileno()}")).exists():
            file.write(data)
            file.seek(0)
            yield path
            return
    with tempfile.TemporaryDirectory(prefix="medsym-") as scratch:
        (path := Path(scratch, "ensemble")).write_bytes(data)
        yield path
