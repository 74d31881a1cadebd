"""Refuse numbers that do not describe an ensemble."""

from collections.abc import Iterable
from itertools import chain, combinations_with_replacement

import numpy as np
from flint import acb_mat, arb

from medsym.arithmetic import exact
from medsym.arithmetic.approx import from_floats, to_floats
from medsym.arithmetic.balls import adjoint, norm_squared, working_precision
from medsym.arithmetic.exact import Exact, Rational
from medsym.arithmetic.integers import ScaledIntegers
from medsym.arithmetic.zero_test import sign
from medsym.ensembles.problem import Problem, States
from medsym.ensembles.typed import TypedProblem
from medsym.errors import InputError, quoted

_BITS = 128


def validate(problem: States) -> None:
    """Raise InputError unless G is defined. Only the proof shows that G ⪰ 0."""
    with working_precision(_BITS):
        if problem.weights is not None:
            _check_priors(problem.weights, problem.size)
        if not isinstance(problem, TypedProblem):
            return
        if problem.has_states:
            _check_states(problem)
        else:
            check_hermitian(problem, problem.kind)
            _check_diagonal(problem)
            S = problem.inner_products() if problem.takes_priors else problem.overlaps()
            floats = np.nan_to_num(to_floats(S), posinf=1e150, neginf=-1e150)
            lowest = np.linalg.eigh(floats).eigenvectors[:, :1]
            refuse_negative_direction(problem, S, from_floats(lowest))


def rayleigh_quotient(A: acb_mat, v: acb_mat) -> arb:
    return (adjoint(v) * A * v)[0, 0].real / norm_squared(v.entries())


def refuse_negative_direction(problem: Problem, S: acb_mat, v: acb_mat) -> None:
    """Raise InputError if v proves that the overlap matrix S has a negative eigenvalue."""
    if (rayleigh := rayleigh_quotient(S, v)) < 0:
        moduli = [entry.abs_upper() for entry in v.entries()]
        first, second = sorted(sorted(range(len(moduli)), key=lambda i: moduli[i])[-2:])
        raise InputError(
            f"{problem.kind}: the matrix is not positive semidefinite, so no states have it. "
            f"Scaled to a unit diagonal it has an eigenvalue near {rough_text(rayleigh, 3)}, "
            f"mostly from rows {first + 1} and {second + 1}. Check those rows, or give the states "
            "instead."
        )


def differ(a: Exact, b: Exact) -> bool:
    """True proves a ≠ b."""
    if isinstance(a, Rational) and isinstance(b, Rational):
        return a != b
    return not a.ball().overlaps(b.ball()) or exact.subtract(a, b).ball().abs_lower() > 0


def rough_text(ball: arb, digits: int = 12) -> str:
    mantissa, e, exponent = ball.mid().str(digits, radius=False).partition("e")
    return (mantissa.rstrip("0").rstrip(".") if "." in mantissa else mantissa) + e + exponent


def _check_prior(prior: Exact, place: str) -> None:
    if differ(prior, exact.conjugate(prior)):
        raise InputError(f"{place}: the prior {quoted(prior)} is not real. Give a positive number.")
    if sign(prior) == -1:
        raise InputError(f"{place}: the prior {quoted(prior)} is negative. Give a positive number.")
    if prior != exact.ZERO and sign(prior) != 1:
        raise InputError(f"{place}: {quoted(prior)} cannot be told from zero. If it is, write 0.")


def _check_some_prior(priors: Iterable[Exact], place: str) -> None:
    if all(prior == exact.ZERO for prior in priors):
        raise InputError(f"{place}: every prior is zero. Give at least one positive prior.")


def _check_priors(priors: tuple[Exact, ...], size: int) -> None:
    if len(priors) != size:
        raise InputError(
            f"priors: the number of priors is {len(priors)}, but the number of states is {size}. "
            "Give one for each state, or leave them out for equal priors."
        )
    for i, prior in enumerate(priors, 1):
        _check_prior(prior, f"priors, entry {i}")
    _check_some_prior(priors, "priors")


def _check_states(problem: TypedProblem) -> None:
    for i, row in enumerate(problem.rows, 1):
        has_zero_prior = not problem.takes_priors and all(entry == exact.ZERO for entry in row)
        if not (has_zero_prior or any(entry.ball().abs_lower() > 0 for entry in row)):
            raise InputError(f"{problem.kind}, row {i}: the zero vector is no state. Remove it.")
    _check_some_prior(chain.from_iterable(problem.rows), problem.kind)


def check_hermitian(problem: TypedProblem, place: str) -> None:
    rows = problem.rows
    if isinstance(rows, ScaledIntegers) and rows.is_hermitian():
        return
    if len(rows[0]) != problem.size:
        raise InputError(
            f"{place}: the matrix is {problem.size} by {len(rows[0])}, not square. "
            'If the rows are state vectors, give them as "states".'
        )
    for i, j in combinations_with_replacement(range(problem.size), 2):
        a, b = rows[i][j], rows[j][i]
        if isinstance(a, Rational) and isinstance(b, Rational):
            is_faulty = a.real != b.real or a.imag != -b.imag
        else:
            is_faulty = differ(a, exact.conjugate(b))
        if is_faulty:
            mirror = f"the conjugate of {quoted(rows[j][i])} at row {j + 1}, entry {i + 1}"
            raise InputError(
                f"{place}, row {i + 1}, entry {j + 1}: the matrix is not Hermitian: "
                f"{quoted(rows[i][j])} is not {'real' if i == j else mirror}. Correct it or, if "
                "the cause is rounding, give more digits."
            )


def _check_diagonal(problem: TypedProblem) -> None:
    for i, row in enumerate(problem.rows):
        place = f"{problem.kind}, row {i + 1}, entry {i + 1}"
        if problem.kind == "gram":
            _check_prior(row[i], f"{place} (the diagonal holds the priors)")
            if row[i] == exact.ZERO and any(differ(entry, exact.ZERO) for entry in row):
                raise InputError(
                    f"{place}: the matrix is not positive semidefinite, since this prior is zero "
                    "and the rest of its row is not. Check the row."
                )
        elif differ(row[i], exact.ONE):
            raise InputError(
                f"{place}: the diagonal must be 1, not {quoted(row[i])}. Correct it or, if the "
                'diagonal holds the priors, give the matrix as "gram".'
            )
    _check_some_prior([row[i] for i, row in enumerate(problem.rows)], problem.kind)
