"""The least expected cost of a decision."""

from collections.abc import Mapping
from typing import Self

from flint import acb_mat, arb

from medsym.arithmetic.balls import largest, plus_minus, total
from medsym.ensembles.entries import Rows, read_rows
from medsym.ensembles.problem import States
from medsym.errors import InputError
from medsym.proof.placement import PlacedStates
from medsym.proof.tasks.task import Bounds, Task, check_real

_SHOWN_COSTS = 36


class Bayes(Task):
    """Decision j costs Kᵢⱼ if state i was sent. It gains what it saves on the dearest decision."""

    name, meaning, keys = "bayes", "Least expected cost", ("costs",)
    is_probability = False

    def __init__(self, costs: Rows) -> None:
        self.costs = costs

    @classmethod
    def read(cls, parameters: Mapping[str, object], states: States) -> Self:
        costs = read_rows(parameters["costs"], "costs", is_state_in_each=False)
        if len(costs) != states.size:
            advice = " Transpose the matrix." if len(costs[0]) == states.size else ""
            raise InputError(
                f"costs: the matrix is {len(costs)} by {len(costs[0])}, but the number of states "
                f"is {states.size}. Give a row for each state, and a column for each decision."
                + advice
            )
        for i, row in enumerate(costs, 1):
            for j, cost in enumerate(row, 1):
                check_real(cost, f"costs, row {i}, entry {j}")
        return cls(costs)

    def parameters(self) -> dict[str, object]:
        return {"costs": [[str(cost) for cost in row] for row in self.costs]}

    def __str__(self) -> str:
        if len(self.costs) * len(self.costs[0]) > _SHOWN_COSTS:
            return f"{self.name}, with {len(self.costs)} by {len(self.costs[0])} costs"
        rows = ", ".join(f"[{', '.join(map(str, row))}]" for row in self.costs)
        return f"{self.name}, with the costs [{rows}]"

    def outcome_count(self, size: int) -> int:
        return len(self.costs[0])

    def operators(self, placed: PlacedStates) -> list[acb_mat]:
        return [placed.mixture(column) for column in zip(*self._savings()[1], strict=True)]

    def values(self, states: States, placed: PlacedStates, bounds: Bounds) -> dict[str, arb]:
        dearest, savings = self._savings()
        allowance = placed.allowance * largest([largest(row) for row in savings])
        saved = total(bounds.gains).union(bounds.ceiling) + plus_minus(allowance)
        most = total([p * cost for p, cost in zip(placed.priors, dearest, strict=True)])
        return {"value": most - saved}

    def _savings(self) -> tuple[list[arb], list[list[arb]]]:
        K = [[cost.ball().real for cost in row] for row in self.costs]
        dearest = list(map(largest, K))
        return dearest, [[top - cost for cost in row] for top, row in zip(dearest, K, strict=True)]
