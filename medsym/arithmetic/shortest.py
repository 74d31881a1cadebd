"""The shortest decimals of many floats at once: the values that repr() spells, only sooner."""

import numpy as np
from flint import fmpq, fmpz

from medsym.arithmetic.approx import Floats
from medsym.arithmetic.rationals import float_value

_EXACT_TENS = np.array([float(10**k) for k in range(23)])
_DENOMINATORS = [fmpz(10) ** k for k in range(23)]
_FEW = 32
_MARGIN = 1e-6  # far above the error of the distances below, which is 1e-14


def shortest_decimals(floats: Floats) -> list[fmpq]:
    """For a vector of finite floats. Any that is near a border between cases is left to repr()."""
    if len(floats) < _FEW:
        return list(map(float_value, floats.tolist()))
    is_clear = (np.abs(floats) > 1e-6) & (np.abs(floats) < 1e15)
    x = np.where(is_clear, np.abs(floats), 1.0)
    places = np.clip(16 - np.floor(np.log10(x)).astype(int), 0, 22)
    # Scaled to 17 digits, x is whole + rest. Decimals within `reach` of it round to x.
    high, low = _exact_product(x, _EXACT_TENS[places])
    whole = high.astype(np.int64) // 100 * 100
    rest = high.astype(np.int64) % 100 + low
    reach = np.spacing(x) / 2 * _EXACT_TENS[places]
    # Below a power of two, floats lie closer together.
    is_clear &= (high > 1.0001e16) & (high < 0.9999e17) & (np.frexp(x)[0] != 0.5)
    # As 0.5 < reach < 12, some integer is in reach, and at most one multiple of 100.
    last_digits = np.round(rest)
    for step in (1, 10, 100):
        candidate = np.round(rest / step) * step
        distance = np.abs(candidate - rest)
        is_clear &= (np.abs(distance - reach) > _MARGIN) & (step / 2 - distance > _MARGIN)
        last_digits = np.where(distance < reach, candidate, last_digits)
    units = (whole + last_digits.astype(np.int64)) * np.sign(floats).astype(np.int64)
    decimals = list(map(fmpq, units.tolist(), map(_DENOMINATORS.__getitem__, places.tolist())))
    for k in np.flatnonzero(~is_clear & (floats != 0)).tolist():
        decimals[k] = float_value(floats[k])
    return decimals


def _exact_product(a: Floats, b: Floats) -> tuple[Floats, Floats]:
    """Dekker's two floats whose sum is exactly a·b."""
    (a1, a2), (b1, b2), product = _halves(a), _halves(b), a * b
    return product, a1 * b1 - product + a1 * b2 + a2 * b1 + a2 * b2


def _halves(a: Floats) -> tuple[Floats, Floats]:
    scaled = a * (2**27 + 1)
    high = scaled - (scaled - a)
    return high, a - high
