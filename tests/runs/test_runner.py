import io
import os
import sys
import time

import pytest

from medsym import InputError, UndecidedError
from medsym.runs import pools, progress
from medsym.runs.pools import Workforce
from medsym.runs.runner import run
from medsym.runs.worker import BATCH_SECONDS, run_batch

ONE, TWO = Workforce.of(1, None), Workforce.of(2, None)


def results(work, count, workforce, **options):
    received = []
    run(work, range(count), count, workforce, lambda *pair: received.append(pair), **options)
    return sorted(received)


def test_items_are_drawn_only_as_they_are_needed():
    drawn, ahead = [], []
    items = (drawn.append(k) or k for k in range(5000))
    run(abs, items, 5000, ONE, lambda k, _: ahead.append(len(drawn) - k))
    assert (len(ahead), max(ahead)) == (5000, 256)


def test_a_batch_that_turns_slow_hands_back_the_rest():
    def work(k):
        time.sleep(2.1 * BATCH_SECONDS * (k == 30))
        return k * k

    assert results(work, 200, ONE) == [(k, k * k) for k in range(200)]


def test_workers_are_other_processes_with_one_blas_thread(monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "2")

    def work(_):
        import numpy  # noqa: F401
        from threadpoolctl import threadpool_info

        return os.getpid(), [library["num_threads"] for library in threadpool_info()]

    for _, (pid, threads) in results(work, 4, TWO):
        assert pid != os.getpid()
        assert set(threads) <= {1}


def test_a_death_costs_only_the_item_that_always_causes_it(tmp_path):
    def work(k):
        if k == 40 or (k == 7 and not (tmp_path / "died").exists()):
            (tmp_path / "died").touch()
            os._exit(1)
        return -k

    expected = [(k, "fatal" if k == 40 else -k) for k in range(60)]
    assert results(work, 60, TWO, if_fatal=lambda k: "fatal") == expected


def test_workers_that_cannot_start_end_the_run(monkeypatch):
    monkeypatch.setattr(pools, "serve", lambda parent: os._exit(1))
    with pytest.raises(UndecidedError, match="--workers 1"):
        results(abs, 1, TWO, if_fatal=lambda k: "fatal")


def test_an_error_in_a_worker_reaches_the_caller():
    def work(k):
        raise InputError("no good")

    with pytest.raises(InputError, match=r"^no good$"):
        results(work, 1, TWO)


def test_a_worker_with_another_version_refuses():
    with pytest.raises(InputError, match="same version"):
        run_batch(abs, [1], "0.0.0")


@pytest.mark.parametrize(
    ("workers", "scheduler", "message"),
    [(0, None, "workers is '0'"), (2, "ADDRESS", "not both"), (None, "", "an address")],
)
def test_bad_workforces(workers, scheduler, message):
    with pytest.raises(InputError, match=message):
        Workforce.of(workers, scheduler)


def test_the_time_left_ignores_what_an_earlier_run_did(monkeypatch):
    lines = []
    with monkeypatch.context() as patch:
        patch.setattr(time, "monotonic", iter([0, 10]).__next__)
        progress.counter(lines.append, 100, "points", done=90)()
    assert lines == ["91 of 100 points in 00:10, 01:30 left"]


def test_a_terminal_gets_a_bar(monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setattr(sys, "stderr", Terminal())
    with progress.shown(True, 2, "points", 1) as advance:
        advance()
    assert "100% |" in sys.stderr.getvalue()
    assert "2 of 2 points" in sys.stderr.getvalue()
