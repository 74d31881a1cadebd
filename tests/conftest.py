import mpmath
import pytest
from hypothesis import settings

import medsym

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

# What `pytest -m quick` runs: files and folders that cover the core in a minute, on two cores.
QUICK = (
    *("tests/arithmetic/", "tests/ensembles/", "tests/proof/", "tests/release/"),
    *("tests/results/test_enclosure", "tests/results/test_numbers", "tests/results/test_solution"),
    "tests/results/measurement/test_files",
    *("tests/inputs/test_ensemble", "tests/inputs/test_repair", "tests/inputs/test_sources"),
    *("tests/inputs/readers/test_files", "tests/inputs/readers/test_text"),
    *("tests/search/test_plan", "tests/search/test_iteration"),
    *("tests/tasks/solve/test_closed_forms", "tests/tasks/solve/test_dependent"),
    *("tests/tasks/solve/test_optimality", "tests/tasks/solve/test_solving"),
    *("tests/tasks/test_estimate", "tests/tasks/certify/test_certify"),
    *("tests/tasks/mixed/test_density_matrices", "tests/tasks/others/test_values"),
    *("tests/paper/test_maps", "tests/standalone/test_program", "tests/cli/test_commands"),
)


def pytest_itemcollected(item):
    if item.nodeid.startswith(QUICK):
        item.add_marker("quick")


@pytest.fixture
def precise():
    """mpmath with far more digits than any test asks of medsym."""
    with mpmath.workdps(700):
        yield


@pytest.fixture(scope="session")
def paper():
    return medsym.solve(medsym.load("paper"))
