"""The shortest decimals of many floats at once: the values that repr() spells, only sooner."""

from operator import mul

import numpy as np
from flint import fmpq, fmpz, fmpz_mat

from medsym.arithmetic.approx import Floats, Matrices
from medsym.arithmetic.integers import ScaledIntegers
from medsym.arithmetic.rationals import float_value

_EXACT_TENS = np.array([float(10**k) for k in range(23)])
_TENS = [fmpz(10) ** k for k in range(43)]
_FEW = 32
_BLOCK = 2**13  # its arrays stay in the cache
_MARGIN = 1e-6  # far above the error of the distances below, which is 1e-14


def shortest_decimals(floats: Floats) -> list[fmpq]:
    """For a vector of finite floats."""
    if len(floats) < _FEW:
        return list(map(float_value, floats.tolist()))
    units, places, unclear = _units(floats)
    decimals = list(map(fmpq, units.tolist(), map(_TENS.__getitem__, places.tolist())))
    for k in unclear:
        decimals[k] = float_value(floats[k])
    return decimals


def shortest_integers(A: Matrices) -> ScaledIntegers | None:
    """The same for a matrix, over one power of ten. None if that would make the integers long."""
    floats = np.stack([A.real, A.imag] if np.iscomplexobj(A) else [A]).ravel()
    moduli = np.abs(floats[floats != 0])
    if not (len(moduli) and moduli.min() > 1e-24 and moduli.max() < 1e15):
        return None
    # A shortest decimal has at most 17 digits. One more place covers the rounding of log10.
    most = 17 - int(np.floor(np.log10(moduli.min())))
    integers: list[fmpz] = []
    for start in range(0, len(floats), _BLOCK):
        units, places, unclear = _units(floats[start : start + _BLOCK])
        shifts = np.where(units == 0, 0, most - places).tolist()
        integers += map(mul, map(_TENS.__getitem__, shifts), units.tolist())
        for k in unclear:
            integers[start + k] = (float_value(floats[start + k]) * _TENS[most]).p
    real = fmpz_mat(len(A), A.shape[1], integers[: A.size])
    imag = fmpz_mat(len(A), A.shape[1], integers[A.size :]) if np.iscomplexobj(A) else real * 0
    return ScaledIntegers(real, imag, _TENS[most], A.copy())


def _units(floats: Floats) -> tuple[Matrices, Matrices, list[int]]:
    """The decimals are units/10^places. Those listed are near a border, and left to repr()."""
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
    return units * is_clear, places, np.flatnonzero(~is_clear & (floats != 0)).tolist()


def _exact_product(a: Floats, b: Floats) -> tuple[Floats, Floats]:
    """Dekker's two floats whose sum is exactly a·b."""
    (a1, a2), (b1, b2), product = _halves(a), _halves(b), a * b
    return product, a1 * b1 - product + a1 * b2 + a2 * b1 + a2 * b2


def _halves(a: Floats) -> tuple[Floats, Floats]:
    scaled = a * (2**27 + 1)
    high = scaled - (scaled - a)
    return high, a - high
