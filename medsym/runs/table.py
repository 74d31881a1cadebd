"""A table that grows row by row, and can be carried on after a kill at any moment."""

from __future__ import annotations

import os
from array import array
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

import filelock

from medsym.documents import FilePath, as_path
from medsym.errors import InputError, located
from medsym.runs.rows import LAST_COLUMNS, Row, cells_of, header_line, row_line, run_of
from medsym.saving import replacing, temporary

_ABSENT, _DROPPED = 0, -1
_ELSEWHERE = "It is left as it is. Choose another name for the table."
# No row is longer: it has nine numbers at most, each within the limit on digits.
_MAX_LINE = 2**24


@dataclass(frozen=True)
class Layout:
    """What a table holds. Its points are numbered from zero."""

    run: str
    columns: tuple[str, ...]
    points: int
    # Whether a row stands, or its point is tried again. It may refuse the table by raising.
    stands: Callable[[Row], bool]
    # What a row of another run shows about that run.
    contrast: Callable[[Row], str]


class Table:
    """Rows are appended as they come, and put in the order of their points at the end."""

    def __init__(self, path: Path, layout: Layout) -> None:
        self.path, self._layout = path, layout
        self._header = header_line(layout.columns)
        self._names = (*layout.columns, *LAST_COLUMNS)
        self._offsets = array("q", [_ABSENT]) * layout.points
        self._end, self._latest, self._in_order = 0, -1, True
        self.count = 0
        if not self._survey():
            self._rewrite()
        self._file = path.open("ab", buffering=0)

    def __contains__(self, point: int) -> bool:
        return self._offsets[point] > _ABSENT

    def add(self, point: int, row: Row) -> None:
        """Append the point's row, unless it has one."""
        if point in self:
            return
        cells = [row.get(name, "") for name in self._layout.columns]
        rest = line = row_line(cells, point, self._layout.run)
        with _writing(self.path):
            while rest:
                rest = rest[self._file.write(rest) :]
        self._note(point, self._end)
        self._end += len(line)

    def close(self) -> None:
        self._file.close()

    def finish(self) -> None:
        os.fsync(self._file.fileno())
        self.close()
        if not self._in_order:
            self._rewrite()

    def _note(self, point: int, offset: int) -> None:
        self._offsets[point], self.count = offset, self.count + 1
        self._in_order, self._latest = self._in_order and point > self._latest, point

    def _survey(self) -> bool:
        """Find the rows that stand, and change nothing. True if the file holds nothing else."""
        if not self.path.exists():
            return False
        with self.path.open("rb") as file:
            first = file.readline(len(self._header) + 1)
            if first.replace(b"\r\n", b"\n") != self._header:
                if self._header.startswith(first):
                    return False
                raise InputError(f"it is not the table of this run. {_ELSEWHERE}")
            self._end, clean = len(first), True
            for number, line in enumerate(iter(lambda: file.readline(_MAX_LINE), b""), 2):
                is_whole = line.endswith(b"\n")
                # A kill can cut the last line short.
                is_scrap = run_of(line) is None and not is_whole and not file.peek(1)
                stands = not is_scrap and bool(line.strip()) and self._admit(line, number)
                clean = clean and stands and is_whole
                self._end += len(line)
        return clean

    def _admit(self, line: bytes, number: int) -> bool:
        if (run := run_of(line)) is None:
            raise InputError(
                f"line {number} was changed after it was written, so it proves nothing. Delete "
                "that line to have it computed again, or choose another name for the table."
            )
        row = dict(zip(self._names, cells_of(line), strict=False))
        if run != self._layout.run:
            raise InputError(f"{self._layout.contrast(row)}. {_ELSEWHERE}")
        point = int(row["point"])
        if point >= self._layout.points or self._offsets[point] != _ABSENT:
            raise InputError(f"line {number} repeats a point, or is not one. Delete that line.")
        if not self._layout.stands(row):
            self._offsets[point] = _DROPPED
            return False
        self._note(point, self._end)
        return True

    def _rewrite(self) -> None:
        """Replace the file, in one step, by the rows that stand, in order."""
        draft = _beside(self.path, "tmp")
        draft.unlink(missing_ok=True)
        with replacing(self.path, draft) as new:
            self._end = new.write(self._header)
            for point, line in self._lines():
                self._offsets[point], self._latest = self._end, point
                self._end += new.write(line)
        self._in_order = True

    def _lines(self) -> Iterator[tuple[int, bytes]]:
        if not self.count:
            return
        with self.path.open("rb") as file:
            for point, offset in enumerate(self._offsets):
                if offset > _ABSENT:
                    file.seek(offset)
                    if run_of(line := file.readline()) != self._layout.run:
                        raise InputError(
                            f"{self.path} was changed during the run. Repeat the command."
                        )
                    yield point, line.rstrip(b"\r\n") + b"\n"


@contextmanager
def open_table(out: FilePath, layout: Layout) -> Iterator[Table]:
    """Start the table or carry it on, as its only writer."""
    path = Path(os.path.realpath(as_path(out)))
    with ExitStack() as stack:
        with _writing(out), located(str(out)):
            if not path.parent.is_dir() or (path.exists() and not path.is_file()):
                raise InputError("a table must be an ordinary file, in a folder that exists.")
            stack.enter_context(_locked(path))
            table = Table(path, layout)
            stack.callback(table.close)
        yield table
        with _writing(out):
            table.finish()


@contextmanager
def _locked(path: Path) -> Iterator[None]:
    """The system frees the lock when its holder dies, so a kill leaves no stale one."""
    name = _beside(path, "lock")
    lock = filelock.FileLock(name)
    try:
        lock.acquire(blocking=False)
    except filelock.Timeout:
        raise InputError("another run is writing this table. Wait for it, or stop it.") from None
    try:
        # Removed while still held: filelock rejects a lock on a file that has been removed.
        with temporary(name):
            yield
    finally:
        lock.release()


@contextmanager
def _writing(out: FilePath) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(
            f"cannot write {out} ({error.strerror}). Put that right, and repeat the command."
        ) from None


def _beside(path: Path, suffix: str) -> Path:
    return path.with_name(f".{path.name}.{suffix}")
