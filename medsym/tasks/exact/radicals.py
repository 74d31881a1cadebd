"""Write a root of a polynomial in radicals, where that is short."""

import math
from collections.abc import Iterator
from itertools import combinations

from flint import acb, arb, fmpq, fmpz_poly

from medsym.arithmetic import exact
from medsym.arithmetic.balls import total
from medsym.arithmetic.exact import Exact, Rational
from medsym.arithmetic.grammar import parse_number
from medsym.arithmetic.zero_test import is_zero
from medsym.errors import InputError
from medsym.proof.number_field import isolated_roots

_MAX_LENGTH = 120
# Longer coefficients give no short formula, and SymPy would be slow to find that out.
_MAX_HEIGHT_BITS = 256


def short_radicals(polynomial: fmpz_poly, root: arb) -> str | None:
    """A formula in the grammar of input files, proved to be the only root in the ball `root`."""
    if polynomial.height_bits() > _MAX_HEIGHT_BITS:
        return None
    for text in _approx_formulas(polynomial, root):
        if len(text) <= _MAX_LENGTH and names_the_root(text, polynomial, root):
            return text
    return None


def names_the_root(text: str, polynomial: fmpz_poly, root: arb) -> bool:
    """True proves that the formula is a root, and that no other root lies in the ball."""
    try:
        formula = parse_number(text)
    except InputError:
        return False
    roots = isolated_roots(polynomial)
    near = [
        [k for k, z in enumerate(roots) if z.overlaps(ball)] for ball in (acb(root), formula.ball())
    ]
    if len(near[0]) != 1 or near[0] != near[1]:
        return False
    value: Exact = exact.ZERO
    for coefficient in reversed(polynomial.coeffs()):
        value = exact.add(exact.multiply(value, formula), Rational(fmpq(coefficient)))
    return is_zero(value) is True


def _approx_formulas(polynomial: fmpz_poly, root: arb) -> Iterator[str]:
    if polynomial.degree() in (1, 2, 4, 8):
        yield _sum_of_square_roots(polynomial, root)
    if polynomial.degree() in (3, 4):
        import sympy

        coefficients = [int(c) for c in reversed(polynomial.coeffs())]
        for formula in sympy.roots(coefficients):
            for form in sorted((str(formula), str(sympy.together(formula))), key=len):
                yield form.replace("**", "^").replace("I", "i")


def _sum_of_square_roots(polynomial: fmpz_poly, root: arb) -> str:
    """Right if the root is a sum of square roots of rationals, which SymPy would nest.

    Its conjugates then differ by the signs of the terms, so a signed sum of them isolates each.
    """
    degree, lead = polynomial.degree(), polynomial.leading_coefficient()
    # Times the leading coefficient, they are algebraic integers.
    roots = [z.real * lead for z in isolated_roots(polynomial)]
    others = sorted(roots, key=lambda x: abs(x - root * lead).mid())[1:]
    trace = -polynomial[degree - 1]
    terms = {1: int(trace)}
    for half in combinations(others, degree // 2) if others else ():
        term = trace - 2 * total(half)
        if square := (term * term).unique_fmpz():
            # Trial division alone: a square that it misses only makes the formula longer.
            factors = square.factor(trial_limit=10_000)
            outside = math.prod(int(p) ** (count // 2) for p, count in factors)
            terms[int(square) // outside**2] = outside if term > 0 else -outside
    common = math.gcd(int(lead) * degree, *terms.values())
    spelled = [_term(terms[inside] // common, inside) for inside in sorted(terms)]
    above, below = " + ".join(spelled).replace("+ -", "- "), int(lead) * degree // common
    return above if below == 1 else f"({above})/{below}" if others else f"{above}/{below}"


def _term(outside: int, inside: int) -> str:
    if inside == 1:
        return str(outside)
    return {1: "", -1: "-"}.get(outside, f"{outside}*") + f"sqrt({inside})"
