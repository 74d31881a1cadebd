"""Find the singularity nearest to a series' center, from its coefficients and the boundary."""

from flint import acb, acb_mat, arb

from medsym.arithmetic.balls import working_precision
from medsym.convergence.expansion import mixture
from medsym.convergence.fold import Branch, NoFoldError
from medsym.errors import UndecidedError
from medsym.series.estimates import singularities_of
from medsym.series.series import Series


def seen_singularities(series: Series, digits: int) -> list[tuple[acb, arb]]:
    """Offsets from the center, in the upper half plane, with their estimated errors."""
    mp, a = series._system.mp, mixture(series)
    with mp.workdps(digits), working_precision(mp.prec):
        seen = singularities_of(mp, a)
    return [(acb(z), arb(error)) for z, _, error in seen if z.imag >= -abs(z) * 1e-9]


def nearer_fold(
    series: Series, seen: list[tuple[acb, arb]], G: acb_mat, Delta: acb_mat, boundary: arb
) -> acb | None:
    """The offset of the nearest fold, if there is one nearer than the distance to the boundary."""
    branch = Branch(G, Delta, [acb_mat([[entry] for row in x for entry in row]) for x in series._x])
    nearest, reach = None, boundary
    for guess, error in seen:
        # Inside 𝒢 the Jacobian is regular, so no fold is real.
        if not (abs(guess) - 10 * error < reach and guess.imag > 10 * error + abs(guess) * 1e-9):
            continue
        try:
            fold = branch.fold_near(guess)
        except NoFoldError:
            if abs(guess) + 10 * error < reach:
                raise UndecidedError(
                    f"the coefficients show a singularity {float(abs(guess)):.6g} away, nearer "
                    "than the boundary, but it could not be located as a fold. Raise --order."
                ) from None
        else:
            if abs(fold) < reach:
                nearest, reach = acb(fold.real, abs(fold.imag)), abs(fold).mid()
    return nearest
