"""What `medsym.certify` proved about an answer, and how it prints."""

from dataclasses import dataclass
from html import escape
from typing import Any

import mpmath
from flint import fmpq

from medsym.arithmetic.decimals import upper_bound_text
from medsym.results.enclosure import Enclosure, interval_of, shortened, to_mpf
from medsym.results.report import aligned, html_table
from medsym.results.solution import Solution

_SHOWN_DIGITS = 6
_PROVED = "Proved: the repaired answer is a POVM, and each value shown is exact, correctly rounded."


@dataclass(frozen=True, repr=False)
class Assessment:
    """An answer beside the optimum. Every enclosure is proved to contain the exact value.

    `face_value` is the P_s of the numbers as given. `success_probability`, `error_probability`
    and `gap` belong to the POVM that they are repaired to.
    """

    kind: str
    basis: str
    digits: int
    face_value: Enclosure
    success_probability: Enclosure
    error_probability: Enclosure
    gap: Enclosure
    X_error: Enclosure | None
    optimum: Solution
    notes: tuple[str, ...]
    _repair: fmpq

    @property
    def repair_bound(self) -> mpmath.mpf:
        """At least the repair's total change to the joint probabilities of state and guess."""
        return to_mpf(self._repair, 15, "c")

    def to_dict(self) -> dict[str, Any]:
        """What `medsym certify --json` prints."""
        return {
            "certified": True,
            "kind": self.kind,
            "basis": self.basis,
            "digits": self.digits,
            "face_value": self.face_value.to_dict(),
            "success_probability": self.success_probability.to_dict(),
            "error_probability": self.error_probability.to_dict(),
            "repair_bound": upper_bound_text(self._repair),
            "optimum": {
                "success_probability": self.optimum.success_probability.to_dict(),
                "error_probability": self.optimum.error_probability.to_dict(),
            },
            "gap": self.gap.to_dict(),
            "X_error": self.X_error and self.X_error.to_dict(),
            "notes": list(self.notes),
        }

    def _values(self) -> list[list[str]]:
        def row(name: str, *enclosures: Enclosure) -> list[str]:
            return [name, *(_probability(value, self.digits) for value in enclosures)]

        optimum = self.optimum
        return [
            ["", "P_s", "P_e"],
            [*row("As given", self.face_value), ""],
            row("Repaired", self.success_probability, self.error_probability),
            row("Optimum", optimum.success_probability, optimum.error_probability),
        ]

    def _sizes(self) -> list[list[str]]:
        rows = [
            ["Gap to the optimum", _size(self.gap)],
            ["Size of the repair", f"at most {upper_bound_text(self._repair)}"],
        ]
        if self.X_error is not None:
            rows.append(["Distance from the true X", _size(self.X_error)])
        return rows

    def __str__(self) -> str:
        return "\n\n".join([aligned(self._sizes()), aligned(self._values()), _PROVED])

    def __repr__(self) -> str:
        return f"<Assessment, proved: the gap to the optimum is {_size(self.gap)}>"

    def _repr_html_(self) -> str:
        prose = "".join(f"<p>{escape(line)}</p>" for line in (_PROVED, *self.notes))
        return f"<div>{html_table(self._sizes())}{html_table(self._values())}{prose}</div>"


def _probability(value: Enclosure, digits: int) -> str:
    low, high, _ = interval_of(value)
    text, most = str(shortened(value, digits)), max(-low, high)
    return f"at most {upper_bound_text(most)}" if text == "0" and most > 0 else text


def _size(size: Enclosure) -> str:
    low, high, _ = interval_of(size)
    if high == 0:
        return "0"
    if low <= 10 * (high - low) or str(size) == "0":
        return f"at most {upper_bound_text(high)}"
    return str(shortened(size, _SHOWN_DIGITS))
