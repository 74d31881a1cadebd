"""The paper's Algorithm 1: carry a known solution along a line, one Taylor series at a time."""

import math
from functools import partial

from medsym import limits
from medsym.arithmetic.balls import (
    bits_for,
    digits_for,
    working_precision,
)
from medsym.arithmetic.mp import Grid, Number, to_global, to_grid, to_matrix
from medsym.ensembles.problem import Problem
from medsym.errors import InputError, UndecidedError
from medsym.inputs.ensemble import Ensemble, problem_of
from medsym.paper.algorithms.approximation import Approximation
from medsym.paper.algorithms.expansion import Expansion
from medsym.paper.algorithms.newton import run_newton
from medsym.paper.algorithms.polynomial_system import PolynomialSystem, combine
from medsym.paper.algorithms.printed_rules import PRINTED_ORDER
from medsym.paper.algorithms.proved_path import ProvedPath
from medsym.paper.algorithms.series import Series, read_real
from medsym.paper.algorithms.starts import near_start
from medsym.search.conditioning import Conditioning, approx_conditioning
from medsym.search.iteration import Trace, iterate_from

# This makes a step about a fifth of the radius, which takes the least work overall.
_ORDERS_PER_DIGIT = 1.5


class Continuation(Approximation):
    """The Approximation at t = 1 on the line G(t) = G0 + t·Δ, and the series that led to it.

    `steps` has one Series for each step, `G0` is the first Gram matrix, and `delta_norm` is ‖Δ‖.
    `start` says which start was used.

    `proved_path` is None unless `prove_path` was given. Its `margin` is below λ_min(X) for every t.
    Each of its `pieces` has a `start`, an `end`, a `margin`, and `weights`, a lower and an upper
    bound on each dᵢ². They concern the exact path from `G0` as it is stored. The series stay
    unproved.
    """

    def __init__(self, path: "Path", start: str) -> None:
        system, (G0, Delta) = path.system, path.line
        super().__init__(*system.in_flint(combine(G0, Delta, 1), path.x), (path.trace.stage(),))
        self._system = system
        self.start = start
        self.proved_path: ProvedPath | None = None
        self.steps = tuple(map(Series, path.steps))
        self.G0 = to_matrix(G0)
        self.delta_norm = to_global(path.delta_norm)

    def evaluate(self, t: object) -> Approximation:
        """The solution at a real t, from the last series whose center is not past it."""
        at = read_real(self._system.mp, t)
        reached = [series for series in self.steps if series.center <= at]
        return (reached or self.steps[:1])[-1].evaluate(t)


def run_taylor(
    problem: Problem,
    conditioning: Conditioning,
    digits: int,
    order: int | None = None,
    start: str | Ensemble = "near",
    steps: str | int = "radius",
) -> Continuation:
    if isinstance(start, Ensemble):
        conditioning = Conditioning(*map(max, conditioning, approx_conditioning(problem_of(start))))
    # An error must also be small beside the least eigenvalue of C, or the path leaves its branch.
    fewest = digits_for(math.ceil(conditioning.overlap_bits)) + 6
    digits = max(digits + 1, fewest)
    if order is None:
        order = PRINTED_ORDER if steps == "paper" else math.ceil(_ORDERS_PER_DIGIT * digits) + 4
        if order > limits.MAX_TAYLOR_ORDER:
            raise InputError(
                f"{digits - 1} digits need an order past the limit of {limits.MAX_TAYLOR_ORDER:,}. "
                'Use solve with the default method, "auto".'
            )
    # Each order loses a little to rounding.
    system = PolynomialSystem(conditioning.working_bits(bits_for(digits) + order.bit_length()))
    with working_precision(system.bits):
        G = to_grid(problem.gram(), system.mp)
        name, G0, x = _start(system, G, start, conditioning)
        path = Path(system, (G0, combine(G, G0, -1)), x, order)
        try:
            if steps == "radius":
                # Asking more of a low order would make the steps absurdly short.
                aim = max(fewest, min(digits, round(order / _ORDERS_PER_DIGIT)))
                corrections = max(1, round(math.log2(digits / aim))) + 2 * (fewest > 10)
                path.follow_the_radius(system.mp.mpf(10) ** -aim, corrections)
            else:
                paper_count = max(1, int(system.mp.ceil(problem.size**2 * path.delta_norm)))
                path.take_equal_steps(steps if isinstance(steps, int) else paper_count)
        except ZeroDivisionError:
            raise UndecidedError(
                'the series reached a singular Jacobian. Use steps="radius", or a higher order.'
            ) from None
        return Continuation(path, name)


def _start(
    system: PolynomialSystem, G: Grid, start: str | Ensemble, conditioning: Conditioning
) -> tuple[str, Grid, Grid]:
    mp = system.mp
    if isinstance(start, Ensemble):
        given = problem_of(start)
        x = run_newton(given, conditioning, digits_for(system.bits)).x
        return "given", to_grid(given.gram(), mp), system.code.matrix(x.tolist())
    if start == "near" and (near := near_start(system, G)):
        return "near", *near
    return "identity", *system.diagonal_root([mp.one / len(G)] * len(G))


class Path:
    """Steps from t = 0 to t = 1 along the line (G₀, Δ), from the solution x at its start."""

    def __init__(self, system: PolynomialSystem, line: tuple[Grid, Grid], x: Grid, order: int):
        self.system, self.line, self.x, self.order = system, line, x, order
        self.delta_norm = system.mp.norm([entry for row in line[1] for entry in row])
        self.t = system.mp.zero
        self.steps: list[Expansion] = []
        self.trace = Trace("Taylor steps", "||f||")

    def expand(self) -> Expansion:
        G, Delta = combine(*self.line, self.t), self.line[1]
        self.steps.append(Expansion(self.system, G, Delta, self.t, self.x, self.order))
        return self.steps[-1]

    def move(self, t: Number) -> None:
        self.t, self.x = t, self.steps[-1].summed(t, self.order)
        self.trace.record(self.system.residual(combine(*self.line, t), self.x))

    def take_equal_steps(self, count: int) -> None:
        for step in range(1, count + 1):
            self.expand()
            self.move(self.system.mp.mpf(step) / count)

    def follow_the_radius(self, tolerance: Number, corrections: int) -> None:
        while self.t < 1:
            # Newton's corrections at each new center keep the errors from adding up.
            if self.steps:
                newton = partial(self.system.newton_steps, combine(*self.line, self.t))
                self.x, _ = iterate_from(self.x, newton, tolerance=0, most_steps=corrections)
            series = self.expand()
            reach, ahead = series.reach(tolerance), min(1 - self.t, series.radius_estimate)
            if len(self.steps) + ahead / reach > limits.MAX_TAYLOR_STEPS:
                raise InputError(
                    f"order {self.order} would need over {limits.MAX_TAYLOR_STEPS:,} steps "
                    'here. Raise the order, or use the method "auto".'
                )
            self.move(min(self.t + reach, self.system.mp.one))
