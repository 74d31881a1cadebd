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


def test_by_default_there_is_only_what_version_1_describes(printed):
    entries = medsym.library().values()
    assert {(entry.task, entry.ensemble.is_mixed) for entry in entries} == {("min_error", False)}
    assert {entry.certificate()["version"] for entry in entries} == {1}
    assert "medsym library --all" in printed("library", "--tag", "never-guessed")
    chosen = ["library", "--tag", "never-guessed", "--json"]
    old, new = (json.loads(printed(*chosen, *flags)) for flags in ([], ["--all"]))
    assert (old["version"], new["version"]) == (1, 2)
    assert new["entries"][:-1] == old["entries"]
    assert new["entries"][-1]["name"] == "mixed-never-guessed"


def test_the_listing_shows_each_task_with_its_parameters(printed):
    lines = [" ".join(line.split()) for line in printed("library", "--all").splitlines()]
    assert "mixed-tie 3 - 0.5000000000 mixed" in lines
    assert "pbr-exclusion two-qubit-product 0 exclusion" in lines
    assert "psk2-n1-inconclusive psk2-n1 0.7500000000 inconclusive, rate 0.25" in lines
    assert "two-states-bayes two-states 0.2094305850 bayes, costs [[0, 1], [3, 0]]" in lines
    assert "task inconclusive, rate 0.25\n  value = 0.75" in printed(
        "library", "psk2-n1-inconclusive"
    )


@pytest.mark.parametrize(
    ("arguments", "task", "value"),
    [
        ("solve trine-exclusion", "exclusion", 0),
        ("solve trine-minimax --task minimax", "minimax", 1 / 3),
        ("solve bb84-bayes", "bayes", (1 - 0.5**0.5) / 2),
        ("solve psk2-n1-inconclusive", "inconclusive", 0.75),
        ("solve psk2-n1-inconclusive --rate 0.5", "inconclusive", 0.5),
        ("estimate mixed-subspaces-unambiguous", "unambiguous", 0.56),
    ],
)
def test_the_command_line_solves_an_entrys_own_task(printed, arguments, task, value):
    answer = json.loads(printed(*arguments.split(), "--json"))
    shown = answer["value"]["value"] if answer["certified"] else answer["value"]
    assert (answer["task"], float(shown)) == (task, pytest.approx(value))


def test_an_entry_for_one_task_is_refused_for_another(capsys):
    assert main(["solve", "pbr-exclusion", "--task", "min_error"]) == 2
    assert "name its ensemble: two-qubit-product." in capsys.readouterr().err


def test_an_exported_folder_holds_density_matrices_and_costs(printed, tmp_path):
    printed("library", "--tag", "bayes", "--export", tmp_path)
    (entry,) = medsym.library("mixed-generic-3-bayes").values()
    document = json.loads((tmp_path / "library.json").read_text())
    (item,) = (item for item in document["entries"] if item["name"] == entry.name)
    assert document["version"] == 2
    assert not {"success_probability", "error_probability", "approx_gram"} & set(item)
    rho, priors, costs = (
        np.loadtxt(tmp_path / f"{entry.name}.{part}.csv", complex, delimiter=",")
        for part in ("density_matrices", "priors", "costs")
    )
    rho, parts = rho.reshape(3, 3, 3), item["approx_density_matrices"]
    assert np.array_equal(rho, parts["real"] + 1j * np.array(parts["imag"]))
    assert rho[0, 0, 1] == pytest.approx((-13 + 11j) / 86)
    assert costs.tolist() == [[int(cost) for cost in row] for row in item["costs"]]
    found = medsym.bayes(rho, costs.real, 14, priors=priors.real).value
    assert float(found) == pytest.approx(float(item["value"]["value"]), 1e-13)


def test_the_formats_keep_what_version_2_had(printed):
    old = json.loads((SAMPLES / "library_v2.json").read_text())
    names = [entry["name"] for entry in old["entries"]]
    new = json.loads(printed("library", *names, "--json"))
    for before, now in zip(old.pop("entries"), new.pop("entries"), strict=True):
        medsym.verify(before.pop("certificate"))
        assert before.items() <= now.items()
    assert old.items() <= new.items()
    texts = (SAMPLES / "library_v2.csv").read_text(), printed("library", *names, "--csv")
    for before, now in zip(*(csv.DictReader(text.splitlines()) for text in texts), strict=True):
        assert list(now.items())[: len(before)] == list(before.items())
