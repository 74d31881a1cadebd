"""Bound the Taylor coefficients aₖ of every d_kl on a proved disc. docs/radius-proof.md, §8."""

from collections.abc import Iterator
from itertools import combinations, pairwise
from typing import NamedTuple

from flint import acb, acb_poly, arb

from medsym.arithmetic.balls import largest, norm_bound, total
from medsym.paper.proof.cell import INNER, Cell, blurred
from medsym.paper.proof.chart import Chart
from medsym.paper.proof.disc import Disc, Sector
from medsym.proof.positivity import least_eigenvalue_bound

_ARCS = 32


class _Arc(NamedTuple):
    """Bounds on a part of the edge: on each entry of Y, on ∫|dY|, and on ∫|d√w| for each weight."""

    sizes: list[arb]
    lengths: list[arb]
    root_lengths: list[arb]


def coefficient_sum(disc: Disc) -> arb:
    """At least Σ|aₖ|·radiusᵏ over k ≥ 1: half the length of the image of the edge, by Hardy."""
    size, arcs = disc.first.size, list(_arcs(disc))

    def length(arc: _Arc, i: int, j: int) -> arb:
        """Of Xᵢⱼ = dᵢdⱼCᵢⱼ."""
        d_i, d_j = (arc.sizes[k * size + k].sqrt() for k in (i, j))
        moved = arc.root_lengths[i] * d_j + d_i * arc.root_lengths[j]
        return moved * arc.sizes[i * size + j] + d_i * d_j * arc.lengths[i * size + j]

    sums = [total([arc.root_lengths[i] for arc in arcs]) for i in range(size)]
    for i, j in combinations(range(size), 2):
        sums.append(total([length(arc, i, j) + length(arc, j, i) for arc in arcs]) / 2)
    return largest(sums).upper()


def _arcs(disc: Disc) -> Iterator[_Arc]:
    """They cover the upper half of the edge."""
    mu, turns = least_eigenvalue_bound(disc.G, "G"), dict.fromkeys(disc.charts(), arb(0))
    for sector in disc.sectors:
        patch = disc.last(sector)[1]
        if isinstance(patch, Chart):
            turns[patch] += arb(sector.stop) - sector.start
            continue
        cuts = [k / _ARCS for k in range(_ARCS) if sector.start < k / _ARCS < sector.stop]
        for start, stop in pairwise([sector.start, *cuts, sector.stop]):
            yield _on_cell(patch, Sector(start, stop, ()), disc.radius, mu)
    for chart, turn in turns.items():
        yield _on_chart(chart, arb.pi() * turn * disc.radius)


def _on_cell(cell: Cell, arc: Sector, radius: arb, mu: arb) -> _Arc:
    scale, error = arb.pi() * radius / cell.radius, cell.error()
    path = scale * (arb(arc.stop) - arc.start)
    tau = blurred((arc.point(radius) - cell.center) / cell.radius, path / 2)
    values = [blurred(entry(tau), error) for entry in cell.entries]
    slopes = [abs(entry.derivative()(tau)) + error / (1 - INNER) for entry in cell.entries]
    # This bounds ∫|dτ|/√|wᵢ| even next to a weight's zero. No arc crosses the imaginary axis.
    near, far = sorted(min(x, 1 - x) for x in arc[:2])
    norm_C = 1 + total([norm_bound(term) for term in cell.Y]) + error
    anywhere = norm_C / mu.sqrt() * scale * (arb(2 * far).sqrt() - arb(2 * near).sqrt())
    root_lengths = []
    for weight, slope in list(zip(values, slopes, strict=True))[:: cell.size + 1]:
        least = weight.abs_lower()
        integral = anywhere.min(path / least.sqrt()) if least > 0 else anywhere
        root_lengths.append(slope * integral / 2)
    return _Arc([z.abs_upper() for z in values], [slope * path for slope in slopes], root_lengths)


def _on_chart(chart: Chart, length: arb) -> _Arc:
    path = (2 * arb.pi() * length * chart.most).sqrt() / chart.least
    values, error = chart.ranges(), chart.error() / (1 - INNER)
    lengths = [
        path * (total(list(map(abs, entry.derivative().coeffs()))) + error)
        for entry in chart.entries
    ]
    weights = list(zip(values, lengths, strict=True))[:: chart.size + 1]
    root_lengths = [moved / (2 * weight.abs_lower().sqrt()) for weight, moved in weights]
    return _Arc([z.abs_upper() for z in values], lengths, root_lengths)


def first_coefficients(disc: Disc) -> list[arb]:
    """Bounds on |aₖ|·radiusᵏ for k = 1, 2, …, as far as the first cell goes."""
    cell, size, count = disc.first, disc.first.size, len(disc.first.Y)
    powers, error = [(disc.radius / cell.radius) ** k for k in range(count)], cell.error()
    Y = [[blurred(entry[k], error) * powers[k] for k in range(count)] for entry in cell.entries]
    d = [_square_root([z.real for z in weight]) for weight in Y[:: size + 1]]
    X = [
        (d[i] * d[j]).truncate(count) * acb_poly(Y[i * size + j])
        for i, j in combinations(range(size), 2)
    ]
    return [largest([entry[k].abs_upper() for entry in d + X]) for k in range(1, count)]


def _square_root(w: list[arb]) -> acb_poly:
    d = [w[0].sqrt()]
    for k in range(1, len(w)):
        d.append((w[k] - total([d[j] * d[k - j] for j in range(1, k)])) / (2 * d[0]))
    return acb_poly([acb(term) for term in d])
