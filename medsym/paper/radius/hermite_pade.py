"""Find singularities by Hermite–Padé approximants of (1, f, f′) and of (1, f, f′, f″).

Each is a linear differential equation with polynomial coefficients, fitted to the series. The
roots of its leading coefficient are where f may be singular.
"""

import random
from typing import NamedTuple

from flint import acb, acb_poly, arb, arb_mat, ctx

from medsym.arithmetic.balls import working_precision

_MAX_TERMS = 150
_AGREEMENT = 1e-3
_SHARP = 1e-9


class Pole(NamedTuple):
    """Near `location`, the singular part of f is about c·(t − location)^exponent."""

    location: acb
    exponent: acb
    error: arb


def approx_singularities(a: list[arb]) -> list[Pole]:
    """Those of f on any sheet, nearest first. Scale t so that the radius is near one."""
    found: list[Pole] = []
    candidates = _stable(a[:_MAX_TERMS], 1) + _stable(a[:_MAX_TERMS], 2)
    for pole in sorted(candidates, key=lambda pole: pole.error):
        is_repeat = any(abs(pole.location - other.location) < 20 * pole.error for other in found)
        # A true singularity in front of a sharply seen one would be seen sharply too.
        is_outshone = pole.error > _SHARP and any(
            abs(other.location) > abs(pole.location) and other.error < pole.error * 1e-6
            for other in found
        )
        if not (is_repeat or is_outshone):
            found.append(pole)
    return sorted(found, key=lambda pole: abs(pole.location).mid())


def _stable(a: list[arb], order: int) -> list[Pole]:
    """The roots on which three fits of this order agree."""
    degree = (len(a) - order - 1) // (order + 2)
    if degree < 3:
        return []
    degrees = degree, degree - 1 - degree // 12, degree - 1 - degree // 4
    best, *rivals = (_fit(a, order, each) for each in degrees)
    found = []
    for location, exponent in best:
        error, drift = (
            min((abs(location - other).mid() for other, _ in rival), default=arb(1))
            for rival in rivals
        )
        # A solution that vanishes to a whole order makes the equation singular, but not f.
        whole = max(1, round(min(float(exponent.real), 1e6)))
        is_regular = abs(exponent - whole) < 0.05
        # Spurious roots have exponents near zero, and may lie well inside the true disc.
        is_suspect = abs(exponent) < 0.2 or abs(location) < 0.9
        agreement = (_SHARP if is_suspect else _AGREEMENT) * abs(location)
        if error < agreement and drift < 10 * agreement and not is_regular:
            found.append(Pole(location, exponent, max(error, arb((1, -ctx.prec // 2)))))
    return found


def _fit(a: list[arb], order: int, degree: int) -> list[tuple[acb, acb]]:
    """The singular points and their exponents."""
    # If f obeys a smaller equation the system is singular. Noise at the rounding level then gives
    # the leading coefficient extra roots, which differ from one fit to the next.
    rng, noise = random.Random(degree), arb((1, -ctx.prec))
    with working_precision(2 * ctx.prec):
        derivatives = [[(entry + noise * rng.uniform(-1, 1)).mid() for entry in a]]
        for _ in range(order):
            derivatives.insert(0, [(k + 1) * entry for k, entry in enumerate(derivatives[0][1:])])
        top, *lower = derivatives
        # The leading coefficient starts with 1, and the free term takes up the first powers of t.
        powers = range(degree + 1, (order + 2) * degree + 1)
        rows = [
            [top[k - j - 1] for j in range(degree)]
            + [f[k - j] for f in lower for j in range(degree)]
            for k in powers
        ]
        try:
            right = arb_mat([[-top[k]] for k in powers])
            q = arb_mat(rows).mid().solve(right, algorithm="approx").mid().entries()
            leading, following = acb_poly([1, *q[:degree]]), acb_poly(q[degree : 2 * degree])
            roots = leading.roots(tol=arb((1, -ctx.prec // 4)), maxprec=8 * ctx.prec)
        except (ZeroDivisionError, ValueError):
            return []
        slope = leading.derivative()
        pairs = [(z, order - 1 - following(z) / slope(z)) for z in map(acb.mid, roots)]
        return [(z, exponent.mid()) for z, exponent in pairs if exponent.is_finite()]
