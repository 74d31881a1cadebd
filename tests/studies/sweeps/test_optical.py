"""Decibels, thermal noise, several modes, and files of mixed states."""

from pathlib import Path

import mpmath
import numpy as np
import pytest
from scipy.linalg import expm

import medsym
from medsym import InputError, limits
from tests.studies.sweeps.test_sweep import BINARY, encloses, sweep

pytestmark = pytest.mark.usefixtures("precise")
FAINT = {"family": "coherent", "amplitudes": [0, 0.5], "noise": [0, "1e-6"]}


def helstrom(overlap_squared):
    return (1 - mpmath.sqrt(1 - overlap_squared)) / 2


@pytest.mark.parametrize(
    "photons", ["-3..3,step=3,scale=dB", "-3dB..3dB,points=3", "-3dB,0dB,3dB", "'-3 db,0DB,3dB'"]
)
def test_decibels_are_exact(run, photons):
    assert run(f"psk --order 2 --photons {photons} --out t.csv")[0] == 0
    names, *lines = (line.split(",") for line in Path("t.csv").read_text().splitlines())
    for line, level in zip(lines, (-3, 0, 3), strict=True):
        row = dict(zip(names, line, strict=True))
        assert row["photons_dB"] == str(level)
        assert encloses(row, "error", helstrom(mpmath.exp(-4 * 10 ** mpmath.fdiv(level, 10))))


def test_a_list_may_mix_decibels_with_plain_numbers():
    rows = sweep(BINARY | {"photons": [0, "10dB"]}).rows()
    assert [row["photons"] for row in rows] == ["0", "10"]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"photons": {"from": 1, "to": "10dB", "points": 3}}, "both ends in dB"),
        ({"photons": {"from": "1dB", "to": "9dB", "points": 3, "scale": "log"}}, "equal steps"),
        ({"photons": {"from": 0, "to": "1e9", "points": 3, "scale": "dB"}}, "photons"),
        ({"photons": ["1dB", "idB", "2dB"]}, "not real"),
        ({"order": "3dB"}, "dB is for"),
        ({"family": "ppm", "noise": 0.1}, "takes no noise"),
    ],
)
def test_a_bad_axis_writes_nothing(change, cause):
    with pytest.raises(InputError, match=cause):
        sweep(BINARY | change)
    assert not list(Path().iterdir())


def test_noise_from_zero_upwards():
    clean, noisy = sweep(FAINT, digits=8, certificates="proofs").rows()
    assert encloses(clean, "error", helstrom(mpmath.exp(-0.25)), 8)
    a, k = np.diag(np.sqrt(np.arange(1, 30)), 1), np.arange(30)
    D, rho = expm((a.T - a) / 2), np.diag(1e-6**k / 1.000001 ** (k + 1))
    error = 1 / 2 - np.abs(np.linalg.eigvalsh(D @ rho @ D.T - rho)).sum() / 4
    assert encloses(noisy, "error", error, 8)
    assert [medsym.verify(path).version for path in sorted(Path("proofs").iterdir())] == [1, 2]


def test_a_pretty_good_measurement_past_a_limit_costs_no_row(monkeypatch):
    monkeypatch.setattr(limits, "MAX_THERMAL_VECTORS", 18)
    _, row = sweep(FAINT, digits=30).rows()
    assert (row["status"], row["pgm_error_probability"]) == ("certified", "")
    assert "pretty good measurement is left out" in row["notes"]


def test_rows_of_amplitudes():
    (row,) = sweep({"family": "coherent", "amplitudes": [[1, 0], [0, "i"]], "noise": 0}).rows()
    assert encloses(row, "error", helstrom(mpmath.exp(-2)))


def test_a_folder_of_mixed_states():
    Path("cases").mkdir()
    for name, diagonals in [("1", [[3, 1], [1, 3]]), ("2", [[1, 1, 0], [0, 0, 1]])]:
        matrices = list(map(np.diag, diagonals))
        medsym.Ensemble({"density_matrices": matrices}).save(f"cases/{name}.json")
    result = sweep("cases", certificates="proofs")
    commuting, apart = result.rows()
    assert encloses(commuting, "error", mpmath.mpf(1) / 4)
    assert encloses(commuting, "pgm_error", mpmath.mpf(3) / 8)
    assert apart["error_upper"] == "0"
    assert len([medsym.verify(path) for path in Path("proofs").iterdir()]) == 2
    _, strip, gap = result.plot().axes
    assert (list(strip.lines[0].get_xdata()), gap.lines[0].get_ydata()[0]) == (
        [1],
        pytest.approx(0.5),
    )
