"""What medsym.radius returns, with the proved part kept apart from the estimated one."""

from __future__ import annotations

from html import escape
from typing import TYPE_CHECKING, Any

import mpmath

from medsym.arithmetic.decimals import upper_bound_text
from medsym.documents import FilePath
from medsym.paper.algorithms.series import Series
from medsym.paper.radius.bounds import RadiusBounds
from medsym.paper.radius.estimates import RadiusEstimate
from medsym.paper.radius.findings import Findings, number_text
from medsym.results.report import aligned

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Radius:
    """`bounds` is proved, and so are `value` and `singularity` if `singularity.proved`.

    `value` is the distance to the singularity, to `digits`. `estimates` are those from a generic
    combination of the d_kl, and `success_estimates` those from P_s alone. `series` is the Series
    about the center. These last three are not proved. If G₀ = G₁, both bounds and `value` are
    infinite, and `singularity` and `series` are None.
    """

    def __init__(self, found: Findings) -> None:
        self._found, self.singularity = found, found.singularity
        self.digits, self.bounds = found.bounds.digits, RadiusBounds(found.bounds)
        self.series = Series(found.series) if found.series else None
        self.value = found.singularity.distance if found.singularity else mpmath.inf
        self.estimates, self.success_estimates = found.estimates, found.success_estimates

    def to_dict(self) -> dict[str, Any]:
        """What `medsym radius --json` prints.

        It has `center`, `radius` (`value`, `lower` and `upper`, which may be "inf"), `obstacle`,
        `singularity`, `estimates`, `success_estimates` and `truncation_constant`. The last is null
        or an M that bounds Σ|aₖ|·lowerᵏ over k ≥ 1, for the coefficients aₖ of every d_kl. So at
        order K each d_kl is off by at most M·(|t − center|/lower)^(K+1), on the whole closed disc.
        """
        lower, upper = self._found.bounds.texts()
        found, constant, digits = self.singularity, self._found.bounds.constant, self.digits + 2
        return {
            "center": str(self._found.line.center),
            "radius": {"value": number_text(self.value, digits), "lower": lower, "upper": upper},
            "truncation_constant": None if constant is None else upper_bound_text(constant),
            "obstacle": self.bounds.obstacle,
            "singularity": found
            and {
                "kind": found.kind,
                "t": number_text(found.t, digits, self.value),
                "proved": found.proved,
                "swept": found.swept,
                "C_is_singular": found.C_is_singular,
                "vanishing_weights": list(found.vanishing_weights),
            },
            "estimates": [_entry(estimate) for estimate in self.estimates],
            "success_estimates": [_entry(estimate) for estimate in self.success_estimates],
        }

    def plot(self, path: FilePath | None = None) -> Figure:
        """The decay of the coefficients, and the complex t-plane, saved if a path is given."""
        from medsym.paper.radius.figure import radius_figure
        from medsym.results.canvas import saved

        return saved(radius_figure(self._found), path)

    def __repr__(self) -> str:
        if self.singularity is None:
            return "Proved: the two ends are equal, so the radius is infinite."
        lower, upper = self._found.bounds.texts()
        proved = [f"{lower} <= radius <= {upper}"]
        if (total := self._found.bounds.constant) is not None:
            constant, center = upper_bound_text(total), str(self._found.line.center)
            distance = "|t|" if center == "0" else f"|t - ({center})|"
            proved.append(f"for {distance} <= r = {lower}, the Taylor polynomial of order K")
            proved.append(f"of each d_kl is off by at most {constant} ({distance}/r)^(K+1)")
        located = [
            f"radius = {number_text(self.value, self.digits)}",
            f"t = {number_text(self.singularity.t, self.digits, self.value)}",
            str(self.singularity),
        ]
        title = (
            "Singularity, proved" if self.singularity.proved else "Located numerically, not proved"
        )
        if not 0.999 * self.bounds.lower <= self.value <= 1.001 * self.bounds.upper:
            located.append("the proved bounds rule it out as the nearest")
        elif not (self.singularity.swept or self.singularity.proved):
            located.append("the check for hidden folds broke down, so one may be slightly nearer")
        sections = {
            "Proved": proved,
            **({"What stood in the way": [self.bounds.obstacle]} if self.bounds.obstacle else {}),
            title: located,
            "Estimated from the coefficients of the d_kl": _table(self.estimates),
            "Estimated for P_s alone": _table(self.success_estimates[:1]),
        }
        return "\n\n".join("\n  ".join([title, *lines]) for title, lines in sections.items())

    def _repr_html_(self) -> str:
        return f"<pre>{escape(repr(self))}</pre>"


def _fields(estimate: RadiusEstimate) -> dict[str, str | None]:
    """Two digits more than the estimate's own error supports."""
    digits = 2
    if estimate.error:
        digits += min(40, max(0, int(mpmath.log10(estimate.radius / estimate.error))))
    return {
        "method": estimate.method,
        "radius": number_text(estimate.radius, digits),
        "error": number_text(estimate.error, 2),
        "exponent": None if estimate.exponent is None else number_text(estimate.exponent, 4),
        "location": None if estimate.location is None else number_text(estimate.location, digits),
    }


def _entry(estimate: RadiusEstimate) -> dict[str, Any]:
    return {**_fields(estimate), "contradicts": list(estimate.contradicts)}


def _table(estimates: tuple[RadiusEstimate, ...]) -> list[str]:
    if not estimates:
        return ["no method can resolve these coefficients"]
    rows = [["method", "radius", "error", "exponent", "location"]]
    for estimate in estimates:
        radius, location = estimate.radius, estimate.location
        fields = _fields(estimate)
        if estimate.error < radius * 1e-10:
            fields["radius"] = number_text(radius, 12)
            fields["location"] = location and number_text(location, 12)
        rows.append([text or "-" for text in fields.values()])
    doubts = [
        f"{e.method} contradicts {', '.join(e.contradicts)}" for e in estimates if e.contradicts
    ]
    return aligned(rows).splitlines() + doubts
