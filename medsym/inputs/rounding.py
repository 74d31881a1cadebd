"""How finely a matrix was rounded, as far as its digits show."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

import numpy as np
from flint import acb, arb

from medsym.arithmetic import exact
from medsym.arithmetic.approx import Floats, approx_log2
from medsym.arithmetic.exact import Exact
from medsym.arithmetic.rationals import MANTISSA
from medsym.arithmetic.tokens import is_decimal, tokenise
from medsym.ensembles.foreign import float_spelling, sympy_spelling

_DECIMAL = re.compile(rf"({MANTISSA})(?:[eE]([+-]?[0-9]{{1,7}}))?")
_PLAIN = re.compile(r"[-+0-9.eEijm() ]*")
# Floating-point arithmetic is taken to be off by this many of its last places.
_NOISE = 16
DOUBLE_NOISE = _NOISE * 2.0**-52
# Printing a float64 in full takes this many digits.
_FLOAT_DIGITS = range(16, 20)
_SAMPLE = 2000


@dataclass(frozen=True)
class Rounding:
    """Places are powers of ten. Trailing zeros may be dropped, so the longest entries decide."""

    digits: int  # significant ones, in the longest entry
    coarsest: float  # the highest last place among the longest entries
    finest: float  # the lowest last place of all
    noise: float  # the place of the arithmetic's relative error
    is_float64: bool  # whether the digits are those of float64 numbers, in full

    @property
    def is_float(self) -> bool:
        """Of double or of single precision."""
        return self.is_float64 or 10**self.noise > 2 * DOUBLE_NOISE

    def log_units(self, diagonal: Floats) -> Floats:
        """log₁₀ of the last place of each entry Aᵢⱼ, relative to √(AᵢᵢAⱼⱼ).

        It covers printing to a fixed number of decimals, and of significant digits.
        """
        logs = np.log10(diagonal)
        size = (logs[:, None] + logs[None, :]) / 2
        places = np.clip(np.floor(size) - self.digits + 1, self.finest, self.coarsest)
        return np.asarray(np.maximum(places - size, self.noise))


def are_doubles(values: object) -> bool:
    return type(values) is np.ndarray and values.dtype in (np.float64, np.complex128)


def rounding_of(typed: Any, scale: Exact = exact.ONE) -> Rounding | None:
    """None for exact input: all integers, or any fraction or formula. The entries must be valid."""
    decimals: list[tuple[int, int, str]] = []
    is_single = False
    for value in _entries(typed):
        is_single |= isinstance(value, np.float32 | np.complex64)
        if (text := _spelling(value)) is None:
            return None
        for match in _DECIMAL.finditer(text):
            whole, _, fraction = match[1].partition(".")
            if (fraction or match[2]) and (digits := len((whole + fraction).lstrip("0"))):
                decimals.append((digits, int(match[2] or 0) - len(fraction), match[0]))
    if not decimals:
        return None
    digits, coarsest, _ = max(decimals)
    precision = 2.0**-23 if is_single else 2.0**-52
    noise = math.log10(_NOISE) + (math.log10(precision) if digits < 20 else 2 - digits)
    is_float64 = digits in _FLOAT_DIGITS and all(
        Decimal(text) == Decimal(f"{float(text):.{length - 1}e}") for length, _, text in decimals
    )
    rounding = Rounding(digits, coarsest, min(place for _, place, _ in decimals), noise, is_float64)
    shift = 0 if scale == exact.ZERO else approx_log2(abs(scale.ball())) * math.log10(2)
    return replace(rounding, coarsest=coarsest + shift, finest=rounding.finest + shift)


def _entries(typed: Any) -> Iterator[object]:
    if isinstance(typed, np.ndarray) and typed.dtype.kind in "iufc":
        # One type means one precision, which a sample shows.
        distinct = np.unique(np.asarray(typed))
        yield from distinct[:: 1 + len(distinct) // _SAMPLE]
    else:
        for row in typed:
            yield from row


def _spelling(value: Any) -> str | None:
    """Text that holds the value's decimals, or None for a fraction or a formula."""
    if isinstance(value, float | complex | np.inexact):
        return re.sub(r"\.0(?![0-9])", "", float_spelling(value))
    if hasattr(value, "free_symbols"):
        value = sympy_spelling(value)
    elif isinstance(value, arb | acb) or hasattr(value, "_mpf_") or hasattr(value, "_mpc_"):
        return " ".join(map(_binary_spelling, (value.real, value.imag)))
    text = str(value) if isinstance(value, str | Decimal) else "" if value == int(value) else "/"
    if _PLAIN.fullmatch(text):
        return text
    tokens = tokenise(text)
    joined = re.sub(r"\*10\^\(?([+-]?[0-9]+)\)?", r"e\1", "".join(tokens))
    is_plain = all(is_decimal(token) or token in "+-*^()i" for token in tokens)
    return joined if is_plain and "^" not in joined else None


def _binary_spelling(value: Any) -> str:
    ball = acb(value).real
    if (bits := ball.bits()) <= 53 and 1e-300 < abs(float(ball)) < 1e300:
        return _spelling(float(ball)) or ""
    return str(ball.str(max(1, math.floor(bits * math.log10(2))), radius=False))
