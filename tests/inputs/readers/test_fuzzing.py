"""Damaged input gives a result or a clear error, and nothing else."""

import json
import random
import subprocess
from pathlib import Path

import pytest

import medsym
from medsym import CertificateError, InputError
from tests.processes import python

DATA = Path(__file__).parents[2] / "data"
SAMPLES = sorted((DATA / "files").glob("[!.]*"))
ROUNDS = 120
WORDS = r"... nan e999 e-400 sqrt( Sqrt[ \frac \\ word (*"
TEXTS = [*"019-+.,;eijI/*^()[]{}&|#%'\"=− \t\n\r\\\0", *WORDS.split(), "1.0e+03 *\n", "Column 1\n"]
PIECES = [b"\xff", *(text.encode() for text in TEXTS)]
VALUES = [
    *(None, True, 0, -1, 2, 1.5, 10**30, [], {}, [[]], [[1]], [1, 2], [[[1]]], {"lower": 0}),
    *("", "x", "0", "i", "nan", "1e400", "1e-400", "1e999999", "1/0", "sqrt(2)", "9^9^9", "\x1b"),
]


def damaged(data, rng):
    for _ in range(rng.choice([1, 1, 2, 5])):
        start = rng.randrange(len(data) + 1)
        end = start + rng.choice([0, 1, 1, 2, 10, len(data)])
        elsewhere = rng.randrange(len(data) + 1)
        piece = rng.choice(
            [b"", rng.choice(PIECES), rng.choice(PIECES), rng.randbytes(1), data[elsewhere:][:20]]
        )
        data = data[:start] + piece + data[end:]
    return data


def with_a_wrong_value(document, rng):
    document = parent = json.loads(json.dumps(document))
    while True:
        key = rng.choice(list(parent) if isinstance(parent, dict) else range(len(parent)))
        if isinstance(parent[key], dict | list) and parent[key] and rng.random() < 0.85:
            parent = parent[key]
        elif rng.random() < 0.15:
            del parent[key]
            return document
        else:
            parent[key] = rng.choice(VALUES)
            return document


def refuses(read, *arguments, **keywords):
    try:
        read(*arguments, **keywords)
    except (InputError, CertificateError) as error:
        message = str(error)
    else:
        return False
    assert message.isprintable()
    assert len(message) < 700
    return True


@pytest.mark.parametrize("sample", [*SAMPLES, DATA / "ensemble_v1.json"], ids=lambda p: p.name)
def test_damaged_files(sample, tmp_path):
    rng, refusals = random.Random(sample.name), 0
    for _ in range(ROUNDS):
        (tmp_path / "m").write_bytes(damaged(sample.read_bytes(), rng))
        layout = rng.choice([None, None, None, "gram", "overlaps", "rows", "columns"])
        headers = rng.choice([None] * 8 + ["none", "top", "left", "both"])
        refusals += refuses(
            lambda **flags: medsym.load(tmp_path / "m", **flags).notes,
            layout=layout,
            headers=headers,
        )
    assert refusals


def test_random_text_as_a_matrix_and_as_priors(tmp_path):
    rng, refusals = random.Random(0), 0
    for _ in range(8 * ROUNDS):
        (tmp_path / "m").write_bytes(b"".join(rng.choices(PIECES, k=rng.randint(1, 14))))
        refusals += refuses(medsym.load, tmp_path / "m", layout=rng.choice([None, "rows"]))
        refusals += refuses(medsym.load, DATA / "ensemble_v1.json", tmp_path / "m")
    assert refusals


@pytest.mark.parametrize("kind", ["tables", "numbers"])
def test_damaged_tables_and_numbers_under_a_memory_cap(kind):
    with python(Path(__file__).with_name("fuzz.py"), kind, 0, 500, stdout=subprocess.PIPE) as run:
        last = run.communicate(timeout=300)[0].splitlines()[-1]
    assert run.returncode == 0, last
    assert 50 < int(last) < 450


@pytest.mark.parametrize("name", ["certificate_v1.json", "certificate_v1_basis.json"])
def test_damaged_certificates(name, tmp_path):
    rng, data, refusals = random.Random(name), (DATA / name).read_bytes(), 0
    for _ in range(3 * ROUNDS):
        (tmp_path / "c").write_bytes(damaged(data, rng))
        refusals += refuses(medsym.verify, tmp_path / "c")
        refusals += refuses(medsym.verify, with_a_wrong_value(json.loads(data), rng))
    assert refusals > 3 * ROUNDS
