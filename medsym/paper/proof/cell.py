"""One root of CWC = G + tΔ, enclosed about a polynomial for all t in a disc.

Y packs the unknowns, with w on its diagonal and C off it (`linearisation.packed`). Both are
complex, and C is Hermitian only for real t. Norms are Frobenius norms. docs/radius-proof.md, §1
and §3, has the proofs.
"""

from flint import acb, acb_mat, acb_poly, arb, arb_poly

from medsym.arithmetic.balls import adjoint, norm_bound, plus_minus, smallest, total
from medsym.paper.proof.linearisation import (
    Coefficients,
    Spread,
    coercive_bound,
    dense_bound,
    factors,
    polynomials,
)
from medsym.paper.proof.pattern import Pattern
from medsym.proof.positivity import NotProvedError

MOST_DENSE_STATES = 8
# Derivatives are bounded only for |τ| ≤ INNER, where Cauchy's estimate has room.
INNER = 15 / 16


def blurred(z: acb, error: arb) -> acb:
    """A ball that holds every number within `error` of z."""
    return z + acb(plus_minus(error), plus_minus(error))


class Tube:
    """For each |τ| ≤ 1, exactly one root lies within `unique` of the polynomials Y(τ) and t(τ).

    It is regular, holomorphic in τ, and within `error(|τ|)` of them. `beta` must bound the inverse
    of the Jacobian in the n² unknowns that are left free, of the n² + 1 in Y and t.
    """

    def __init__(self, G: acb_mat, Delta: acb_mat, t: acb_poly, Y: Coefficients, beta: arb) -> None:
        self.t, self.Y, self.entries, self.beta = t, Y, polynomials(Y), beta
        self.size = G.nrows()
        (C, w), span = factors(self.entries, self.size), range(self.size)
        CW = [[C[i][k] * w[k] for k in span] for i in span]
        misses = [
            sum((CW[i][k] * C[k][j] for k in span), -t * Delta[i, j] - G[i, j])
            for i in span
            for j in span
        ]
        terms = ([miss[k] for miss in misses] for k in range(max(map(len, misses))))
        self._residual = arb_poly([norm_bound(acb_mat([term])) for term in terms])
        lipschitz = 6 + 4 * total([norm_bound(term) for term in Y])
        self.unique = (1 / (2 * beta * lipschitz)).min(arb(1)).lower()
        if not self.error() < self.unique:
            raise NotProvedError("the polynomial is not near enough to a root")

    def error(self, reach: arb | float = 1) -> arb:
        """At least the distance from the root to the polynomials, for |τ| ≤ reach ≤ 1."""
        return (2 * self.beta * self._residual(arb(reach))).upper()

    def near(self, tau: acb) -> acb_mat:
        """The polynomial Y(τ)."""
        return acb_mat(self.size, self.size, [entry(tau) for entry in self.entries])


class Cell(Tube):
    """Building one proves a root of CWC = G + tΔ on the disc t = center + radius·τ, |τ| ≤ 1.

    Y[k] is a guess at its k-th Taylor coefficient in τ, packed. Only midpoints of the guesses are
    used. NotProvedError asks for a smaller radius or more terms: `error()` falls with their number
    and must be below `unique`, best by a factor of 1000, so that `joins` succeeds.

    Where C and w stay near positive ones, as on a small disc about a real point inside 𝒢, it costs
    O(n³) for each pair of terms. Elsewhere it costs O(n⁶), and is tried for few states only.
    `dense` goes straight to that bound, which is the sharper one. If the line has a `pattern`,
    only roots of that pattern count.
    """

    def __init__(
        self,
        G: acb_mat,
        Delta: acb_mat,
        center: acb,
        radius: arb,
        Y: Coefficients,
        pattern: Pattern | None = None,
        dense: bool = False,
    ) -> None:
        self.center, self.radius, pattern = (
            center.mid(),
            radius.mid(),
            pattern or Pattern(G.nrows()),
        )
        Y = [pattern.imposed(term) for term in Y]
        try:
            beta = dense_bound(Y, pattern) if dense else coercive_bound(Y)
        except NotProvedError:
            if dense or G.nrows() > MOST_DENSE_STATES:
                raise
            beta = dense_bound(Y, pattern)
        super().__init__(G, Delta, acb_poly([self.center, self.radius]), Y, beta)
        self.reach = (self.radius * INNER).lower()

    def at(self, t: acb) -> tuple[acb_mat, arb]:
        """A matrix, and a bound on its distance to the root, for a t in the disc."""
        tau = (t - self.center) / self.radius
        if not abs(tau) <= 1:
            raise NotProvedError("the point is not in the cell")
        return self.near(tau), self.error(abs(tau).upper())

    def joins(self, other: "Cell") -> bool:
        """True proves that two cells of one line have the same root where their discs overlap."""
        share = self.radius / (self.radius + other.radius)
        t = (self.center + (other.center - self.center) * share).mid()
        try:
            (Y, error), (other_Y, other_error) = self.at(t), other.at(t)
        except NotProvedError:
            return False
        gap = norm_bound(Y - other_Y)
        return bool(gap + error < other.unique or gap + other_error < self.unique)

    def is_positive(self, reach: float = 1) -> bool:
        """True proves C > 0 and w > 0, and so X > 0, for every real τ with |τ| ≤ reach ≤ 1.

        The root is then the optimum. The center must be real, and each Y[k] exactly Hermitian.
        """
        if not (self.center.imag == 0 and all(term == adjoint(term) for term in self.Y)):
            return False
        try:
            spread = Spread([term * arb(reach) ** k for k, term in enumerate(self.Y)])
        except NotProvedError:
            return False
        error = self.error(reach)
        return bool(
            spread.a + spread.t**2 * error < 1 and spread.b + error / smallest(spread.u) < 1
        )
