"""Where the library's certificates are, and how many digits they hold."""

import re
from pathlib import Path

from medsym.ensembles.problem import States
from medsym.ensembles.thermal import ThermalStates

DIGITS = 50
# The certificate of thermal states grows with the cube of its digits.
THERMAL_DIGITS = 10
# It has the same folders as the ensemble files.
CERTIFICATES = Path(__file__).parent / "certificates"


def digits_of(states: States) -> int:
    return THERMAL_DIGITS if isinstance(states, ThermalStates) else DIGITS


def files_in(folder: Path) -> list[Path]:
    """In natural order: psk8 comes before psk16."""

    def key(path: Path) -> list[str | float]:
        parts = re.split(r"(\d+(?:\.\d+)?)", path.stem)
        return [float(part) if k % 2 else part for k, part in enumerate(parts)]

    return sorted(folder.glob("*.json"), key=key)
