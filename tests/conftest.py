import mpmath
import pytest
from hypothesis import settings

import medsym

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture
def precise():
    """mpmath with far more digits than any test asks of medsym."""
    with mpmath.workdps(700):
        yield


@pytest.fixture(scope="session")
def paper():
    return medsym.solve(medsym.load("paper"))
