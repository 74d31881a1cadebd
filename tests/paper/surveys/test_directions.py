import json
from fractions import Fraction

import numpy as np
import pytest
from flint import acb_mat

import medsym
from medsym import Ensemble, InputError
from medsym.arithmetic.approx import to_floats
from medsym.arithmetic.balls import identity, working_precision
from medsym.cli.main import main
from medsym.paper.surveys import approach, directions

a, b, c = Fraction(3, 5), Fraction(-5, 13), Fraction(33, 65)
C = np.array([[1, a, b], [a, 1, c], [b, c, 1]])
gram = Ensemble.from_gram
VERGE, END = (gram((C @ np.diag(w) @ C).tolist()) for w in ([1, 1, 0], [1, 1, 1]))
SYMMETRIC, SAME = gram([[2, 1], [1, 2]]), gram([[1, 1], [1, 1]])


def test_the_cube_root_law_and_its_derived_constant():
    study = medsym.approach_boundary(VERGE, END, 9, along="face")
    last = study.points[-1]
    assert last.located
    assert last.radius == pytest.approx(6.1253e-3, rel=1e-3)
    assert study.radius_law.exponent == pytest.approx(1 / 3, abs=5e-3)
    assert last.boundary_distance > 100 * last.radius


@pytest.mark.parametrize(
    ("start", "through"), [("identity", SYMMETRIC), (SAME, gram([[3, 1], [1, 1]]))]
)
def test_the_tangent_for_two_states(start, through):
    # Δ = diag(¼, −¼), so det G(t) = ε(1 − ε) − t²/16.
    study = medsym.approach_boundary(start, through, 5, along="tangent")
    least = 10.0 ** -np.arange(1, 6)
    assert [p.radius for p in study.points] == pytest.approx(4 * np.sqrt(least * (1 - least)))


@pytest.mark.parametrize("weights", [[1, 1, 0], [3, 2, 1]])
def test_a_ray_picks_a_verge_and_a_direction_in_its_face(weights):
    # With a weight of zero, a regular C will do: that state is never guessed.
    shrunk = C.astype(float) if weights[2] else (C + np.eye(3)).astype(float) / 2
    with working_precision(300):
        root = acb_mat([[str(Fraction(x).limit_denominator(200)) for x in row] for row in shrunk])
        B = root * acb_mat(np.diag(weights).tolist()) * root
        B /= B.trace()
        verge, Delta = map(to_floats, directions.verge_near(B, B + identity(3) * 1e-30))
    v = np.linalg.eigh(verge)[1][:, 0]
    assert np.abs([verge @ v, Delta @ v]).max() < 1e-14
    # The third state is guessed on one side only.
    for t, is_guessed in [(-1e-3, False), (1e-3, True)]:
        G = (verge + t * Delta + 1e-13 * np.eye(3)).real
        d = medsym.solve(gram(((G + G.T) / 2).tolist()), 5).d
        assert (float(d[2]) ** 2 > 1e-5) == is_guessed


def test_a_singularity_that_is_lost_is_estimated(monkeypatch):
    monkeypatch.setattr(approach, "located_radius", lambda *_: None)
    last = medsym.approach_boundary("identity", SYMMETRIC, 4, along="tangent").points[-1]
    assert not last.located
    assert last.radius == pytest.approx(0.04, rel=1e-3)


@pytest.mark.parametrize(
    ("start", "through", "along", "message"),
    [
        ("identity", SYMMETRIC, "edge", "along"),
        ("identity", SYMMETRIC, "face", "three or more"),
        ("identity", gram([[2, 1, 1], [1, 2, 1], [1, 1, 2]]), "face", "one linear dependence"),
        ("identity", gram([[1, 0, 0], [0, 2, 0], [0, 0, 3]]), "face", "no prior vanishes"),
        ("identity", gram([[1, 0], [0, 2]]), "tangent", "picks no tangent"),
        (SAME, SYMMETRIC, "face", "moves within the face"),
        (VERGE, END, "tangent", "turns a null vector"),
        (VERGE, SYMMETRIC, "face", "same size"),
    ],
)
def test_a_direction_that_does_not_exist_is_refused(start, through, along, message):
    with pytest.raises(InputError, match=message):
        medsym.approach_boundary(start, through, 4, along=along)


def test_the_flag(tmp_path, capsys):
    SYMMETRIC.save(path := tmp_path / "s.json")
    assert (
        main(["boundary", "identity", str(path), "--along=tangent", "--decades=4", "--json"]) == 0
    )
    document = json.loads(capsys.readouterr().out)
    assert document["along"] == "tangent"
    assert document["radius_law"]["exponent"] == pytest.approx(0.5, abs=0.01)
