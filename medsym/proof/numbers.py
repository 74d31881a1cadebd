"""The numbers of a witness or a claim, which are rational."""

from flint import fmpq

from medsym.arithmetic.exact import Exact, Rational
from medsym.ensembles.entries import read_rows, read_vector
from medsym.errors import InputError, quoted
from medsym.proof.witness import RationalRows


def as_rational(number: Exact) -> Rational:
    if not isinstance(number, Rational):
        raise InputError(f"{quoted(number)} is a formula. Write a decimal or a fraction.")
    return number


def as_real(number: Exact) -> fmpq:
    if as_rational(number).imag != 0:
        raise InputError(f"{quoted(number)} is complex. Write a real number.")
    return as_rational(number).real


def read_matrix(values: object, name: str) -> RationalRows:
    rows = read_rows(values, name, is_state_in_each=name != "M")  # an outcome may have many rows
    return tuple(tuple(map(as_rational, row)) for row in rows)


def read_counts(values: object, name: str, least: int, fault: str) -> tuple[int, ...]:
    numbers = list(map(as_real, read_vector(values, name)))
    if any(number.q != 1 or number < least for number in numbers):
        raise InputError(f"{name}: {fault}")
    return tuple(int(number.p) for number in numbers)


def read_indices(values: object, name: str, what: str = "a state") -> tuple[int, ...]:
    """Files count from 1, and the code from 0."""
    fault = f"an entry is not the number of {what}. Count them from 1."
    return tuple(number - 1 for number in read_counts(values, name, 1, fault))
