"""What a validated continuation has proved, in mpmath numbers."""

from dataclasses import dataclass
from typing import NamedTuple

import mpmath


class ProvedPiece(NamedTuple):
    """For start ≤ t ≤ end, λ_min(X) ≥ margin and each wᵢ = dᵢ² lies between its two bounds."""

    start: mpmath.mpf
    end: mpmath.mpf
    margin: mpmath.mpf
    weights: tuple[tuple[mpmath.mpf, mpmath.mpf], ...]


@dataclass(frozen=True, repr=False)
class ProvedPath:
    """The path of roots from t = 0 to t = 1, with X > 0 proved all along it."""

    pieces: tuple[ProvedPiece, ...]

    @property
    def margin(self) -> mpmath.mpf:
        """A lower bound on λ_min(X) for every t."""
        return min(piece.margin for piece in self.pieces)

    def __repr__(self) -> str:
        return f"<ProvedPath: X > 0 for 0 <= t <= 1, in {len(self.pieces)} pieces>"
