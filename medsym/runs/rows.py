"""The stored form of a table: CSV in which each row is one line that vouches for itself.

The table is UTF-8. Control characters are escaped, and text that a spreadsheet would take for a
formula starts with an apostrophe. `point` counts from zero. `check` is a fingerprint of the run,
and the CRC-32 of the line before its last comma. A certificate's name joins that fingerprint to
its point. A folder's `file_hash` is the start of each file's SHA-256.
"""

import csv
import hashlib
import io
import json
import re
import zlib
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from medsym.errors import InputError

Row = Mapping[str, str]
LAST_COLUMNS = ("point", "check")

_DECIMAL = re.compile(r"-?\d+(\.\d+)?(e-?\d+)?")
_CELL = re.compile(r'(?:"((?:[^"]|"")*)"|([^,]*)),')
_CHECK = re.compile(rb",([0-9a-f]{12})-([0-9a-f]{8})\Z")


def fingerprint(description: object) -> str:
    """A name for a run, from all that decides its rows."""
    return hashlib.sha256(json.dumps(description, sort_keys=True).encode()).hexdigest()[:12]


def as_text(text: str) -> str:
    """One printable line, which no spreadsheet takes for a formula.

    >>> print(as_text("=1+1.json"), as_text("-0.5"), as_text("a\\nb"))
    '=1+1.json -0.5 a\\nb
    """
    if not text.isprintable():
        text = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)
    is_formula = text.lstrip().startswith(("=", "+", "-", "@")) and not _DECIMAL.fullmatch(text)
    return "'" * is_formula + text


def header_line(columns: Sequence[str]) -> bytes:
    return ",".join([*columns, *LAST_COLUMNS]).encode() + b"\n"


def row_line(cells: Sequence[str], point: int, run: str) -> bytes:
    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="").writerow([*map(as_text, cells), point])
    body = buffer.getvalue().encode()
    return body + f",{run}-{zlib.crc32(body):08x}\n".encode()


def run_of(line: bytes) -> str | None:
    """The fingerprint of the run that wrote this line. None if it is not as it was written."""
    line = line.rstrip(b"\r\n")
    check = _CHECK.search(line, max(0, len(line) - 22))
    if check is None or int(check[2], 16) != zlib.crc32(line[: check.start()]):
        return None
    return check[1].decode()


def cells_of(line: bytes) -> list[str]:
    """The csv module would refuse a cell of more than 131,072 characters."""
    cells = _CELL.findall(line.decode().rstrip("\r\n") + ",")
    return [plain or quoted.replace('""', '"') for quoted, plain in cells]


def read_rows(path: Path, run: str) -> Iterator[dict[str, str]]:
    """The rows of a table that the run has finished."""
    try:
        with path.open("rb") as file:
            names = file.readline().decode(errors="replace").rstrip().split(",")
            for line in file:
                if run_of(line) != run:
                    raise InputError(f"{path} has changed since it was written. Run it again.")
                yield dict(zip(names, cells_of(line), strict=True))
    except OSError as error:
        raise InputError(f"cannot read {path} ({error.strerror}). Run it again.") from None
