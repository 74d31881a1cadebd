"""Ensembles next to the boundary, each against its known value."""

from benchmarks import known
from benchmarks.tables import Report


def measure(quick: bool) -> Report:
    """Ensembles next to the boundary at 30 digits, with peak memory and the certificate's size."""
    cases = known.read("boundary")[slice(1, 3) if quick else slice(None)]
    return Report.of([known.in_full(case, case["seconds"]) for case in cases])
