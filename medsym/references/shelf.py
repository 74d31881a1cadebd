"""Where the library's files are."""

import re
from pathlib import Path

DIGITS = 50
CERTIFICATES = Path(__file__).parent / "certificates"


def files_in(folder: Path) -> list[Path]:
    """In natural order: psk8 comes before psk16."""

    def key(path: Path) -> list[str | float]:
        parts = re.split(r"(\d+(?:\.\d+)?)", path.stem)
        return [float(part) if k % 2 else part for k, part in enumerate(parts)]

    return sorted(folder.glob("*.json"), key=key)
