"""Find singularities by fitting Q₁f′ + Q₀f = P, a Hermite–Padé approximant of (1, f, f′)."""

import random
from typing import NamedTuple

from flint import acb, acb_poly, arb, arb_mat, ctx

from medsym.arithmetic.balls import working_precision

_MAX_DEGREE = 48
_AGREEMENT = 1e-3


class Pole(NamedTuple):
    """Near `location`, the singular part of f is about c·(t − location)^exponent."""

    location: acb
    exponent: acb
    error: arb


def approx_singularities(a: list[arb]) -> list[Pole]:
    """Those on which three fits agree, nearest first. Scale t so that the radius is near one."""
    degree = min(_MAX_DEGREE, (len(a) - 2) // 3)
    if degree < 3:
        return []
    degrees = degree, degree - 1 - degree // 12, degree - 1 - degree // 4
    best, *rivals = (_fit(a, each) for each in degrees)
    found = []
    for location, exponent in best:
        error, drift = (
            min((abs(location - other).mid() for other, _ in rival), default=arb(1))
            for rival in rivals
        )
        # A solution that vanishes to a whole order makes the equation singular, but not f.
        whole = max(1, round(min(float(exponent.real), 1e6)))
        is_regular = abs(exponent - whole) < _AGREEMENT
        # Spurious roots have exponents near zero, and may lie well inside the true disc.
        is_suspect = abs(exponent) < 0.2 or abs(location) < 0.9
        agreement = (_AGREEMENT**3 if is_suspect else _AGREEMENT) * abs(location)
        if error < agreement and drift < 10 * agreement and not is_regular:
            found.append(Pole(location, exponent, error))
    return sorted(found, key=lambda pole: abs(pole.location).mid())


def _fit(a: list[arb], degree: int) -> list[tuple[acb, acb]]:
    # If f obeys a smaller equation the system is singular. Noise at the rounding level then gives
    # Q₁ extra roots, which differ from one fit to the next.
    rng, noise = random.Random(degree), arb((1, -ctx.prec))
    with working_precision(2 * ctx.prec):
        a = [(entry + noise * rng.uniform(-1, 1)).mid() for entry in a]
        slope = [(k + 1) * entry for k, entry in enumerate(a[1:])]
        orders = range(degree + 1, 3 * degree + 1)
        rows = [[slope[k - j - 1] for j in range(degree)] + a[k : k - degree : -1] for k in orders]
        right = arb_mat([[-slope[k]] for k in orders])
        try:
            q = arb_mat(rows).mid().solve(right, algorithm="approx").mid().entries()
            Q1, Q0 = acb_poly([1, *q[:degree]]), acb_poly(q[degree:])
            roots = Q1.roots(tol=arb((1, -ctx.prec // 4)), maxprec=8 * ctx.prec)
        except (ZeroDivisionError, ValueError):
            return []
        pairs = [(z.mid(), (-Q0(z.mid()) / Q1.derivative()(z.mid())).mid()) for z in roots]
        return [(z, exponent) for z, exponent in pairs if exponent.is_finite()]
