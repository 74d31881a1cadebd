import shlex

import pytest

from medsym.cli.main import main
from medsym.studies.sweeps import points


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def run(capsys):
    return lambda line: (main(["sweep", *shlex.split(line), "--workers=1"]), *capsys.readouterr())


@pytest.fixture
def solved(monkeypatch):
    """The ensembles that get solved from here on."""
    seen, solve = [], points.solve_task
    monkeypatch.setattr(
        points, "solve_task", lambda task, one, **k: seen.append(one) or solve(task, one, **k)
    )
    return seen
