"""Upper bounds on the radius, and what lies at that distance. docs/radius-proof.md, §6 and §7."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Literal, NamedTuple

from flint import acb, acb_mat, arb

from medsym.arithmetic.balls import adjoint, largest
from medsym.paper.proof.cell import Cell, blurred
from medsym.paper.proof.disc import Disc, Sector
from medsym.paper.proof.linearisation import unpacked
from medsym.proof.positivity import NotProvedError, least_eigenvalue_bound


class Candidate(NamedTuple):
    """A ball of t, and what happens there."""

    kind: Literal["boundary", "fold"]
    t: acb
    C_is_singular: bool = False
    vanishing_weights: tuple[int, ...] = ()


def crossing(G: acb_mat, Delta: acb_mat, v: acb_mat, slack: arb) -> arb:
    """A ball that holds the first root of det(G + tΔ) in one direction. Its modulus bounds R.

    v†(G + tΔ)v vanishes at its far end, and G + tΔ is positive at its near end.
    """
    least_eigenvalue_bound(G, "the Gram matrix at the center")
    far = -(adjoint(v) * G * v)[0, 0].real / (adjoint(v) * Delta * v)[0, 0].real
    near = (far * (1 - slack)).mid()
    if not near / far > 0:
        raise NotProvedError("the line is not proved to meet the boundary")
    least_eigenvalue_bound(G + Delta * near, "G before the boundary")
    return far.union(near)


def candidates(disc: Disc, crossings: Sequence[arb], upper: arb) -> list[Candidate]:
    """If R ≤ upper, each singularity on |t| = R is one of these, or the conjugate of one.

    Each is a branch point of the kind that it names. The crossings come from `crossing`.
    """
    for sector in disc.sectors:
        entry, patch = disc.last(sector)
        if not sector.fits(patch, entry, upper):
            raise NotProvedError("the patches end before the upper bound")
    found, charts = [], [chart for chart in disc.charts() if not abs(chart.singular) > upper]
    for sign, sector in [(-1, disc.sectors[-1]), (1, disc.sectors[0])]:
        t = next((t for t in crossings if t * sign > 0), None)
        if t is None:
            least_eigenvalue_bound(disc.G + disc.Delta * (sign * upper), "G at the upper bound")
        elif not abs(t) > upper:
            patch = disc.last(sector)[1]
            if isinstance(patch, Cell):
                found.append(Candidate("boundary", acb(t), False, _vanishing_weight(patch, t)))
            elif abs(t - patch.center) <= patch.reach:
                found.append(Candidate("boundary", acb(t), True))
                charts = [chart for chart in charts if chart is not patch]
            else:
                raise NotProvedError("the boundary is not proved to lie on the chart")
    if any(chart.singular.imag.contains(0) for chart in charts):
        raise NotProvedError("a fold is not told from the boundary")
    return found + [Candidate("fold", chart.singular) for chart in charts]


def _vanishing_weight(cell: Cell, t: arb) -> tuple[int]:
    Y, error = cell.at(acb(t))
    C, w = unpacked(acb_mat(cell.size, cell.size, [blurred(z, error) for z in Y.entries()]))
    small = [i for i, weight in enumerate(w) if weight.contains(0)]
    if len(small) != 1 or C.det().contains(0):
        raise NotProvedError("the weight that vanishes is not told from the other causes")
    return (small[0],)


def loop_bound(disc: Disc, sector: Sector, loop: Sequence[Cell]) -> arb:
    """An upper bound on R, from cells that lead from the end of a sector back to another root."""
    start = disc.last(sector)[1]
    if not (sector in disc.sectors and isinstance(start, Cell)):
        raise NotProvedError("the loop does not start on the disc")
    cells = [start, *loop]
    if not all(before.joins(after) for before, after in pairwise(cells)):
        raise NotProvedError("two cells of the loop are not proved to lie on one branch")
    (Y, error), (other, other_error) = (cell.at(cells[-1].center) for cell in (start, cells[-1]))
    if not any(abs(gap) > error + other_error for gap in (Y - other).entries()):
        raise NotProvedError("the loop is not proved to end on another root")
    return largest([abs(cell.center) + cell.radius for cell in cells])
