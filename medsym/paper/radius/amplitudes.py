"""Decide which singular points of a fitted equation the series itself has. Nothing is proved.

The equation holds on every sheet of f, so it is also singular, and as sharply, where only other
sheets branch. And it blurs singularities that lie within about 1/k of each other. Both show when
the late terms are fitted by all the poles at once.
"""

from typing import NamedTuple

from flint import acb, acb_mat, arb, ctx

from medsym.arithmetic.balls import adjoint, norm_bound, working_precision
from medsym.paper.radius.hermite_pade import Pole

_MAX_POLES, _MAX_ORDERS = 6, 40
# Relative errors and shares of the terms. A blurred pole may be off by _BLUR/k of its distance.
_SHARP, _FAINT, _UNEXPLAINED, _BLUR = 1e-11, 1e-3, 0.5, 6


class _Fit(NamedTuple):
    """Each pole's amplitude, and what is left over, as shares of the terms."""

    shares: list[acb]
    residual: arb


def nearest_present(a: list[arb], poles: list[Pole]) -> Pole | None:
    """The nearest pole of the series, with an error that allows for any that may be nearer."""
    if not poles:
        return None
    near = [p for p in poles if abs(p.location) < 1.5 * abs(poles[0].location)][:_MAX_POLES]
    try:
        with working_precision(2 * ctx.prec):
            short, long = (_fitted(a, near, terms) for terms in (2, 3))
            steady = _steady(short, long, 4)
            # A faint pole stands out only from a longer fit.
            most = min(10, min(len(a) // 2, _MAX_ORDERS) * 3 // 4 // len(near))
            if most > 3 and not steady[0] and near[0].error < _SHARP:
                steady[0] = _steady(_fitted(a, near, most - 1), _fitted(a, near, most), 50)[0]
    except ZeroDivisionError:
        return None
    present = [
        (pole, is_steady)
        for pole, is_steady, share in zip(near, steady, long.shares, strict=True)
        if is_steady or (abs(share) > _FAINT and not _is_deep(pole))
    ]
    if not present or long.residual > (_FAINT if _is_deep(near[-1]) else _UNEXPLAINED):
        return nearest_present(a, poles[len(near) :])
    front = present[0][0]
    radius, errors = abs(front.location), [front.error]
    blur = radius * _BLUR / len(a)
    for pole, is_steady in present:
        is_behind = front.error < _SHARP and abs(pole.location - front.location) < 2 * blur
        doubt = pole.error if is_steady or is_behind or pole.error < _SHARP else blur
        errors.append(radius - abs(pole.location) + doubt)
    if long.residual > _FAINT:
        errors.append(blur)
    return front._replace(error=max(error.mid() for error in errors))


def _is_deep(pole: Pole) -> bool:
    """Well inside the radius that the growth of the terms shows. That needs firmer evidence."""
    return abs(pole.location) < 0.9


def _steady(short: _Fit, long: _Fit, parts: int) -> list[bool]:
    """An amplitude that is not there, or is shared with a close neighbour, changes with the fit."""
    return [abs(a - b) < abs(b) / parts for a, b in zip(short.shares, long.shares, strict=True)]


def _fitted(a: list[arb], poles: list[Pole], terms: int) -> _Fit:
    """Least squares for aₖ ≈ Σ c·location⁻ᵏ·k^(−1−exponent−j), with j below `terms`."""
    last, unit = len(a) - 1, abs(poles[0].location)
    orders = range(max(len(a) // 2, len(a) - _MAX_ORDERS), len(a))
    rows = [
        [
            (p.location / unit) ** (last - k) * (acb(last) / k) ** (1 + p.exponent + j)
            for p in poles
            for j in range(terms)
        ]
        for k in orders
    ]
    basis, data = acb_mat(rows).mid(), acb_mat([[a[k] * unit**k] for k in orders])
    data = (data / norm_bound(data)).mid()
    c = (adjoint(basis) * basis).mid().solve((adjoint(basis) * data).mid(), algorithm="approx")
    shares = [(entry * len(orders) ** 0.5).mid() for entry in c.entries()[::terms]]
    return _Fit(shares, norm_bound((basis * c.mid() - data).mid()))
