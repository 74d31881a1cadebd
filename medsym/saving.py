"""Write any file in one step, so that a failure leaves the old one whole."""

import json
import os
from pathlib import Path

from medsym.documents import FilePath, as_path
from medsym.errors import InputError


def json_text(value: object, indent: str = "") -> str:
    """JSON with each row of a matrix on a line of its own."""
    inner = indent + "  "
    if isinstance(value, dict) and value:
        lines = [f"{json.dumps(key)}: {json_text(item, inner)}" for key, item in value.items()]
        brackets = "{}"
    elif isinstance(value, list) and value and isinstance(value[0], list | dict):
        lines, brackets = [json.dumps(item) for item in value], "[]"
    else:
        return json.dumps(value)
    body = ",\n".join(inner + line for line in lines)
    return f"{brackets[0]}\n{body}\n{indent}{brackets[1]}"


def write_json(path: FilePath, document: object) -> None:
    write_bytes(path, (json_text(document) + "\n").encode())


def figure_format(path: FilePath) -> str:
    suffix = as_path(path).suffix.lower()
    if suffix not in (".png", ".pdf", ".svg"):
        raise InputError(
            f"cannot tell a figure's format from {path}. End it in .png, .pdf or .svg."
        )
    return suffix[1:]


def write_bytes(path: FilePath, data: bytes) -> None:
    target = as_path(path)
    try:
        if target.exists() and not target.is_file():
            # A pipe or a device must be written to, not replaced.
            target.write_bytes(data)
        else:
            _replace(Path(os.path.realpath(target)), data)
    except OSError as error:
        raise InputError(f"cannot write {path} ({error.strerror}). Choose another path.") from None


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"cannot make the folder {folder} ({error.strerror}). Choose another path."
        ) from None


def _replace(target: Path, data: bytes) -> None:
    draft = target.with_name(f".medsym-{os.urandom(8).hex()}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            draft.chmod(target.stat().st_mode)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
