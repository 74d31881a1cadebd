"""The paper's Algorithm 3: an interior-point method on the dual problem.

It minimises tr Z − (1/weight)·Σ log det(Z − ψᵢψᵢ†) for rising weights, and never uses X² = DGD.
"""

from collections.abc import Iterator
from functools import partial
from itertools import product

from flint import acb_mat, arb

from medsym import limits
from medsym.arguments import digit_count, within_reach
from medsym.arithmetic.approx import approx_cholesky, approx_inverse
from medsym.arithmetic.balls import (
    adjoint,
    bits_for,
    hermitian_part,
    identity,
    real_diagonal,
    scale_both_sides,
    total,
    working_precision,
)
from medsym.ensembles.problem import Problem
from medsym.errors import UndecidedError
from medsym.inputs.ensemble import problem_of
from medsym.inputs.sources import Source, as_ensemble
from medsym.paper.algorithms.approximation import Approximation
from medsym.search.conditioning import Conditioning, approx_conditioning
from medsym.search.iteration import Step, Trace, iterate_from

_FIRST_WEIGHT = 10
_WEIGHT_FACTOR = 100
_MAX_INNER_STEPS = 199
_STUCK = 'the barrier method stopped making progress. Use the method "auto".'


def barrier(ensemble: Source, digits: int = 30) -> Approximation:
    """Algorithm 3, with no proof. Its history has the duality gap n²/weight at each inner step.

    It minimises tr Z − Σ log det(Z − pᵢψᵢψᵢ†)/weight by Newton's method with backtracking, in
    FLINT's floating point. The weight starts at 10 and grows 100-fold each time. It uses no
    equation of the other two algorithms, so it is an independent baseline.

    As a method of `solve` it goes to 30 digits at most, and the common refinement adds the rest.
    """
    ensemble = as_ensemble(ensemble)
    problem, digits = problem_of(ensemble), digit_count(digits)
    within_reach("the barrier method", problem.size, limits.MAX_BARRIER_STATES)
    return run_barrier(problem, approx_conditioning(problem), digits)


def run_barrier(problem: Problem, conditioning: Conditioning, digits: int) -> Approximation:
    # The gap must also be small beside the least eigenvalue of Z, or X cannot be read off.
    gap_bits = bits_for(digits + 2) + conditioning.bits
    with working_precision(conditioning.working_bits(2 * gap_bits)):
        G, size = problem.gram().mid(), problem.size
        if (L := approx_cholesky(G)) is None:
            raise UndecidedError(_STUCK)
        dual, trace = _Dual(adjoint(L)), Trace("barrier", "duality gap")
        Z, weight = identity(size) * 2, arb(_FIRST_WEIGHT)
        while True:
            gap = (size**2 / weight).mid()
            steps = partial(dual.centring_steps, weight, gap)
            Z, centred = iterate_from(Z, steps, trace, tolerance=1e-2, most_steps=_MAX_INNER_STEPS)
            if not centred:
                raise UndecidedError(_STUCK)
            if gap < arb((1, -gap_bits)):
                break
            weight = (weight * _WEIGHT_FACTOR).mid()
        # At the optimum Z = ΨC⁻¹Ψ†.
        C = dual.overlaps_in(Z)
        C = scale_both_sides(C, [c.rsqrt() for c in real_diagonal(C)]).mid()
        inverse = approx_inverse(C)
        d = [w.mid().sqrt().mid() for w in real_diagonal(inverse * G * inverse)]
        return Approximation(G, scale_both_sides(C, d).mid(), d, (trace.stage(),))


class _Dual:
    def __init__(self, Psi: acb_mat) -> None:
        self.Psi, self.size = Psi, Psi.nrows()

    def overlaps_in(self, Z: acb_mat) -> acb_mat:
        """Ψ†Z⁻¹Ψ. For Z > 0, Z ≻ ψᵢψᵢ† exactly when its i-th diagonal entry is below one."""
        return hermitian_part(adjoint(self.Psi) * Z.solve(self.Psi, algorithm="approx")).mid()

    def objective(self, Z: acb_mat, weight: arb) -> arb:
        """weight·tr Z − Σ log det(Z − ψᵢψᵢ†), or NaN outside the feasible set."""
        if (L := approx_cholesky(Z)) is None:
            return arb.nan()
        slacks = [(1 - c).mid() for c in real_diagonal(self.overlaps_in(Z))]
        if not all(slack > 0 for slack in slacks):
            return arb.nan()
        log_det = 2 * total([pivot.log() for pivot in real_diagonal(L)])
        barrier = self.size * log_det + total([slack.log() for slack in slacks])
        return (weight * Z.trace().real - barrier).mid()

    def newton_direction(self, Z: acb_mat, weight: arb) -> tuple[acb_mat, arb]:
        """Solve Σ Yᵢ·δZ·Yᵢ = Σ Yᵢ − weight·I, where Yᵢ = (Z − ψᵢψᵢ†)⁻¹. Also the decrement²."""
        n = self.size
        kets = [acb_mat(n, 1, column) for column in self.Psi.transpose().tolist()]
        inverses = [approx_inverse(Z - ket * adjoint(ket)) for ket in kets]
        descent = sum(inverses, identity(n) * -weight).mid()
        flat = acb_mat([Y.entries() for Y in inverses])
        pairs = (flat.transpose() * flat).mid().tolist()
        entries = [pairs[a * n + c][e * n + b] for a, b, c, e in product(range(n), repeat=4)]
        step = acb_mat(n * n, n * n, entries).solve(
            acb_mat(n * n, 1, descent.entries()), algorithm="approx"
        )
        direction = hermitian_part(acb_mat(n, n, step.entries())).mid()
        return direction, (descent * direction).trace().real.mid()

    def centring_steps(self, weight: arb, gap: arb, Z: acb_mat) -> Iterator[tuple[acb_mat, Step]]:
        """Newton with backtracking. It offers each full step, which is safe near the minimiser."""
        value = self.objective(Z, weight)
        while True:
            direction, decrement = self.newton_direction(Z, weight)
            yield (Z + direction).mid(), Step(decrement, gap)
            for halvings in range(60):
                length = arb((1, -halvings))
                trial = (Z + direction * length).mid()
                if (found := self.objective(trial, weight)) < value - length * decrement / 100:
                    Z, value = trial, found
                    break
