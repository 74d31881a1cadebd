"""Estimate a radius of convergence from real Taylor coefficients alone."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import mpmath
import numpy as np
from flint import arb

from medsym.arguments import digit_count
from medsym.arithmetic.balls import bits_for, working_precision
from medsym.arithmetic.mp import Number, to_complex, to_global, to_real
from medsym.ensembles.entries import read_list
from medsym.errors import InputError, located
from medsym.paper.algorithms.series import read_real
from medsym.paper.radius.amplitudes import nearest_present
from medsym.paper.radius.hermite_pade import approx_singularities

# How many times its change with the number of terms a method may be off. `python -m benchmarks
# calibration` checks these, on other lines than they were tuned on.
_SAFETY = {"root": 3.5, "ratio": 3, "domb_sykes": 8, "mercer_roberts": 4, "hermite_pade": 10}
METHODS = tuple(_SAFETY)
_FEWEST_TERMS = 12


@dataclass(frozen=True, repr=False)
class RadiusEstimate:
    """What one method sees: f ≈ c·(t − location)^exponent. None of it is proved.

    `error` estimates how far off `location` is, or `radius` if the method sees no location.
    `contradicts` names the methods whose radius is further from this one than both errors allow.

    `error` is a multiple of the change when terms are left off, and is no bound.
    """

    method: str
    radius: mpmath.mpf
    location: mpmath.mpc | None
    exponent: mpmath.mpf | None
    error: mpmath.mpf
    contradicts: tuple[str, ...] = ()

    def __repr__(self) -> str:
        radius, error = mpmath.nstr(self.radius, 12), mpmath.nstr(self.error, 2)
        doubt = f", but contradicts {', '.join(self.contradicts)}" if self.contradicts else ""
        return f"<RadiusEstimate by {self.method}: {radius}, off by about {error}{doubt}>"


class _Sighting(NamedTuple):
    radius: Number
    location: Number | None
    exponent: Number


def estimate_radius(coefficients: Sequence[object], digits: int = 30) -> tuple[RadiusEstimate, ...]:
    """Apply five tests to a₀, a₁, …, which are right to `digits`. The most confident comes first.

    A method that can make nothing of the coefficients is left out.

    The series is real, with at least 12 terms. One in t², or another power, is recognised. One
    whose last half is all zero is taken to terminate, and has an infinite radius.

    - `root` fits log|aₖ| to c − k·log R − (1+α)·log k. It sees a location only from a regular
      pattern of signs.
    - `ratio` is aₖ₋₁/aₖ, which is good to about 1/k.
    - `domb_sykes` extrapolates those ratios in 1/k, by Richardson's method.
    - `mercer_roberts` extrapolates the three-term recurrence of a conjugate pair linearly.
    - `hermite_pade` fits linear differential equations of orders one and two, and takes the
      singular points on which three fits agree. It passes over those that have no amplitude in the
      late terms, since there only another sheet of the solution branches.

    >>> best = estimate_radius([f"(-1/3)^{k}" for k in range(30)])[0]
    >>> mpmath.nstr(best.location.real, 9), mpmath.nstr(best.exponent, 9)
    ('-3.0', '-1.0')
    """
    mp = mpmath.MPContext()
    mp.prec = bits_for(digit_count(digits))
    with located("coefficients"):
        a = [read_real(mp, entry) for entry in read_list(coefficients, "the sequence")]
    if len(a) < _FEWEST_TERMS:
        raise InputError(f"found {len(a)} coefficients. Give at least {_FEWEST_TERMS}.")
    with working_precision(mp.prec):
        return estimates_of(mp, a)


def estimates_of(mp: Any, a: list[Number]) -> tuple[RadiusEstimate, ...]:
    tiny = mp.ldexp(1, -mp.prec)
    present = [k for k in range(1, len(a) - 1) if a[k] ** 2 > tiny * abs(a[k - 1] * a[k + 1])]
    tail = [k for k in present if k >= len(a) // 2]
    if not tail:
        return tuple(
            RadiusEstimate(name, mpmath.inf, None, None, mpmath.mpf(0)) for name in METHODS
        )
    # An even series, say, is one in t², whose neighbouring coefficients can be compared.
    stride = math.gcd(*(k - tail[0] for k in tail)) or 1
    b = a[tail[0] % stride :: stride]
    found = [_judged("root", partial(_root, mp), b), _judged("ratio", _ratio, b)]
    extrapolated = [
        _judged("domb_sykes", partial(_domb_sykes, degree), b) for degree in (1, 3, 6, 12)
    ]
    found.append(min(filter(None, extrapolated), key=lambda entry: entry[2], default=None))
    found += [_judged("mercer_roberts", partial(_mercer_roberts, mp), b), _hermite_pade(mp, b)]
    estimates = [_unstrided(mp, *entry, stride) for entry in found if entry is not None]
    estimates.sort(key=lambda estimate: estimate.error / estimate.radius)
    return tuple(replace(e, contradicts=_contradicted(e, estimates)) for e in estimates)


def _contradicted(one: RadiusEstimate, estimates: list[RadiusEstimate]) -> tuple[str, ...]:
    return tuple(e.method for e in estimates if abs(e.radius - one.radius) > e.error + one.error)


def _unstrided(mp: Any, method: str, seen: _Sighting, error: Number, stride: int) -> RadiusEstimate:
    radius = mp.root(seen.radius, stride)
    location = None if seen.location is None else to_global(mp.mpc(mp.root(seen.location, stride)))
    # No estimate is better than the coefficients.
    error = max(error * radius / (stride * seen.radius), radius * mp.ldexp(1, -mp.prec // 2))
    return RadiusEstimate(
        method, to_global(radius), location, to_global(seen.exponent), to_global(error)
    )


def _judged(
    method: str, test: Callable[[list[Number]], _Sighting], a: list[Number]
) -> tuple[str, _Sighting, Number] | None:
    """The error is a multiple of the most that the answer moves when terms are left off."""
    count = len(a)
    try:
        seen, *others = (
            test(a[:m]) for m in (count, count - 1, count - 2, 3 * count // 4, count // 2)
        )
    except (ArithmeticError, IndexError):
        return None
    if seen.location is not None and all(other.location is not None for other in others):
        error = _SAFETY[method] * max(abs(other.location - seen.location) for other in others)
    else:
        seen, error = (
            seen._replace(location=None),
            _SAFETY[method] * max(abs(o.radius - seen.radius) for o in others),
        )
    return (method, seen, error) if error < seen.radius else None


def _root(mp: Any, a: list[Number]) -> _Sighting:
    """Fit |aₖ| ≈ c·R⁻ᵏ·k^(−1−α) over the last three quarters of the terms."""
    orders = [k for k in range(max(1, len(a) // 4), len(a)) if a[k]]
    if len(orders) < 3:
        raise ArithmeticError
    basis = np.array([[1, -k, -math.log(k)] for k in orders])
    fit = np.linalg.lstsq(basis, [float(mp.log(abs(a[k]))) for k in orders], rcond=None)[0]
    radius, signs = mp.exp(fit[1]), {mp.sign(a[k] * a[k - 1]) for k in orders}
    return _Sighting(
        radius, signs.pop() * radius if signs in ({1}, {-1}) else None, mp.mpf(fit[2] - 1)
    )


def _ratio(a: list[Number]) -> _Sighting:
    location = a[-2] / a[-1]
    return _Sighting(abs(location), location, _domb_sykes(1, a).exponent)


def _at_infinity(orders: Sequence[int], values: Sequence[Number]) -> Number:
    """Richardson's extrapolation: the polynomial in 1/k through these values, at 1/k = 0."""
    total = 0
    for k, value in zip(orders, values, strict=True):
        others = [j for j in orders if j != k]
        total += value * k ** len(others) / math.prod(k - j for j in others)
    return total


def _domb_sykes(degree: int, a: list[Number]) -> _Sighting:
    """aₖ/aₖ₋₁ ≈ (1 − (1+α)/k)/t*."""
    orders = range(len(a) - degree - 1, len(a))
    if orders[0] < 1:
        raise ArithmeticError
    ratios = [a[k] / a[k - 1] for k in orders]
    location = 1 / _at_infinity(orders, ratios)
    slopes = [k * (1 - location * ratio) for k, ratio in zip(orders, ratios, strict=True)]
    return _Sighting(abs(location), location, _at_infinity(orders[1:], slopes[1:]) - 1)


def _mercer_roberts(mp: Any, a: list[Number]) -> _Sighting:
    """The same plot for a conjugate pair, from the three-term recurrence that it obeys."""
    orders = range(max(2, len(a) // 2), len(a) - 1)
    inverses, cosines, is_pair = [], [], True
    for k in orders:
        below = a[k] * a[k - 2] - a[k - 1] ** 2
        square = (a[k + 1] * a[k - 1] - a[k] ** 2) / below
        is_pair &= square > 0
        inverses.append(mp.sqrt(abs(square)))
        # This form of cos θ does not divide by an aₖ that may nearly vanish.
        cosines.append((a[k + 1] * a[k - 2] - a[k] * a[k - 1]) / (2 * below * inverses[-1]))
    if len(orders) < 2:
        raise ArithmeticError
    # Terms that oscillate rule out Richardson's method, so fit a straight line in 1/k.
    scaled = [float(inverse / inverses[-1]) for inverse in inverses]
    slope, limit = np.polyfit([1 / k for k in orders], scaled, 1)
    radius = 1 / (abs(mp.mpf(limit)) * inverses[-1])
    cosine = mp.fsum(cosines[len(cosines) // 2 :]) / (len(cosines) - len(cosines) // 2)
    exponent = -mp.mpf(slope) / limit - 1
    if not is_pair:
        # Two real singularities on opposite sides give the radius, but no angle.
        return _Sighting(radius, None, exponent)
    if (1 - abs(cosine)) * len(a) ** 2 < 20:
        # For one real singularity the determinants cancel to second order, which adds one.
        return _Sighting(radius, radius * mp.sign(cosine), exponent - 1)
    return _Sighting(radius, radius * mp.expj(mp.acos(cosine)), exponent)


def _scaled(mp: Any, a: list[Number]) -> tuple[list[arb], Number]:
    """In a unit of t that is about the radius, and without the constant term."""
    unit = _root(mp, a).radius
    scaled = [entry * unit**k for k, entry in enumerate(a)]
    largest = max(map(abs, scaled[1:]))
    return [arb(0), *(arb(entry / largest) for entry in scaled[1:])], unit


def singularities_of(mp: Any, a: list[Number]) -> list[tuple[Number, Number]]:
    """The location and error of all that Hermite–Padé sees on any sheet, nearest first."""
    try:
        scaled, unit = _scaled(mp, a)
    except ArithmeticError:
        return []
    return [
        (to_complex(location, mp) * unit, to_real(error, mp) * unit)
        for location, _, error in approx_singularities(scaled)
    ]


def _hermite_pade(mp: Any, a: list[Number]) -> tuple[str, _Sighting, Number] | None:
    try:
        scaled, unit = _scaled(mp, a)
    except ArithmeticError:
        return None
    poles = [
        p._replace(error=p.error * _SAFETY["hermite_pade"]) for p in approx_singularities(scaled)
    ]
    if (pole := nearest_present(scaled, poles)) is None:
        return None
    location, error = to_complex(pole.location, mp) * unit, to_real(pole.error, mp) * unit
    upper = mp.mpc(location.real, abs(location.imag) if abs(location.imag) > 2 * error else 0)
    seen = _Sighting(abs(location), upper, to_real(pole.exponent.real, mp))
    return "hermite_pade", seen, error
