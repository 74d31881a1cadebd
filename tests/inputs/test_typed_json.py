"""Ensemble files may be typed loosely, and certificates may not."""

import json
from pathlib import Path

import numpy as np
import pytest

import medsym
from medsym import InputError
from tests.inputs.test_doubts import value

MEANT = {"states": [["1", "0"], ["0.6", "-0.8i"]], "priors": ["0.9", "0.1"]}
STATES, PRIORS = '[[1, 0], [0.6, "-0.8i"]]', '"priors": [0.9, 0.1]'


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def load(text):
    Path("e.json").write_text(text, "utf-8")
    return medsym.load("e.json")


def with_states(states):
    return f'{{"states": {states}, {PRIORS}}}'


LOOSE = [
    (f'// "mine\n{{"states": {STATES}, # a ]\r{PRIORS}}} // end', "Comments"),
    (f'/* a\n{{b}} */ {{"states": /**/ {STATES}, {PRIORS}}}', "Comments"),
    (with_states('[[1, 0 // 1st state\n], [0.6, "-0.8i"]]'), "Comments"),
    (f'{{"states": [[1, 0,], [0.6, "-0.8i"], /* c */ ], {PRIORS},\n}}', "Trailing commas"),
    (f'{{"Vectors": {STATES}, "probs": [0.9, 0.1]}}', '"vectors"'),
    (with_states("[[[1, 0], [0, 0]], [[0.6, 0], [0, -0.8]]]"), "[re, im]"),
    (with_states('[[1, 0], ["3/5", [0, "-4/5"]]]'), "[re, im]"),
    (with_states('[[1, 0], [0.6, {"im": -0.8, "Re": 0}]]'), '"re" and "im"'),
    (with_states('[[1, 0], {"real": [0.6, 0], "imag": [0, -0.8]}]'), '"real" and "imag"'),
    (with_states('{"re": [[1, 0], [0.6, 0]], "im": [[0, 0], [0, -0.8]]}'), '"re" and "im"'),
    (with_states('[[[1], [0]], [[0.6], ["-0.8i"]]]'), "column vector"),
]


@pytest.mark.parametrize(("text", "said"), LOOSE)
def test_a_loose_file_is_read_with_a_note(text, said):
    ensemble = load(text)
    assert ensemble.to_dict() == MEANT
    assert said in " ".join(ensemble.notes)


@pytest.mark.parametrize("text", [text for text, _ in LOOSE])
def test_the_problem_in_a_certificate_stays_strict(text):
    certificate = medsym.solve(medsym.Ensemble(MEANT), 5).certificate()
    frame = json.dumps(certificate | {"problem": "@"})
    Path("c.json").write_text(frame.replace('"@"', json.dumps(MEANT)))
    assert medsym.verify("c.json").ensemble.to_dict() == MEANT
    Path("c.json").write_text(frame.replace('"@"', text + "\n"))
    with pytest.raises(InputError, match=r"not valid JSON|unknown key|expected a"):
        medsym.verify("c.json")


def test_text_in_quotes_is_left_alone():
    name = 'a // b # c /* d */ ,] \\" ,}'
    ensemble = load(json.dumps(MEANT | {"name": name}))
    assert (ensemble.name, ensemble.notes) == (name, ())


@pytest.mark.parametrize(
    ("states", "expected"),
    [
        ("[[[1, 0], [0, 0]], [[0.6, 0], [0, 0.8]]]", 0.9),
        ("[[[1, 0], [0, 0]], [[1, 0], [1, 0]]]", (1 + 0.5**0.5) / 2),
        ("[[[1, 0], [0, 0], [0, 0]], [[3, 0], [0, 4], [0, 0]]]", 0.9),
    ],
)
def test_pairs_that_are_no_density_matrices(states, expected):
    assert value(load(f'{{"states": {states}}}')) == expected


def test_a_rounded_matrix_of_pairs_is_repaired_like_any_other():
    states = np.exp(2j * np.pi * np.outer(range(3), range(2)) / 3) / 2**0.5
    S = states.conj() @ states.T
    pairs = np.stack([S.real, S.imag], axis=2).round(6).tolist()
    pairs[0][1][0] += 1e-6
    ensemble = load(json.dumps({"overlaps": np.round(pairs, 6).tolist()}))
    assert np.allclose(3 * ensemble.approx_gram(), S, rtol=0, atol=1e-5)


@pytest.mark.parametrize(
    "second",
    [
        [[0.5, 0], [0, 0.5]],
        [[0.999, 0], [0, 0.001]],
        [[1, 0], [0, 1]],
        [[0.5, 0.5], [0.5, 0.5]],
        [[0.5, 0.4], [0.5, 0.5]],
        [[0.5, "0.1i"], ["-0.1i", 0.5]],
        [[0.5, {"re": 0, "im": 0.1}], [{"re": 0, "im": -0.1}, 0.5]],
    ],
    ids=str,
)
@pytest.mark.parametrize("first", [[[1, 0], [0, 0]], [1, 0]], ids=str)
def test_density_matrices_are_never_taken_for_pairs(first, second):
    with pytest.raises(InputError, match="may be density matrices"):
        load(json.dumps({"vectors": [first, second]}))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (with_states(json.dumps([np.ones((2, 3)).tolist()] * 2)), "row 1: expected numbers"),
        (with_states("[[[1, 0]], [[0, 1]]]"), "row 1: expected numbers"),
        (with_states('[[1, 0], [1, [0, "i"]]]'), "row 2.*without i"),
        (with_states('[[1, 0], [1, [0, "1)+(2"]]]'), "row 2"),
        (with_states('[[1, 0], [1, {"abs": 1, "arg": 2}]]'), "'abs, arg' is no number"),
        (with_states('{"re": [[1, 0], [0, 1]], "im": [[0, 0]]}'), "differ in length"),
        (with_states("[[1, 0], [1, 1//2\n]]"), "not valid JSON"),
        (with_states("[[1, 0], [1, 1,,]]"), "not valid JSON"),
        (with_states("[[1, 0], [1, 1/**/2]]"), "not valid JSON"),
        (with_states(STATES) + " /* open", "not valid JSON"),
        ('/* a\nb */\n{"states": [[1 0]]}', r"line 3, column 16.*\. Check"),
        (f'{{"states": {STATES}, "vectors": {STATES}}}', "Keep one"),
        ('{"family": "coherent", "amplitudes": [[0, 1], [1, 0]], "priors": [[1, 0]]}', "a list"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(InputError, match=message):
        load(text)


def test_a_family_in_capitals():
    assert load('{"family": " PSK", "order": 2, "photons": 1}').to_dict()["family"] == "psk"
