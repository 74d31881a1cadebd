"""The paper's Algorithm 2: Newton's method on the n² polynomials f_ij."""

from collections.abc import Iterator
from functools import partial

from flint import acb_mat

from medsym import limits
from medsym.arguments import digit_count, within_reach
from medsym.arithmetic.approx import approx_cholesky
from medsym.arithmetic.balls import bits_for, working_precision
from medsym.arithmetic.mp import Grid, Number, to_grid, to_real
from medsym.ensembles.problem import Problem
from medsym.inputs.ensemble import problem_of
from medsym.inputs.sources import Source, as_ensemble
from medsym.paper.algorithms.approximation import Approximation
from medsym.paper.algorithms.polynomial_system import PolynomialSystem, combine
from medsym.paper.algorithms.printed_rules import PRINTED_ITERATIONS, PRINTED_TOLERANCE
from medsym.paper.equations.layout import variables_of_pair
from medsym.search.conditioning import Conditioning, approx_conditioning
from medsym.search.history import Stage
from medsym.search.iteration import Step, Trace, iterate_from
from medsym.search.plan import approx_optimum


def newton(ensemble: Source, digits: int = 30, *, as_printed: bool = False) -> Approximation:
    """Algorithm 2 in mpmath, with no proof. It is safeguarded to reach the root with X > 0.

    - It starts from the solution for orthogonal states with the same priors, and moves in Newton's
      direction along a line that is straight in C and w, where X = DCD and w = d².
    - If a step would lose X > 0 or d > 0, it aims first at a Gram matrix nearer the start.
    - Next to dependent states whose optimum is not unique, the iteration is chaotic. After a few
      hundred steps it restarts from the default method's answer, as `history` then shows.

    With `as_printed` it takes full steps from x = I/√n until ‖f‖ < 10⁻⁹, as the paper does, and
    gives up after 200. That can end on a wrong root, so look at the result's `outcome`.
    """
    ensemble = as_ensemble(ensemble)
    problem, digits = problem_of(ensemble), digit_count(digits)
    within_reach("Newton's method on the f_ij", problem.size, limits.MAX_NEWTON_STATES)
    return run_newton(problem, approx_conditioning(problem), digits, as_printed)


def run_newton(
    problem: Problem, conditioning: Conditioning, digits: int, as_printed: bool = False
) -> Approximation:
    system = PolynomialSystem(conditioning.working_bits(bits_for(digits) + conditioning.bits))
    with working_precision(system.bits):
        run = _Run(system, problem, conditioning, digits)
        converged = run.as_printed() if as_printed else run.by_homotopy() or run.from_the_weights()
        return Approximation(*system.in_flint(run.G, run.x), run.history(), converged)


class _Run:
    """Each strategy leaves its last iterate in `x`, and says whether it converged."""

    def __init__(
        self, system: PolynomialSystem, problem: Problem, conditioning: Conditioning, digits: int
    ) -> None:
        self.system, self.mp, self.problem = system, system.mp, problem
        self.G = to_grid(problem.gram(), self.mp)
        self.overlap_bits = int(conditioning.overlap_bits)
        self.tolerance = self.mp.mpf(10) ** (-digits - 2)
        self.x: Grid = []
        self.trace = Trace("Newton on the f_ij", "||f||")
        self.earlier: tuple[Stage, ...] = ()

    def history(self) -> tuple[Stage, ...]:
        return (*self.earlier, self.trace.stage())

    def as_printed(self) -> bool:
        size, tolerance = len(self.G), self.mp.mpf(PRINTED_TOLERANCE)
        self.x = self.system.diagonal_root([self.mp.one / size] * size)[1]
        if self.system.residual(self.G, self.x) < tolerance:
            return True
        steps = partial(self.system.newton_steps, self.G)
        self.x, converged = iterate_from(
            self.x, steps, self.trace, tolerance=tolerance, most_steps=PRINTED_ITERATIONS
        )
        return converged

    def by_homotopy(self) -> bool:
        """Follow the positive root along G + η(diag G − G), from η = 1 to 0.

        The first try is the whole way. Near the boundary, η ends up falling geometrically.
        """
        mp = self.mp
        G_0, self.x = self.system.diagonal_root([row[i].real for i, row in enumerate(self.G)])
        backwards = combine(G_0, self.G, -1)
        eta, target = mp.one, mp.zero
        while len(self.trace.values) < 300 + 4 * self.overlap_bits:
            tolerance = mp.sqrt(target) / 1000 if target else self.tolerance
            if not self.converge(combine(self.G, backwards, target), tolerance):
                target = mp.sqrt(eta * target) if target else eta / 4
            elif not target:
                return True
            else:
                eta, target = target, target * (target / eta) ** 1.25
                target = target if target > mp.ldexp(1, -self.overlap_bits - 2) else mp.zero
        return False

    def from_the_weights(self) -> bool:
        """Start from the default method's answer.

        Next to dependent states whose optimum is not unique, Newton on the f_ij is chaotic
        everywhere but extremely close to the root.
        """
        traces: list[Trace] = []
        C, w = approx_optimum(self.problem, self.system.bits, traces)
        self.earlier, self.trace.values = (*self.history(), *(t.stage() for t in traces)), []
        self.x = self.system.from_flint(variables_of_pair(C, w))
        return self.converge(self.G, self.tolerance)

    def converge(self, G: Grid, tolerance: Number) -> bool:
        """Newton's steps. Unless they keep X and d positive and soon converge, x stays as it is."""
        # Towards a nearly singular X a step gains just one bit, as it does for a square root.
        most = 30 + 2 * self.overlap_bits // 3
        steps = partial(self.bent_steps, G)
        x, converged = iterate_from(self.x, steps, self.trace, tolerance=tolerance, most_steps=most)
        self.x = x if converged else self.x
        return converged

    def bent_steps(self, G: Grid, x: Grid) -> Iterator[tuple[Grid, Step]]:
        system, length, is_first = self.system, self.mp.zero, True
        while not self.mp.isinf(length):
            try:
                x, length = self.bent_step(x, system.newton_direction(G, x, system.code.f(G, x)))
            except ZeroDivisionError:
                length = self.mp.inf
            # From orthogonal states the first step leaves d as it is, and can be tiny.
            yield x, Step(self.mp.inf if is_first else length, system.residual(self.G, x))
            is_first = False

    def bent_step(self, x: Grid, direction: Grid) -> tuple[Grid, Number]:
        """Move in Newton's direction, along a line that is straight in C and w instead of in x.

        Near the boundary the straight line in x leaves X > 0 almost at once. Also returns the
        step's length relative to C and w, which is infinite if they do not stay positive.
        """
        mp, span = self.mp, range(len(x))
        d = [x[i][i] for i in span]
        s = [direction[i][i] / d[i] for i in span]
        if not all(share > -0.5 for share in s):
            return x, mp.inf
        c = [[1 if i == j else x[i][j] / (d[i] * d[j]) for j in span] for i in span]
        moved = [
            [
                1 if i == j else c[i][j] * (1 - s[i] - s[j]) + direction[i][j] / (d[i] * d[j])
                for j in span
            ]
            for i in span
        ]
        before, after = (acb_mat(self.system.code.unpack(parts)[0]) for parts in (c, moved))
        if approx_cholesky(after) is None:
            return x, mp.inf
        relative = before.solve((after - before).mid(), algorithm="approx")
        length = mp.sqrt(abs(to_real((relative * relative).trace().real, mp)) + 4 * mp.fdot(s, s))
        d = [root * mp.sqrt(1 + 2 * share) for root, share in zip(d, s, strict=True)]
        return [[d[i] if i == j else moved[i][j] * d[i] * d[j] for j in span] for i in span], length
