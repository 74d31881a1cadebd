"""Real processes, for the tests that kill them."""

import os
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

ROOT = Path(__file__).parents[1]


@contextmanager
def python(*arguments, **options):
    """Python with this copy of medsym. Neither it nor its children outlive the block."""
    paths = [str(ROOT), *filter(None, [os.environ.get("PYTHONPATH")])]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(paths)}
    command = [sys.executable, *map(str, arguments)]
    with subprocess.Popen(command, env=environment, text=True, **options) as process:
        try:
            yield process
        finally:
            if process.poll() is None:
                for member in [*children_of(process), process]:
                    with suppress(psutil.NoSuchProcess):
                        member.kill()


def children_of(process):
    return psutil.Process(process.pid).children(recursive=True)


def has_ended(member):
    try:
        return member.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def rows_in(table):
    return max(table.read_bytes().count(b"\n") - 1, 0) if table.exists() else 0
