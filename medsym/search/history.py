"""The record of a search."""

from dataclasses import dataclass

import mpmath


class GaveUpError(Exception):
    """The route has nothing more to offer, and the next should be tried."""


@dataclass(frozen=True, repr=False)
class Stage:
    """One loop of a search. `residuals` has the value of `measure` after each iteration.

    They are mpmath numbers, since they can be far below the range of floats. None is proved.
    """

    name: str
    measure: str
    residuals: tuple[mpmath.mpf, ...]

    @property
    def iterations(self) -> int:
        return len(self.residuals)

    def __str__(self) -> str:
        last = f", {self.measure} {mpmath.nstr(self.residuals[-1], 2)}" if self.residuals else ""
        return f"{self.name}: {self.iterations} iteration{'s' * (self.iterations != 1)}{last}"

    def __repr__(self) -> str:
        return f"<Stage {self}>"
