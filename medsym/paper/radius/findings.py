"""What the analysis of a line finds, for the report and the figure to show."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import mpmath
from flint import arb

from medsym.arithmetic.decimals import decimal_text, leading_place, round_nearest
from medsym.paper.algorithms.expansion import Expansion
from medsym.paper.radius.bounds import Bounds
from medsym.paper.radius.estimates import RadiusEstimate
from medsym.paper.radius.line import Line


@dataclass(frozen=True, repr=False)
class Singularity:
    """The nearest singularity. Unless `proved`, it is only located numerically.

    Of a conjugate pair it is the upper one, and of two real ones at one distance the left.
    `C_is_singular` and `vanishing_weights`, which counts from 0, are for the boundary. `swept` says
    whether the numerical search followed the solution all round the disc.
    """

    kind: Literal["boundary", "fold"]
    t: mpmath.mpc
    distance: mpmath.mpf
    C_is_singular: bool = False
    vanishing_weights: tuple[int, ...] = ()
    swept: bool = False
    proved: bool = False

    def __str__(self) -> str:
        if self.kind == "fold":
            return "a fold, with its complex conjugate"
        causes = ["C becomes singular"] * self.C_is_singular
        causes += [f"the weight of state {i + 1} vanishes" for i in self.vanishing_weights]
        return f"the boundary, where {' and '.join(causes)}"

    def __repr__(self) -> str:
        return f"<Singularity at t = {number_text(self.t, 15, self.distance)}: {self}>"


class Findings(NamedTuple):
    """If the line is a point, there are only the first two."""

    line: Line
    bounds: Bounds
    singularity: Singularity | None = None
    series: Expansion | None = None
    estimates: tuple[RadiusEstimate, ...] = ()
    success_estimates: tuple[RadiusEstimate, ...] = ()
    # Where the line meets the boundary, and all that Hermite–Padé sees.
    crossings: Sequence[mpmath.mpf] = ()
    seen: Sequence[mpmath.mpc] = ()


def number_text(z: Any, digits: int, scale: mpmath.mpf | None = None) -> str:
    """To `digits` significant digits of |z|, or of `scale` if that is larger."""
    if mpmath.isinf(z) or not (z or scale):
        return "inf" if z else "0"
    real, imag = (arb(part).fmpq() for part in (z.real, z.imag))
    place = leading_place(max(abs(real), abs(imag), arb(scale or 0).fmpq())) + 1 - digits
    units = [round_nearest(x, place) for x in (real, imag)]
    real_text, imag_text = (decimal_text(count, place) for count in units)
    return f"{real_text}{'+' if units[1] > 0 else ''}{imag_text}i" if units[1] else real_text
