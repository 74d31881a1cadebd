"""Write any file in one step, so that a failure leaves the old one whole."""

import json
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from medsym.documents import FilePath, as_path
from medsym.errors import InputError

# Each is told which temporary files may exist, so that they can be removed after a kill.
WATCHERS: list[Callable[[list[Path]], None]] = []
_TEMPORARIES: list[Path] = []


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
            target = Path(os.path.realpath(target))
            with replacing(target, _draft_of(target)) as file:
                file.write(data)
    except OSError as error:
        raise InputError(f"cannot write {path} ({error.strerror}). Choose another path.") from None


def require_writable(path: FilePath) -> None:
    """Fail before the work, not after it."""
    target = as_path(path)
    try:
        if target.is_dir() or not target.parent.is_dir():
            raise InputError(f"cannot write {path}. Give a file name in a folder that exists.")
        if target.is_file() or not target.exists():
            with temporary(draft := _draft_of(Path(os.path.realpath(target)))):
                draft.touch(exist_ok=False)
    except OSError as error:
        raise InputError(f"cannot write {path} ({error.strerror}). Choose another.") from None


def _draft_of(target: Path) -> Path:
    return target.with_name(f".medsym-{os.urandom(8).hex()}.tmp")


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"cannot make the folder {folder} ({error.strerror}). Choose another path."
        ) from None


@contextmanager
def temporary(path: Path) -> Iterator[None]:
    """Remove this file afterwards, if it is still there."""
    _TEMPORARIES.append(path)
    try:
        _tell_watchers()
        yield
    finally:
        with suppress(OSError):
            path.unlink()
        _TEMPORARIES.remove(path)
        _tell_watchers()


def _tell_watchers() -> None:
    for watcher in WATCHERS:
        watcher(_TEMPORARIES)


@contextmanager
def replacing(target: Path, draft: Path) -> Iterator[BinaryIO]:
    """Write to `draft`, which takes the place of `target` once it is whole."""
    with temporary(draft):
        with draft.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            draft.chmod(target.stat().st_mode)
        draft.replace(target)
