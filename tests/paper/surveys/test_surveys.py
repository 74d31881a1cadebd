import json
import math
from pathlib import Path

import numpy as np
import pytest

import medsym
from medsym import Ensemble, InputError
from medsym.cli.main import main

START = Ensemble.from_gram([[181, -110, -120], [-110, 221, -110], [-120, -110, 301]])
END = Ensemble.from_gram([[261, -170, -160], [-170, 141, 70], [-160, 70, 141]])
SYMMETRIC = Ensemble.from_gram([[2, 1], [1, 2]])
FAR = Ensemble.from_gram([[1, "1e-400"], ["1e-400", 1]])


def diagonal(last):
    return Ensemble.from_gram([[1, 0, 0], [0, 1, 0], [0, 0, last]])


def test_the_map_sees_a_change_in_a_tiny_prior():
    result = medsym.radius_map(diagonal("1e-14"), diagonal("2e-14"), 3, workers=1)
    assert result.radius[1, 1] == pytest.approx(1)


def test_the_approach_for_two_equally_likely_states():
    # λ_min = (2 − t)/4, and X has the eigenvalues ½ and √λ_min/2 at the boundary.
    stages = []
    study = medsym.approach_boundary("identity", SYMMETRIC, progress=stages.append)
    least = 10.0 ** -np.arange(1, 31)
    for name, factor in [("least_eigenvalue", 1), ("boundary_distance", 4), ("radius", 4)]:
        assert np.allclose(
            [getattr(point, name) for point in study.points], factor * least, 1e-9, 0
        )
    assert study.radius_law == pytest.approx((4, 1), rel=1e-6)
    assert study.condition_law.exponent == pytest.approx(-0.5, abs=1e-4)
    assert {point.paper_steps for point in study.points} == {3}
    # Steps of half the radius need log₂ 10 for each decade.
    assert study.points[29].steps - study.points[19].steps == pytest.approx(
        10 * math.log2(10), abs=2
    )
    assert stages[-1] == "lambda_min = 1e-30"


def test_the_map_agrees_with_the_known_fold_at_its_middle():
    result = medsym.radius_map(START, END, 3, window=0.045, workers=1)
    assert result.radius[1, 1] == pytest.approx(0.7104831228767647, rel=1e-10)
    assert result.boundary_distance[1, 1] == pytest.approx(1.1456146549439765, rel=1e-10)
    assert np.isnan(result.radius[0, 0])
    assert result.radius[2, 2] == result.boundary_distance[2, 2]
    assert result.to_dict()["radius"][0][0] is None


def test_the_map_is_the_same_from_a_pool():
    stages = []
    alone = medsym.radius_map(START, END, 2, window=0.002, workers=1)
    pooled = medsym.radius_map(START, END, 2, window=0.002, workers=2, progress=stages.append)
    assert alone.to_dict() == pooled.to_dict()
    assert stages[-1].startswith("4 of 4 starts")


def test_random_checks_are_the_same_from_a_pool(run):
    alone, pooled = (run(f"theorems --random 5 --size 2 --json --workers {n}") for n in (1, 2))
    assert alone[:2] == pooled[:2]
    assert [one["seed"] for one in json.loads(pooled[1])["ensembles"]] == [0, 1, 2, 3, 4]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: medsym.approach_boundary(START, START), "no ray"),
        (lambda: medsym.approach_boundary(START, END, 4), "Raise the decades"),
        (lambda: medsym.radius_map(SYMMETRIC, SYMMETRIC), "three states"),
        (lambda: medsym.radius_map(START, END, window=0), "window"),
        (lambda: medsym.radius_map(diagonal("1e-400"), END), "priors above"),
        (lambda: medsym.approach_boundary("identity", FAR), "too far"),
        (lambda: medsym.radius("identity", FAR, 5).plot(), "too large to plot"),
        (lambda: medsym.radius(START, START).plot(), "nothing to plot"),
    ],
)
def test_bad_studies(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_the_plane_shows_the_disc_and_the_fold_where_they_are():
    plane = medsym.radius(START, END).plot().axes[1]
    discs = {patch.get_label(): patch.radius for patch in plane.patches}
    assert discs["disc of convergence"] == pytest.approx(0.710483, abs=1e-6)
    assert discs["proved to converge"] == pytest.approx(0.710483, abs=1e-6)
    (marks,) = (line for line in plane.lines if line.get_label() == "nearest: fold")
    assert np.allclose(marks.get_xydata(), [[-0.184123, 0.68621], [-0.184123, -0.68621]], atol=1e-5)


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, ensemble in {"a.json": START, "b.json": END, "s.json": SYMMETRIC}.items():
        ensemble.save(name)
    return lambda line: (main(line.split()), *capsys.readouterr())


@pytest.mark.parametrize(
    ("line", "signature", "key"),
    [
        ("radius identity s.json --center 1.999999 --plot out.png", b"\x89PNG", "radius"),
        ("boundary identity s.json --decades 4 --plot out.pdf", b"%PDF", "radius_law"),
        ("map a.json b.json --points 2 --workers 1 --plot out.svg", b"<?xml", "boundary_distance"),
    ],
)
def test_commands_print_json_and_save_figures(run, line, signature, key):
    status, out, _ = run(f"{line} --json")
    assert (status, key in json.loads(out)) == (0, True)
    assert Path(line.split()[-1]).read_bytes().startswith(signature)


def test_the_json_of_a_fold(run):
    document = json.loads(run("radius a.json b.json --digits 8 --json")[1])
    assert document["radius"] == {
        "value": "0.7104831229",
        "lower": "0.7104831228",
        "upper": "0.7104831229",
    }
    assert document["singularity"]["kind"] == "fold"
    assert document["singularity"]["t"] == "-0.1841234168+0.6862104890i"
    keys = {"method", "radius", "error", "exponent", "location", "contradicts"}
    assert keys == set(document["estimates"][0])


@pytest.mark.parametrize(
    "line",
    [
        "radius a.json s.json",
        "radius a.json b.json --plot out.txt",
        "map near b.json",
        "radius a.json b.json --plot no/x.png",
    ],
)
def test_bad_commands(run, line):
    assert run(line)[:2] == (2, "")
