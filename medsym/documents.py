"""Read files within the limits, and JSON exactly."""

import difflib
import io
import json
import os
import re
import sys
from collections.abc import Collection, Mapping
from itertools import islice
from pathlib import Path
from typing import BinaryIO

from medsym import limits
from medsym.errors import InputError, quoted
from medsym.progress import during

FilePath = str | os.PathLike[str]

_SMALL_JSON = 2**22
_ROW_END = re.compile(r"\]\s*+(?:(,\s*+\[)|\])")


def as_path(path: FilePath) -> Path:
    if not isinstance(path, str | os.PathLike) or "\0" in os.fspath(path):
        raise InputError(f"{quoted(path)} is not a path. Give the name of a file.")
    return Path(path)


def read_bytes(path: FilePath) -> bytes:
    """The contents of a file, or of standard input for "-"."""
    try:
        if path != "-":
            with as_path(path).open("rb") as file:
                check_file_size(os.fstat(file.fileno()).st_size)
                return _read_stream(file)
        if sys.stdin is None:
            raise InputError("standard input is closed. Give the name of a file.")
        # Progress must not be drawn over what the user types.
        with during("" if sys.stdin.isatty() else "reading standard input"):
            return _read_stream(sys.stdin.buffer)
    except OSError as error:
        raise InputError(f"cannot read the file ({error.strerror}). Check the path.") from None


def _read_stream(file: BinaryIO) -> bytes:
    # A pipe does not tell its size beforehand.
    data = io.BytesIO()
    while block := file.read(2**22):
        check_file_size(data.tell() + len(block))
        data.write(block)
    if not data.tell() or data.getvalue().isspace():
        raise InputError("the file is empty. Check that it was saved.")
    return data.getvalue()


def check_file_size(size: int) -> None:
    if size > limits.MAX_FILE_BYTES:
        raise InputError("the file is past the limit of 1 GiB. Use fewer states or digits.")


def read_json(path: FilePath) -> object:
    data = read_bytes(path)
    try:
        return parse_json(data.decode(json.detect_encoding(data)))
    except UnicodeDecodeError as error:
        raise InputError(f"byte {error.start + 1} is not Unicode text. Save it as UTF-8.") from None


def parse_json(text: str) -> object:
    """Numbers come back as the text that was typed, so that none is rounded."""
    _check_json_size(text)
    try:
        return json.loads(
            text, parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=_unique_keys
        )
    except json.JSONDecodeError as error:
        raise InputError(
            f"line {error.lineno}, column {error.colno}: not valid JSON ({error.msg}). Remove any "
            "comment, check commas and brackets, and put fractions and complex numbers in quotes."
        ) from None
    except RecursionError:
        raise InputError("the brackets are nested too deeply. A matrix needs two levels.") from None


def _check_json_size(text: str) -> None:
    """Refuse a matrix that is past the limits before a Python object is made of each entry."""
    if len(text) < _SMALL_JSON:
        return
    rows = start = 0
    for match in islice(_ROW_END.finditer(text), limits.MAX_LINES):
        rows += 1
        if rows > limits.MAX_STATES:
            raise InputError(
                f"a matrix has more rows than the limit of {limits.MAX_STATES:,} states. "
                "Give one row for each state."
            )
        if not match[1]:  # the last row of its matrix
            limits.check_entry_count(text.count(",", start, match.end()) - limits.MAX_STATES)
            rows, start = 0, match.end()
    limits.check_entry_count(text.count(",", start) - limits.MAX_STATES)


def _unique_keys(pairs: list[tuple[str, object]]) -> dict[str, object]:
    document: dict[str, object] = {}
    for key, value in pairs:
        if key in document:
            raise InputError(f"the key {quoted(key)} appears twice. Keep one.")
        document[key] = value
    return document


def with_lowercase_keys(document: Mapping[str, object]) -> dict[str, object]:
    return _unique_keys([(key.strip().lower(), value) for key, value in document.items()])


def read_object(
    value: object, required: Collection[str] = (), optional: Collection[str] = ()
) -> Mapping[str, object]:
    """Check that `value` is a JSON object with the required keys and no unknown ones."""
    known = [*required, *optional]
    if not isinstance(value, Mapping):
        raise InputError(f"expected an object {{...}} with keys among {', '.join(known)}.")
    for key in value:
        if key not in known:
            close = difflib.get_close_matches(str(key).lower(), known, n=1)
            guess = f" Did you mean {close[0]!r}?" if close else ""
            raise InputError(f"unknown key {quoted(key)}.{guess} Use only {', '.join(known)}.")
    for key in required:
        if key not in value:
            raise InputError(f"the key {key!r} is missing. Add it.")
    return value
