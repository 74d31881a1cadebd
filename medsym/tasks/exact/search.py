"""medsym.exact: raise the digits of P_s until its minimal polynomial is found and proved.

It solves to 100 digits, and doubles them until it succeeds. Lattice reduction (LLL) on the powers
of P_s suggests a polynomial. It then suggests each entry of the optimum as a polynomial in θ = P_s.
If one is not, as happens with symmetry, θ is replaced by a generator of a larger field.
"""

from collections.abc import Iterator

from flint import fmpz_poly

from medsym import limits
from medsym.arguments import whole_number
from medsym.arithmetic.balls import bits_for, working_precision
from medsym.errors import InputError, UndecidedError
from medsym.inputs.ensemble import Ensemble, problem_of
from medsym.inputs.sources import Source, as_ensemble
from medsym.progress import announce
from medsym.proof.number_field import value_at
from medsym.proof.positivity import NotProvedError
from medsym.results.enclosure import interval_of, shortened
from medsym.results.solution import Solution
from medsym.tasks.exact.radicals import short_radicals
from medsym.tasks.exact.rational_form import RationalForm, rational_form
from medsym.tasks.exact.recognition import recognise_and_prove
from medsym.tasks.exact.relations import PolynomialSearch
from medsym.tasks.exact.result import ExactValue
from medsym.tasks.solve import solve

_FIRST_DIGITS = 100
_SHOWN_DIGITS = 30
# A guess that cannot be proved is at least held against this many digits.
_CONFIRMING_DIGITS = 1_000
_GUARD_BITS = 256
_RAISE = "Raise --max-degree or --max-digits (max_degree and max_digits in Python)."
_IRRATIONAL = (
    "the polynomial is only a guess, because the ensemble is not known to be rational. A proof "
    "needs rational priors, and overlaps that are rational once the states are rescaled."
)


def exact(ensemble: Source, *, max_degree: int = 32, max_digits: int = 10_000) -> ExactValue:
    """Find the minimal polynomial of P_s, and prove it if the ensemble is rational.

    Look at `proved`: this returns a guess too, and a result without a polynomial if it finds none
    up to `max_degree` from `max_digits` digits of P_s.

    A polynomial of degree k with h-digit coefficients needs somewhat more than (k + 1)·h digits,
    and long decimals in the input make h large. For an algebraic ensemble that is not rational, the
    guess is held against 1,000 digits or `max_digits`.

    >>> exact(Ensemble.from_states([[1, 0], [1, 1]]))
    <ExactValue, proved: P_s = (2 + sqrt(2))/4>
    """
    ensemble = as_ensemble(ensemble)
    problem = problem_of(ensemble)
    max_degree = whole_number("max_degree", max_degree, 1, limits.MAX_DEGREE)
    max_digits = whole_number("max_digits", max_digits, _FIRST_DIGITS, limits.MAX_DIGITS)
    if problem.size > limits.MAX_EXACT_STATES:
        raise InputError(
            f"exact is limited to {limits.MAX_EXACT_STATES} states; this ensemble has "
            f"{problem.size}. Use solve, which proves any number of digits."
        )
    search = _Search(rational_form(problem), max_degree)
    for solution in _ever_closer(ensemble, max_digits):
        announce(f"searching with {solution.digits:,} of at most {max_digits:,} digits")
        with working_precision(bits_for(solution.digits) + _GUARD_BITS):
            if search.is_settled_by(solution):
                break
    guess = search.guess
    with working_precision(bits_for(solution.digits) + _GUARD_BITS):
        value = interval_of(solution.success_probability).ball()
        radicals = None if guess is None else short_radicals(guess, value)
    return ExactValue(
        minimal_polynomial=None if guess is None else tuple(map(int, guess.coeffs())),
        proved=search.obstacle == "",
        radicals=radicals,
        success_probability=shortened(solution.success_probability, _SHOWN_DIGITS),
        max_degree=max_degree,
        digits_used=solution.digits,
        notes=solution.notes,
        obstacle=search.obstacle,
    )


def _ever_closer(ensemble: Ensemble, max_digits: int) -> Iterator[Solution]:
    digits = _FIRST_DIGITS
    while True:
        try:
            yield solve(ensemble, digits)
        except UndecidedError:
            if digits > _FIRST_DIGITS:
                return
            raise UndecidedError(
                "P_s itself is not proved within the default working digits. Use solve, which "
                "names the cause."
            ) from None
        if digits == max_digits:
            return
        digits = min(2 * digits, max_digits)


class _Search:
    """The guess so far, and what keeps it from being proved."""

    def __init__(self, form: RationalForm | None, max_degree: int) -> None:
        self._form, self._max_degree = form, max_degree
        self._polynomials = PolynomialSearch(max_degree)
        self.guess: fmpz_poly | None = None
        self.obstacle = f"no polynomial was found. {_RAISE}"

    def is_settled_by(self, solution: Solution) -> bool:
        """Go on with a closer P_s, and say whether a still closer one is of no use."""
        value = interval_of(solution.success_probability).ball()
        has_held = self.guess is not None and value_at(self.guess, value).contains(0)
        if not has_held:
            self.guess = self._polynomials.find(value)
        if self.guess is None:
            hint = "" if self._form else " P_s may be transcendental, as the input is not rational."
            self.obstacle = f"no polynomial was found.{hint} {_RAISE}"
            return False
        if self._form is None:
            self.obstacle = _IRRATIONAL
            return has_held and solution.digits >= _CONFIRMING_DIGITS
        witness = solution.certificate()["witness"]
        try:
            recognise_and_prove(
                self._form, witness, solution.digits, (self.guess, value), self._max_degree
            )
        except NotProvedError as error:
            self.obstacle = f"the polynomial is only a guess: {error}. {_RAISE}"
            return False
        self.obstacle = ""
        return True
