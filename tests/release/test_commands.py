"""What the help text cannot show: exit statuses, defaults, and names that flags accept."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

import medsym
from tests.release.surface import FAMILIES, run

SAMPLES = Path(__file__).with_name("samples")


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def printed(line):
    status, output = run(*line.split(), "--json")
    assert status == 0
    return json.loads(output)


@pytest.mark.parametrize(
    ("line", "status"),
    [
        ("--version", 0),
        ("solve two-states --digits 6", 0),
        ("", 2),
        ("no-such-command", 2),
        ("solve two-states --no-such-flag", 2),
        ("solve missing.json", 2),
        ("solve two-states --digits 1000000000", 2),
        ("sweep psk --order 2 --photons -1,1 --workers 1 --out table.csv", 2),
        ("exact tridiagonal --max-degree 2 --max-digits 100", 3),
        ("solve awkward.json --method newton --as-printed", 3),
    ],
)
def test_exit_status(line, status):
    medsym.Ensemble.from_gram([[2, -1, -1], [-1, 2, -1], [-1, -1, 14]]).save("awkward.json")
    assert run(*line.split())[0] == status


@pytest.mark.parametrize("kind", ["independent", "dependent"])
def test_a_false_claim_ends_the_process_with_status_1(kind):
    certificate = json.loads((SAMPLES / f"{kind}.certificate.json").read_text("utf-8"))
    certificate["claims"]["success_probability"] = {"lower": "0.1", "upper": "0.2"}
    Path("false.json").write_text(json.dumps(certificate), "utf-8")
    command = [sys.executable, "-m", "medsym", "verify", "false.json"]
    result = subprocess.run(command, capture_output=True, text=True)
    # A crash would give that status too.
    assert (result.returncode, result.stderr[:7]) == (1, "medsym:")


def test_an_interrupt_gives_status_130(monkeypatch):
    class Interrupted:
        def __getattr__(self, name):
            raise KeyboardInterrupt

    monkeypatch.setattr(sys, "stdin", Interrupted())
    assert run("solve", "-")[0] == 130


def test_defaults():
    solution = printed("solve two-states")
    assert (solution["digits"], solution["method"]) == (30, "auto")
    assert printed("exact two-states")["max_degree"] == 32
    experiment = printed("experiment --count 1 --sizes 3 --workers 1 --out draws.csv")
    assert (experiment["distribution"], experiment["seed"]) == ("haar", 0)


@pytest.mark.parametrize("family", FAMILIES)
def test_a_family_by_its_flags(family):
    flags = [
        f"--{name} {','.join(map(str, value)) if isinstance(value, list) else value}"
        for name, value in FAMILIES[family].items()
    ]
    found = printed(f"solve {family} {' '.join(flags)}")["success_probability"]["value"]
    ensemble = medsym.Ensemble.from_family(family, **FAMILIES[family])
    assert float(found) == pytest.approx(medsym.estimate(ensemble).success_probability, abs=1e-9)


@pytest.mark.parametrize("method", ["auto", "taylor", "newton", "barrier"])
def test_methods(method):
    assert printed(f"solve two-states --digits 6 --method {method}")["method"] == method


@pytest.mark.parametrize("name", ["haar", "well-conditioned", "dirichlet"])
def test_distributions(name):
    line = f"experiment --distribution {name} --count 1 --sizes 3 --workers 1 --out draws.csv"
    assert printed(line)["distribution"] == name


@pytest.mark.parametrize("basis", ["standard", "weighted_states", "square_root"])
def test_bases(basis):
    length = "sqrt(2)" if basis == "weighted_states" else 1
    medsym.Ensemble.from_states([[1, 0], [0, 1]]).save("pair.json")
    Path("answer.json").write_text(json.dumps({"measurement": [[length, 0], [0, length]]}))
    assert printed(f"certify pair.json answer.json --digits 6 --basis {basis}")["basis"] == basis


@pytest.mark.parametrize("start", ["identity", "near"])
def test_starts(start):
    medsym.Ensemble.from_gram([[3, 1], [1, 2]]).save("pair.json")
    assert float(printed(f"radius {start} pair.json --digits 5 --order 40")["radius"]["lower"]) > 0
