"""Files that release 0.1.0 wrote still work. Never write them again: add new ones beside them.

The tables were cut off within their fourth row, as by a kill. They come from:

    medsym sweep psk --order 2 --photons 0.5..3,points=6 --digits 12 --out family-sweep.csv
    medsym sweep ensembles --digits 12 --out folder-sweep.csv
    medsym experiment --count 6 --sizes 3 --out experiment.csv
"""

import csv
import json
import shutil
from fractions import Fraction
from pathlib import Path

import mpmath
import numpy as np
import pytest

import medsym
from tests.release.surface import columns, losses, run, shape

SAMPLES = Path(__file__).with_name("samples")
EXPORT = SAMPLES / "library"
EXPORTED = ("two-states", "trine", "psk2-n30")

mp = mpmath.mp.clone()
mp.dps = 150


def helstrom(prior, overlap_squared):
    """P_s for two states."""
    prior = mp.mpf(prior)
    return (1 + mp.sqrt(1 - 4 * prior * (1 - prior) * mp.mpf(overlap_squared))) / 2


SUCCESS = {
    "family.json": helstrom("0.6", mp.exp(-2)),
    "gram.json": helstrom("3/5", "1/3"),
    "overlaps.json": helstrom("1/4", "1/9"),
    "states.json": helstrom("0.9", "1/4"),
    "weighted_states.json": helstrom("2/3", "1/2"),
}
LIBRARY_SUCCESS = {
    "two-states": helstrom("1/2", "1/2"),
    "trine": mp.mpf(2) / 3,
    "psk2-n30": helstrom("1/2", mp.exp(-120)),
}


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def read_json(path):
    return json.loads(path.read_text("utf-8"))


def read_rows(path):
    return list(csv.DictReader(path.read_text("utf-8").splitlines()))


def read_matrix(path):
    return np.loadtxt(path, complex, delimiter=",", ndmin=2)


def assert_tight(lower, upper, value, digits):
    lower, upper = mp.mpf(lower), mp.mpf(upper)
    assert lower <= value <= upper
    assert upper - lower < value / 10**digits


def assert_claims(claims, success, digits):
    for name, value in (("success_probability", success), ("error_probability", 1 - success)):
        assert_tight(claims[name]["lower"], claims[name]["upper"], value, digits)


def assert_row(row, success, digits):
    for name, value in (("success", success), ("error", 1 - success)):
        assert_tight(row[f"{name}_lower"], row[f"{name}_upper"], value, digits)
        assert abs(mp.mpf(row[f"{name}_probability"]) - value) < value / 10**digits


def resume(name, *command):
    """The rows of a sample table after the command has finished it."""
    table = Path(shutil.copy(SAMPLES / name, name))
    *kept, scrap = table.read_bytes().splitlines(keepends=True)
    assert len(kept) == 4
    assert not scrap.endswith(b"\n")
    assert run(*command, "--workers", 1, "--out", table)[0] == 0
    assert table.read_bytes().splitlines(keepends=True)[:4] == kept
    rows = read_rows(table)
    assert [int(row["point"]) for row in rows] == list(range(len(rows)))
    return rows


@pytest.mark.parametrize("name", SUCCESS)
def test_an_ensemble_file(name):
    path = SAMPLES / "ensembles" / name
    ensemble = medsym.load(path)
    assert_claims(medsym.solve(ensemble, 20).to_dict(), SUCCESS[name], 20)
    assert list(losses(read_json(path), ensemble.to_dict())) == []


@pytest.mark.parametrize(
    ("kind", "success"),
    [("independent", SUCCESS["states.json"]), ("dependent", LIBRARY_SUCCESS["trine"])],
    ids=["independent", "dependent"],
)
def test_a_certificate(kind, success):
    path = SAMPLES / f"{kind}.certificate.json"
    stored, verification = read_json(path), medsym.verify(path)
    assert verification.independent == (kind == "independent") == ("basis" not in stored["witness"])
    assert verification.claims.keys() == stored["claims"].keys()
    assert_claims(verification.claims, success, 12)
    assert run("verify", path)[0] == 0


def test_a_sweep_of_a_family_is_carried_on():
    command = "sweep psk --order 2 --photons 0.5..3,points=6 --digits 12"
    rows = resume("family-sweep.csv", *command.split())
    assert [Fraction(row["photons"]) for row in rows] == [Fraction(k, 2) for k in range(1, 7)]
    for row in rows:
        assert row["status"] == "certified"
        assert_row(row, helstrom("1/2", mp.exp(-4 * mp.mpf(row["photons"]))), 12)


def test_a_sweep_of_a_folder_is_carried_on():
    rows = resume("folder-sweep.csv", "sweep", SAMPLES / "ensembles", "--digits", 12)
    assert [row["file"] for row in rows] == list(SUCCESS)
    for row in rows:
        assert row["status"] == "certified"
        assert_row(row, SUCCESS[row["file"]], 12)


def test_an_experiment_is_carried_on_with_the_same_draws():
    rows = resume("experiment.csv", "experiment", "--count", 6, "--sizes", 3)
    # The rest of the run that was cut off.
    released = [0.8944489199450331, 0.7735723313179286, 0.8649253551010665]
    assert [float(row["default_success"]) for row in rows[3:]] == pytest.approx(released, abs=1e-9)


@pytest.mark.parametrize("name", EXPORTED)
def test_an_exported_entry(name):
    success = LIBRARY_SUCCESS[name]
    (entry,) = (e for e in read_json(EXPORT / "library.json")["entries"] if e["name"] == name)
    (row,) = (row for row in read_rows(EXPORT / "library.csv") if row["name"] == name)
    assert_claims(entry, success, 50)
    assert_row(row, success, 50)
    for certificate in (entry["certificate"], EXPORT / f"{name}.certificate.json"):
        assert_claims(medsym.verify(certificate).claims, success, 50)
    states, priors, gram = (EXPORT / f"{name}.{part}.csv" for part in ("states", "priors", "gram"))
    for source in ((states, "--layout", "rows", "--priors", priors), (gram, "--layout", "gram")):
        status, output = run("solve", *source, "--digits", 12, "--json")
        assert status == 0
        # These files are rounded, and a singular G magnifies that.
        assert abs(mp.mpf(json.loads(output)["success_probability"]["value"]) - success) < 1e-7


def test_the_export_still_has_all_that_it_had():
    today = Path("export")
    assert run("library", *EXPORTED, "--export", today)[0] == 0
    assert {path.name for path in EXPORT.iterdir()} <= {path.name for path in today.iterdir()}
    for path in EXPORT.glob("*.json"):
        assert list(losses(shape(read_json(path)), shape(read_json(today / path.name)))) == []
    for path in EXPORT.glob("*.*.csv"):
        np.testing.assert_allclose(read_matrix(today / path.name), read_matrix(path), atol=1e-15)
    old, new = (columns((folder / "library.csv").read_text("utf-8")) for folder in (EXPORT, today))
    assert set(old) <= set(new)
    rows, document = read_rows(today / "library.csv"), read_json(today / "library.json")
    assert (document["format"], document["version"]) == ("medsym-library", 1)
    for name, row, entry in zip(EXPORTED, rows, document["entries"], strict=True):
        assert_row(row, LIBRARY_SUCCESS[name], 50)
        assert_claims(entry, LIBRARY_SUCCESS[name], 50)
