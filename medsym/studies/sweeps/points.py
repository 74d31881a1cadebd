"""From one point to the cells of its row. This runs in the workers."""

from contextlib import suppress
from typing import NamedTuple

from flint import acb_mat, arb

from medsym import limits
from medsym.arithmetic.balls import norm_squared
from medsym.arithmetic.decimals import leading_place
from medsym.documents import json_text
from medsym.ensembles.ensemble import problem_of
from medsym.errors import InputError, UndecidedError
from medsym.results.enclosure import Enclosure, enclose_real
from medsym.results.prover import Goal, prove_from_root
from medsym.results.solution import Solution
from medsym.solving import solve
from medsym.studies.sweeps.plan import Point

CERTIFIED, INVALID = "certified", "invalid"
# A solution holds at least this many digits more than it shows.
_SPARE_DIGITS = 3
_PARTS = {"probability": "value", "lower": "lower", "upper": "upper"}
RESULT_COLUMNS = (
    *(f"{name}_{part}" for name in ("success", "error") for part in _PARTS),
    "status",
    *(f"pgm_error_{part}" for part in _PARTS),
    "notes",
)


class Answer(NamedTuple):
    cells: dict[str, str]
    certificate: str | None = None


def certify(goal: Goal, with_certificate: bool, point: Point) -> Answer:
    try:
        solution = solve(point.build(), goal.digits, max_working_digits=goal.max_working_digits)
        cells = _cells("success", solution.success_probability)
        cells |= _cells("error", solution.error_probability)
        # The optimum is proved even if the measurement beside it is out of reach.
        with suppress(UndecidedError):
            cells |= _cells("pgm_error", _pgm_error(solution, goal))
        text = json_text(solution.certificate()) + "\n" if with_certificate else None
        return Answer(cells | {"status": CERTIFIED, "notes": " ".join(solution.notes)}, text)
    except InputError as error:
        return failure(INVALID, str(error))
    except UndecidedError as error:
        return failure("undecided", str(error))
    except MemoryError:
        return failure("failed", "out of memory. Use fewer workers, or a larger machine.")
    except Exception as error:  # noqa: BLE001 (a fault at one point must not cost the others)
        return failure("failed", f"a fault in medsym ({error!r}). Please report it.")


def failure(kind: str, reason: str) -> Answer:
    return Answer({"status": f"{kind}: {reason}"})


def _cells(name: str, enclosure: Enclosure) -> dict[str, str]:
    texts = enclosure.to_dict()
    return {f"{name}_{part}": texts[key] for part, key in _PARTS.items()}


def _pgm_error(solution: Solution, goal: Goal) -> Enclosure:
    """Σᵢ≠ⱼ |(G^½)ᵢⱼ|², which keeps the digits that 1 − P_s loses when it is small."""
    problem = problem_of(solution.ensemble)
    if solution.error_probability._high == 0:
        # Only orthogonal states are told apart without error, and it does the same.
        return solution.error_probability
    if not solution.independent:
        return _pgm_error_by_subtraction(solution, goal)

    def attempt(root: acb_mat) -> arb:
        span = range(problem.size)
        ball = norm_squared([root[i, j] for i in span for j in span if i != j])
        goal.require_relative("the pretty good measurement's P_e", [ball])
        return ball

    return enclose_real(prove_from_root(problem, goal, attempt), goal.digits)


def _pgm_error_by_subtraction(solution: Solution, goal: Goal) -> Enclosure:
    """For dependent states. The least error bounds the number of digits that cancel."""
    lost = -leading_place(solution.error_probability._low)
    if lost > _SPARE_DIGITS:
        if goal.digits + lost > min(goal.max_working_digits, limits.MAX_DIGITS):
            raise UndecidedError("too many digits cancel")
        solution = solve(
            solution.ensemble, goal.digits + lost, max_working_digits=goal.max_working_digits
        )
    success = solution.pgm_success_probability
    low, high = 1 - success._high, 1 - success._low
    return Enclosure(low, high, leading_place(high) + 1 - goal.digits)
