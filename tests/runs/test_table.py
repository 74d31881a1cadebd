import csv
import os
from dataclasses import replace

import pytest

from medsym import InputError
from medsym.runs.rows import read_rows
from medsym.runs.table import Layout, open_table

NAMES = ["plain", 'a "b", c', "two\nlines\x1b[2J", "=1+1", "é\udcff"]
LAYOUT = Layout("0123456789ab", ("name",), 5, lambda row: True, lambda row: "another run")


def fill(path, layout=LAYOUT, order=(3, 0, 4, 1, 2)):
    """Returns the points that were missing, and the file just before it is put in order."""
    with open_table(path, layout) as table:
        missing = [point for point in order if point not in table]
        for point in order:
            table.add(point, {"name": NAMES[point]})
        return missing, path.read_bytes()


@pytest.fixture
def path(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda descriptor: None)
    return tmp_path / "table.csv"


def test_rows_are_ordered_single_lines_of_harmless_text(path):
    fill(path)
    rows = list(csv.DictReader(path.read_text("utf-8").splitlines()))
    assert [row["point"] for row in rows] == list("01234")
    expected = ["plain", 'a "b", c', r"two\nlines\x1b[2J", "'=1+1", r"é\udcff"]
    assert [row["name"] for row in rows] == expected
    assert list(read_rows(path, LAYOUT.run)) == rows
    assert list(path.parent.iterdir()) == [path]


def test_a_table_cut_at_any_byte_is_carried_on(path):
    unordered, whole = fill(path)[1], path.read_bytes()
    for length in range(len(unordered) + 1):
        path.write_bytes(unordered[:length])
        missing, _ = fill(path)
        assert path.read_bytes() == whole
        assert len(missing) == 5 - max(unordered[: length + 1].count(b"\n") - 1, 0)


def test_other_line_ends_and_deleted_rows_do_no_harm(path):
    fill(path)
    lines = path.read_bytes().splitlines()
    path.write_bytes(b"\r\n".join([*lines[:2], *lines[3:], b"", b""]))
    assert fill(path)[0] == [1]
    assert path.read_bytes().splitlines() == lines


def test_a_row_that_does_not_stand_is_replaced(path):
    fill(path)
    whole = path.read_bytes()
    assert fill(path, replace(LAYOUT, stands=lambda row: row["point"] != "2"))[0] == [2]
    assert path.read_bytes() == whole


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda data: b"my notes", "not the table of this run"),
        (lambda data: data.replace(b"name", b"size"), "not the table of this run"),
        (lambda data: data.replace(b"plain", b"plane")[:-5], "line 2 was changed"),
        (lambda data: data + data.splitlines(True)[2], "line 7 repeats"),
        (lambda data: data.replace(b"0123456789ab", b"ba9876543210")[:-5], "another run"),
        (lambda data: b"\n".join(data.replace(b"01234", b"43210").split(b"\n")[:2]), "another run"),
    ],
)
def test_a_table_that_is_not_ours_is_left_as_it_is(path, spoil, message):
    fill(path)
    path.write_bytes(spoiled := spoil(path.read_bytes()))
    with pytest.raises(InputError, match=message):
        fill(path)
    assert path.read_bytes() == spoiled


def test_a_second_writer_is_refused(path):
    with open_table(path, LAYOUT) as table:
        for _ in range(2):
            with pytest.raises(InputError, match="another run is writing"):
                fill(path)
        table.add(0, {"name": "plain"})
    assert fill(path)[0] == [3, 4, 1, 2]


def test_a_table_must_be_a_file_in_a_folder(path):
    for bad in (path.parent, path / "table.csv"):
        with pytest.raises(InputError, match="ordinary file"):
            fill(bad)
