"""Input past a stated limit is refused before it is built."""

import io
import json
from pathlib import Path

import numpy as np
import pytest
import scipy.io

import medsym
from medsym import InputError, limits
from medsym.ensembles import entries
from medsym.inputs.readers import dialects

CERTIFICATE = Path(__file__).parent / "data" / "certificate_v1.json"
LAYOUTS = {
    "csv": ("", ",", "\n", ""),
    "spaces": ("", " ", "\r\n", ""),
    "semicolons": ("", ";", "\n", ""),
    "python": ("[[", ", ", "], [", "]]"),
    "matlab": ("G = [", " ", "; ", "]"),
    "mathematica": ("{{", ", ", "}, {", "}}"),
    "json": ('{"gram": [[', ",", "],[", "]]}"),
}


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def small_limits(monkeypatch):
    monkeypatch.setattr(limits, "MAX_STATES", 20)
    monkeypatch.setattr(limits, "MAX_ENTRIES", 1000)
    monkeypatch.setattr("medsym.documents._SMALL_JSON", 0)


@pytest.fixture
def nothing_is_built(monkeypatch):
    monkeypatch.setattr(dialects, "_cut", None)
    monkeypatch.setattr(entries, "read_vector", None)


def write(layout, rows, columns):
    start, between, row_end, end = LAYOUTS[layout]
    lines = (between.join(str(int(i == j)) for j in range(columns)) for i in range(rows))
    Path("m").write_text(start + row_end.join(lines) + end)
    return "m"


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(
    ("shape", "message"), [((21, 21), "limit of 20 states"), ((2, 700), "limit of 1,000 entries")]
)
def test_text_is_refused_before_it_is_cut(layout, shape, message, small_limits, nothing_is_built):
    with pytest.raises(InputError, match=message):
        medsym.load(write(layout, *shape))


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_limit_itself_is_allowed(layout, small_limits):
    assert len(medsym.load(write(layout, 20, 20))) == 20


@pytest.mark.parametrize("label", ["{}", "psi{}"])
def test_labels_and_dimensions_do_not_count_as_states(label, small_limits):
    rows = Path(write("csv", 20, 20)).read_text().split()
    labels = list(map(label.format, range(20)))
    lines = map(",".join, zip(["", *labels], [",".join(labels), *rows], strict=True))
    Path("m").write_text("\n".join(lines))
    assert len(medsym.load("m")) == 20
    assert medsym.load(write("csv", 300, 3), layout="columns").dimension == 300


def test_too_many_rows(nothing_is_built):
    Path("m").write_text("1,0\n" * 6000)
    np.save("m.npy", np.tile([1.0, 0], (6000, 1)))
    for read in (
        lambda: medsym.load("m", layout="rows"),
        lambda: medsym.load("m.npy"),
        lambda: medsym.Ensemble.from_states(np.ones((6000, 2))),
    ):
        with pytest.raises(InputError, match="limit of 5,000 states"):
            read()


def test_a_header_that_promises_a_huge_array():
    header = io.BytesIO()
    np.lib.format.write_array_header_1_0(
        header, {"descr": "<f8", "fortran_order": False, "shape": (10**6, 10**6)}
    )
    Path("m.npy").write_bytes(header.getvalue())
    with pytest.raises(InputError, match="limit of 50,000,000 entries"):
        medsym.load("m.npy")


def test_the_size_of_a_file_counts_once_it_is_unpacked(monkeypatch):
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 10_000)
    np.save("m.npy", np.eye(100))
    np.savez_compressed("m.npz", np.eye(100))
    scipy.io.savemat("m.mat", {"G": np.eye(100)}, do_compression=True)
    assert max(Path(name).stat().st_size for name in ("m.npz", "m.mat")) < 10_000
    for name in ("m.npy", "m.npz", "m.mat"):
        with pytest.raises(InputError, match="file is past the limit"):
            medsym.load(name)
    with pytest.raises(InputError, match="file is past the limit"):
        medsym.verify("m.npy")


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ("1e100001", "limit of 1e-100000 to 1e100000"),
        ("9^9^9", "too large"),
        ("1" * 1_000_001, "1,000,000 characters"),
        ("(" * 50 + "1" + ")" * 50, "40 levels"),
        ("1+" * 200 + "1", "300 symbols"),
        ("1e-9999", "digits in one matrix"),
    ],
    ids=range(6),
)
def test_numbers_in_ensembles_and_certificates(entry, message, monkeypatch):
    monkeypatch.setattr(limits, "MAX_EXPANDED_DIGITS", 20_000)
    rows = [[entry] * 2] * 2
    with pytest.raises(InputError, match=message):
        medsym.Ensemble({"states": rows})
    certificate = json.loads(CERTIFICATE.read_text())
    certificate["witness"]["C"] = rows
    with pytest.raises(InputError, match=message):
        medsym.verify(certificate)


def test_a_certificate_with_too_many_rows(small_limits, nothing_is_built):
    certificate = json.loads(CERTIFICATE.read_text())
    certificate["witness"]["C"] = [[0]] * 21
    Path("c").write_text(json.dumps(certificate))
    with pytest.raises(InputError, match="limit of 20 states"):
        medsym.verify("c")
