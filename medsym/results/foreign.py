"""Packages that medsym can hand results to, but does not need."""

import math
import operator
from collections.abc import Sequence
from importlib import import_module
from typing import Any

from medsym.arithmetic.approx import Matrices
from medsym.errors import InputError, quoted


def optional_package(name: str) -> Any:
    try:
        return import_module(name)
    except ImportError as error:
        raise ImportError(f"this needs {name}. Install it with: pip install {name}") from error


def qutip_objects(values: Matrices, dims: Sequence[int] | None, are_kets: bool) -> Any:
    """The last axis holds a ket, or the last two an operator."""
    side = values.shape[-1]
    try:
        factors = [side] if dims is None else [operator.index(factor) for factor in dims]
    except TypeError:
        factors = []
    if not factors or min(factors) < 1 or math.prod(factors) != side:
        raise InputError(f"dims is {quoted(dims)}. Give whole numbers whose product is {side}.")
    if values.ndim > (1 if are_kets else 2):
        return [qutip_objects(item, factors, are_kets) for item in values]
    if values.ndim == 2 and len(values) != side:
        raise InputError("this is only a part of an operator. Use to_numpy().")
    right = factors if values.ndim == 2 else [1] * len(factors)
    return optional_package("qutip").Qobj(values, dims=[factors, right])
