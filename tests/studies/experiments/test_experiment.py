import json
from unittest.mock import ANY

import numpy as np
import pytest

import medsym
from medsym import InputError, UndecidedError
from medsym.cli.main import main
from medsym.paper.equations.codegen import load_generated
from medsym.search.weights.spectrum import dagger
from medsym.studies.experiments import trials
from medsym.studies.experiments.algorithm_2 import iterate_as_printed, newton_step
from medsym.studies.experiments.draws import DISTRIBUTIONS, Draws


def grams(draws, numbers):
    Psi = draws.weighted_states(numbers)
    return dagger(Psi) @ Psi


def experiment(path, distribution="dirichlet", **options):
    settings = {"count": 12, "sizes": [3, 4], "workers": 1, "progress": False}
    return medsym.experiment(path, distribution, **settings | options)


def test_a_step_is_the_one_that_the_jacobian_gives():
    code, G = load_generated("numpy"), grams(Draws("dirichlet", 0, 6), [0])
    x = np.random.default_rng(1).normal(size=(6, 6))
    X, d = code.unpack(x)
    found = newton_step(G, X[None], d[None], X @ X - G * np.outer(d, d))
    step = np.linalg.solve(code.jacobian(G[0], x), code.f(G[0], x)).reshape(6, 6)
    for ours, theirs in zip(found, code.unpack(x - step), strict=True):
        assert np.allclose(ours[0], theirs, 1e-9, 1e-9)


def test_the_iteration_agrees_with_the_one_in_mpmath():
    outcomes = set()
    for distribution, size, count in [("dirichlet", 3, 8), ("haar", 5, 2)]:
        draws = Draws(distribution, 0, size)
        fast = iterate_as_printed(grams(draws, range(count)))
        outcomes |= set(fast.outcome)
        for k in range(count):
            slow = medsym.newton(draws.ensemble(k), as_printed=True)
            assert fast.outcome[k].replace("stopped short", "not converged") == slow.outcome
            assert fast.iterations[k] == slow.history[0].iterations
            assert fast.d[k] @ fast.d[k] == pytest.approx(float(slow.success_probability), abs=1e-9)
    assert outcomes == {"optimum", "wrong root", "stopped short"}


def test_a_known_wrong_root_beside_a_singular_jacobian():
    awkward = np.array([[2, -1, -1], [-1, 2, -1], [-1, -1, 14]]) / 18
    endings = iterate_as_printed(np.array([awkward, np.eye(3) * 2 / 3, np.eye(3) / 3]))
    assert list(endings.outcome) == ["wrong root", "not converged", "optimum"]
    assert endings.d[0] @ endings.d[0] == pytest.approx(0.1199, abs=1e-4)


@pytest.mark.parametrize("distribution", DISTRIBUTIONS)
def test_a_draw_depends_on_the_seed_and_its_number_alone(distribution):
    draws = Draws(distribution, 5, 4)
    G = grams(draws, range(10))
    assert np.array_equal(G[7], grams(draws, [7])[0])
    assert np.allclose(G[7], draws.ensemble(7).approx_gram(), 0, 1e-15)
    assert not np.allclose(G[7], G[6])
    assert not np.allclose(G[7], grams(Draws(distribution, 6, 4), [7]))


def test_the_distributions_are_what_they_are_called():
    tame, haar, skewed = (grams(Draws(name, 0, 4), range(2000)) for name in DISTRIBUTIONS)
    assert np.linalg.cond(tame).max() < 12
    # A Haar overlap has E|⟨ψ|φ⟩|² = 1/n, and a Dirichlet(½) prior has E p² = 3/(n(n+2)).
    assert np.mean(np.abs(4 * haar[:, 0, 1]) ** 2) == pytest.approx(1 / 4, rel=0.05)
    assert np.mean(np.diagonal(skewed, 0, 1, 2).real ** 2) == pytest.approx(1 / 8, rel=0.05)


def test_the_counts_are_those_of_the_rows(tmp_path, capsys):
    line = "experiment --distribution dirichlet --count 8 --sizes 3 --workers 1 --json --out"
    assert main([*line.split(), str(tmp_path / "t.csv")]) == 0
    (counts,) = json.loads(capsys.readouterr().out)["sizes"]
    # These are the eight draws that the iteration in mpmath follows above.
    assert counts == {
        "size": 3,
        "draws": 8,
        "optimum": 5,
        "wrong_root": 2,
        "stopped_short": 1,
        "not_converged": 0,
        "median_iterations": 13,
        "most_iterations": 17,
        "over_ten_iterations": 4,
        "largest_error": ANY,
        "certified": 2,
        "refuted": 2,
        "default_failures": 0,
    }
    result = experiment(tmp_path / "t.csv", count=8, sizes=[3])
    row = next(result.rows())
    errors = [
        float(one["printed_success"])
        - float(medsym.solve(result.ensemble(3, k)).success_probability)
        for k, one in enumerate(result.rows())
        if one["outcome"] == "optimum"
    ]
    assert counts["largest_error"] == pytest.approx(max(map(abs, errors)), rel=1e-3)
    optimum = medsym.krawczyk(result.ensemble(3, 0)).success_probability
    assert float(row["success_lower"]) == pytest.approx(float(optimum), abs=1e-15)


def test_the_table_is_the_same_from_a_pool_and_after_a_cut(tmp_path):
    whole = experiment(tmp_path / "a.csv").path.read_bytes()
    assert experiment(tmp_path / "b.csv", workers=2).path.read_bytes() == whole
    (tmp_path / "c.csv").write_bytes(whole[: len(whole) // 3])
    assert experiment(tmp_path / "c.csv").path.read_bytes() == whole
    with pytest.raises(InputError, match="another distribution"):
        experiment(tmp_path / "a.csv", seed=1)


@pytest.mark.parametrize("fault", ["gives up", "is slightly off"])
def test_a_failure_of_the_default_method_is_caught(tmp_path, monkeypatch, fault):
    victim = grams(Draws("haar", 0, 3), [2])[0]

    def faulty(G):
        hit = (victim == G).all(axis=(1, 2))
        if hit.any() and fault == "gives up":
            raise UndecidedError
        found = medsym.estimate(G)
        found.d[hit] *= 1 + 1e-8
        return found

    monkeypatch.setattr(trials, "estimate", faulty)
    path = tmp_path / "t.csv"
    assert main(["experiment", "--count=4", "--sizes=3", "--workers=1", "--out", str(path)]) == 1
    lines = path.read_text().splitlines()[1:]
    assert ["failed" in line for line in lines] == [False, False, True, False]


@pytest.mark.parametrize(
    "flag", ["--sizes=5..3", "--sizes=1", "--sizes=x", "--count=0", "--distribution=gauss"]
)
def test_bad_experiments(tmp_path, flag):
    assert main(["experiment", flag, "--out", str(tmp_path / "t.csv")]) == 2
    assert list(tmp_path.iterdir()) == []
