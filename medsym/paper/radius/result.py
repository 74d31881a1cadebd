"""What medsym.radius returns, with the proved part kept apart from the estimated one."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from typing import TYPE_CHECKING, Any, Literal

import mpmath
from flint import arb

from medsym.arithmetic.decimals import decimal_text, leading_place, round_nearest, upper_bound_text
from medsym.documents import FilePath
from medsym.paper.algorithms.series import Series
from medsym.paper.radius.bounds import RadiusBounds
from medsym.paper.radius.estimates import RadiusEstimate
from medsym.paper.radius.line import Line
from medsym.results.report import aligned

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, repr=False)
class Singularity:
    """The nearest singularity, located numerically. That it is the nearest is not proved."""

    kind: Literal["boundary", "fold"]
    t: mpmath.mpc
    distance: mpmath.mpf
    C_is_singular: bool = False
    vanishing_weights: tuple[int, ...] = ()
    swept: bool = False

    def __str__(self) -> str:
        if self.kind == "fold":
            return "a fold, with its complex conjugate"
        causes = ["C becomes singular"] * self.C_is_singular
        causes += [f"the weight of state {i + 1} vanishes" for i in self.vanishing_weights]
        return f"the boundary, where {' and '.join(causes)}"

    def __repr__(self) -> str:
        return f"<Singularity at t = {_text(self.t, 15, self.distance)}: {self}>"


class Radius:
    """`bounds` is proved. `value`, `singularity` and the estimates are not."""

    def __init__(
        self,
        line: Line,
        digits: int,
        bounds: RadiusBounds,
        singularity: Singularity | None = None,
        estimates: tuple[RadiusEstimate, ...] = (),
        success_estimates: tuple[RadiusEstimate, ...] = (),
        series: Series | None = None,
        crossings: Sequence[mpmath.mpf] = (),
        seen: Sequence[mpmath.mpc] = (),
    ) -> None:
        self.digits, self.bounds, self.singularity, self.series = (
            digits,
            bounds,
            singularity,
            series,
        )
        self.value = singularity.distance if singularity else mpmath.inf
        self.estimates, self.success_estimates = estimates, success_estimates
        self._line, self._crossings, self._seen = line, crossings, seen

    def to_dict(self) -> dict[str, Any]:
        """What `medsym radius --json` prints."""
        lower, upper = self.bounds._texts()
        found, tails = self.singularity, self.bounds._tails
        return {
            "center": str(self._line.center),
            "radius": {"value": _text(self.value, self.digits + 2), "lower": lower, "upper": upper},
            "truncation_constant": upper_bound_text(tails[0]) if tails else None,
            "singularity": found
            and {
                "kind": found.kind,
                "t": _text(found.t, self.digits + 2, self.value),
                "swept": found.swept,
                "C_is_singular": found.C_is_singular,
                "vanishing_weights": list(found.vanishing_weights),
            },
            "estimates": [_fields(estimate) for estimate in self.estimates],
            "success_estimates": [_fields(estimate) for estimate in self.success_estimates],
        }

    def plot(self, path: FilePath | None = None) -> Figure:
        """The decay of the coefficients, and the complex t-plane, saved if a path is given."""
        from medsym.paper.radius.figure import radius_figure
        from medsym.results.canvas import saved

        return saved(radius_figure(self), path)

    def __repr__(self) -> str:
        if self.singularity is None:
            return "Proved: the two ends are equal, so the radius is infinite."
        lower, upper = self.bounds._texts()
        proved = [f"{lower} <= radius <= {upper}"]
        if self.bounds._tails:
            constant, center = upper_bound_text(self.bounds._tails[0]), str(self._line.center)
            distance = "|t|" if center == "0" else f"|t - ({center})|"
            proved.append(
                f"for {distance} <= {lower}, the Taylor polynomial of order K of each d_kl"
            )
            proved.append(f"is off by at most {constant} ({distance}/{lower})^(K+1)")
        else:
            proved.append(
                "no lower bound was proved: the line is too large or too near the boundary"
            )
        located = [
            f"radius = {_text(self.value, self.digits)}",
            f"t = {_text(self.singularity.t, self.digits, self.value)}",
            str(self.singularity),
        ]
        if not self.singularity.swept:
            located.append("the check for hidden folds broke down, so one may be slightly nearer")
        sections = {
            "Proved": proved,
            "Located numerically, not proved": located,
            "Estimated from the coefficients of the d_kl": _table(self.estimates),
            "Estimated for P_s alone": _table(self.success_estimates[:1]),
        }
        return "\n\n".join("\n  ".join([title, *lines]) for title, lines in sections.items())

    def _repr_html_(self) -> str:
        return f"<pre>{escape(repr(self))}</pre>"


def _text(z: Any, digits: int, scale: mpmath.mpf | None = None) -> str:
    """To `digits` significant digits of |z|, or of `scale` if that is larger."""
    if mpmath.isinf(z) or not (z or scale):
        return "inf" if z else "0"
    real, imag = (arb(part).fmpq() for part in (z.real, z.imag))
    place = leading_place(max(abs(real), abs(imag), arb(scale or 0).fmpq())) + 1 - digits
    units = [round_nearest(x, place) for x in (real, imag)]
    real_text, imag_text = (decimal_text(count, place) for count in units)
    return f"{real_text}{'+' if units[1] > 0 else ''}{imag_text}i" if units[1] else real_text


def _fields(estimate: RadiusEstimate) -> dict[str, str | None]:
    """Two digits more than the estimate's own error supports."""
    digits = 2
    if estimate.error:
        digits += min(40, max(0, int(mpmath.log10(estimate.radius / estimate.error))))
    return {
        "method": estimate.method,
        "radius": _text(estimate.radius, digits),
        "error": _text(estimate.error, 2),
        "exponent": None if estimate.exponent is None else _text(estimate.exponent, 4),
        "location": None if estimate.location is None else _text(estimate.location, digits),
    }


def _table(estimates: tuple[RadiusEstimate, ...]) -> list[str]:
    if not estimates:
        return ["its coefficients are too small to resolve"]
    rows = [["method", "radius", "error", "exponent", "location"]]
    for estimate in estimates:
        radius, location = estimate.radius, estimate.location
        fields = _fields(estimate)
        if estimate.error < radius * 1e-10:
            fields |= {"radius": _text(radius, 12), "location": location and _text(location, 12)}
        rows.append([text or "-" for text in fields.values()])
    return aligned(rows).splitlines()
