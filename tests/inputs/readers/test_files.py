"""Whole files, from their bytes to an ensemble."""

import io
import json
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import numpy as np
import openpyxl
import pytest
import scipy.io
import scipy.linalg
import scipy.sparse

import medsym
from medsym import InputError
from medsym.cli.main import main

FILES = Path(__file__).parents[2] / "data" / "files"
EXPECTED = json.loads((FILES / "expected.json").read_text())
G = np.array([[complex(z.replace("i", "j")) for z in row] for row in EXPECTED["gram"]])
STATES = np.array([[1, 0], [0.6, 0.8j], [0, 1]])
TYPED_STATES = [["1", "0"], ["0.6", "0.8i"], ["0", "1"]]


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def load(text, *arguments, **keywords):
    Path("m.txt").write_text(text, "utf-8")
    return medsym.load("m.txt", *arguments, **keywords)


def workbook(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save("m.xlsx")
    return "m.xlsx"


@pytest.mark.parametrize(
    "name", sorted(path.name for path in FILES.glob("[!.]*") if path.suffix != ".json")
)
def test_every_sample_gives_the_known_answer(name, capsys):
    assert main(["solve", str(FILES / name), "--json", "--digits", "40"]) == 0
    out, err = capsys.readouterr()
    answer = json.loads(out)
    error = Fraction(answer["success_probability"]["value"]) - Fraction(
        EXPECTED["success_probability"]
    )
    assert abs(error) < (1e-16 if name == "numpy_savetxt.txt" else 1e-40)
    # Conjugating G leaves P_s as it is, so only X shows that fault.
    d = np.array(answer["d"], float)
    X12 = complex(answer["X"][0][1].replace("i", "j"))
    assert pytest.approx(scipy.linalg.sqrtm(G * np.outer(d, d))[0, 1], abs=1e-13) == X12
    assert X12.imag < -0.02
    assert "read as a Gram matrix" in err


@pytest.mark.parametrize(
    ("text", "kind", "said"),
    [
        ("0.6 0.2\n0.2 0.4", "gram", "a Gram matrix"),
        ("1 0.2i\n-0.2i 1", "overlaps", "the overlaps"),
        ("1 0\n0.6 0.8i\n0 1", "states", "each row"),
        ("1 0.6 0\n0 0.8i 1", "states", "each column"),
        ("1 0\n0.7071 0.7071", "states", "each row"),
    ],
)
def test_a_layout_is_inferred_and_said(text, kind, said):
    ensemble = load(text)
    assert kind in ensemble.to_dict()
    assert said in ensemble.notes[0]


def test_states_in_columns_are_transposed_and_not_conjugated():
    assert load("a b c\n1 0.6 0\n0 0.8i 1").to_dict() == {
        "labels": ["a", "b", "c"],
        "states": TYPED_STATES,
    }


@pytest.mark.parametrize(
    "text", ["1 0\n1 1", "0.6 0.8\n-0.8 0.6", "1 2 4", "1 0.5\n0.4 1", "states = [1 0; 0 1]"]
)
def test_an_open_layout_is_asked_for(text):
    with pytest.raises(InputError, match="--layout rows or --layout columns"):
        load(text)


@pytest.mark.parametrize(
    ("layout", "expected"),
    [
        ("gram", {"gram": [["1", "0.5i"], ["-0.5i", "1"]]}),
        ("overlaps", {"overlaps": [["1", "0.5i"], ["-0.5i", "1"]]}),
        ("rows", {"states": [["1", "0.5i"], ["-0.5i", "1"]]}),
        ("columns", {"states": [["1", "-0.5i"], ["0.5i", "1"]]}),
        ("weighted-rows", {"weighted_states": [["1", "0.5i"], ["-0.5i", "1"]]}),
        ("weighted-columns", {"weighted_states": [["1", "-0.5i"], ["0.5i", "1"]]}),
    ],
)
def test_the_flag_overrules_the_guess(layout, expected):
    assert load("1 0.5i\n-0.5i 1", layout=layout).to_dict() == expected


@pytest.mark.parametrize(
    ("text", "layout", "edge"),
    [
        ("0,1,0\n1,0.6,0.8", "rows", "left"),
        ("0 0.6 0.8\n1 1 0", "rows", "left"),
        ("0,1\n1,0.6\n0,0.8", "columns", "top"),
    ],
)
def test_the_numbers_of_two_states_are_not_taken_for_coordinates(text, layout, edge):
    with pytest.raises(InputError, match=f"counts upwards.*--headers {edge}"):
        load(text, layout=layout)
    solution = medsym.solve(load(text, layout=layout, headers=edge))
    assert solution.success_probability.to_dict()["value"].rstrip("0") == "0.9"
    assert len(load(text, layout=layout, headers="none").to_dict()["states"][0]) == 3


def test_two_unit_states_may_begin_with_zero_and_one():
    states = load("0,0.6,0.8\n1,0,0", layout="rows").to_dict()["states"]
    assert states == [["0", "0.6", "0.8"], ["1", "0", "0"]]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("huge", ["1e200", "1e400"])
def test_a_huge_entry_beside_zero_and_one_overflows_nothing(huge):
    states = load(f"0.0,{huge},0\n1.0,3,4", layout="rows").to_dict()["states"]
    assert [list(map(Fraction, row)) for row in states] == [[0, Fraction(huge), 0], [1, 3, 4]]


def test_labels_in_two_orders_are_refused():
    with pytest.raises(InputError, match="different orders"):
        load(",a,b\nb,0.6,0.2\na,0.2,0.4")


@pytest.mark.parametrize("priors", ["0.9,0.1", "9/10 1/10", "p.txt", "p.csv", "p.npy", "p.json"])
def test_priors_by_flag_or_file(priors, capsys):
    Path("s.txt").write_text("a 1 0\nb 0.6 0.8")
    Path("p.txt").write_text("0,9\n0,1")
    Path("p.csv").write_text("state,prior\nB,10%\nA,90%")
    Path("p.json").write_text("[9, 1]")
    np.save("p.npy", [[0.9], [0.1]])
    assert main(["solve", "s.txt", "--priors", priors, "--json"]) == 0
    value = json.loads(capsys.readouterr().out)["success_probability"]["value"]
    assert float(value) == pytest.approx((1 + (1 - 4 * 0.09 * 0.36) ** 0.5) / 2, abs=1e-15)


@pytest.mark.parametrize(
    ("text", "priors", "message"),
    [
        ("1 0\n0.6 0.8", "0.9", "number of priors is 1"),
        ("1 0\n0.6 0.8", "missing.txt", "neither a file nor a list"),
        ("0.6 0.2\n0.2 0.4", "0.9,0.1", "already holds the priors"),
    ],
)
def test_bad_priors(text, priors, message):
    with pytest.raises(InputError, match=message):
        load(text, priors)


def test_a_label_from_a_file_cannot_steer_the_terminal(capsys):
    Path("m.csv").write_text("\x1b]0;title\x9b\n\x1bca,1,0\nb\x9b2J,0.6,0.8", "utf-8")
    assert main(["solve", "m.csv"]) == 0
    printed = "".join(capsys.readouterr())
    assert r"b\x9b2J" in printed
    assert all(line.isprintable() for line in printed.split("\n"))


def test_standard_input(monkeypatch):
    data = (FILES / "spreadsheet_unicode.txt").read_bytes()
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
    assert medsym.load("-").to_dict() == {"gram": EXPECTED["gram"]}


@pytest.mark.parametrize(
    "text", ['\ufeff{"States": [[1]], "NAME": "x"}', '```json\n{"states": [[1]], "name": "x"}\n```']
)
def test_json_as_people_save_it(text):
    assert load(text).to_dict() == {"name": "x", "states": [["1"]]}


def test_a_missing_file_gets_close_names():
    with pytest.raises(InputError, match=r"Did you mean paper\?.*medsym library") as caught:
        medsym.load("papers")
    assert "trine" not in str(caught.value)


@pytest.mark.parametrize(
    "array",
    [
        STATES,
        np.asfortranarray(STATES),
        STATES.astype(">c16"),
        STATES.astype(np.complex64),
        STATES[:, :, None],
    ],
)
def test_npy(array):
    np.save("m.npy", array)
    assert medsym.load("m.npy").to_dict() == {"states": TYPED_STATES}


@pytest.mark.parametrize("name", ["m.npz", "m.mat"])
def test_archives_with_several_arrays(name):
    def save(**arrays):
        return np.savez(name, **arrays) if name == "m.npz" else scipy.io.savemat(name, arrays)

    save(psi=STATES, priors=[1, 2, 5])
    assert medsym.load(name).to_dict() == {"states": TYPED_STATES, "priors": ["1", "2", "5"]}
    save(psi=STATES, G=G)
    assert medsym.load(name, variable="G").to_dict() == {"gram": EXPECTED["gram"]}
    with pytest.raises(InputError, match="--variable, from: 'psi', 'G'"):
        medsym.load(name)


def test_a_sparse_mat_beside_text():
    scipy.io.savemat("m.mat", {"A": scipy.sparse.csc_array(STATES), "remark": "mine"})
    assert medsym.load("m.mat").to_dict() == {"states": TYPED_STATES}


class Trap:
    def __reduce__(self):
        return Path.touch, (Path("unpickled"),)


@pytest.mark.parametrize(("save", "name"), [(np.save, "m.npy"), (np.savez, "m.npz")])
def test_nothing_is_unpickled(save, name):
    save(name, np.array([[Trap()]]))
    with pytest.raises(InputError, match="pickled"):
        medsym.load(name)
    assert not Path("unpickled").exists()


@pytest.mark.parametrize(
    ("array", "message"),
    [
        (np.array([[1, np.nan], [0, 1]]), "row 1, entry 2.*not a finite"),
        (np.zeros((2, 3, 4)), "no matrix"),
        (np.zeros((2, 2, 2)), "the zero matrix is no state"),
        (np.zeros((0, 2)), "no matrix"),
        (np.array([["1"]]), "no numbers"),
    ],
)
def test_bad_arrays(array, message):
    np.save("m.npy", array)
    with pytest.raises(InputError, match=message):
        medsym.load("m.npy")


def test_workbooks():
    name = workbook(first=[[1, 0], [0.6, "0,8i"], [0, 1]], second=[[2]])
    assert medsym.load(name, variable="first").to_dict() == {"states": TYPED_STATES}
    with pytest.raises(InputError, match="several sheets"):
        medsym.load(name)
    with pytest.raises(InputError, match="A3 has a formula but no value"):
        medsym.load(workbook(only=[[1, 0], [0, 1], ["=1/2", "=SQRT(3)/2"]]))


def test_an_ensemble_file_loads_no_other_reader():
    code = (
        "import sys; from medsym.cli.main import main; main(['solve', 'paper']); "
        "print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=FILES.parents[2], text=True)
    assert "medsym.inputs.readers.files" in loaded.split()
    heavy = {"openpyxl", "scipy", "medsym.inputs.readers.text", "medsym.inputs.readers.arrays"}
    assert not heavy & set(loaded.split())
