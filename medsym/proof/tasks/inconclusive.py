"""The greatest probability of a right answer, when no answer is given at a fixed rate."""

from collections.abc import Mapping, Sequence
from typing import Self

from flint import acb_mat, arb, fmpq

from medsym.arithmetic import exact
from medsym.arithmetic.balls import plus_minus, total
from medsym.arithmetic.zero_test import sign
from medsym.ensembles.entries import read_number
from medsym.ensembles.problem import States
from medsym.errors import InputError, located, quoted
from medsym.proof.placement import PlacedStates
from medsym.proof.positivity import NotProvedError
from medsym.proof.tasks.task import Bounds, Task, check_real


class Inconclusive(Task):
    """The last outcome gives no answer. It gains its own probability, scaled by the multiplier."""

    name, meaning = "inconclusive", "Greatest probability of a right answer"
    keys, abstains = ("rate",), True

    def __init__(self, rate: exact.Exact) -> None:
        self.rate = rate

    @classmethod
    def read(cls, parameters: Mapping[str, object], states: States) -> Self:
        return cls(read_rate(parameters["rate"]))

    def parameters(self) -> dict[str, object]:
        return {"rate": str(self.rate)}

    def __str__(self) -> str:
        return f"{self.name}, at the rate {self.rate}"

    def rates(self) -> tuple[arb, arb]:
        """Of no answer, and of an answer."""
        return self.rate.ball().real, exact.subtract(exact.ONE, self.rate).ball().real

    def operators(self, placed: PlacedStates) -> list[acb_mat]:
        return [*map(placed.operator, range(placed.size)), placed.mixture([arb(1)] * placed.size)]

    def scales(self, multipliers: Sequence[fmpq], count: int) -> list[arb]:
        if len(multipliers) != 1 or multipliers[0] < 0:
            raise NotProvedError("the task inconclusive needs one multiplier, not negative")
        return [*[arb(1)] * (count - 1), arb(multipliers[0])]

    def values(self, states: States, placed: PlacedStates, bounds: Bounds) -> dict[str, arb]:
        """`rate` holds both the rate that was asked for and that of the witness's POVM."""
        (rate, wanted), price, allowance = self.rates(), bounds.scales[-1], placed.allowance
        rates = rate.union(bounds.gains[-1] + plus_minus(allowance))
        right = total(bounds.gains[:-1]) + plus_minus(allowance)
        if self.rate == exact.ONE:
            return {"value": arb(0), "rate": rates, "achieved": right.union(0)}
        most = bounds.ceiling - price * rate + allowance * price.max(1)
        # A POVM that answers too often is thinned. One that answers too seldom guesses instead.
        answered = 1 - bounds.gains[-1] + allowance
        least = (total(bounds.gains[:-1]) - allowance) * wanted / answered.max(wanted)
        value = least.union(most).nonnegative_part()
        return {"value": value, "rate": rates, "achieved": value.union(right)}


def read_rate(given: object) -> exact.Exact:
    with located("rate"):
        rate = read_number(given)
    check_real(rate, "rate")
    for end, gap in ((exact.ZERO, rate), (exact.ONE, exact.subtract(exact.ONE, rate))):
        if sign(gap) == -1:
            raise InputError(
                f"rate: {quoted(rate)} is outside [0, 1]. Give the probability of no answer."
            )
        if rate != end and sign(gap) != 1:
            raise InputError(
                f"rate: {quoted(rate)} cannot be told from {end}. If it is, write {end}."
            )
    return rate
