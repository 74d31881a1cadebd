"""The generated equations, running in an mpmath context of their own."""

from collections.abc import Callable, Iterator
from contextlib import suppress

from flint import acb_mat, arb, arb_mat

from medsym.arithmetic.mp import Grid, Number, to_grid, to_real
from medsym.caching import cached_property
from medsym.paper.equations.codegen import load_generated
from medsym.results.pickling import Context
from medsym.search.iteration import Step


class Factor(Grid):
    """A matrix that enters many products, and so keeps its copy in FLINT."""

    @cached_property
    def balls(self) -> acb_mat:
        return acb_mat(self)


class PolynomialSystem:
    """f_ij = 0 at a fixed precision. Matrix products and linear solves go to FLINT.

    Use it inside `working_precision(bits)`.
    """

    def __init__(self, bits: int, mp: Context | None = None) -> None:
        self.bits, self.mp = bits, mp or Context(bits)
        self.code = load_generated("mpmath")
        vars(self.code).update(mp=self.mp, product_sum=self._product_sum)

    def __reduce__(self) -> tuple[object, ...]:
        # A module does not pickle, so the code is loaded again.
        return PolynomialSystem, (self.bits, self.mp)

    def _product_sum(self, pairs: list[tuple[Grid, Grid]]) -> Grid:
        def balls(A: Grid) -> acb_mat:
            return A.balls if isinstance(A, Factor) else acb_mat(A)

        size = len(pairs[0][0])
        return to_grid(sum((balls(A) * balls(B) for A, B in pairs), acb_mat(size, size)), self.mp)

    def diagonal_root(self, priors: list[Number]) -> tuple[Grid, Grid]:
        """The Gram matrix of orthogonal states with these priors, and its solution x."""
        G = [[p * (i == j) for j in range(len(priors))] for i, p in enumerate(priors)]
        return G, [[self.mp.sqrt(entry) for entry in row] for row in G]

    def residual(self, G: Grid, x: Grid) -> Number:
        """The length of the vector f."""
        return self.mp.norm(self.code.f(G, x))

    def factorise(self, G: Grid, x: Grid) -> Callable[[list[Number]], Grid]:
        """The map from f to −J⁻¹f, laid out like x. Raises ZeroDivisionError if J is singular."""
        J = arb_mat(self.code.jacobian(G, x))
        inverse = J.solve(arb_mat(J.nrows(), J.nrows(), 1), algorithm="approx")
        return lambda f: self._against(inverse * arb_mat(len(f), 1, f), len(x))

    def newton_direction(self, G: Grid, x: Grid, f: list[Number]) -> Grid:
        """−J⁻¹f, laid out like x. Raises ZeroDivisionError if J is singular."""
        step = arb_mat(self.code.jacobian(G, x)).solve(arb_mat(len(f), 1, f), algorithm="approx")
        return self._against(step, len(x))

    def newton_steps(self, G: Grid, x: Grid) -> Iterator[tuple[Grid, Step]]:
        """The paper's x ← x − J⁻¹f, with ‖f‖ after each step, for as long as J is regular."""
        f = self.code.f(G, x)
        with suppress(ZeroDivisionError):
            while True:
                x = combine(x, self.newton_direction(G, x, f), 1)
                f = self.code.f(G, x)
                yield x, Step(self.mp.norm(f))

    def _against(self, column: arb_mat, size: int) -> Grid:
        values = [-to_real(entry, self.mp) for entry in column.entries()]
        return [values[i * size : (i + 1) * size] for i in range(size)]

    def from_flint(self, x: list[list[arb]]) -> Grid:
        return [[to_real(entry, self.mp) for entry in row] for row in x]

    def in_flint(self, G: Grid, x: Grid) -> tuple[acb_mat, acb_mat, list[arb]]:
        """G, X and d."""
        X, d = self.code.unpack(x)
        return acb_mat(G), acb_mat(X), [arb(root) for root in d]


def combine(A: Grid, B: Grid, factor: Number) -> Grid:
    """A + factor·B."""
    rows = zip(A, B, strict=True)
    return [[a + factor * b for a, b in zip(left, right, strict=True)] for left, right in rows]
