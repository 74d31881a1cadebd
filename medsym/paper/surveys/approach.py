"""medsym.approach_boundary: how the Taylor method fares ever nearer the boundary of 𝒢."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from flint import acb_mat, arb, ctx

from medsym import limits
from medsym.arguments import one_of, whole_number
from medsym.arithmetic.approx import approx_inverse, to_floats
from medsym.arithmetic.balls import adjoint, bits_for, identity, norm_bound, working_precision
from medsym.arithmetic.eigen import approx_eigh
from medsym.arithmetic.mp import to_grid, to_real
from medsym.documents import FilePath
from medsym.errors import InputError, UndecidedError
from medsym.inputs.ensemble import Ensemble, problem_of
from medsym.inputs.sources import Source, as_ensemble, as_start
from medsym.paper.algorithms.polynomial_system import PolynomialSystem
from medsym.paper.algorithms.printed_rules import PRINTED_ORDER, PRINTED_TOLERANCE
from medsym.paper.algorithms.taylor import Path
from medsym.paper.radius.coefficients import approx_variables, expand, joint_estimates
from medsym.paper.radius.crossings import approx_crossings
from medsym.paper.radius.line import Line
from medsym.paper.surveys import directions
from medsym.paper.surveys.nearest import located_radius
from medsym.progress import Listener, Progress, listener_of
from medsym.results.report import aligned
from medsym.search.iteration import Step, iterate_from

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_ORDER = 60
_DIGITS = 50
_HEADINGS = {"ray": "across the boundary", "tangent": "along a tangent", "face": "along a face"}


@dataclass(frozen=True)
class BoundaryPoint:
    """One point of the ray. Distances are in t. A radius that is not `located` is estimated."""

    least_eigenvalue: float
    boundary_distance: float
    radius: float
    jacobian_condition: float
    steps: int
    paper_steps: int
    located: bool = False


class PowerLaw(NamedTuple):
    """factor · λ_min^exponent."""

    factor: float
    exponent: float

    def __str__(self) -> str:
        return f"{self.factor:.4g} * lambda_min^{self.exponent:.4f}"


@dataclass(frozen=True, repr=False)
class BoundaryStudy:
    """Points ever nearer the boundary, and laws fitted to the nearer half. Nothing is proved.

    A law has a `factor` and an `exponent` of λ_min(G). Each point has these:

    - `least_eigenvalue`, and `boundary_distance`, the distance in t to the boundary. That is ahead
      on a ray, and otherwise the nearer way.
    - `radius`, the distance to the nearest singularity if `located`, and otherwise the best
      estimate from 60 coefficients. On a ray it is always estimated.
    - `jacobian_condition`, the condition number of the Jacobian in the 2-norm.
    - `steps`, which a continuation takes to get there at order 10, from `start` on a ray and
      otherwise from I/n. Each has an error of 10⁻⁹, and is at most half the radius long.
    - `paper_steps`, the paper's ⌈n²‖Δ‖⌉ for the same stretch.
    """

    points: tuple[BoundaryPoint, ...]
    along: str = "ray"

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
        """What `medsym boundary --json` prints: `along`, `points` and the two laws."""
        return {
            "along": self.along,
            "points": [asdict(point) for point in self.points],
            "radius_law": self.radius_law._asdict(),
            "condition_law": self.condition_law._asdict(),
        }

    def plot(self, path: FilePath | None = None) -> Figure:
        """The radius, the conditioning and the steps against λ_min, saved if a path is given."""
        from medsym.paper.surveys.figures import approach_figure
        from medsym.results.canvas import saved

        data = self.to_dict()
        return saved(approach_figure(_HEADINGS[data.pop("along")], **data), path)

    def __repr__(self) -> str:
        rows = [["lambda_min", "to boundary", "radius", "cond(J)", "steps", "paper's steps"]]
        for point in self.points:
            least, *measures, steps, paper_steps, _ = asdict(point).values()
            rows.append(
                [f"{least:.0e}", *(f"{x:.4e}" for x in measures), str(steps), str(paper_steps)]
            )
        laws = f"radius = {self.radius_law}\ncond(J) = {self.condition_law}"
        heading = "" if self.along == "ray" else f" {_HEADINGS[self.along]}"
        return f"Estimated{heading}, not proved:\n{laws}\n\n{aligned(rows)}"


def approach_boundary(
    start: Source,
    through: Source,
    decades: int = 30,
    *,
    along: str = "ray",
    progress: Progress = None,
) -> BoundaryStudy:
    """Follow the ray from `start` through an ensemble until λ_min(G) is 10^−decades.

    With `along` as "tangent" or "face", the series run that way instead of along the ray. Then
    `start` may lie on the boundary itself, and `through` gives their direction.

    For those two, the points are (1 − nε)·B + εI for a singular B, and the series have one
    direction Δ. A multiple of B is taken off Δ to keep the trace at one.

    - "tangent", from independent states: B is where the ray meets the boundary, and Δ raises the
      prior that turns its null vector the most.
    - "face", from independent states: from the C and w at the end of the ray, one state is put on
      the verge. Its weight is set to zero, and its row of C is stretched until C is singular. At t
      = 1 that weight equals the mean of the others. This needs three or more states with one
      dependence.
    - From dependent states, B is the start. For "tangent", Δ is `through` − B without its block on
      the null space. For "face", it is the block of `through` − B on the range of B.
    """
    start, through = as_start(start), as_ensemble(through)
    decades = whole_number("decades", decades, 3, limits.MAX_DECADES)
    along = one_of("along", along, _HEADINGS)
    bits, announce = bits_for(_DIGITS + 4 * decades), listener_of(progress) or (lambda stage: None)
    with working_precision(bits):
        if along != "ray" and (given := _from_the_boundary(start, through, along)):
            return BoundaryStudy(_beside(*given, decades, announce), along)
    line = Line(start, through)
    if line.is_a_point():
        raise InputError("the two ensembles are equal, so they give no ray. Change one.")
    with working_precision(bits + 2 * line.bits):
        G, Delta = line.balls()
        end = next(c.offset for c in approx_crossings(G, Delta) if c.offset > 0)
        if not 1e-100 < end < 1e100:
            raise InputError("the boundary is too near or too far in t for floats. Move an end.")
        if along == "ray":
            return BoundaryStudy(_points(G, Delta, end, None, decades, announce))
        B = (G + Delta * end).mid()
        if along == "tangent":
            direction = directions.tangent_at(B)
        else:
            B, direction = directions.verge_near(B, B + (G - B) * 1e-30)
        return BoundaryStudy(_beside(B, direction, decades, announce), along)


def _from_the_boundary(
    start: Ensemble | str, through: Ensemble, along: str
) -> tuple[acb_mat, acb_mat] | None:
    """The start and the direction, if the start is on the boundary."""
    # Line refuses ends of different sizes.
    if isinstance(start, str) or (first := problem_of(start)).size != problem_of(through).size:
        return None
    if not directions.null_space(B := first.gram().mid()).ncols():
        return None
    return B, directions.part_along(along, B, problem_of(through).gram() - B)


def _beside(
    B: acb_mat, direction: acb_mat, decades: int, announce: Listener
) -> tuple[BoundaryPoint, ...]:
    """The points (1 − nε)·B + ε·I, which lie on the ray from I/n."""
    G = identity(B.nrows()) / B.nrows()
    return _points(G, B - G, arb(1), direction, decades, announce)


def _points(
    G: acb_mat, Delta: acb_mat, end: arb, aside: acb_mat | None, decades: int, announce: Listener
) -> tuple[BoundaryPoint, ...]:
    """On the ray that meets the boundary at t = end. The series run along it, or `aside`."""
    system, highest = PolynomialSystem(ctx.prec), approx_eigh(G.mid())[0][0]
    levels = [level for k in range(1, decades + 1) if (level := arb(10) ** -k) < highest]
    if len(levels) < 3:
        raise InputError("the start is already that near the boundary. Raise the decades.")
    times = [_time_of(G, Delta, end, level) for level in levels]
    announce("counting the steps of a continuation")
    centers = _centers_up_to(system, G, Delta, times[-1])
    points, locating = [], aside is not None
    for level, t in zip(levels, times, strict=True):
        announce(f"lambda_min = {float(level):.0e}")
        here, radius, distance = G + Delta * t, None, end - t
        series = expand(system, here, Delta if aside is None else aside, t, _ORDER)
        if aside is not None:
            distance = abs(approx_crossings(here, aside)[0].offset)
            radius = located_radius(series, here, aside, distance, _DIGITS) if locating else None
            # A search that fails is slow, and would fail again on the same picture further in.
            locating = radius is not None
        J = acb_mat(system.code.jacobian(series.G, series.x[0]))
        sizes = (np.linalg.norm(to_floats(A), 2) for A in (J, approx_inverse(J)))
        point = BoundaryPoint(
            least_eigenvalue=float(level),
            boundary_distance=float(distance),
            radius=float(joint_estimates(series, _DIGITS)[0].radius if radius is None else radius),
            jacobian_condition=float(math.prod(sizes)),
            steps=sum(center < t for center in centers),
            paper_steps=math.ceil(G.nrows() ** 2 * float(norm_bound(Delta) * t)),
            located=locating,
        )
        points.append(point)
    return tuple(points)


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
