"""Each correction to the paper, and examples for its closing remark. See misprints.md."""

from fractions import Fraction
from itertools import pairwise

import mpmath
import numpy as np
import sympy
from _checking import bounds, require, require_zero, vanishes
from flint import arb, fmpq
from polynomials import matrix_equation, real_parts, sum_formulas
from sympy import Matrix, Rational, binomial
from t_derivatives import D, Delta, X, derivative, last_sum, paper_formula, second_sum

import medsym

# The error that the paper aims for, in all three algorithms.
TOLERANCE = 1e-9

Interval = tuple[Fraction, Fraction]


def show(value: mpmath.mpf, digits: int = 2) -> str:
    return mpmath.nstr(value, digits, min_fixed=-3)


def polynomials() -> None:
    equations = medsym.derive(3)
    x, G = equations.x, equations.G
    f, y = real_parts(matrix_equation(x, G)), Matrix(3, 3, sympy.symbols("y:3:3", real=True))
    require("f_ii: 2 x_ii^4 is wrong", not vanishes(f - sum_formulas(x, G, quartic=2)))
    require("f_ij: y_jk is wrong", not vanishes(f - sum_formulas(x, G, y=y)))
    require_zero("f_ii and f_ij: x_ii^4 and x_jk are right", f - sum_formulas(x, G))


def kth_derivative(k: int) -> None:
    derived = derivative(k)
    # Nothing binds k₁, so it gets every value that it could have.
    seconds = (sum(binomial(k, r) * X(k1) * X(k - k1) for r in range(1, k)) for k1 in range(k + 1))
    require(
        f"derivative {k}, second sum: no fixed k_1 is right",
        not any(vanishes(derived - paper_formula(k, second, last_sum(k))) for second in seconds),
    )
    last = k * sum(binomial(k, m) * D(m) * Delta * D(k - m) for m in range(k))
    require(
        f"derivative {k}, last sum: C(k,m) D(m) Delta D(k-m) is wrong",
        not vanishes(derived - paper_formula(k, second_sum(k), last)),
    )
    require_zero(
        f"derivative {k}: l_2 and C(k-1,m) D(m) Delta D(k-1-m) are right",
        derived - paper_formula(k, second_sum(k), last_sum(k)),
    )


def near_start(size: int) -> None:
    kappa, equations = sympy.Symbol("kappa", positive=True), medsym.derive(size)
    c, identity = kappa / sympy.sqrt(size), sympy.eye(size)
    off_diagonal = equations.X - equations.D**2
    root = c * identity + off_diagonal

    def residual(d: sympy.Expr, scale: sympy.Expr) -> Matrix:
        x = d * identity + scale * real_parts(off_diagonal)
        return matrix_equation(x, root * root)

    require("near start: d_ii = kappa is wrong", not vanishes(residual(kappa, 1)))
    require("near start: unscaled off-diagonals are wrong too", not vanishes(residual(c, 1)))
    require_zero("near start: d_ii = c = kappa/sqrt(n) and X = c G0^(1/2) is right", residual(c, c))


def example_gram_matrix() -> None:
    G = medsym.load("paper").approx_gram()
    above, below = Fraction("0.02325"), Fraction("-0.023258")
    require(
        f"G_1: the printed Im G_24 = {float(above)} misses the states' {G[1, 3].imag:.6f}",
        abs(G[1, 3].imag - above) > 1e-6,
    )
    require(
        "G_1: the printed Im G_42, with its sign changed, fits both entries",
        max(abs(G[3, 1].imag - below), abs(G[1, 3].imag + below)) < 1e-6,
    )


def example_residuals() -> None:
    (series,) = medsym.taylor(medsym.load("paper"), order=40, steps=1).steps
    residuals = [series.evaluate(1, order).residual for order in range(41)]
    printed = 2.92337e-9
    # Ten terms could mean order 9 or order 10.
    require(
        f"example: orders 9 and 10 leave {show(residuals[9])} and {show(residuals[10])}",
        min(residuals[:11]) > 4 * printed,
    )
    require(
        f"example: order 12 is the first below the printed {printed}, with {show(residuals[12])}",
        residuals[12] < printed < min(residuals[:12]),
    )
    ratios = [before / after for before, after in pairwise(residuals[10:])]
    require(
        f"higher orders: each from 11 to 40 divides the residual by {show(min(ratios), 3)} to "
        f"{show(max(ratios), 3)}, down to {show(residuals[40])}",
        min(ratios) > 2,
    )


def equal_steps() -> None:
    ensemble = medsym.Ensemble.from_gram([[5, 9, 2], [9, 22, 3], [2, 3, 1]])
    optimum = medsym.solve(ensemble).success_probability.value
    for start in ("near", "identity"):
        path = medsym.taylor(ensemble, order=10, start=start, steps="paper")
        error = abs(path.success_probability - optimum)
        require(
            f"equal steps, {start} start: {len(path.steps)} steps leave a residual of "
            f"{show(path.residual)}, and P_s is off by {show(error)}",
            min(path.residual, error) > 1000 * TOLERANCE,
        )
        path = medsym.taylor(ensemble, order=10, digits=9, start=start, steps="radius")
        require(
            f"equal steps, {start} start: {len(path.steps)} steps that follow the radius suffice",
            max(path.residual, abs(path.success_probability - optimum)) < TOLERANCE,
        )


def wrong_root() -> None:
    ensemble = medsym.Ensemble.from_gram([[2, -1, -1], [-1, 2, -1], [-1, -1, 14]])
    optimum = medsym.solve(ensemble).success_probability.value
    printed = medsym.newton(ensemble, as_printed=True)
    least = np.linalg.eigvalsh(np.array(printed.X.tolist(), dtype=complex))[0]
    require(
        f"Algorithm 2: it stops at a residual of {show(printed.residual)}, where X has the "
        f"eigenvalue {least:.3f} and P_s = {show(printed.success_probability, 4)}",
        printed.residual < TOLERANCE and least < -0.01 and printed.success_probability < optimum,
    )
    require(
        f"Algorithm 2: with safeguards it reaches the proved {show(optimum, 4)}",
        abs(medsym.newton(ensemble).success_probability - optimum) < TOLERANCE,
    )


def barrier_gap(size: int) -> None:
    """Orthogonal states with equal priors, whose central path Z = zI is known exactly."""
    z, epsilon, identity = sympy.Symbol("z", positive=True), Rational(1, 10**9), sympy.eye(size)
    states = [identity[:, i] * identity[i, :] / size for i in range(size)]
    inverses = [(z * identity - state).inv() for state in states]
    total = sum(inverses, sympy.zeros(size))
    weight = total[0, 0]
    require_zero("Algorithm 3: Z = zI is the minimiser for a weight", total - weight * identity)
    achieved = sum((state * Y).trace() for state, Y in zip(states, inverses, strict=True)) / weight
    gap = size * z - achieved
    require_zero("Algorithm 3: the gap is n^2/weight", sympy.cancel(gap - size**2 / weight))
    stop = max(sympy.solve(weight - size / epsilon, z))
    require_zero(
        "Algorithm 3: the weight n/eps leaves a gap of n eps",
        sympy.simplify(gap.subs(z, stop) - size * epsilon),
    )
    # Orthogonal states have P_s = 1.
    dual, primal = (size * stop - 1) / epsilon, (1 - achieved.subs(z, stop)) / epsilon
    require(
        f"Algorithm 3: for n = {size}, tr Z is then {dual.evalf(10)} eps too high, and the "
        f"measurement {primal.evalf(10)} eps too low",
        dual > 1 and primal > 1,
    )


def entropy(priors: list[Interval]) -> arb:
    """In bits, for every distribution within these bounds."""
    ends = [[arb(fmpq(*end.as_integer_ratio())) for end in pair] for pair in priors]
    balls = [lower.union(upper) for lower, upper in ends]
    return -sum(ball * ball.log() for ball in balls) / arb(2).log()


def largest(priors: list[Interval], count: int) -> Interval:
    """Bounds on the sum of the `count` largest priors, which rises with each prior."""
    lower, upper = (sum(sorted(ends)[-count:]) for ends in zip(*priors, strict=True))
    return lower, upper


def majorisation(p: list[Interval], q: list[Interval]) -> str:
    sums = [(largest(p, count), largest(q, count)) for count in range(1, len(p))]
    p_ahead = [of_p[0] > of_q[1] for of_p, of_q in sums]
    q_ahead = [of_q[0] > of_p[1] for of_p, of_q in sums]
    if all(p_ahead):
        return "p majorises q"
    if all(q_ahead):
        return "q majorises p"
    return "neither majorises" if any(p_ahead) and any(q_ahead) else "undecided"


def compare_priors(gram: list[list[int]], order: str, entropy_rises: bool) -> None:
    diagonal = [row[i] for i, row in enumerate(gram)]
    p = [(Fraction(entry, sum(diagonal)),) * 2 for entry in diagonal]
    q = [bounds(prior) for prior in medsym.solve(medsym.Ensemble.from_gram(gram)).q]
    require(f"G ~ {gram}: {order}", majorisation(p, q) == order)
    # A comparison of balls is true only if it holds for all their points.
    change = entropy(q) - entropy(p)
    require(
        f"G ~ {gram}: H(q) - H(p) = {change.str(4, radius=False)} bits",
        change > 0 if entropy_rises else change < 0,
    )


if __name__ == "__main__":
    polynomials()
    kth_derivative(3)
    near_start(3)
    example_gram_matrix()
    example_residuals()
    equal_steps()
    wrong_root()
    barrier_gap(3)
    compare_priors([[2, 1, 0], [1, 2, 0], [0, 0, 1]], "q majorises p", entropy_rises=False)
    compare_priors([[6, 5, 0], [5, 6, 0], [0, 0, 5]], "p majorises q", entropy_rises=True)
    compare_priors([[6, 5, 1], [5, 6, 3], [1, 3, 5]], "neither majorises", entropy_rises=False)
    compare_priors([[6, 5, 0], [5, 6, 2], [0, 2, 5]], "neither majorises", entropy_rises=True)
