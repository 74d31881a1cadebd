"""medsym.approach_boundary: how the Taylor method fares along a ray to the boundary of 𝒢."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from flint import acb_mat, arb

from medsym import limits
from medsym.arguments import whole_number
from medsym.arithmetic.approx import approx_inverse, to_floats
from medsym.arithmetic.balls import adjoint, bits_for, norm_bound, working_precision
from medsym.arithmetic.eigen import approx_eigh
from medsym.arithmetic.mp import to_grid, to_real
from medsym.documents import FilePath
from medsym.errors import InputError, UndecidedError
from medsym.inputs.ensemble import Ensemble
from medsym.paper.algorithms.polynomial_system import PolynomialSystem
from medsym.paper.algorithms.printed_rules import PRINTED_ORDER, PRINTED_TOLERANCE
from medsym.paper.algorithms.taylor import Path
from medsym.paper.radius.coefficients import approx_variables, expand, joint_estimates
from medsym.paper.radius.crossings import approx_crossings
from medsym.paper.radius.line import Line
from medsym.progress import Progress, listener_of
from medsym.results.report import aligned
from medsym.search.iteration import Step, iterate_from

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_ORDER = 60
_DIGITS = 50


@dataclass(frozen=True)
class BoundaryPoint:
    """One point of the ray. Distances are in t."""

    least_eigenvalue: float
    boundary_distance: float
    radius: float
    jacobian_condition: float
    steps: int
    paper_steps: int


class PowerLaw(NamedTuple):
    """factor · λ_min^exponent."""

    factor: float
    exponent: float

    def __str__(self) -> str:
        return f"{self.factor:.4g} * lambda_min^{self.exponent:.4f}"


@dataclass(frozen=True, repr=False)
class BoundaryStudy:
    """Points ever nearer the boundary, and laws fitted to the nearer half. Nothing is proved."""

    points: tuple[BoundaryPoint, ...]

    def _law(self, name: str) -> PowerLaw:
        half = self.points[(len(self.points) - 1) // 2 :]
        logs = np.log([[point.least_eigenvalue, getattr(point, name)] for point in half])
        exponent, level = np.polyfit(logs[:, 0], logs[:, 1], 1)
        return PowerLaw(math.exp(level), float(exponent))

    @property
    def radius_law(self) -> PowerLaw:
        return self._law("radius")

    @property
    def condition_law(self) -> PowerLaw:
        return self._law("jacobian_condition")

    def to_dict(self) -> dict[str, Any]:
        return {
            "points": [asdict(point) for point in self.points],
            "radius_law": self.radius_law._asdict(),
            "condition_law": self.condition_law._asdict(),
        }

    def plot(self, path: FilePath | None = None) -> Figure:
        """The radius, the conditioning and the steps against λ_min, saved if a path is given."""
        from medsym.paper.surveys.figures import approach_figure
        from medsym.results.canvas import saved

        return saved(approach_figure(**self.to_dict()), path)

    def __repr__(self) -> str:
        rows = [["lambda_min", "to boundary", "radius", "cond(J)", "steps", "paper's steps"]]
        for point in self.points:
            least, *measures, steps, paper_steps = asdict(point).values()
            rows.append(
                [f"{least:.0e}", *(f"{x:.4e}" for x in measures), str(steps), str(paper_steps)]
            )
        laws = f"radius = {self.radius_law}\ncond(J) = {self.condition_law}"
        return f"Estimated, not proved:\n{laws}\n\n{aligned(rows)}"


def approach_boundary(
    start: Ensemble | str,
    through: Ensemble,
    decades: int = 30,
    *,
    progress: Progress = None,
) -> BoundaryStudy:
    """Follow the ray from `start` through an ensemble until λ_min(G) is 10^−decades."""
    decades = whole_number("decades", decades, 3, limits.MAX_DECADES)
    line, announce = Line(start, through), listener_of(progress) or (lambda stage: None)
    if line.is_a_point():
        raise InputError("the two ensembles are equal, so they give no ray. Change one.")
    system = PolynomialSystem(bits_for(_DIGITS + 4 * decades) + 2 * line.bits)
    with working_precision(system.bits):
        G, Delta = line.balls()
        end = next(c.offset for c in approx_crossings(G, Delta) if c.offset > 0)
        if not 1e-100 < end < 1e100:
            raise InputError("the boundary is too near or too far in t for floats. Move an end.")
        highest = approx_eigh(G.mid())[0][0]
        levels = [level for k in range(1, decades + 1) if (level := arb(10) ** -k) < highest]
        if len(levels) < 3:
            raise InputError("the start is already that near the boundary. Raise the decades.")
        times = [_time_of(G, Delta, end, level) for level in levels]
        announce("counting the steps of a continuation")
        centers = _centers_up_to(system, G, Delta, times[-1])
        points = []
        for level, t in zip(levels, times, strict=True):
            announce(f"lambda_min = {float(level):.0e}")
            series = expand(system, G + Delta * t, Delta, t, _ORDER)
            J = acb_mat(system.code.jacobian(series.G, series.x[0]))
            sizes = (np.linalg.norm(to_floats(A), 2) for A in (J, approx_inverse(J)))
            point = BoundaryPoint(
                least_eigenvalue=float(level),
                boundary_distance=float(end - t),
                radius=float(joint_estimates(series, _DIGITS)[0].radius),
                jacobian_condition=float(math.prod(sizes)),
                steps=sum(center < t for center in centers),
                paper_steps=math.ceil(line.size**2 * float(norm_bound(Delta) * t)),
            )
            points.append(point)
    return BoundaryStudy(tuple(points))


def _time_of(G: acb_mat, Delta: acb_mat, end: arb, level: arb) -> arb:
    """Where λ_min has this level. It is concave, so Newton from the boundary cannot overshoot."""

    def steps(t: arb) -> Iterator[tuple[arb, Step]]:
        while True:
            values, U = approx_eigh((G + Delta * t).mid())
            yield t, Step(abs(values[0] - level))
            t = (t - (values[0] - level) / (adjoint(U) * Delta * U)[0, 0].real).mid()

    return iterate_from(end, steps, tolerance=level * 1e-12, most_steps=100)[0]


def _centers_up_to(system: PolynomialSystem, G: acb_mat, Delta: acb_mat, last: arb) -> list[arb]:
    """The centers of a continuation with the paper's settings, checked to arrive."""
    mp, line = system.mp, (to_grid(G, system.mp), to_grid(Delta * last, system.mp))
    path = Path(system, line, system.from_flint(approx_variables(G)), PRINTED_ORDER)
    try:
        path.follow_the_radius(mp.mpf(float(PRINTED_TOLERANCE)), corrections=4)
        found = [row[i] for i, row in enumerate(path.x)]
    except ZeroDivisionError:
        found = [mp.zero] * len(path.x)
    truth = [to_real(row[i], mp) for i, row in enumerate(approx_variables(G + Delta * last))]
    if not all(abs(a / b - 1) < 1e-2 for a, b in zip(found, truth, strict=True)):
        raise UndecidedError("a continuation of order 10 loses this branch. Lower the decades.")
    return [arb(series.center) * last for series in path.steps]
