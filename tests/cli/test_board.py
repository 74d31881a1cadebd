"""When a log gets a line, by a clock that the test winds."""

from types import SimpleNamespace

import pytest

from medsym.cli import board


@pytest.fixture
def log(monkeypatch, capfd):
    def lines(stages):
        clock = SimpleNamespace(now=0, monotonic=lambda: clock.now)
        monkeypatch.setattr(board, "time", clock)
        display = board.Display(posted := board.Board())
        for second, stage in enumerate(stages):
            clock.now = second
            posted.post(stage)
            display.refresh()
        return capfd.readouterr().err.splitlines()

    return lines


def test_quick_work_is_silent(log):
    assert log(["reading", "solving", "printing"]) == []


def test_each_slow_stage_is_named(log):
    stages = ["reading"] * 5 + ["quick"] + [f"Newton: step {k}" for k in range(5)]
    assert log(stages) == ["reading (4 s)", "Newton: step 4 (10 s)"]


def test_a_long_stage_is_repeated_ever_more_rarely(log):
    assert log(["proving"] * 100) == [f"proving ({s} s)" for s in (4, 11, 24, 49, 80)]
