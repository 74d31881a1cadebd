"""The section on the other tasks."""

from collections.abc import Iterator
from dataclasses import replace

from benchmarks import cases, instances, known, sdp
from benchmarks.instances import Instance
from benchmarks.tables import Comparison, Report
from benchmarks.timing import in_child

DIGITS = 30
_TOQITO_SECONDS, _MOST_SECONDS = 30, 10


def compare(quick: bool) -> Report:
    """Exclusion and unambiguous discrimination against toqito, and the slowest known case."""
    rows: list[Comparison] = []
    for each in _instances(*((3, 3, 2) if quick else (20, 8, 16))):
        toqito = in_child(sdp.toqito_task, each.task, *each.normalised(), limit=_TOQITO_SECONDS)
        rows += instances.side_by_side(each, {"toqito": toqito}, DIGITS, (10, 1))
    slowest = known.slowest(known.read("task")[: 1 if quick else None], _MOST_SECONDS)
    return Report.of((row.cells() for row in rows), [slowest])


def _instances(pure: int, mixed: int, dimension: int) -> Iterator[Instance]:
    states, priors = cases.random_states(pure, 2 * pure)
    yield Instance("exclusion, random", states, priors, "exclusion")
    # Random states can be excluded without error. These overlap too much for that.
    yield Instance("exclusion, close", states + 10, priors, "exclusion")
    matrices = instances.random_mixed(mixed, dimension)
    yield replace(matrices, name="exclusion, mixed", task="exclusion")
    # For mixed states toqito bounds the efficiencies by the tr(ρ_i ρ_j), which is another problem.
    yield Instance("unambiguous, random", states, priors, "unambiguous")
