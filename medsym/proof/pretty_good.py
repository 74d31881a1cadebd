"""What the pretty good measurement of placed states achieves. Theorems: docs/bracket.md."""

from flint import acb_mat, arb

from medsym.arithmetic.balls import (
    adjoint,
    column_products,
    hermitian_part,
    hermitian_product,
    identity,
    plus_minus,
    total,
)
from medsym.proof.bracket import with_unit_diagonal
from medsym.proof.placement import PlacedStates


def pgm_success_probability(placed: PlacedStates, guess: acb_mat) -> arb:
    """Theorem 17, from a guess Y > 0 that is close to ρ^-½ wherever ρ has weight."""
    Y, rho = hermitian_part(guess), placed.mixture([arb(1)] * placed.size)
    with_unit_diagonal(Y, "the inverse square root")
    terms = []
    for i in range(placed.size):
        A = placed.factor(i)
        if A is None:
            X = Y * placed.operator(i)
            terms += column_products(adjoint(X), X)
        else:
            X = adjoint(A) * (Y * A)
            terms += column_products(X, X)
    defect = identity(placed.dimension) - hermitian_product(Y * rho, Y)
    miss = total(column_products(defect, rho * defect)).abs_upper().sqrt()
    reach = miss + placed.distance + (2 * placed.tail).sqrt()
    root_of_success = total(terms).nonnegative_part().sqrt() + plus_minus(reach)
    return root_of_success * root_of_success
