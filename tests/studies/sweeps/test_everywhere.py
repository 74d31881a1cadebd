"""One table, whoever computes it and whatever is killed on the way."""

import json
import os
import signal
import socket
import sys
from contextlib import ExitStack, contextmanager
from subprocess import DEVNULL, PIPE
from unittest.mock import patch

import dask
import pytest

import medsym
from medsym import InputError
from medsym.cli.main import main
from tests.processes import children_of, has_ended, python, rows_in, wait_until

POINTS = 300
SWEEP = {"family": "psk", "order": [2, 3], "photons": {"from": 0.1, "to": 9, "points": POINTS // 2}}
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")


@pytest.fixture(scope="module")
def expected(tmp_path_factory):
    result = medsym.sweep(SWEEP, tmp_path_factory.mktemp("alone") / "t.csv", workers=1)
    assert (len(result), result.failed) == (POINTS, 0)
    return result.path.read_bytes()


@pytest.fixture
def table(tmp_path):
    return tmp_path / "t.csv"


@pytest.fixture
def command(tmp_path, table):
    (tmp_path / "sweep.json").write_text(json.dumps(SWEEP))
    return ["sweep", str(tmp_path / "sweep.json"), "--out", str(table)]


@contextmanager
def part_way(command, table, *flags):
    before = rows_in(table)
    with python("-m", "medsym", *command, *flags, stderr=PIPE, start_new_session=True) as process:
        wait_until(lambda: rows_in(table) > before + 3 or process.poll() is not None)
        assert rows_in(table) < POINTS
        yield process


def test_a_script_without_a_guard_uses_the_local_pool(tmp_path, table, expected):
    script = tmp_path / "script.py"
    call = f"medsym.sweep({SWEEP}, {str(table)!r}, workers=2)"
    script.write_text(f"import medsym\nprint('once')\n{call}", "utf-8")
    with python(script, stdout=PIPE) as process:
        assert (process.communicate()[0], process.returncode) == ("once\n", 0)
    assert table.read_bytes() == expected


@posix_only
def test_a_killed_sweep_leaves_no_workers_and_resumes(command, table, expected, capsys):
    with part_way(command, table, "--workers=2") as process:
        process.send_signal(signal.SIGSTOP)
        assert main(command) == 2
        assert "another run is writing" in capsys.readouterr().err
        workers = children_of(process)
        process.kill()
    assert len(workers) >= 2
    wait_until(lambda: all(map(has_ended, workers)))

    with part_way(command, table, "--workers=2") as process:
        os.killpg(process.pid, signal.SIGINT)
        errors = process.communicate()[1]
    assert (process.returncode, "Traceback" in errors) == (130, False)

    assert 6 < rows_in(table) < POINTS
    assert main([*command, "--workers=1"]) == 0
    assert table.read_bytes() == expected


@pytest.fixture
def cluster(tmp_path):
    """A scheduler and two workers, all on the loopback address. One worker has two threads."""
    contact = tmp_path / "scheduler.json"
    local = ["--host=127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0"]
    with ExitStack() as stack:

        def start(role, *flags):
            arguments = ["-m", f"distributed.cli.dask_{role}", "--scheduler-file", contact]
            process = python(*arguments, *local, *flags, stderr=DEVNULL, cwd=tmp_path)
            return stack.enter_context(process)

        scheduler = start("scheduler", "--port=0")
        own = ["--no-nanny", "--local-directory", tmp_path]
        workers = [start("worker", f"--nthreads={threads}", *own) for threads in (1, 2)]
        wait_until(lambda: contact.exists() and contact.read_text().rstrip().endswith("}"))
        yield json.loads(contact.read_text())["address"], scheduler, workers


def test_a_dask_cluster_gives_the_same_table_whatever_dies(cluster, command, table, expected):
    from distributed import Client
    from distributed.comm.core import CommClosedError

    address, scheduler, workers = cluster
    with Client(address, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=120)
        assert main([*command, "--scheduler", address]) == 0
        assert table.read_bytes() == expected
        assert all(client.run(lambda: "medsym.tasks.solve" in sys.modules).values())

    table.unlink()
    with patch.object(Client, "_gather", side_effect=CommClosedError):
        assert main([*command, "--scheduler", address]) == 3

    with part_way(command, table, "--scheduler", address) as process:
        workers[0].kill()
        assert process.wait() == 0
    assert table.read_bytes() == expected

    table.unlink()
    with part_way(command, table, "--scheduler", address) as process:
        scheduler.kill()
        errors = process.communicate()[1]
    assert (process.returncode, "lost the scheduler" in errors) == (3, True), errors
    assert "Traceback" not in errors, errors


@pytest.fixture
def silent_address():
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        yield f"tcp://127.0.0.1:{silent.getsockname()[1]}"


def test_a_scheduler_that_does_not_answer(table, silent_address):
    impatient = dask.config.set({"distributed.comm.timeouts.connect": "0.2s"})
    with impatient, pytest.raises(InputError, match="cannot reach a Dask scheduler"):
        medsym.sweep(SWEEP, table, scheduler=silent_address)


def test_a_scheduler_without_dask(table, silent_address, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    monkeypatch.delitem(sys.modules, "medsym.runs.cluster", raising=False)
    with pytest.raises(InputError, match="pip install"):
        medsym.sweep(SWEEP, table, scheduler=silent_address)
