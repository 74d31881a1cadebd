"""The radius of one series among the many of a survey: located quickly, and not proved."""

from flint import acb_mat, arb

from medsym.errors import UndecidedError
from medsym.paper.algorithms.expansion import Expansion
from medsym.paper.radius.locating import FoldSearch, seen_singularities


def located_radius(
    series: Expansion, G: acb_mat, Delta: acb_mat, boundary: arb, digits: int
) -> arb | None:
    """The distance to the nearest singularity, given that to the boundary. None if it is lost."""
    search = FoldSearch(series, G, Delta, boundary)
    search.try_sightings(seen_singularities(series, digits))
    try:
        search.sweep(1e-2)
    except UndecidedError:
        return None
    return search.reach
