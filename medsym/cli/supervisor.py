"""Run a command under a small parent process, which shows its progress and enforces Ctrl-C.

One call into FLINT can hold the GIL for minutes. Neither a thread nor a signal handler of that
process runs meanwhile, so both jobs belong to another process.
"""

import math
import os
import select
import signal
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress

from medsym import saving
from medsym.cli.board import Board, Display, Yielding
from medsym.progress import reporting_to

INTERRUPTED = 130
# Time for the command to stop its workers and close its files, before it is killed.
_GRACE_SECONDS = 0.8
_TICK_SECONDS = 0.1


def supervise(command: Callable[[], int]) -> int:
    """The command's exit status. After a fork this returns in both processes."""
    board = Board()
    # A fork is safe only before a library has started its threads.
    if sys.platform != "win32" and "numpy" not in sys.modules and threading.active_count() == 1:
        status = _forked(command, board)
        if status is not None:
            return status
    display, done = Display(board), threading.Event()

    def show() -> None:
        while not done.wait(_TICK_SECONDS):
            display.refresh()

    threading.Thread(target=show, daemon=True).start()
    try:
        return _posting(command, board)
    finally:
        done.set()
        board.make_way(is_mid_line=True)


def _posting(command: Callable[[], int], board: Board) -> int:
    saving.WATCHERS.append(board.post_temporaries)
    sys.stdout = sys.stdout and Yielding(sys.stdout, board, is_result=True)
    sys.stderr = sys.stderr and Yielding(sys.stderr, board, is_result=False)
    with reporting_to(board.post):
        try:
            return command()
        finally:
            board.post("")


if sys.platform != "win32":
    import fcntl

    def _forked(command: Callable[[], int], board: Board) -> int | None:
        """None if no process can be started."""
        # Under nohup, or in the background of a script, some signals are meant to be ignored.
        stops = [signal.SIGINT, signal.SIGTERM, signal.SIGHUP]
        stops = [stop for stop in stops if signal.getsignal(stop) != signal.SIG_IGN]
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        # Nothing is sent through these. Each closes when the process that holds it ends.
        (parent_ended, parents_end), (child_ended, childs_end) = _pipe(), _pipe()
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, stops)
        try:
            child = os.fork()
            received: list[int] = []
            if child:
                for stop in stops:
                    signal.signal(stop, lambda number, frame: received.append(number))
            elif signal.SIGINT in stops:
                signal.signal(signal.SIGINT, _unwind)
        except OSError:
            return None
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        if child:
            os.close(childs_end)
            return _watch(child, child_ended, received, board)
        os.close(parents_end)
        _end_with(parent_ended)
        return _posting(command, board)

    def _pipe() -> list[int]:
        """Its ends must not take the place of a standard stream that is closed."""
        ends = os.pipe()
        moved = [fcntl.fcntl(end, fcntl.F_DUPFD_CLOEXEC, 3) for end in ends]
        for end in ends:
            os.close(end)
        return moved

    def _unwind(number: int, frame: object) -> None:
        """Only once, and in silence: a library may turn the interrupt into any other error."""
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        for stream in 1, 2:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
        raise KeyboardInterrupt

    def _end_with(parent_ended: int) -> None:
        def end(timeout: float | None) -> None:
            if select.select([parent_ended], [], [], timeout)[0]:
                os._exit(1)

        if sys.platform == "linux":
            # The kernel sends SIGIO, which is fatal there and needs no GIL.
            fcntl.fcntl(parent_ended, fcntl.F_SETOWN, os.getpid())
            fcntl.fcntl(parent_ended, fcntl.F_SETFL, os.O_ASYNC)
            end(0)
        else:
            threading.Thread(target=end, args=[None], daemon=True).start()

    def _watch(child: int, child_ended: int, received: list[int], board: Board) -> int:
        display, deadline = Display(board), math.inf
        while not select.select([child_ended], [], [], _TICK_SECONDS)[0]:
            if not received:
                display.refresh()
            elif deadline == math.inf:
                deadline = time.monotonic() + _GRACE_SECONDS
                os.kill(child, signal.SIGINT)
            elif time.monotonic() > deadline:
                os.kill(child, signal.SIGKILL)
                break
        # Freeing many gigabytes takes seconds, which nobody need wait for.
        status = 0 if received else os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        board.remove_temporaries()
        board.make_way(is_mid_line=False)
        if received and received[0] != signal.SIGINT:
            signal.signal(received[0], signal.SIG_DFL)
            signal.raise_signal(received[0])
        # Python puts the default action back on its way out, and a second Ctrl-C may follow.
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        if received or status == INTERRUPTED:
            return _ending("interrupted.", INTERRUPTED)
        if -status in (signal.SIGKILL, signal.SIGABRT):
            cause = "most likely for lack of memory. Use fewer states or digits, or medsym estimate"
            return _ending(f"ended by {signal.Signals(-status).name}, {cause}.", 128 - status)
        if status < 0:
            return _ending(
                f"ended by signal {-status} ({signal.strsignal(-status)}).", 128 - status
            )
        return status

    def _ending(message: str, status: int) -> int:
        with suppress(OSError):
            # On a terminal a bar, or the echo of Ctrl-C, has begun the line.
            os.write(2, b"\n" * os.isatty(2) + f"medsym: {message}\n".encode())
        return status
