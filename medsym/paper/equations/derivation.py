"""medsym.derive: the paper's equations for one n, to read, to typeset or to run."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import product

import sympy
from sympy import Expr, Matrix, Sum, Symbol
from sympy.printing.latex import LatexPrinter
from sympy.printing.str import StrPrinter

from medsym import limits
from medsym.arguments import one_of, whole_number
from medsym.caching import cached_property
from medsym.paper.equations import codegen, symbolic
from medsym.paper.equations.backends import PRELUDES
from medsym.paper.equations.symbolic import a, b, i, j, k, m, n

# Past this size, the printed forms keep their symbolic indices.
_WRITTEN_OUT_SIZE = 6


class Equations:
    """F = X² − DGD for n states, in the paper's real variables. All objects are SymPy's.

    SymPy derives the f_ij, the Jacobian and the t-derivatives once, over symbolic indices. The same
    expressions are printed as the code that Newton's method, the Taylor series and Krawczyk's test
    run. That code is generated in memory, and never cached on disk. `n` is the number of states.
    """

    def __init__(self, size: int) -> None:
        self.n = size

    def _name(self, letter: str, row: int, column: int) -> str:
        return f"{letter}_{row + 1}{'' if self.n < 10 else ','}{column + 1}"

    @cached_property
    def x(self) -> Matrix:
        """The real symbols x_ij."""
        return Matrix(self.n, self.n, lambda p, q: Symbol(self._name("x", p, q), real=True))

    @cached_property
    def G(self) -> Matrix:
        """A Hermitian matrix of symbols: real on the diagonal, and complex above it."""

        def entry(p: int, q: int) -> Expr:
            if p > q:
                return sympy.conjugate(entry(q, p))
            return Symbol(self._name("G", p, q), real=p == q or None)

        return Matrix(self.n, self.n, entry)

    @cached_property
    def X(self) -> Matrix:
        x = self.x
        return Matrix(
            self.n,
            self.n,
            lambda p, q: symbolic.X_of_x(x[p, q], x[q, p], x[p, p] ** 2)[1 + sympy.sign(p - q)],
        )

    @cached_property
    def D(self) -> Matrix:
        return sympy.diag(*self.x.diagonal())

    @cached_property
    def f(self) -> Matrix:
        """The polynomials f_ij, as an n by n matrix."""
        placeholder = sympy.Dummy()
        part = symbolic.real_part(placeholder)
        F_ij = symbolic.F_entry().subs(n, self.n)
        holders = {"X": self.X, "G": self.G, "d": self.x.diagonal().T}

        def polynomial(p: int, q: int) -> Expr:
            entry = F_ij.subs({i: p, j: q}).doit()
            values = {
                e: holders[e.base.name][(*e.indices, 0)[:2]] for e in entry.atoms(sympy.Indexed)
            }
            value = sympy.expand(entry.xreplace(values))
            return sympy.expand(part.subs({i: p, j: q}).xreplace({placeholder: value}))

        return Matrix(self.n, self.n, polynomial)

    @cached_property
    def jacobian(self) -> Matrix:
        """∂f_ij/∂x_kl, with rows and columns in row order."""
        column_of = {x: column for column, x in enumerate(self.x)}
        entries = {
            (row, column_of[x]): sympy.Add(*(t.diff(x) for t in f.args if t.has(x)))
            for row, f in enumerate(self.f)
            for x in f.free_symbols & column_of.keys()
        }
        return sympy.SparseMatrix(self.n**2, self.n**2, entries)

    def derivative(self, order: int | None = None) -> Expr:
        """The t-derivative of F along G + tΔ, of that order or of the symbolic order k.

        X(r) and D(r) stand for r-th derivatives. They, G and Delta do not commute.
        """
        terms = symbolic.derivative_terms()
        if order is None:
            signed = ((*summand.as_coeff_Mul(), limit) for summand, limit in terms)
            return sympy.Add(*(sign * Sum(summand, limit) for sign, summand, limit in signed))
        order = whole_number("order", order, 0, limits.MAX_TAYLOR_ORDER)
        return sympy.Add(
            *(
                summand.subs({k: order, index: value})
                for summand, (index, _, last) in terms
                for value in range(last.subs(k, order) + 1)
            )
        )

    def python(self, backend: str = "mpmath") -> str:
        """A module with `f(G, x)` and `jacobian(G, x)`, for "mpmath", "numpy" or "flint".

        `f` returns the n² values in row order, and `jacobian` returns n² rows of n².
        """
        return codegen.source(one_of("backend", backend, PRELUDES))

    def text(self) -> str:
        """The formulas over indices and, up to n = 6, every entry."""
        show = _TextPrinter().doprint
        lines = []
        for title, rows in self._sections(show, "d {} / d {}", "d^k F / dt^k"):
            lines += [f"# {title}", *(f"{left} = {right}" for left, right in rows), ""]
        return "\n".join(lines)

    def latex(self) -> str:
        """Displayed equations, for a document that loads amsmath."""
        show = LatexPrinter({"imaginary_unit": "ri"}).doprint
        fraction = r"\frac{{\partial {}}}{{\partial {}}}"
        lines = []
        for title, rows in self._sections(show, fraction, r"\frac{d^k F}{dt^k}"):
            body = " \\\\\n".join(f"{left} &= {right}" for left, right in rows)
            lines += [f"% {title}", r"\begin{align*}", body, r"\end{align*}", ""]
        return "\n".join(lines)

    def __repr__(self) -> str:
        return f"<Equations for n = {self.n}>"

    def _sections(
        self, show: Callable[[Expr], str], partial: str, derivative: str
    ) -> Iterator[tuple[str, list[tuple[str, str]]]]:
        if self.n <= _WRITTEN_OUT_SIZE:
            names = [Symbol(self._name("f", p, q)) for p, q in product(range(self.n), repeat=2)]
            rows = [(show(name), show(f)) for name, f in zip(names, self.f, strict=True)]
            yield "The equations are f_ij = 0", rows
            entries = zip(product(names, self.x), self.jacobian, strict=True)
            yield (
                "The Jacobian, without its zeros",
                [
                    (partial.format(show(f), show(x)), show(entry))
                    for (f, x), entry in entries
                    if entry != 0
                ],
            )
        F, f, x = sympy.IndexedBase("F")[i, j], sympy.IndexedBase("f")[i, j], symbolic.x
        from_one = symbolic.F_entry().replace(Sum, lambda term, _: Sum(term, (m, 1, self.n)))
        yield (
            f"For any indices from 1 to {self.n}",
            [
                (show(symbolic.d[i]), show(x[i, i])),
                (show(symbolic.X_entries[i, j]), show(symbolic.X_entry())),
                (show(F), show(from_one)),
                (show(f), show(symbolic.real_part(F))),
                (partial.format(show(F), show(x[a, b])), show(symbolic.F_partial())),
            ],
        )
        yield "The k-th derivative along G + t Delta", [(derivative, show(self.derivative()))]


class _TextPrinter(StrPrinter):  # type: ignore[misc]
    def _print_AppliedUndef(self, derivative: Expr) -> str:
        return f"{derivative.name}^({self.doprint(derivative.args[0])})"

    def _print_KroneckerDelta(self, delta: Expr) -> str:
        return "delta({}, {})".format(*delta.args)


def derive(n: int) -> Equations:
    """The paper's equations for n states.

    >>> derive(2).f[0, 0]
    -G_11*x_11**2 + x_11**4 + x_12**2 + x_21**2
    """
    return Equations(whole_number("n", n, 1, limits.MAX_STATES))
