"""Enclose the exact optimum, given a witness near it. Theorems are those of docs/proof.md."""

from flint import acb, acb_mat, arb

from medsym.arithmetic import exact
from medsym.arithmetic.balls import (
    hermitian_distance,
    is_real,
    largest,
    norm_bound,
    plus_minus,
    real_diagonal,
    scale_both_sides,
    scale_columns,
    smallest,
    total,
)
from medsym.caching import cached_property
from medsym.ensembles.problem import Problem
from medsym.proof.positivity import NotProvedError, least_eigenvalue_bound
from medsym.proof.witness import Witness, check_hermitian


def _check_form(witness: Witness, size: int) -> None:
    C, w = witness.C, witness.w
    if len(w) != size:
        raise NotProvedError(f"the witness does not have the size of the problem, {size}")
    check_hermitian(C, size, "C")
    for i in range(size):
        if C[i][i] != exact.ONE:
            raise NotProvedError(f"the diagonal of C is not 1 in row {i + 1}")
        if not w[i] > 0:
            raise NotProvedError(f"entry {i + 1} of w is not positive")


class Optimum:
    """Balls that contain the exact optimum (C*, w*) of a problem, and what follows from it.

    Building one proves G > 0. Every step raises NotProvedError if its hypothesis is not proved.
    """

    def __init__(self, problem: Problem, witness: Witness) -> None:
        _check_form(witness, problem.size)
        self.problem = problem
        self.G = problem.gram()
        self.witness_C, self.witness_w = witness.balls()
        self.mu = least_eigenvalue_bound(self.witness_C, "C")
        CW = scale_columns(self.witness_C, self.witness_w)
        self.rho = hermitian_distance(self.G, CW, self.witness_C)
        self.w_min = smallest(self.witness_w)
        self.epsilon = self.rho / (self.mu * self.mu * self.w_min)
        if not self.epsilon < 1:
            raise NotProvedError("the witness is too far from solving G = CWC for this problem")

    @cached_property
    def residual(self) -> arb:
        """At least ‖X² − DGD‖_F, for the witness's D = W^½ and X = DCD."""
        return self.rho * largest(self.witness_w)

    @cached_property
    def success_probability(self) -> arb:
        """Theorem 4."""
        if self.problem.is_orthogonal:
            return arb(1)
        return total(self.witness_w) * (1 + plus_minus(self.epsilon))

    @cached_property
    def error_probability(self) -> arb:
        return 1 - self.success_probability

    @cached_property
    def delta(self) -> arb:
        """Theorem 5: at least ‖C* − C‖_F."""
        least_of_C_star = self.mu * ((1 - self.epsilon) * self.w_min).sqrt()
        return (self.problem.size / least_of_C_star).sqrt() * self.rho / (self.mu * self.w_min)

    @cached_property
    def C(self) -> acb_mat:
        size, error = self.problem.size, plus_minus(self.delta)
        # The conjugate of an optimum of a real G is one too, so C* is then real.
        box = acb(error, 0 if is_real(self.G) and is_real(self.witness_C) else error)
        C = self.witness_C + acb_mat(size, size, [box] * size**2)
        for i in range(size):
            C[i, i] = 1
        return C

    @cached_property
    def w(self) -> list[arb]:
        """Theorem 6."""
        m = self.mu - self.delta
        if not m > 0:
            raise NotProvedError("the witness is too rough to locate the optimal C")
        return [
            w + plus_minus((self.rho + 2 * self.mu * self.delta * w) / (m * m))
            for w in self.witness_w
        ]

    @cached_property
    def d(self) -> list[arb]:
        if not all(w > 0 for w in self.w):
            raise NotProvedError("the witness is too rough to locate the optimal w")
        return [w.sqrt() for w in self.w]

    @cached_property
    def q(self) -> list[arb]:
        products = [d * d * p for d, p in zip(self.d, real_diagonal(self.G), strict=True)]
        whole = total(products)
        return [product / whole for product in products]

    @cached_property
    def X(self) -> acb_mat:
        return scale_both_sides(self.C, self.d)

    @cached_property
    def X_error(self) -> arb:
        """At least ‖X* − X‖_F, for the witness's X = DCD."""
        witness_X = scale_both_sides(self.witness_C, [w.sqrt() for w in self.witness_w])
        return norm_bound(self.X - witness_X)
