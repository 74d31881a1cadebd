"""medsym.certify: what an answer from elsewhere achieves, and how far from optimal it is."""

from flint import acb, acb_mat, arb, fmpq

from medsym import limits
from medsym.arithmetic.balls import bits_for, exact_bounds, norm_squared, working_precision
from medsym.arithmetic.decimals import leading_place, power_of_ten
from medsym.ensembles.problem import States
from medsym.errors import InputError, UndecidedError
from medsym.inputs.ensemble import states_of
from medsym.inputs.sources import Source, as_ensemble
from medsym.proof.positivity import NotProvedError
from medsym.proving import Goal
from medsym.results.enclosure import Enclosure, interval_of
from medsym.results.solution import Solution
from medsym.tasks.certify.assessment import Assessment
from medsym.tasks.certify.diagnosis import checked_performance, warnings
from medsym.tasks.certify.performance import Performance, Reading, SingularError, space_of
from medsym.tasks.certify.reading import KINDS, Answer, read_answer
from medsym.tasks.solve import solve

_SPARE_DIGITS = 6
_GUARD_BITS = 96
# A gap with fewer digits than this is looked at once more, with twice the digits.
_GAP_DIGITS = 6


def certify(
    ensemble: Source,
    measurement: object = None,
    *,
    povm: object = None,
    X: object = None,
    basis: str | None = None,
    priors: object = None,
    digits: int = 30,
    max_working_digits: int | None = None,
) -> Assessment:
    """Prove what an answer achieves, and enclose its gap to the optimum.

    `ensemble` and `priors` are as for `solve`.
    Give one of `measurement` (a vector, as a row, for each state), `povm` (an operator for each
    state) and the paper's `X`, laid out as a Solution has them. The numbers count as exact. They
    are repaired to a true POVM, and InputError is raised if they are far from any.

    `basis` is that of the ensemble's Solution, unless it is given: "standard", "weighted_states",
    "square_root" for the coordinates in which the weighted states are the columns of G^½, or "fock"
    for the first number states of each optical mode. Thermal states need "fock". Mixed states have
    no X.

    >>> certify([[1, 0], [1, 1]], [[1, 0], [0, 1]])
    <Assessment, proved: the gap to the optimum is 0.103553>
    """
    ensemble = as_ensemble(ensemble, priors)
    problem, goal = states_of(ensemble), Goal.of(digits, max_working_digits)
    given = [
        pair for pair in zip(KINDS, (measurement, povm, X), strict=True) if pair[1] is not None
    ]
    if len(given) != 1:
        found = " and ".join(kind for kind, _ in given) or "none"
        raise InputError(f"give exactly one of measurement, povm and X; found {found}.")
    answer = read_answer(problem, *given[0], basis)
    # A bad answer is refused before the optimum is paid for.
    _performance(problem, answer, -_SPARE_DIGITS, goal)
    first = _assess(answer, solve(ensemble, digits, max_working_digits=max_working_digits), goal)
    doubled = min(2 * goal.digits + _GAP_DIGITS, limits.MAX_DIGITS)
    gap = interval_of(first.gap)
    if gap.low > power_of_ten(gap.place + _GAP_DIGITS - 1) or gap.high == 0:
        return first
    try:
        return _assess(
            answer, solve(ensemble, doubled, max_working_digits=max_working_digits), goal
        )
    except (UndecidedError, InputError):
        # The working digits allow no more, and the first enclosures are as narrow as promised.
        return first


def _assess(answer: Answer, optimum: Solution, goal: Goal) -> Assessment:
    problem, best = states_of(optimum.ensemble), interval_of(optimum.error_probability)
    # The optimum's last digit. Zero has none.
    place = best.place if best.high > 0 else -optimum.digits
    place = min(place, interval_of(optimum.success_probability).place)
    reading, performance, bits = _performance(problem, answer, place - _SPARE_DIGITS, goal)
    low, high = exact_bounds(performance.error_probability)
    # No POVM errs less than the optimum.
    low = max(low, best.low, fmpq(0))
    with working_precision(bits):
        hints = tuple(warnings(reading, float(optimum.success_probability)))
        X_error = _X_error(reading, optimum, goal) if answer.kind == "X" else None
    return Assessment(
        kind=answer.kind,
        basis=answer.basis,
        digits=goal.digits,
        face_value=_enclosed(*exact_bounds(performance.face_value), goal, place),
        success_probability=_enclosed(max(1 - high, fmpq(0)), 1 - low, goal, place),
        error_probability=_enclosed(low, high, goal, place),
        gap=_enclosed(max(low - best.high, fmpq(0)), high - best.low, goal, place),
        X_error=X_error,
        optimum=optimum,
        notes=(*optimum.notes, *answer.notes, *hints),
        _repair=exact_bounds(performance.repair_size)[1],
    )


def _performance(
    problem: States, answer: Answer, place: int, goal: Goal
) -> tuple[Reading, Performance, int]:
    """Raise the precision until the balls are narrower than 10^place."""
    bits = bits_for(-place) + _GUARD_BITS
    if answer.basis == "square_root":
        bits *= 2
    while True:
        try:
            with working_precision(bits):
                space = space_of(problem, answer.basis, answer.side)
                reading = Reading(space, problem.priors(), answer.kind, answer.balls())
                performance = checked_performance(reading)
                if all(ball.rad() < arb(10) ** place for ball in vars(performance).values()):
                    return reading, performance, bits
            failure = NotProvedError("the enclosures are too wide")
        except NotProvedError as error:
            failure = error
        if bits < goal.max_bits:
            bits = min(2 * bits, goal.max_bits)
        elif isinstance(failure, SingularError):
            raise InputError(
                f"X is singular to {goal.max_working_digits} digits, so it defines no measurement "
                "D X^-1. If the states are dependent, or nearly so, give the measurement or povm."
            )
        else:
            raise UndecidedError(
                f"no proof for this answer within {goal.max_working_digits} working digits: "
                f"{failure}. Raise --max-working-digits (max_working_digits in Python)."
            )


def _X_error(reading: Reading, optimum: Solution, goal: Goal) -> Enclosure | None:
    if optimum.X is None:
        return None
    truth = acb_mat(
        [
            [acb(interval_of(z.real).ball(), interval_of(z.imag).ball()) for z in row]
            for row in optimum.X
        ]
    )
    distance = norm_squared((reading.matrices[0] - truth).entries()).nonnegative_part().sqrt()
    low, high = exact_bounds(distance)
    return _enclosed(max(low, fmpq(0)), high, goal, -optimum.digits)


def _enclosed(low: fmpq, high: fmpq, goal: Goal, place: int) -> Enclosure:
    """With the digits that were asked for, but none below 10^place."""
    if low > 0:
        place = max(place, leading_place(low) + 1 - goal.digits)
    return Enclosure(low, high, place)
