"""Ctrl-C and progress, in real processes. No test here measures a time."""

import json
import os
import signal
from contextlib import contextmanager
from subprocess import PIPE

import pytest

from medsym.cli.main import main
from tests.processes import children_of, has_ended, python, rows_in, wait_until

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")

# The console script, with one function replaced. `stall` holds the GIL for years, as FLINT does.
PROGRAM = """
import os, sys
from medsym.cli import board, commands, main
from medsym.progress import announce

def stall(*arguments):
    announce("stalling")
    sum(range(10**17))

def execute(arguments, execute=commands.execute):
    {change}
    return execute(arguments)

board.LOG_SECONDS = board.TERMINAL_SECONDS = board.LONGEST_PAUSE = 0
commands.execute = execute
main.run()
"""


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def started(change, line, **options):
    return python(
        *("-c", PROGRAM.format(change=change), *line.split()),
        **{"stdout": PIPE, "stderr": PIPE} | options,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )


@contextmanager
def stalled(change, line):
    with started(change, line) as process:
        assert any(line.startswith("stalling (") for line in process.stderr)
        yield process


def assert_interrupted(process, printed=""):
    *stages, last = process.stderr.read().splitlines()
    assert (process.wait(), process.stdout.read(), last) == (130, printed, "medsym: interrupted.")
    assert all(line.endswith(" s)") for line in stages)


@pytest.mark.parametrize("send", [os.kill, os.killpg])
def test_ctrl_c_while_the_gil_is_held_leaves_the_old_file_and_no_other(tmp_path, send):
    (old := tmp_path / "c.json").write_text("old")
    with stalled("os.fsync = stall", "solve two-states --certificate c.json") as process:
        assert len(list(tmp_path.iterdir())) == 2
        send(process.pid, signal.SIGINT)
        # These were proved, and shown, before the certificate was begun.
        assert_interrupted(
            process,
            "Success probability  P_s = 0.853553390593273762200422181052\n"
            "Error probability    P_e = 0.146446609406726237799577818948\n",
        )
    assert (list(tmp_path.iterdir()), old.read_text()) == ([old], "old")


def test_an_interrupt_that_an_import_turns_into_another_error():
    change = """
    try:
        announce("stalling"), __import__("time").sleep(1000)
    except KeyboardInterrupt:
        raise ImportError"""
    with stalled(change, "solve paper") as process:
        os.killpg(process.pid, signal.SIGINT)
        assert_interrupted(process)


def test_a_sweep_that_is_stuck_in_a_point_resumes(tmp_path):
    line = "sweep psk --order 2 --photons 1,2,3 --workers 1 --out"
    change = """
    from medsym.runs.table import Table
    add = Table.add
    Table.add = lambda table, point, row: (stall if point == 2 else add)(table, point, row)"""
    with stalled(change, f"{line} t.csv") as process:
        os.killpg(process.pid, signal.SIGINT)
        assert process.wait() == 130
    assert (list(tmp_path.iterdir()), rows_in(tmp_path / "t.csv")) == ([tmp_path / "t.csv"], 2)
    assert main(f"{line} t.csv".split()) == main(f"{line} whole.csv".split()) == 0
    assert (tmp_path / "t.csv").read_bytes() == (tmp_path / "whole.csv").read_bytes()


@pytest.mark.parametrize("stop", [signal.SIGTERM, signal.SIGKILL])
def test_the_work_ends_with_the_command(stop):
    if stop == signal.SIGKILL and os.uname().sysname != "Linux":
        pytest.skip("elsewhere it ends once it gives up the GIL")
    with stalled("stall()", "solve paper") as process:
        (child,) = children_of(process)
        process.send_signal(stop)
        assert process.wait() == -stop
        wait_until(lambda: has_ended(child))


def test_work_that_the_system_kills_is_explained():
    with stalled("stall()", "solve paper") as process:
        children_of(process)[0].kill()
        assert "lack of memory" in process.stderr.read()
        assert process.wait() == 137


def test_a_terminal_shows_one_line_and_clears_it():
    screen, terminal = os.openpty()
    change = 'announce("waiting"), sys.stdin.read(1), print("answer"), sys.exit()'
    with started(change, "", stdin=PIPE, stdout=terminal, stderr=terminal) as process:
        os.close(terminal)
        shown = b""
        while b"waiting" not in shown:
            shown += os.read(screen, 1000)
        process.stdin.close()
        while b"answer" not in shown:
            shown += os.read(screen, 1000)
    os.close(screen)
    before = shown.partition(b"answer")[0]
    assert b"\n" not in before
    assert before.endswith(b" " * len("waiting (0 s)") + b"\r")


def test_without_a_fork_a_thread_reports():
    change = 'announce("waiting"), sys.stdin.read(1)'
    program = "import numpy" + PROGRAM.format(change=change)
    pipes = {"stdin": PIPE, "stdout": PIPE, "stderr": PIPE}
    with python("-c", program, "estimate", "two-states", "--json", **pipes) as process:
        assert process.stderr.readline().startswith("waiting (")
        assert children_of(process) == []
        answer = json.loads(process.communicate()[0])
    assert float(answer["success_probability"]) == pytest.approx((1 + 0.5**0.5) / 2)
