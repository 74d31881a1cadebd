"""What a route is, and how one that fails hands over to the next."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar

import numpy as np

from medsym.errors import MedsymError, UndecidedError
from medsym.search.history import GaveUpError

Candidate = TypeVar("Candidate", covariant=True)


class Route(Protocol[Candidate]):
    """A way to an approximate solution. Building one does no work."""

    def candidate(self, bits: int) -> Candidate:
        """One whose residual is about 2⁻ᵇⁱᵗˢ or less. Raises GaveUpError if there is none."""

    def approx_loss_bits(self) -> float:
        """About how many bits the proof's bounds will fall short of the residual."""


@dataclass(frozen=True)
class Settled(Generic[Candidate]):
    """A route with nothing left to find, for which only the proof's precision rises."""

    found: Candidate

    def candidate(self, bits: int) -> Candidate:
        return self.found

    def approx_loss_bits(self) -> float:
        return 0


@contextmanager
def failing_softly() -> Iterator[None]:
    """A singular matrix, an overflow or a NaN inside a library only shows that a step failed."""
    try:
        with np.errstate(all="ignore"):
            yield
    except MedsymError:
        raise
    except (ArithmeticError, ValueError) as error:
        raise GaveUpError from error


def first_candidate(routes: Sequence[Route[Candidate]], bits: int) -> Candidate:
    """From the first route that has one, for those who need no proof."""
    for route in routes:
        try:
            with failing_softly():
                return route.candidate(bits)
        except GaveUpError:
            continue
    raise UndecidedError("every search for the optimum gave up. Please report this ensemble.")
