"""f, its Jacobian and its derivatives in t, derived from F = X² − DGD over symbolic indices.

Nothing here depends on n, so one derivation serves every size. Indices start at zero.
"""

import sympy
from sympy import Eq, Expr, Function, I, IndexedBase, KroneckerDelta, Piecewise, Sum
from sympy.printing.latex import LatexPrinter

n, i, j, a, b, k, m, r = sympy.symbols("n i j a b k m r", integer=True, nonnegative=True)
t = sympy.Symbol("t", real=True)

# Matrices, as symbols that do not commute. D is diagonal.
X, D, G, Delta = sympy.symbols("X D G Delta", commutative=False)
F = X * X - D * G * D


def _latex(derivative: Expr, printer: LatexPrinter, exp: str | None = None) -> str:
    text = f"{derivative.name}^{{({printer.parenthesize(derivative.args[0], level=0)})}}"
    return text if exp is None else rf"\left({text}\right)^{{{exp}}}"


# X(r) and D(r) are r-th derivatives or Taylor coefficients along G + tΔ.
SERIES = {A: Function(A.name, commutative=False, __dict__={"_latex": _latex}) for A in (X, D)}

# Entries. In a series the order comes first, as in X[r, i, j].
x, d = IndexedBase("x", real=True), IndexedBase("d", real=True)
X_entries = IndexedBase("X")


def X_of_x(upper: Expr, lower: Expr, diagonal: Expr) -> tuple[Expr, Expr, Expr]:
    """The paper's variables: Xᵢⱼ for i < j, for i = j and for i > j, given xᵢⱼ, xⱼᵢ and xᵢᵢ²."""
    return upper + I * lower, diagonal, lower - I * upper


def _by_position(row: Expr, column: Expr, cases: tuple[Expr, ...]) -> Expr:
    above, on, below = cases
    return Piecewise((above, row < column), (on, Eq(row, column)), (below, True))


def X_entry() -> Expr:
    return _by_position(i, j, X_of_x(x[i, j], x[j, i], x[i, i] ** 2))


def X_coefficient() -> Expr:
    """The k-th Taylor coefficient of Xᵢⱼ."""
    square = Sum(x[r, i, i] * x[k - r, i, i], (r, 0, k))
    return _by_position(i, j, X_of_x(x[k, i, j], x[k, j, i], square))


def real_part(value: Expr) -> Expr:
    """fᵢⱼ, given the value of Fᵢⱼ: F is laid out in f as X is in x."""
    return Piecewise((sympy.re(value), i <= j), (-sympy.im(value), True))


def _factors(term: Expr) -> tuple[Expr, list[Expr]]:
    """A product's scalar, and its matrices in order with powers written out."""
    scalars, powers = term.args_cnc()
    pairs = (power.as_base_exp() for power in powers)
    return sympy.Mul(*scalars), [base for base, count in pairs for _ in range(count)]


def _entry(term: Expr, *limits: tuple[Expr, ...]) -> Expr:
    """Entry (i, j) of a product with one or two full matrices, summed over `limits`."""
    scalar, matrices = _factors(term)
    names = [matrix.name for matrix in matrices]
    stops = [m, j] if len(names) - names.count("D") == 2 else [j]
    limits += ((m, 0, n - 1),) * (len(stops) - 1)
    row, entries = i, []
    for name, matrix in zip(names, matrices, strict=True):
        if name == "D":
            entries.append(d[(*matrix.args, row)])
        else:
            entries.append(IndexedBase(name)[(*matrix.args, row, stops[0])])
            row = stops.pop(0)
    if not limits:
        return scalar * sympy.Mul(*entries)
    outside, inside = sympy.Mul(*entries).as_independent(m, r, as_Add=False)
    return scalar * outside * Sum(inside, *limits)


def F_entry() -> Expr:
    return sympy.Add(*map(_entry, F.args))


def _without_delta_sums(expression: Expr) -> Expr:
    def collapse(total: Sum) -> Expr:
        result = 0
        for term in sympy.Add.make_args(sympy.expand(total.function)):
            (delta,) = (delta for delta in term.atoms(KroneckerDelta) if delta.has(m))
            (other,) = set(delta.args) - {m}
            result += term.subs(m, other)
        return result

    return expression.replace(lambda part: isinstance(part, Sum), collapse)


def F_partial() -> Expr:
    """∂Fᵢⱼ/∂x_ab, by the chain rule through X_ab, X_ba and d_a."""

    def through(entry: Expr, value: Expr, variable: Expr) -> Expr:
        return _without_delta_sums(F_entry().diff(entry)) * value.diff(variable)

    own, mirror = sympy.symbols("own mirror", real=True)
    at_ab, at_ba = X_of_x(own, mirror, own**2), X_of_x(mirror, own, own**2)
    above, below = (
        through(X_entries[a, b], at_ab[case], own) + through(X_entries[b, a], at_ba[2 - case], own)
        for case in (0, 2)
    )
    on = through(X_entries[a, a], at_ab[1], own) + through(d[a], own, own)
    return _by_position(a, b, tuple(map(sympy.expand, (above, on.subs(own, d[a]), below))))


def derivative_terms() -> list[tuple[Expr, tuple[Expr, ...]]]:
    """The k-th t-derivative of F along G + tΔ at t = 0, as summands with their limits."""
    terms = []
    for term in sympy.Add.make_args(sympy.expand(F.subs(G, G + t * Delta))):
        scalar, matrices = _factors(term)
        constant, power = scalar.as_coeff_exponent(t)
        # Leibniz's rule: `power` derivatives fall on t, and the two unknowns share the rest.
        left = k - power
        orders = iter([r, left - r])
        word = [SERIES[A](next(orders)) if A in SERIES else A for A in matrices]
        weight = constant * sympy.ff(k, power) * sympy.binomial(left, r)
        terms.append((weight * sympy.Mul(*word), (r, 0, left)))
    return terms


def F_coefficient() -> Expr:
    """The k-th Taylor coefficient of Fᵢⱼ, in terms of those of X and d."""
    total = 0
    for summand, limit in derivative_terms():
        scalar, matrices = _factors(summand)
        factorials = sympy.Mul(*(sympy.factorial(order) for A in matrices for order in A.args))
        weight = sympy.combsimp(scalar * factorials / sympy.factorial(k))
        total += _entry(weight * sympy.Mul(*matrices), limit)
    return total
