"""An index or a header of whole numbers is never taken for entries, nor entries for one."""

import itertools
import math

import numpy as np
import pytest

import medsym
from medsym import InputError

LAYOUTS = ["rows", "columns", "weighted-rows", "weighted-columns"]


def success(ensemble):
    return float(medsym.solve(ensemble).success_probability.to_dict()["value"])


def test_an_index_beside_two_weighted_states(load_table):
    text = "0,0.8,0 / 1,0.36,0.48"
    with pytest.raises(InputError, match="--headers left"):
        load_table(text, layout="weighted-rows")
    helstrom = (1 + math.sqrt(1 - 4 * (0.8 * 0.36) ** 2)) / 2
    ensemble = load_table(text, layout="weighted-rows", headers="left")
    assert success(ensemble) == pytest.approx(helstrom, abs=1e-14)


def test_a_header_over_two_coordinates_in_a_workbook(load_table):
    text = "0,1 / 1,0 / 0.28,0.96"
    with pytest.raises(InputError, match="--headers top"):
        load_table(text, as_sheet=True)
    assert success(load_table(text, as_sheet=True, headers="top")) == pytest.approx(0.98, abs=1e-14)
    assert len(load_table(text, as_sheet=True, headers="none")) == 3


def frames():
    """Small matrices, and the layouts that they may have."""
    rng = np.random.default_rng(0)
    for n, d in itertools.product((2, 3), repeat=2):
        dense = rng.normal(size=(n, d)) + 1j * rng.normal(size=(n, d))
        plain = np.array([[1, 0, 0], [0.28, 0.96, 0], [0, 1, 0]])[:n, :d]
        for A in (dense, dense.real, plain, plain + 0j, (plain > 0).astype(int)):
            yield from (
                (A.T if "columns" in str(layout) else A, layout) for layout in (None, *LAYOUTS)
            )
        yield plain @ plain.T, "gram"


@pytest.mark.parametrize("edge", ["top", "left"])
@pytest.mark.parametrize(("start", "as_sheet"), [(0, False), (1, False), (0, True)])
def test_a_numbered_frame_is_read_rightly_or_not_at_all(load_table, edge, start, as_sheet):
    for A, layout in list(frames())[:: 4 if as_sheet else 1]:
        rows = [list(map(str, row)) for row in A.tolist()]
        if edge == "top":
            rows.insert(0, [str(k + start) for k in range(A.shape[1])])
        else:
            rows = [[str(k + start), *row] for k, row in enumerate(rows)]
        text = " / ".join(map(",".join, rows))
        try:
            found = load_table(text, layout=layout, as_sheet=as_sheet).approx_gram()
        except InputError as error:
            assert "--headers" in str(error) or layout is None, text  # noqa: PT017
        else:
            meant = load_table(text, layout=layout, headers=edge).approx_gram()
            assert found == pytest.approx(meant), text


@pytest.mark.parametrize(
    ("text", "layout", "flag"),
    [
        ("0,2,0 / 1,0.6,0.8", "rows", "left"),
        ("0,1 / 0.8,0 / 0.36,0.48", "weighted-rows", "top"),
        ("1,2 / 1,0 / 0.6,0.8", "rows", "top"),
        ("0.0,1.0,0.0 / 1.0,0.6,0.8 / 2.0,0.0,1.0", "rows", "left"),
        ("7,1,0 / 2,0.6,0.8 / 45,0,1", "rows", "left"),
        ("[[1, 0.8, 0], [2, 0.36, 0.48]]", "weighted-rows", "left"),
        ("psi,0,1 / first,1.0,0.0 / second,0.6,0.8", "rows", "both"),
        ("k,x,y / 0,1,0 / 1,0.6,0.8", "rows", "both"),
        ("0,0,1 / 0,1,0 / 1,0.6,0.8 / 2,0,1", "rows", "both"),
    ],
)
def test_other_numberings_are_asked_about(load_table, text, layout, flag):
    with pytest.raises(InputError, match=f"--headers {flag} for labels"):
        load_table(text, layout=layout)


@pytest.mark.parametrize(
    ("text", "layout", "size"),
    [
        ("0,1 / 1,0", "rows", 2),
        ("0,1 / 1,0", "weighted-columns", 2),
        ("0,1 / 0.6,0.8", "rows", 2),
        ("0,1 / 1,1", "rows", 2),
        ("0,0.6,0.8 / 1,0,0", None, 2),
        ("0,1,0 / 1,0,0", "rows", 2),
        ("0,0,1 / 1,0,0", None, 2),
        ("1,1,0.6 / 1,0,0 / 0,0,0.8", "columns", 3),
        ("yes,1,0 / no,0,1 / maybe,0.6,0.8", None, 3),
        ("state,other,third / 1,0.6,1 / 0,0.8,1", "columns", 3),
        ("1,1,0 / 0,0,1", "rows", 2),
        ("0.0,1.0 / 1.0,0.0 / 0.6,0.8", None, 3),
        ("1.0,2.0,3.0 / 2.5,1.0,0.0", "rows", 2),
        ("0,1 / -sqrt(3)/2,-1/2 / sqrt(3)/2,-1/2", None, 3),
        ("[[0, 1], [1, 0], [1, 1]]", "rows", 3),
        ("A = / 0 1 / 1 0 / 1 1", "rows", 3),
        (r"\begin{pmatrix} 0 & 1 \\ 1 & 0 \\ 1 & 1 \end{pmatrix}", "rows", 3),
        ("a,0,1 / b,1,0 / c,1,1", "rows", 3),
        ("x,y / 0,1 / 1,0", "rows", 2),
        ("1,2 / 2,5", "gram", 2),
    ],
)
def test_ordinary_entries_raise_no_question(load_table, text, layout, size):
    assert len(load_table(text, layout=layout)) == size


def test_a_first_state_that_no_program_would_write_as_a_header_gets_a_note(load_table):
    ensemble = load_table("0,1 / 1,0 / 0.28,0.96")
    assert len(ensemble) == 3
    assert "--headers top" in ensemble.notes[0]
