"""Work that cannot fit is refused, and work that can is not."""

import sys
from subprocess import PIPE

import numpy as np
import pytest

import medsym
from medsym import Ensemble, UndecidedError, memory
from tests.processes import python

MB = 10**6


@pytest.fixture
def leave(monkeypatch):
    def only(room):
        monkeypatch.setattr(memory, "_rooms", lambda: [room])
        monkeypatch.setattr(memory, "_ALWAYS_FITS", 0)

    return only


@pytest.mark.skipif(sys.platform != "linux", reason="others don't enforce these limits")
@pytest.mark.parametrize("limit", ["RLIMIT_AS", "RLIMIT_DATA"])
def test_a_solve_under_a_cap_names_the_way_out(limit, monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")
    program = (
        f"import resource; resource.setrlimit(resource.{limit}, (2 * 10**9,) * 2);"
        "from medsym.cli.main import run; run()"
    )
    line = "solve change_point --length 1000 --overlap 0.5"
    with python("-c", program, *line.split(), stderr=PIPE) as process:
        assert "medsym estimate" in process.communicate()[1]
    assert process.returncode == 3


@pytest.mark.parametrize(
    ("line", "name"),
    [("0::/job/step", "job/memory.max"), ("4:memory:/job/step", "memory/memory.limit_in_bytes")],
)
def test_the_limit_of_an_enclosing_control_group(tmp_path, monkeypatch, line, name):
    (tmp_path / "job" / "step").mkdir(parents=True)
    (tmp_path / "job" / "step" / "memory.max").write_text("max\n")
    (tmp_path / "memory").mkdir()
    (tmp_path / "cgroup").write_text(f"1:cpu:/\n{line}\n")
    monkeypatch.setattr(memory, "_CGROUPS", tmp_path)
    monkeypatch.setattr(memory, "_MEMBERSHIP", tmp_path / "cgroup")
    memory.require_memory(500_000, 128, "this")
    (tmp_path / name).write_text(f"{40 * MB}\n")
    with pytest.raises(UndecidedError, match=r"this needs about 0\.05 GB"):
        memory.require_memory(500_000, 128, "this")


def test_digits_count_too(leave):
    ensemble = Ensemble.from_family("change_point", length=10, overlap=0.5)
    leave(5 * MB)
    medsym.solve(ensemble)
    with pytest.raises(UndecidedError, match="memory"):
        medsym.solve(ensemble, 20_000)


def test_reading_verifying_and_certifying(leave, paper):
    certificate, measurement = paper.certificate(), paper.measurement.to_strings()
    ensemble = medsym.load("paper")
    leave(50_000)
    with pytest.raises(UndecidedError, match="reading 900 numbers"):
        Ensemble.from_states(np.eye(30))
    with pytest.raises(UndecidedError, match="5 states"):
        medsym.verify(certificate)
    with pytest.raises(UndecidedError, match="5 states"):
        medsym.certify(ensemble, measurement=measurement)


def test_many_states_in_few_dimensions_need_little(leave):
    angles = np.pi * np.arange(300) / 300
    leave(10 * MB)  # G alone would take 13 MB
    ensemble = Ensemble.from_states(states := np.c_[np.cos(angles), np.sin(angles)])
    assert float(medsym.solve(ensemble, 6).success_probability) == pytest.approx(2 / 300)
    with pytest.raises(UndecidedError, match="assessing an answer"):
        medsym.certify(ensemble, states * np.sqrt(2 / 300))


def test_an_estimate_fits_where_a_proof_does_not(leave, monkeypatch):
    monkeypatch.setattr("medsym.inputs.float_gram._BLOCK_ENTRIES", 7 * 40)
    ensemble = Ensemble.from_family("equiangular", size=40, overlap=0.5)
    leave(MB / 2)
    with pytest.raises(UndecidedError, match="estimate"):
        medsym.solve(ensemble)
    expected = (np.sqrt(1 + 39 * 0.5) + 39 * np.sqrt(0.5)) ** 2 / 40**2
    assert medsym.estimate(ensemble).success_probability == pytest.approx(expected, rel=1e-12)


def test_blocks_of_rows_make_up_the_gram_matrix(monkeypatch):
    monkeypatch.setattr("medsym.inputs.float_gram._BLOCK_ENTRIES", 10)
    states = np.random.default_rng(0).normal(size=(5, 3, 2)) @ [1, 1j]
    expected = states.conj() @ states.T
    found = Ensemble.from_weighted_states(states).approx_gram()
    assert found == pytest.approx(expected / expected.trace(), abs=1e-15)


def test_blocks_of_a_family_make_up_the_gram_matrix(monkeypatch):
    monkeypatch.setattr("medsym.inputs.float_gram._BLOCK_ENTRIES", 6)
    a, roots = np.array([0, 1j, 0.5 - 1j]), np.sqrt([0.5, 0.3, 0.2])
    overlaps = np.exp(np.outer(a.conj(), a) - np.add.outer(abs(a) ** 2, abs(a) ** 2) / 2)
    found = Ensemble.from_family("coherent", [5, 3, 2], amplitudes=a).approx_gram()
    assert found == pytest.approx(overlaps * np.outer(roots, roots), abs=1e-15)
