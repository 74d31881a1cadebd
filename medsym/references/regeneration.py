"""Solve the library's ensembles again, and store their certificates."""

from pathlib import Path

from medsym.inputs.loading import load
from medsym.progress import Listener
from medsym.references.shelf import DIGITS, files_in
from medsym.tasks.solve import solve
from medsym.tasks.verify import verify

# With these, the ends of a claim round to the same DIGITS digits.
_GUARD_DIGITS = 4


def regenerate(ensembles: Path, certificates: Path, report: Listener) -> None:
    """Leave one verified certificate for each ensemble file, and no other."""
    sources = files_in(ensembles)
    for source in sources:
        solution = solve(load(source), DIGITS + _GUARD_DIGITS)
        verify(solution.certificate())
        solution.save_certificate(certificates / source.name)
        report(source.stem)
    for path in files_in(certificates):
        if ensembles / path.name not in sources:
            path.unlink()
