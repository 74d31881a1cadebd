"""Read an answer from a file."""

import io
import math
import re
from contextlib import suppress
from typing import Any

import numpy as np

from medsym.documents import as_path, parse_json, read_bytes
from medsym.errors import InputError, located
from medsym.inputs.readers.files import (
    decode,
    is_json_object,
    read_binary,
    read_text,
    stored_arrays,
)
from medsym.inputs.readers.stored import Arrays
from medsym.inputs.readers.table import Hints
from medsym.limits import check_entry_count
from medsym.tasks.certify.reading import KINDS

_LIST_OF_MATRICES = re.compile(r"(?:\s*+\[){3}")


def load_answer(name: str, kind: str | None) -> tuple[dict[str, Any], list[str]]:
    """Keywords for `certify`, and notes on how the file was read."""
    with located(name):
        content, notes = (_npy(name), []) if _is_npy(name) else _content(read_bytes(name))
        if not isinstance(content, dict):
            return {kind or "measurement": content}, [f"{name}: {note}" for note in notes]
        wanted = [kind] if kind else KINDS
        present = [key for key in wanted if content.get(key) is not None]
        if not present:
            raise InputError(f"the answer is missing. Give it under the key {' or '.join(wanted)}.")
    if len(present) > 1:
        notes.append(f'The answer\'s "{present[0]}" was used. Choose another key with --kind.')
    return {present[0]: content[present[0]], "basis": content.get("basis")}, notes


def _is_npy(name: str) -> bool:
    return as_path(name).suffix.lower() == ".npy"


def _npy(name: str) -> object:
    """Unlike a matrix file, it may have three axes."""
    from medsym.inputs.readers.arrays import blaming_the_file

    with blaming_the_file(".npy"):
        try:
            # Mapping checks the file's length before any memory is taken, and never unpickles.
            mapped = np.lib.format.open_memmap(name, mode="r")
        except OSError as error:
            raise InputError(f"cannot read the file ({error.strerror}). Check the path.") from None
        except ValueError:
            raise InputError("not an array of numbers. Write it with numpy.save.") from None
    check_entry_count(mapped.size)
    return np.array(mapped)


def _saved_povm(data: bytes) -> dict[str, object] | None:
    """From a .npz or .mat file with a list of operators named povm, as `solve --out` writes it."""
    arrays = stored_arrays(data) or {}
    if "povm" not in arrays or not (arrays["povm"].is_cell or len(arrays["povm"].shape) == 3):
        return None
    return {"povm": arrays["povm"].read(), "basis": _saved_basis(data, arrays)}


def _saved_basis(data: bytes, arrays: Arrays) -> str | None:
    from medsym.inputs.readers.arrays import blaming_the_file
    from medsym.inputs.readers.matlab import mat_word

    if not data.startswith(b"PK"):
        return mat_word(data, "basis")
    if "basis" not in arrays:
        return None
    if math.prod(arrays["basis"].shape) != 1:
        raise InputError("basis is no single name. Save it as text, or leave it out.")
    with blaming_the_file(".npz"), np.load(io.BytesIO(data), allow_pickle=False) as archive:
        name = archive["basis"].item()
    return name.decode("latin-1") if isinstance(name, bytes) else str(name)


def _content(data: bytes) -> tuple[object, list[str]]:
    if (saved := _saved_povm(data)) is not None:
        return saved, []
    try:
        if (table := read_binary(data, Hints())) is None:
            text = decode(data)[0]
            if is_json_object(text) or _LIST_OF_MATRICES.match(text):
                return parse_json(text), []
            with suppress(InputError):
                return parse_json(text), []
            table = read_text(text, Hints())
    except InputError as error:
        if re.search(r"--[a-z]", str(error)):
            raise InputError(
                f"{error} But flags apply to the ensemble alone. Save the answer as JSON or .npy, "
                "or name its operators povm."
            ) from None
        raise
    return table.rows, table.notes
