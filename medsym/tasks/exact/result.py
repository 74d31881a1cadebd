"""What `medsym.exact` found, and how it prints."""

from dataclasses import dataclass
from html import escape
from typing import Any

from flint import fmpz

from medsym.results.enclosure import Enclosure
from medsym.results.report import aligned, html_table


@dataclass(frozen=True, repr=False)
class ExactValue:
    """P_s as an algebraic number. Unless `proved` is true, the polynomial is only a guess.

    `minimal_polynomial` has the constant first, and is None if none was found. `radicals` is None
    if no short formula was found. `success_probability` is proved in any case.

    The leading coefficient is positive, and the coefficients can be too long for a float.
    `radicals` has at most 120 characters, and is proved whenever the polynomial is. `max_degree`
    and `digits_used` say how far the search went. The JSON keys have these names too.
    """

    minimal_polynomial: tuple[int, ...] | None
    proved: bool
    radicals: str | None
    success_probability: Enclosure
    max_degree: int
    digits_used: int
    notes: tuple[str, ...]
    obstacle: str  # why there is no proof, and what may help

    @property
    def degree(self) -> int | None:
        return None if self.minimal_polynomial is None else len(self.minimal_polynomial) - 1

    def to_dict(self) -> dict[str, Any]:
        """What `medsym exact --json` prints."""
        return {
            "minimal_polynomial": self.minimal_polynomial and list(self.minimal_polynomial),
            "proved": self.proved,
            "degree": self.degree,
            "radicals": self.radicals,
            "success_probability": self.success_probability.to_dict(),
            "max_degree": self.max_degree,
            "digits_used": self.digits_used,
            "notes": list(self.notes),
        }

    def _rows(self) -> list[list[str]]:
        rows = [["Success probability", f"P_s = {self.success_probability}"]]
        guess = "" if self.proved else " (guessed)"
        if self.radicals is not None:
            rows.append([f"Closed form{guess}", f"P_s = {self.radicals}"])
        if self.minimal_polynomial is not None:
            rows.append([f"Minimal polynomial{guess}", _spelled(self.minimal_polynomial)])
        return rows

    def _verdict(self) -> str:
        if self.proved:
            return f"Proved by exact arithmetic: P_s is algebraic of degree {self.degree}."
        if self.minimal_polynomial is not None:
            return f"Not proved: the polynomial fits {self.digits_used:,} digits of P_s."
        reach = self.digits_used // (self.max_degree + 1)
        return (
            f"No polynomial of degree up to {self.max_degree} was found from {self.digits_used:,} "
            f"digits of P_s. At that degree they reveal coefficients of up to about {reach} digits."
        )

    def __str__(self) -> str:
        return f"{aligned(self._rows())}\n{self._verdict()}"

    def __repr__(self) -> str:
        if self.minimal_polynomial is None:
            return f"<ExactValue: none found up to degree {self.max_degree}>"
        value = self.radicals or f"{self.success_probability}, of degree {self.degree}"
        return f"<ExactValue, {'proved' if self.proved else 'guessed'}: P_s = {value}>"

    def _repr_html_(self) -> str:
        prose = "".join(f"<p>{escape(line)}</p>" for line in (self._verdict(), *self.notes))
        return f"<div>{html_table(self._rows())}{prose}</div>"


def _spelled(coefficients: tuple[int, ...]) -> str:
    terms = []
    for k, c in reversed(list(enumerate(coefficients))):
        power = "" if k == 0 else "x" if k == 1 else f"x^{k}"
        # FLINT spells integers of any length.
        factor = "" if abs(c) == 1 and power else str(fmpz(abs(c)))
        if c:
            terms += ["-" if c < 0 else "+", "*".join(filter(None, (factor, power)))]
    return " ".join(terms[1:])
