import json
import shlex
from pathlib import Path

import mpmath
import numpy as np
import pytest

import medsym
from medsym import InputError
from medsym.studies.sweeps import points

DATA = Path(__file__).parents[2] / "data"
BINARY = {"family": "psk", "order": 2, "photons": [0.25, 1, 40]}


def sweep(source, out="t.csv", digits=30, **options):
    return medsym.sweep(source, out, digits, workers=1, progress=False, **options)


def encloses(row, name, exact, digits=30):
    lower, upper = (mpmath.mpf(row[f"{name}_{side}"]) for side in ("lower", "upper"))
    return lower <= exact <= upper and upper - lower <= exact * mpmath.mpf(10) ** -digits


def test_two_states_agree_with_the_closed_forms_at_the_parameters_shown(precise):
    photons = {"from": 0.003, "to": 70, "points": 7, "scale": "log"}
    result = sweep(BINARY | {"photons": photons, "priors": [1, 3]})
    rows = list(result.rows())
    assert (len(rows), len(result), result.failed) == (7, 7, 0)
    assert ",".join(rows[0]).startswith(
        "order,photons,success_probability,success_lower,success_upper,"
        "error_probability,error_lower,error_upper,status,"
    )
    for row in rows:
        coupling = 3 * mpmath.exp(-4 * mpmath.mpf(row["photons"])) / 16  # |G₁₂|²
        error = (1 - mpmath.sqrt(1 - 4 * coupling)) / 2
        pgm_error = 2 * coupling / (1 + 2 * mpmath.sqrt(mpmath.mpf(3) / 16 - coupling))
        assert encloses(row, "error", error)
        assert encloses(row, "success", 1 - error)
        assert encloses(row, "pgm_error", pgm_error)
        assert "priors" in row["notes"]


def test_every_combination_gets_a_row(run, precise):
    status, out, err = run("equiangular --size 2..3 --overlap=-1/4,0,0.5 --out t.csv")
    assert (status, out) == (0, "6 of 6 points are certified, in t.csv.\n")
    assert "6 of 6 points in" in err
    same = {"family": "equiangular", "size": [2, 3], "overlap": [-0.25, 0, "1/2"]}
    Path("same.json").write_text(json.dumps({key.title(): same[key] for key in same}))
    rows = list(sweep(same).rows())
    assert list(sweep("same.json").rows()) == rows
    shown = [(row["size"], row["overlap"]) for row in rows]
    assert shown == [(n, c) for n in "23" for c in ("-0.25", "0", "0.5")]
    for row in rows:
        n, c = int(row["size"]), mpmath.mpf(row["overlap"])
        exact = (mpmath.sqrt(1 + (n - 1) * c) + (n - 1) * mpmath.sqrt(1 - c)) ** 2 / n**2
        assert encloses(row, "success", exact)
    assert rows[1]["error_upper"] == rows[1]["pgm_error_upper"] == "0"


def test_dependent_and_nearly_dependent_points(precise):
    same, close = sweep(BINARY | {"photons": [0, "1e-80"], "priors": [1, 3]}).rows()
    assert encloses(same, "error", mpmath.mpf(1) / 4)
    assert encloses(same, "pgm_error", mpmath.mpf(3) / 8)
    overlap_squared = mpmath.exp(-4 * mpmath.mpf("1e-80"))
    assert encloses(close, "error", (1 - mpmath.sqrt(1 - 3 * overlap_squared / 4)) / 2)


def test_a_folder_of_dependent_states(precise):
    Path("cases").mkdir()
    trine = [[2, 0], [-1, "sqrt(3)"], [-1, "-sqrt(3)"]]
    medsym.Ensemble.from_states(trine).save("cases/1.json")
    medsym.Ensemble.from_states([[1, 0], [0, 1], [1, 0]], [1, 1, "1e-20"]).save("cases/2.json")
    medsym.Ensemble.from_states([[1, 0], [0, 1], [1, 1]], [1, 1, 0]).save("cases/3.json")
    even, rare, unused = sweep("cases", certificates="proofs").rows()
    assert encloses(even, "error", mpmath.mpf(1) / 3)
    assert encloses(even, "pgm_error", mpmath.mpf(1) / 3)
    # The pretty good measurement guesses between equal states in the ratio of their priors.
    share = mpmath.mpf("1e-20")
    assert encloses(rare, "error", share / (2 + share))
    assert encloses(rare, "pgm_error", 2 * share / (1 + share) / (2 + share))
    assert unused["error_upper"] == unused["pgm_error_upper"] == "0"
    assert len([medsym.verify(path) for path in Path("proofs").iterdir()]) == 3


def test_the_stored_table_is_carried_on(solved):
    stored = (DATA / "sweep_v1.csv").read_bytes().splitlines()
    Path("t.csv").write_bytes(b"\n".join(stored))
    result = sweep(DATA / "sweep_v1.json", digits=12)
    # It has five of the eight rows, out of order, and one that was cut short.
    assert (len(solved), result.failed) == (3, 0)
    assert set(stored[:-1]) < set(Path("t.csv").read_bytes().splitlines())
    photons = [row["photons"] for row in result.rows()]
    assert photons == ["0.1", "0.271441761659491", "0.736806299728077", "2"] * 2


@pytest.mark.parametrize(
    ("change", "digits", "message"),
    [
        ({}, 20, "to 30 digits, not 20"),
        ({"priors": [1, 2]}, 30, "another sweep"),
        ({"family": "ppm"}, 30, "another sweep"),
        ({"photons": [0.25, 1, 41]}, 30, "another sweep"),
    ],
)
def test_the_table_of_another_sweep_is_refused(change, digits, message):
    before = sweep(BINARY).path.read_bytes()
    with pytest.raises(InputError, match=message):
        sweep(BINARY | change, digits=digits)
    assert Path("t.csv").read_bytes() == before


def test_a_failed_point_gets_its_reason_and_another_try(run, solved):
    line = "equiangular --size 2 --overlap 0.5,1e-200 --out t.csv"
    status, out, err = run(f"{line} --max-working-digits 60")
    assert (status, out[:6], "At size 2, overlap 1e-200" in err) == (3, "1 of 2", True)
    assert "undecided: " in Path("t.csv").read_text()
    assert run(line)[0] == 0
    assert (len(solved), Path("t.csv").read_text().count("\n")) == (3, 3)


def test_a_point_outside_the_family_is_bad_input(run):
    status, _, err = run("psk --order 2 --photons=1,-1,2 --out t.csv")
    assert (status, "1 of 3 points failed" in err) == (2, True)
    lines = Path("t.csv").read_text().splitlines()
    assert [",certified," in line for line in lines[1:]] == [True, False, True]
    assert lines[2].startswith("2,-1,,,,,,,invalid: ")


def test_a_fault_in_the_solver_fails_only_its_points(monkeypatch):
    monkeypatch.setattr(points, "solve_task", lambda *_, **__: 1 / 0)
    assert all("ZeroDivisionError" in row["status"] for row in sweep(BINARY).rows())


def test_certificates_can_be_added_later_and_prove_their_rows(solved):
    before = sweep(BINARY).path.read_bytes()
    rows = list(sweep(BINARY, certificates="proofs").rows())
    for row in rows:
        path = Path("proofs", f"{row['check'][:12]}-{row['point']}.json")
        certificate = json.loads(path.read_text())
        medsym.verify(path)
        assert certificate["problem"]["photons"] == row["photons"]
        assert certificate["claims"]["error_probability"]["upper"] == row["error_upper"]
    path.unlink()
    sweep(BINARY, certificates="proofs")
    assert (len(solved), path.exists(), Path("t.csv").read_bytes()) == (7, True, before)


def test_a_folder(precise):
    folder = Path("cases")
    folder.mkdir()
    medsym.Ensemble.from_gram([[5, 3], [3, 5]]).save(folder / "=$x^$.json")
    (folder / "broken.json").write_text('{"gram":')
    (folder / "notes.md").write_text("not an ensemble")
    good, bad = sweep(folder, folder / "t.csv").rows()
    assert (good["file"], encloses(good, "success", mpmath.mpf("0.9"))) == ("'=$x^$.json", True)
    assert bad["status"].startswith("invalid: line 1, column 9")

    medsym.Ensemble.from_gram([[13, 5], [5, 13]]).save(folder / "broken.json")
    mended = sweep(folder, folder / "t.csv")
    assert encloses(list(mended.rows())[1], "success", mpmath.mpf(25) / 26)
    mended.plot("cases.png")
    assert len(sweep(folder, folder / "u.csv", 10)) == 2

    medsym.Ensemble.from_gram([[2, 1], [1, 2]]).save(folder / "broken.json")
    with pytest.raises(InputError, match=r"broken\.json is for other contents"):
        sweep(folder, folder / "t.csv")


def test_the_flags_for_files_reach_each_matrix_of_a_folder(run, precise):
    Path("cases").mkdir()
    Path("cases/1.csv").write_text("1,0.6\n0,0.8\n")
    np.save("cases/2.npy", [[13, 5], [0, 12]])
    medsym.Ensemble.from_gram([[5, 4], [4, 5]]).save("cases/3.json")
    assert run("cases --layout columns --out t.csv")[0] == 0
    rows = sweep("cases", load_options={"layout": "columns"}).rows()
    for row, exact in zip(rows, [(9, 10), (25, 26), (8, 10)], strict=True):
        assert encloses(row, "success", mpmath.fdiv(*exact))
    for flags in ("--layout rows", "--layout columns --no-repair"):
        status, _, err = run(f"cases {flags} --out t.csv")
        assert (status, "another sweep" in err) == (2, True)


@pytest.mark.parametrize("options", [{"layout": "up"}, {"probs": [1]}, {"repair": "no"}, "rows"])
def test_bad_load_options(options):
    with pytest.raises(InputError, match="load_options"):
        sweep(".", load_options=options)


def test_errors_too_small_for_floats_are_plotted_too(run):
    assert run("psk --order 2 --photons 1,250 --out t.csv --plot t.svg")[0] == 0
    assert Path("t.svg").read_bytes().startswith(b"<?xml")
    line = sweep(BINARY | {"photons": [1, 250]}).plot().axes[0].lines[0]
    assert line.get_ydata()[1] == pytest.approx(-1000 / np.log(10) - np.log10(4))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("psk", "Give --order and --photons"),
        ("psk --order 2", "'photons' is missing"),
        ("psk --order 2 --photons 0..1", '"points" or "step"'),
        ("psk --order 2 --photons 0...5,points=3", "cannot read the range"),
        ("psk --order 2 --photons 0:1:3", "Write it like 0..1,step"),
        ("psk --order 2 --photons 0..1,50", "cannot read the range"),
        ("psk --order 2..4,step=0.5 --photons 1", "whole number"),
        ("psk --order 1..5000 --photons 0..1,points=9999", "past the limit"),
        ("psk --order 2 --photons 1 --plot t.txt", "figure's format"),
        ("psk --order 2 --photons 1 --layout rows", "files of a folder"),
        ("coherent --amplitudes 0,1", "no scalar parameter"),
        ("missing.json", "missing.json: cannot read"),
        (".", "no ensemble file"),
        (shlex.quote(str(DATA / "ensemble_v1.json")), "parameters of a family"),
    ],
)
def test_a_bad_sweep_writes_nothing(run, line, message):
    status, out, err = run(f"{line} --out t.csv")
    assert (status, out, list(Path().iterdir())) == (2, "", [])
    assert message in err


def test_the_working_digits_grow_for_a_tiny_error_as_in_solve(tmp_path):
    family, lines = {"family": "psk", "order": 2, "photons": 2000}, []
    result = medsym.sweep(family, tmp_path / "t.csv", 5, workers=1, progress=lines.append)
    (row,) = result.rows()
    # Helstrom's formula gives e^-8000/4.
    assert abs(mpmath.mpf(row["error_probability"]) * 4 * mpmath.exp(8000) - 1) < 1e-5
    assert lines[-1].startswith("1 of 1 points")
