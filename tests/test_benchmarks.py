"""The harness's own logic. Times here are made up, and no peer is needed."""

import math
from fractions import Fraction
from functools import partial
from importlib import import_module
from time import sleep

import numpy as np
import pytest

from benchmarks import cases, command, fixed_point, growth, instances, known, page, plots
from benchmarks.condensing import condensed
from benchmarks.tables import Comparison, Report, figure, markdown, within_limits
from benchmarks.timing import Timing, in_child

MARKED = "a\n<!-- benchmark x -->\nold\n<!-- end of benchmark x -->\nb\n"


@pytest.mark.parametrize(
    ("theirs", "target", "speed_up", "outcome"),
    [
        (Timing(300), 100, "150", "met"),
        (Timing(100), 100, "50", "**missed**"),
        (Timing(300, stopped=True), 100, "> 150", "met"),
        (Timing(100, stopped=True), 100, "> 50", "**undecided**"),
        (Timing(1), None, "0.5", "**medsym is slower**"),
        (Timing(math.nan, problem="skipped"), 100, "", "skipped"),
    ],
)
def test_a_peer_is_judged_by_what_was_seen(theirs, target, speed_up, outcome):
    cells = Comparison("", "", Timing(2), "peer", theirs, least_speed_up=target).cells()
    assert (cells["Speed-up"], cells["Outcome"]) == (speed_up, outcome)


@pytest.mark.parametrize(
    ("seconds", "error", "missed"), [(8, "1e-14", False), (9, "1e-14", True), (1, "1e-12", True)]
)
def test_a_cost_target_needs_both_the_time_and_the_accuracy(seconds, error, missed):
    row = Comparison(
        "", "", Timing(seconds), "eigh", Timing(1), Fraction(error), most_cost=8, most_error=1e-13
    )
    assert Report.of([row.cells()]).missed == missed


@pytest.mark.parametrize(
    ("timing", "outcome"),
    [
        (Timing(4, peak_bytes=9e8), "met"),
        (Timing(6, peak_bytes=9e8), "**missed**"),
        (Timing(4, peak_bytes=2e9), "**missed**"),
        (Timing(4, peak_bytes=9e8, stopped=True), "**missed**"),
        (Timing(4), "**undecided**"),
        (Timing(math.nan, problem="failed"), "**missed**, failed"),
    ],
)
def test_limits_on_time_and_memory(timing, outcome):
    assert within_limits("work", timing, 5, 1e9)["Outcome"] == outcome


@pytest.mark.parametrize(
    ("ours", "time", "outcome"),
    [
        (Timing(60, stopped=True), "> 60 s", "**missed**, **medsym is slower**"),
        (Timing(math.nan, problem="failed"), "failed", "**missed**"),
    ],
)
def test_our_unfinished_work_is_a_miss_and_has_no_speed_up(ours, time, outcome):
    cells = Comparison("", "", ours, "peer", Timing(1)).cells()
    assert (cells["Time"], cells["Speed-up"], cells["Outcome"]) == (time, "", outcome)


def test_tables():
    assert markdown([{"a": "x|\ny", "empty": "", "b": ""}, {"a": "", "empty": "", "b": "z"}]) == (
        "| a | b |\n|---|---|\n| x\\| y |  |\n|  | z |"
    )
    assert list(map(figure, [0.012345, 7.96, 99.96, 31415.9])) == [
        "0.0123",
        "7.96",
        "100",
        "31,400",
    ]


def test_exponents():
    assert growth.exponent([50, 100, 500], [2 * n**3 for n in (50, 100, 500)]) == pytest.approx(3)
    assert math.isnan(growth.exponent([50, 100], [1, math.nan]))


def test_a_child_answers_or_is_stopped_or_is_skipped():
    assert in_child(partial, pow, 2, 10, limit=60).answer == 1024
    stopped = in_child(partial, sleep, 600, limit=0.01)
    assert (stopped.seconds, stopped.stopped, stopped.answer) == (0.01, True, None)
    skipped = in_child(import_module, "no_such_peer", limit=60)
    assert skipped.problem == "skipped: no_such_peer is not installed"


@pytest.mark.parametrize("weights_too", [False, True])
def test_the_iteration_stops_at_its_stated_accuracy(weights_too):
    # G = CWC has the answer Σw. With this C the iteration converges slowly.
    C = 0.7 ** np.abs(np.subtract.outer(range(5), range(5)))
    w = np.array([3, 1, 2, 1, 4]) / 32
    value, ended = fixed_point.iterate(C * w @ C, weights_too)
    assert ended
    assert value == pytest.approx(11 / 32, rel=0, abs=1e-13)


def test_the_iteration_says_when_it_was_cut_short(monkeypatch):
    monkeypatch.setattr(fixed_point, "MOST_STEPS", 2)
    assert not fixed_point.iterate(cases.change_point(5).gram, weights_too=False)[1]


def test_peers_and_medsym_get_the_same_ensemble():
    case = cases.skewed(4)
    assert np.allclose(case.gram, case.solve(10).ensemble.approx_gram(), rtol=0, atol=1e-15)
    assert abs(cases.in_integers(case).certified - case.certified) < 1e-12


def test_peers_and_medsym_get_the_same_mixed_states():
    pair = instances.random_mixed(2, 3)
    R = pair.weighted()
    helstrom = (1 + np.abs(np.linalg.eigvalsh(R[0] - R[1])).sum()) / 2
    assert instances.estimating(pair)() == pytest.approx(helstrom, rel=0, abs=1e-12)
    assert abs(instances.proving(instances.in_integers(pair), 15)() - helstrom) < 1e-11


def test_peers_get_pure_states_in_their_span():
    states, priors = cases.random_states(3, 6)
    columns, shares = instances.Instance("", states, priors).normalised()
    assert columns.shape == (3, 3, 1)
    assert np.allclose(np.linalg.norm(columns, axis=1), 1)
    assert np.allclose(cases.gram_of(columns[..., 0], shares), cases.gram_of(states, priors))


def test_the_slowest_known_case_is_shown_unless_one_is_wrong(monkeypatch):
    pair = {"ensemble": {"states": [[1, 0], [3, 4]]}, "task": "exclusion", "value": "0.1"}

    def timed(prepare, case, limit):
        try:
            return Timing(case["takes"], prepare(case)())
        except RuntimeError:
            return Timing(math.nan, problem="failed")

    monkeypatch.setattr(known, "in_child", timed)
    right = [{**pair, "name": name, "takes": takes} for name, takes in (("a", 3), ("b", 1))]
    row = known.slowest(right, 5)
    assert (row["Work"], row["Time"], row["Outcome"]) == ("slowest of 2 known: a", "3 s", "met")
    wrong = {**right[1], "value": "0.1" + "0" * 27 + "1"}
    assert known.slowest([*right, wrong], 5)["Outcome"] == "**missed**, failed"


def test_a_peer_that_beats_only_the_estimate_stays_bold():
    rows = [
        Comparison(work, "two", Timing(seconds), "peer", Timing(2)).cells()
        for work, seconds in (("estimate", 3), ("proof", 1))
    ]
    assert condensed("mixed", markdown(rows)).endswith("|two|3 s|1 s|**2 s**|")


def test_growth_in_the_dimension_is_shown_side_by_side():
    timings = {"a": Timing(1, peak_bytes=2e6), "b": Timing(9, stopped=True)}
    rows = [{"d": "4", **within_limits(work, run, None)} for work, run in timings.items()]
    assert condensed("mixed-growth", markdown(rows)).endswith("|4|1 s, 2 MB|> 9 s|")


def test_every_section_has_a_place_on_the_page():
    for name in command.SECTIONS:
        assert "\n\nnew\n\n" in page.with_section(page.PAGE.read_text("utf-8"), name, "new")


def test_only_the_marked_text_is_replaced():
    once = page.with_section(MARKED, "x", r"new \1")
    assert once == MARKED.replace("old", "\nnew \\1\n")
    assert page.with_section(once, "x", r"new \1") == once
    for broken in "", MARKED * 2, MARKED.replace("end of", ""):
        with pytest.raises(LookupError, match="benchmark x"):
            page.with_section(broken, "x", "new")


def test_the_page_has_no_targets_but_shows_failures_and_peers_that_win():
    peers = {"quick": Timing(1), "slow": Timing(9), "absent": Timing(math.nan, problem="skipped")}
    rows = [
        Comparison("ours", "two", Timing(2), name, timing, least_speed_up=4).cells()
        for name, timing in peers.items()
    ]
    assert condensed("peers", markdown(rows)).splitlines()[::2] == [
        "|Ensemble|ours|quick|slow|absent|",
        "|two|2 s|**1 s**|9 s|skipped|",
    ]
    rows = [within_limits("a|b", t, 5) for t in (Timing(6), Timing(math.nan, problem="failed"))]
    assert condensed("x", markdown(rows)) == "|Work|Time|\n|---|---|\n|a\\|b|6 s|\n|a\\|b|failed|"


def test_a_section_names_its_machine_unless_the_page_does(monkeypatch):
    for variable in page._THREAD_VARIABLES:
        monkeypatch.delenv(variable, raising=False)
    named = page.footnote(MARKED, ())
    assert f"numpy {np.__version__}" in " ".join(named.split())
    assert page.footnote(named + MARKED, ()) == ""
    assert page.footnote(MARKED + named, ()) == named
    assert page.footnote(named + MARKED, ["pytest"]).startswith("Measured with pytest ")


def test_the_command_writes_the_table_and_the_plot_unless_told_not_to(tmp_path, monkeypatch):
    row = Comparison("`estimate`", "two", Timing(2), "toqito", Timing(6), least_speed_up=4)
    report = Report.of([row.cells()], plot=partial(plots.peers, [row]))
    monkeypatch.setitem(command.SECTIONS, "x", lambda quick: report)
    monkeypatch.setattr(page, "PAGE", tmp_path / "page.md")
    monkeypatch.setattr(page, "IMAGES", tmp_path)
    page.PAGE.write_text(MARKED)
    assert command.main(["x", "--print-only"]) == 1
    assert page.PAGE.read_text() == MARKED
    assert not (tmp_path / "x.png").exists()
    assert command.main(["x"]) == 1
    assert "|`estimate`|two|2 s|toqito|6 s|3|\n" in page.PAGE.read_text("utf-8")
    assert f"numpy {np.__version__}" in " ".join(page.PAGE.read_text("utf-8").split())
    assert (tmp_path / "x.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("name", ["estimate", "certified"])
def test_a_section_runs(name, capsys, monkeypatch):
    monkeypatch.setattr("benchmarks.timing._MOST_RUNS", 1)
    assert command.main([name, "--quick"]) == 0
    assert "| random, n = " in capsys.readouterr().out
