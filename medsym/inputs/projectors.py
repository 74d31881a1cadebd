"""|ψ⟩⟨ψ| for a vector among density matrices, in numbers that an ensemble file can hold."""

from medsym.arithmetic import exact
from medsym.arithmetic.balls import working_precision
from medsym.arithmetic.exact import Exact, Formula, Rational
from medsym.arithmetic.grammar import parse_number
from medsym.arithmetic.integer_matrices import over_one_denominator
from medsym.arithmetic.zero_test import is_zero
from medsym.ensembles.entries import Vector
from medsym.ensembles.mixed import Matrix
from medsym.errors import InputError

_SIGNS = {"sum": "+", "product": "*", "quotient": "/", "power": "^"}


def projector(vector: Vector) -> Matrix:
    """It is not normalised."""
    if all(entry == exact.ZERO for entry in vector):
        raise InputError("the zero vector is no state. Remove it.")
    if column := over_one_denominator([[exact.conjugate(entry)] for entry in vector]):
        return column.inner_products()
    conjugates = [parse_number(_conjugate_text(entry)) for entry in vector]
    return tuple(tuple(parse_number(f"({a})*({b})") for b in conjugates) for a in vector)


def _conjugate_text(number: Exact) -> str:
    """The grammar has no conjugate, so it is taken inside each function."""
    if isinstance(number, Rational):
        return str(exact.conjugate(number))
    if number.text and is_zero(exact.subtract(number, exact.conjugate(number))):
        return number.text
    name, parts = number.operation, [f"({_conjugate_text(z)})" for z in number.operands]
    if name in ("log", "power") and _is_on_the_cut(number):
        # The principal logarithm has +iπ there, and its conjugate −iπ.
        if name == "log":
            return f"log(-{parts[0]})-i*pi"
        return f"(-{parts[0]})^{parts[1]}*exp(-i*pi*{parts[1]})"
    return _SIGNS[name].join(parts) if name in _SIGNS else name + "".join(parts)


def _is_on_the_cut(number: Formula) -> bool:
    base, *exponent = number.operands
    if any(isinstance(e, Rational) and e.imag == 0 and e.real.q == 1 for e in exponent):
        return False
    with working_precision(128):
        ball = base.ball()
    if ball.real > 0 or not ball.imag.contains(0) or base == exact.ZERO:
        return False
    if ball.real < 0 and ball.imag.is_zero():
        return True
    raise InputError("an entry lies on a branch cut of a root or logarithm. Write it more simply.")
