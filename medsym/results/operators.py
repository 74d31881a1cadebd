"""Python's operators, and NumPy's view of them, for enclosures and for arrays of those."""

import math
import operator
from abc import ABC, abstractmethod
from collections.abc import Callable
from fractions import Fraction
from typing import Any, TypeVar

import numpy as np
from flint import fmpq
from numpy.typing import DTypeLike, NDArray

from medsym.arithmetic.decimals import power_of_ten
from medsym.results.intervals import nearest_float

T = TypeVar("T")
Operation = Callable[[Any, Any], Any]

_ARITHMETIC: dict[np.ufunc, Operation] = {
    np.add: operator.add,
    np.subtract: operator.sub,
    np.multiply: operator.mul,
    np.true_divide: operator.truediv,
    np.power: operator.pow,
}
_COMPARISONS: dict[np.ufunc, Operation] = {
    np.less: operator.lt,
    np.less_equal: operator.le,
    np.greater: operator.gt,
    np.greater_equal: operator.ge,
    np.equal: operator.eq,
    np.not_equal: operator.ne,
}
_SHRINKING = (np.log, np.log2, np.log10, np.sqrt)


def _both_ways(operation: Operation) -> tuple[Operation, Operation]:
    return (
        lambda self, other: self._calculate(operation, self, other),
        lambda self, other: self._calculate(operation, other, self),
    )


def _order(order: Operation) -> Operation:
    return lambda self, other: self._compare(order, other)


def _outside_numpy(x: Any) -> Any:
    """The same number. A long double has no Python type, and would come straight back to NumPy."""
    x = x.item() if isinstance(x, np.generic | np.ndarray) else x
    if isinstance(x, np.clongdouble):
        raise TypeError("a long complex number is not supported. Convert it with complex().")
    if isinstance(x, np.longdouble):
        return fmpq(*x.as_integer_ratio()) if np.isfinite(x) else float(x)
    return x


class Operators(ABC):
    """Every operator, from two methods. Those return NotImplemented for a foreign operand."""

    @abstractmethod
    def _calculate(self, operation: Operation, left: Any, right: Any) -> Any: ...

    @abstractmethod
    def _compare(self, order: Operation, other: Any) -> Any: ...

    __add__, __radd__ = _both_ways(operator.add)
    __sub__, __rsub__ = _both_ways(operator.sub)
    __mul__, __rmul__ = _both_ways(operator.mul)
    __truediv__, __rtruediv__ = _both_ways(operator.truediv)
    __pow__, __rpow__ = _both_ways(operator.pow)
    __lt__, __le__ = _order(operator.lt), _order(operator.le)
    __gt__, __ge__ = _order(operator.gt), _order(operator.ge)

    def __neg__(self) -> Any:
        return 0 - self

    def __pos__(self: T) -> T:
        return self


class Scalar(Operators):
    """NumPy's functions see a float. Its operators stay proved, unless they fill a float array."""

    @abstractmethod
    def __complex__(self) -> complex: ...

    def __bool__(self) -> bool:
        return bool(operator.ne(self, 0))

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        if dtype is not None and np.dtype(dtype) == object:
            held = np.empty((), object)
            held[()] = self
            return held
        return np.asarray(complex(self).real if isinstance(self, Real) else complex(self), dtype)

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **keywords: Any) -> Any:
        is_operator = method == "__call__" and (ufunc in _ARITHMETIC or ufunc in _COMPARISONS)
        if is_operator and not keywords and not any(map(np.ndim, inputs)):
            return (_ARITHMETIC | _COMPARISONS)[ufunc](*map(_outside_numpy, inputs))
        # Among other enclosures, a float would pass for the exact number.
        has_objects = any(getattr(x, "dtype", None) == np.dtype(object) for x in inputs)
        dtype = object if is_operator and (has_objects or ufunc in _COMPARISONS) else None
        arrays = (np.asarray(x, dtype) if isinstance(x, Scalar) else x for x in inputs)
        return getattr(ufunc, method)(*arrays, **keywords)


class Real(Scalar):
    """The ways to round, from one method."""

    @abstractmethod
    def _agreed(self, what: str, step: Callable[[Fraction], T]) -> T:
        """The value of a rising step function, if that is the same at both ends."""

    @abstractmethod
    def _beyond_floats(self) -> bool:
        """Whether it is proved positive, but too small or too large for a float."""

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **keywords: Any) -> Any:
        # A tiny P_e has no float, but its logarithm has.
        if ufunc in _SHRINKING and method == "__call__" and not keywords and self._beyond_floats():
            return np.float64(getattr(self, ufunc.__name__)())
        return super().__array_ufunc__(ufunc, method, *inputs, **keywords)

    def __round__(self, places: int | None = None) -> Any:
        """The correctly rounded number: an int, or with `places` a float."""
        if places is None:
            return self._agreed("rounding", round)
        # No float tells places apart that lie further out than these.
        kept = max(-400, min(operator.index(places), 1100))
        unit = power_of_ten(-kept)
        return self._agreed(
            "rounding", lambda x: nearest_float(round(x * Fraction(10) ** kept) * unit)
        )

    def __floor__(self) -> int:
        return self._agreed("floor", math.floor)

    def __ceil__(self) -> int:
        return self._agreed("ceiling", math.ceil)

    def __int__(self) -> int:
        return self._agreed("whole part", math.trunc)

    __trunc__ = __int__
