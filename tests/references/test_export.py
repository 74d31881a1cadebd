"""medsym library, with its output read as another program would read it."""

import csv
import json
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import medsym
from medsym.cli.main import main

SAMPLES = Path(__file__).parents[1] / "data"


@pytest.fixture
def printed(capsys):
    def run(*arguments):
        assert main([str(argument) for argument in arguments]) == 0
        return capsys.readouterr().out

    return run


def test_the_listing_has_a_line_for_each_entry(printed):
    _, *lines = printed("library").split("\n\n")[0].splitlines()
    assert [line.split()[0] for line in lines] == list(medsym.library())
    assert ["trine", "3", "2", "0.3333333333", "dependent"] in [line.split() for line in lines]


def test_tags_narrow_the_choice(printed):
    table = printed("library", "--tag", "dependent", "--tag", "family", "--csv")
    assert [row["name"] for row in csv.DictReader(table.splitlines())] == ["simplex-5"]


def test_an_entry_is_shown_and_solved_by_name(printed):
    entry = medsym.library()["qam16-n0.1"]
    assert entry.description in printed("library", entry.name)
    for command in (["library"], ["solve", "--digits", 50]):
        assert f"P_e = {entry.error_probability}\n" in printed(*command, entry.name)


def test_an_exported_folder_serves_a_float_solver(printed, tmp_path):
    folder = tmp_path / "new" / "folder"
    assert printed("library", "--export", folder) == ""
    rows = list(csv.DictReader((folder / "library.csv").read_text().splitlines()))
    items = json.loads((folder / "library.json").read_text())["entries"]
    assert len(list(folder.iterdir())) == 2 + 4 * len(rows)
    for entry, row, item in zip(medsym.library().values(), rows, items, strict=True):
        assert row["name"] == item["name"] == entry.name
        assert row["description"] == item["description"] == entry.description
        for kind in ("success", "error"):
            ends = {side: row[f"{kind}_{side}"] for side in ("lower", "upper")}
            assert item[f"{kind}_probability"] == {"value": row[f"{kind}_probability"], **ends}
        for part, expected in [("states", entry.approx_states()), ("gram", entry.approx_gram())]:
            path, parts = folder / f"{entry.name}.{part}.csv", item[f"approx_{part}"]
            assert np.array_equal(np.loadtxt(path, complex, delimiter=",", ndmin=2), expected)
            assert np.array_equal(parts["real"] + 1j * np.array(parts["imag"]), expected)
        priors = np.loadtxt(folder / f"{entry.name}.priors.csv", ndmin=1)
        assert priors.tolist() == item["approx_priors"] == entry.approx_priors().tolist()
        stored = json.loads((folder / f"{entry.name}.certificate.json").read_text())
        assert stored == item["certificate"] == entry.certificate()
    assert printed("verify", folder / "paper.certificate.json").startswith("Verified")


def test_the_formats_keep_what_version_1_had(printed):
    old = json.loads((SAMPLES / "library_v1.json").read_text())
    new = json.loads(printed("library", "trine", "--json"))
    (old_entry,), (new_entry,) = old.pop("entries"), new.pop("entries")
    assert old.items() <= new.items()
    for entry in (old_entry, new_entry):
        medsym.verify(entry.pop("certificate"))
    assert old_entry.items() <= new_entry.items()

    (old_row,) = csv.DictReader((SAMPLES / "library_v1.csv").read_text().splitlines())
    (new_row,) = csv.DictReader(printed("library", "trine", "--csv").splitlines())
    assert list(new_row.items())[: len(old_row)] == list(old_row.items())
    assert Fraction(new_row["error_lower"]) < Fraction(1, 3) < Fraction(new_row["error_upper"])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["BB84"], "the library has no 'BB84'. Did you mean bb84?"),
        (["../certificates/trine"], "the library has no"),
        (["--tag", "hard"], "unknown tag 'hard'. Choose from: independent"),
        (["trine", "--tag", "independent"], "no entry chosen is tagged independent"),
        (["trine", "--export", "taken"], "cannot make the folder taken"),
        (["trine", "--export", ""], "--export is empty"),
    ],
)
def test_bad_input_names_the_cause_and_writes_nothing(
    arguments, message, capsys, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    Path("taken").write_text("mine")
    assert main(["library", *arguments]) == 2
    assert message in capsys.readouterr().err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]
