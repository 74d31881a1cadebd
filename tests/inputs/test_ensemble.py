import json
import pickle
from copy import deepcopy
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import mpmath
import numpy as np
import pytest

import medsym
from medsym import Ensemble, InputError

SAMPLE = Path(__file__).parents[1] / "data" / "ensemble_v1.json"
TWO = [[1, 0], [1, 1]]


@pytest.mark.parametrize(
    "ensemble",
    [
        Ensemble.from_states([[2, 0], ["3i", 4]], probs=[9, 16]),
        Ensemble.from_weighted_states([[0.6, 0], [0.48j, 0.64]]),
        Ensemble.from_gram([[45, 36j], [-36j, 80]]),
        Ensemble.from_overlaps([[1, "0.6i"], ["-0.6i", 1]], probs=["0.36", "0.64"]),
    ],
)
def test_four_forms_of_one_ensemble_agree_and_conjugate_the_bra(ensemble):
    assert np.allclose(ensemble.approx_gram(), [[0.36, 0.288j], [-0.288j, 0.64]], 0, 1e-16)


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0.1, "0.1"),
        (1e-320, "1e-320"),
        (np.float32(0.1), "0.1"),
        (np.complex64(0.1 - 0.3j), "0.1-0.3i"),
        (np.int8(-3), "-3"),
        (complex(-0.0, 1e-7), "1e-7i"),
        (mpmath.mpc(0.375, -2), "0.375-2i"),
        (Fraction(-1, 3), "-1/3"),
        (Decimal("1.2345678901234567890123"), "1.2345678901234567890123"),
    ],
)
def test_python_numbers_are_exact_as_typed(value, text):
    for states in ([[value]], np.array([[value]])):
        assert Ensemble.from_states(states).to_dict() == {"states": [[text]]}


def test_json_numbers_are_not_rounded(tmp_path):
    long = "0." + "123456789" * 600
    (tmp_path / "e.json").write_text(f'{{"states": [[{long}, {"7" * 5000}]]}}')
    assert medsym.load(tmp_path / "e.json").to_dict() == {"states": [[long, "7" * 5000]]}


def test_the_stored_sample_opens_whole_and_survives_saving_and_pickling(tmp_path):
    ensemble = medsym.load(SAMPLE)
    assert ensemble.to_dict() == json.loads(SAMPLE.read_text())
    ensemble.save(tmp_path / "copy.json")
    for copy in (medsym.load(tmp_path / "copy.json"), pickle.loads(pickle.dumps(ensemble))):
        assert copy.to_dict() == ensemble.to_dict()
    assert (len(ensemble), ensemble.dimension, ensemble.labels) == (2, 3, ("first", "second"))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-32"])
def test_unicode_encodings(tmp_path, encoding):
    (tmp_path / "e.json").write_text('{"name": "ψ", "gram": [[1]]}', encoding=encoding)
    assert medsym.load(tmp_path / "e.json").name == "ψ"


@pytest.mark.parametrize(
    ("document", "notes"),
    [
        ({"states": [["1/sqrt(2)", "i/sqrt(2)"], [0.6, 0.8]], "priors": [0.1, "9/10"]}, []),
        ({"gram": [["1/3", 0], [0, "2/3"]]}, []),
        ({"states": TWO}, ["normalised"]),
        ({"overlaps": [[1, 0], [0, 1]], "priors": [2, 3]}, ["summed to 5,"]),
        ({"overlaps": [[1, 0], [0, 1]], "priors": [1 / 3, 2 / 3]}, []),
        ({"overlaps": [[1, 0], [0, 1]], "priors": ["0.5", "0.5-2e-12"]}, ["0.999999999998,"]),
        ({"weighted_states": TWO}, ["trace 3,"]),
        ({"gram": [[0.1 + 0.2, 0], [0, 0.7]]}, []),
        ({"gram": [["1+2e-12"]]}, ["trace 1 + 2e-12,"]),
        ({"states": [[1, 0], [0.5**0.5, 0.5**0.5]]}, []),
    ],
)
def test_notes_appear_only_when_something_was_rescaled(document, notes):
    found = Ensemble(document).notes
    assert all(part in note for part, note in zip(notes, found, strict=True))


@pytest.mark.parametrize(
    ("document", "message"),
    [
        ({"gram": [[1, 0.1], [0.2, 1]]}, "gram, row 1, entry 2: .*not Hermitian.*Correct"),
        ({"gram": [[1, "0.1i"], ["0.1i", 1]]}, "not Hermitian"),
        ({"gram": [[1, "sqrt(0.1)"], ["sqrt(0.1)+1e-99", 1]]}, "not Hermitian"),
        ({"gram": [[1, "1e2470*pi+0.1-1e2470*pi"], [0.9, 1]]}, "not Hermitian"),
        ({"gram": [[1, 0], [0, "1+i"]]}, "row 2, entry 2: .*not real"),
        (
            {"gram": [[1, 0, 0], [0, 1, 2], [0, 2, 1]]},
            "not positive.*near -1,.*rows 2 and 3. Check",
        ),
        ({"gram": [[1, "1e400"], ["1e400", 1]]}, "not positive"),
        ({"gram": [[1, 0], [0, -1]]}, "row 2, entry 2 .*negative"),
        ({"gram": [[1, 0, 0], [0, 1, 0]]}, "2 by 3, not square"),
        ({"overlaps": [[1, 0], [0, 0.5]]}, 'row 2, entry 2: the diagonal must be 1.*"gram"'),
        ({"states": [[1, 0], [1]]}, "ragged: row 2 has length 1.*Give"),
        ({"states": [[1, 0], [1, float("nan")]]}, "row 2, entry 2: .*not a finite number. Replace"),
        ({"states": [[complex(0, float("inf"))]]}, "not a finite number"),
        ({"states": [[1, None]]}, "row 1, entry 2: expected a number, found null"),
        ({"states": [[mpmath.nan]]}, "not a finite"),
        ({"states": [[mpmath.mpf("1e99999999999")]]}, "past the limit"),
        ({"states": [[True]]}, "found true or false"),
        ({"states": [[[1]]]}, "found a list"),
        ({"states": [1, 0]}, "row 1: expected a list"),
        ({"states": ["10", "01"]}, "row 1: expected a list"),
        ({"states": np.ma.masked_equal(TWO, 0)}, "masked"),
        ({"states": []}, "empty"),
        ({"states": [[1]] * 5001}, "limit of 5,000"),
        ({"states": [[1, 0], [0, "sin(pi)"]]}, "row 2: the zero vector"),
        ({"states": TWO, "priors": [1.5, -0.5]}, "priors, entry 2: .*negative. Give"),
        ({"states": TWO, "priors": [0, 0]}, "every prior is zero"),
        ({"weighted_states": [[0, 0], [0, 0]]}, "every prior is zero"),
        ({"gram": [[0, 0], [0, 0]]}, "every prior is zero"),
        ({"gram": [[1, 1], [1, 0]]}, "row 2, entry 2: .*not positive semidefinite"),
        ({"states": TWO, "priors": [1, "cos(1)^2+sin(1)^2-1"]}, "cannot be told from zero"),
        ({"states": TWO, "priors": [1, "1+i"]}, "priors, entry 2: .*not real"),
        ({"states": TWO, "priors": [1]}, "priors is 1, but the number of states is 2. Give"),
        ({"states": TWO, "prior": [1, 1]}, "unknown key 'prior'. Did you mean 'priors'"),
        ({"gram": TWO, "priors": [1, 1]}, "already holds the priors"),
        ({"states": TWO, "gram": TWO}, "found states and gram"),
        ({"name": "nothing"}, "exactly one of"),
        ({"states": TWO, "labels": ["a"]}, "labels: found 1 for 2"),
        ({"states": TWO, "name": ["a"]}, "name: expected text"),
        (TWO, "expected an object"),
    ],
)
def test_bad_ensembles_name_the_cause_and_the_place(document, message):
    with pytest.raises(InputError, match=message):
        Ensemble(document)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b'{"states":\n [[1/2]]}', "line 2, column 5.*quotes"),
        (b'{"states": [[NaN]]}', "not a finite number"),
        (b'{"gram": [[1]], "gram": [[2]]}', "appears twice"),
        (b'\xef\xbb\xbf{"name": "\xe9"}', "UTF-8"),
        (b"[" * 100_000, "nested too deeply"),
        (b'{"gram": ' + b"[" * 100_000, "nested too deeply"),
        (b'{"gram": [[1]], "Gram": [[2]]}', "appears twice"),
        (b'// mine\n{"gram": [[1]}', "line 2, column 14.*brackets"),
    ],
    ids=range(9),
)
def test_bad_files(tmp_path, content, message):
    (tmp_path / "bad.json").write_bytes(content)
    with pytest.raises(InputError, match=f"bad.json: .*{message}"):
        medsym.load(tmp_path / "bad.json")


def test_a_file_hides_a_shipped_name_but_a_folder_does_not(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("paper").mkdir()
    assert len(medsym.load("paper")) == 5
    Path("paper").rmdir()
    Ensemble.from_states(TWO).save("paper")
    assert len(medsym.load("paper")) == 2
    with pytest.raises(InputError, match=r"no such file.*paper"):
        medsym.load("papre")


def test_a_long_formula_can_be_copied():
    ensemble = Ensemble.from_states([["-".join(["pi"] * 150)]])
    assert deepcopy(ensemble).to_dict() == pickle.loads(pickle.dumps(ensemble)).to_dict()


def test_a_failed_save_leaves_the_old_file_whole(tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    (tmp_path / "e.json").write_text("old")
    monkeypatch.setattr("os.fsync", full_disk)
    with pytest.raises(InputError, match="No space left"):
        Ensemble.from_states(TWO).save(tmp_path / "e.json")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Ensemble.from_states(TWO, [3, 4], priors=[1, 2]), "Keep one"),
        (lambda: Ensemble.from_gram([[2, 1], [1, 2]], priors=[1, 2]), "their own priors"),
        (lambda: Ensemble.from_states(TWO, states=[[1]]), "unknown key 'states'"),
        (lambda: Ensemble.from_gram([[1]], label=["a"]), "Did you mean 'labels'"),
    ],
)
def test_a_keyword_never_replaces_an_argument(build, message):
    with pytest.raises(InputError, match=message):
        build()


def test_what_is_nearly_an_ensemble_gets_a_hint():
    with pytest.raises(InputError, match=r"Pass its \.ensemble"):
        medsym.solve(medsym.library("trine")["trine"])


def test_one_state_is_not_taken_for_a_transpose():
    assert Ensemble.from_states([[1, "i"]]).notes == ("The states were normalised to unit length.",)
