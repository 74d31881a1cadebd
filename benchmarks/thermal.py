"""The known mixed ensembles, each against its value."""

from benchmarks import known
from benchmarks.tables import Report

_MOST_SECONDS, _MOST_BYTES = 60, 1e9


def measure(quick: bool) -> Report:
    """Thermal states, with peak memory and the certificate's size, and the slowest other case."""
    cases = known.read("mixed")
    thermal = [case for case in cases if "noise" in case["ensemble"]]
    others = [case for case in cases if case not in thermal]
    if quick:
        thermal, others = [{**thermal[0], "digits": 3}], others[:1]
    rows = [known.in_full(_named(case), _MOST_SECONDS, _MOST_BYTES) for case in thermal]
    return Report.of([*rows, known.slowest(others, _MOST_SECONDS, _MOST_BYTES)])


def _named(case: known.Known) -> known.Known:
    name = case["name"].replace("['-1', '1']", "±1")
    return {**case, "name": f"{name}, {case.get('digits', 30)} digits"}
