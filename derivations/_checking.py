"""How the scripts in this folder report a statement, and stop at a false one."""

from fractions import Fraction

import mpmath
import sympy

import medsym


def require(name: str, condition: bool) -> None:
    if not condition:
        raise SystemExit(f"FAILS: {name}")
    print(f"holds: {name}")


def vanishes(difference: sympy.Expr | sympy.MatrixBase) -> bool:
    """Whether it expands to zero. A "no" is conclusive only for polynomials."""
    entries = difference if isinstance(difference, sympy.MatrixBase) else [difference]
    return all(sympy.expand(entry) == 0 for entry in entries)


def require_zero(name: str, difference: sympy.Expr | sympy.MatrixBase) -> None:
    require(name, vanishes(difference))


def bounds(enclosure: medsym.Enclosure) -> tuple[Fraction, Fraction]:
    """The proved ends of an enclosure, as exact numbers."""
    ends = enclosure.to_dict()
    return Fraction(ends["lower"]), Fraction(ends["upper"])


def exact(value: mpmath.mpf) -> sympy.Rational:
    """A binary float as the rational number that it is, whatever its precision."""
    mantissa, exponent = value.man_exp
    return int(mpmath.sign(value)) * abs(int(mantissa)) * sympy.Integer(2) ** int(exponent)


def ensemble(gram: sympy.Matrix) -> medsym.Ensemble:
    """From a matrix of Gaussian rationals."""
    rows = [[f"{sympy.re(z)} + ({sympy.im(z)})*i" for z in row] for row in gram.tolist()]
    return medsym.Ensemble.from_gram(rows)
