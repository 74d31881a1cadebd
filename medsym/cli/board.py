"""Where a command posts what it is doing, and the display that reads it from outside."""

import mmap
import os
import time
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any, TextIO

TERMINAL_SECONDS, LOG_SECONDS, LONGEST_PAUSE = 1, 3, 30
_DRAWN, _WRITTEN, _MID_LINE = range(3)
_STAGE, _TEMPORARIES = slice(3, 256), slice(256, 2**16)


class Board:
    """Memory that is shared across a fork. Posting never waits for the reader."""

    def __init__(self) -> None:
        self._memory = mmap.mmap(-1, _TEMPORARIES.stop)

    def post(self, stage: str) -> None:
        self._put(_STAGE, stage.encode("ascii", "backslashreplace"))

    def stage(self) -> str:
        """Empty while a line of the command's own, such as a bar, is unfinished."""
        return "" if self._memory[_MID_LINE] else self._memory[_STAGE].rstrip(b"\0").decode()

    def post_temporaries(self, paths: Iterable[Path]) -> None:
        self._put(_TEMPORARIES, b"".join(bytes(path.absolute()) + b"\0" for path in paths))

    def remove_temporaries(self) -> None:
        for name in filter(None, self._memory[_TEMPORARIES].split(b"\0")[:-1]):
            with suppress(OSError):
                Path(os.fsdecode(name)).unlink()

    def draw(self, line: str) -> None:
        """Put one line on the terminal, in place of the last."""
        if line or self._memory[_DRAWN]:
            line = line[: min(os.get_terminal_size(2).columns or 80, 256) - 1]
            before, self._memory[_DRAWN] = self._memory[_DRAWN], len(line)
            os.write(2, f"\r{line:<{before}}\r".encode())

    def make_way(self, is_mid_line: bool) -> None:
        """The command is about to write."""
        self._memory[_WRITTEN], self._memory[_MID_LINE] = True, is_mid_line
        with suppress(OSError):
            self.draw("")

    def has_written(self) -> bool:
        """Since this was last asked."""
        answer, self._memory[_WRITTEN] = self._memory[_WRITTEN], False
        return bool(answer)

    def _put(self, field: slice, data: bytes) -> None:
        width = field.stop - field.start
        self._memory[field] = data[:width].ljust(width, b"\0")


class Yielding:
    """A stream that clears the display before it writes."""

    def __init__(self, stream: TextIO, board: Board, is_result: bool) -> None:
        self._stream, self._board, self._is_result = stream, board, is_result

    def write(self, text: str) -> int:
        if self._is_result:
            # A pager may have the terminal from here on.
            self._board.post("")
        if text:
            self._board.make_way(not self._is_result and not text.endswith("\n"))
        return self._stream.write(text)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)


class Display:
    """One line that changes on a terminal. A log gets each slow stage, and a line now and then."""

    def __init__(self, board: Board) -> None:
        self._board, self._is_terminal = board, os.isatty(2)
        self._start = self._quiet_since = self._title_since = time.monotonic()
        self._title = self._logged_title = ""
        self._pause = LOG_SECONDS

    def refresh(self) -> None:
        now, stage = time.monotonic(), self._board.stage()
        if self._board.has_written():
            self._quiet_since = now
        # What follows a colon counts the steps of one stage.
        if (title := stage.partition(":")[0]) != self._title:
            self._title, self._title_since = title, now
        line = stage and f"{stage} ({now - self._start:.0f} s)"
        is_new = title != self._logged_title and now - self._title_since > LOG_SECONDS
        with suppress(OSError):
            if self._is_terminal:
                self._board.draw(line if now - self._quiet_since > TERMINAL_SECONDS else "")
            elif line and (is_new or now - self._quiet_since > self._pause):
                self._logged_title, self._quiet_since = title, now
                self._pause = min(2 * self._pause, LONGEST_PAUSE)
                os.write(2, f"{line}\n".encode())
