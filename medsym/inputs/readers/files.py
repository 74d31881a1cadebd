"""Tell a file's format from its contents, and hand it to the right reader.

Each reader is imported when it is needed, so that an ensemble file waits for none of them.
"""

import codecs
import re

from medsym.documents import FilePath, read_bytes
from medsym.errors import InputError, located
from medsym.inputs.readers.stored import Arrays, chosen_table
from medsym.inputs.readers.table import Hints, Table

# UTF-32 comes first, since its mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_UNSUPPORTED = {
    b"\x89HDF": "an HDF5 file. Save the matrix as .npy, or with save -v7",
    b"MATLAB 7.3": "a MATLAB 7.3 file. Save it with save -v7",
    b"\xd0\xcf\x11\xe0": "an old or encrypted Office file. Save it as .xlsx or .csv",
    b"%PDF": "a PDF. Paste the matrix into a text file",
    b"{\\rtf": "rich text. Save it as plain text",
    b"\x1f\x8b": "compressed with gzip. Unpack it first",
    **{bytes([0x80, v]): "a pickle, which could run code. Use numpy.save" for v in (2, 3, 4, 5)},
}
_ZIP = b"PK\x03\x04"
_FENCE = re.compile(r"^```\w*+(?=\r?$)", re.MULTILINE)  # around code in Markdown
# Mathematica's lists open with a brace too, but no key or comment follows it.
_JSON_OBJECT = re.compile(
    r"""(?:\s|(?://|#)[^\r\n]*+|/\*(?s:.*?)\*/)*+\{\s*+(?:["'}#/]|[A-Za-z_]++\s*+[:=])"""
)
_NAMED_STATEVECTOR = re.compile(r"\s*+\{'[^']*+': Statevector\(")
_CONTROLS = [chr(code) for code in (*range(9), *range(14, 27))]


def read_array(path: FilePath, hints: Hints | None = None) -> Table:
    """The numbers in a text, .npy, .npz, .mat or .xlsx file, or in standard input for "-".

    `read_rows(table.rows, ...)` and `read_vector(table.vector(), ...)` take the result as it is.
    Its notes say what was skipped or assumed, and belong in front of the user.
    """
    hints = hints or Hints()
    with located(str(path)):
        data = read_bytes(path)
        if table := read_binary(data, hints):
            return table
        text, notes = decode(data)
        table = read_text(text, hints)
        table.notes += notes
        return table


def is_json_object(text: str) -> bool:
    return bool(_JSON_OBJECT.match(text)) and not _NAMED_STATEVECTOR.match(text)


def read_text(text: str, hints: Hints) -> Table:
    from medsym.inputs.readers.text import find_matrix

    return find_matrix(text, hints)


def read_binary(data: bytes, hints: Hints) -> Table | None:
    """None if the data may be text."""
    for start, advice in _UNSUPPORTED.items():
        if data.startswith(start):
            raise InputError(f"the file is {advice}.")
    if (arrays := stored_arrays(data)) is not None:
        return chosen_table(arrays, hints)
    if data.startswith(_ZIP):
        from medsym.inputs.readers.workbooks import read_xlsx

        return read_xlsx(data, hints)
    return None


def stored_arrays(data: bytes) -> Arrays | None:
    """None unless the data is a .npy, .npz or .mat file."""
    if data.startswith((b"\x93NUMPY", _ZIP)):
        from medsym.inputs.readers.arrays import npy_arrays, npz_arrays, zip_members

        if not data.startswith(_ZIP):
            return npy_arrays(data)
        return None if "xl/workbook.xml" in zip_members(data) else npz_arrays(data)
    if data[124:128] in (b"\x00\x01IM", b"\x01\x00MI"):
        from medsym.inputs.readers.matlab import mat_arrays

        return mat_arrays(data)
    return None


def decode(data: bytes) -> tuple[str, list[str]]:
    """The text, and a note if its encoding had to be assumed."""
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    encoding, notes = marked or _unmarked_encoding(data[:4096]), []
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding != "utf-8":
            raise InputError(
                f"byte {error.start + 1} is not Unicode text. Save it as UTF-8."
            ) from None
        # Code pages agree on digits and signs, so a wrong guess can only garble a label.
        text = data.decode("cp1252", errors="replace")
        notes = ["The file is not Unicode, and was read as Windows-1252. Labels may be garbled."]
    text = text.rstrip("\x1a\0")
    if any(control in text for control in _CONTROLS):
        raise InputError(
            "the file is not text, nor .npy, .npz, .xlsx or .mat (version 5 to 7). "
            "Save it as one of those."
        )
    text = text.lstrip("\ufeff")
    return _FENCE.sub("", text) if "```" in text else text, notes


def _unmarked_encoding(head: bytes) -> str:
    """Mostly ASCII text shows a wide encoding by where its zero bytes are."""
    zeros = tuple(head[k::4].count(0) > len(head[k::4]) / 2 for k in range(4))
    return {
        (False, True, False, True): "utf-16-le",
        (True, False, True, False): "utf-16-be",
        (False, True, True, True): "utf-32-le",
        (True, True, True, False): "utf-32-be",
    }.get((zeros[0], zeros[1], zeros[2], zeros[3]), "utf-8")
