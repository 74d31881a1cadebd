"""Named families of states. Their overlaps are formulas, so no precision is ever lost."""

import math
from abc import abstractmethod
from collections.abc import Callable, Mapping, Sequence
from typing import Any, ClassVar

from flint import acb, acb_mat, arb, fmpq

from medsym import limits
from medsym.arguments import one_of
from medsym.arithmetic import exact
from medsym.arithmetic.balls import NEGLIGIBLE, plus_minus, working_precision
from medsym.arithmetic.exact import Exact, Formula, Rational
from medsym.arithmetic.zero_test import is_zero, sign
from medsym.ensembles.entries import Rows, Vector, read_list, read_number, read_rows, read_vector
from medsym.ensembles.keys import COUNT_PARAMETERS, PARAMETERS, SCALAR_PARAMETERS
from medsym.ensembles.problem import Problem
from medsym.errors import InputError, located, quoted


class Family(Problem):
    """Unit vectors, given by their overlaps. Checks on the parameters prove that they exist."""

    parameters: ClassVar[tuple[str, ...]]

    def __init__(self, values: Mapping[str, Any]) -> None:
        self.values = values

    @classmethod
    def takes(cls, name: str) -> bool:
        return name in cls.parameters or (name == "noise" and issubclass(cls, Optical))

    def document(self) -> dict[str, object]:
        return {"family": self.kind, **{name: _spelled(x) for name, x in self.values.items()}}

    def relation(self, i: int, j: int) -> tuple[int, ...]:
        """All that the overlap of states i < j depends on, so that equal ones are found once."""
        return i, j

    @abstractmethod
    def _overlap(self, relation: tuple[int, ...]) -> Exact: ...

    def inner_product(self, i: int, j: int) -> Exact:
        if i > j:
            return exact.conjugate(self.inner_product(j, i))
        return exact.ONE if i == j else self._overlap(self.relation(i, j))

    def inner_products(self, rows: Sequence[int] | None = None) -> acb_mat:
        known: dict[tuple[int, ...], acb] = {}

        def ball(i: int, j: int) -> acb:
            if i == j:
                return acb(1)
            if (relation := self.relation(min(i, j), max(i, j))) not in known:
                known[relation] = within_range(self._overlap(relation).ball())
            return known[relation] if i < j else known[relation].conjugate()

        everyone = range(self.size)
        return acb_mat([[ball(i, j) for j in everyone] for i in rows or everyone])

    def lengths_squared(self) -> list[arb]:
        return [arb(1)] * self.size

    def distinct_states(self) -> list[int]:
        # Unit vectors whose overlap is exactly one are equal.
        with working_precision(64):
            A, states = self.inner_products(), self.possible_states()
        return [i for k, i in enumerate(states) if not any(A[j, i] == 1 for j in states[:k])]

    def _real(self, name: str, least: fmpq | int, most: int | None = None) -> Exact:
        value = self.values[name]
        number = _real_part(value, name)
        above = sign(exact.subtract(number, _rational(least)))
        below = 1 if most is None else sign(exact.subtract(_rational(most), number))
        if above not in (0, 1) or below not in (0, 1):
            allowed = f"of {least} or more" if most is None else f"from {least} to {most}"
            raise InputError(f"{name} is {quoted(value)}. Give a number {allowed}.")
        return _rational(least) if above == 0 else _rational(most or 0) if below == 0 else number


class Optical(Family):
    """Coherent states, to which `noise` may add thermal photons."""

    @abstractmethod
    def amplitudes(self) -> Rows:
        """A row for each state, with an entry for each mode."""

    @property
    def noise(self) -> Exact:
        return self._real("noise", 0) if "noise" in self.values else exact.ZERO


def _spelled(value: object) -> object:
    return list(map(_spelled, value)) if isinstance(value, tuple) else str(value)


def within_range(ball: acb) -> acb:
    """Far states have overlaps like exp(−10¹²), whose midpoint no later step could spell."""
    if 0 < ball.abs_upper() < NEGLIGIBLE:
        return acb(plus_minus(NEGLIGIBLE), 0 if ball.imag.is_zero() else plus_minus(NEGLIGIBLE))
    return ball


def _rational(real: fmpq | int, imag: fmpq | int = 0) -> Rational:
    return Rational(fmpq(real), fmpq(imag))


def _real_part(number: Exact, name: str) -> Exact:
    if is_zero(exact.subtract(number, exact.conjugate(number))) is False:
        raise InputError(f"{name}: {quoted(number)} is not real. Give a real number.")
    return exact.real_part(number)


def _exp(exponent: Exact) -> Exact:
    return exact.ONE if exponent == exact.ZERO else Formula("exp", (exponent,))


def _root(number: Exact) -> Exact:
    return number if number in (exact.ZERO, exact.ONE) else exact.power(number, exact.HALF)


def _difference(a: Exact, b: Exact) -> Exact:
    """a − b, as a plain zero for a repeated point."""
    difference = exact.subtract(a, b)
    return exact.ZERO if a == b or is_zero(difference) else difference


class _PSK(Optical):
    kind, parameters = "psk", ("order", "photons")

    def __init__(self, values: Mapping[str, Any]) -> None:
        super().__init__(values)
        self.size, self.photons = values["order"], self._real("photons", 0)

    def relation(self, i: int, j: int) -> tuple[int, ...]:
        return (j - i,)

    def _phase(self, k: int) -> Exact:
        quarters = fmpq(4 * k, self.size)
        if quarters.q == 1:
            # An exact phase keeps the Gram matrix of binary PSK real.
            return exact.power(exact.IMAGINARY_UNIT, _rational(quarters))
        return _exp(exact.multiply(_rational(0, quarters / 2), exact.PI))

    def _overlap(self, relation: tuple[int, ...]) -> Exact:
        step = exact.subtract(self._phase(relation[0]), exact.ONE)
        return _exp(exact.multiply(self.photons, step))

    def amplitudes(self) -> Rows:
        radius = _root(self.photons)
        return tuple((exact.multiply(radius, self._phase(k)),) for k in range(self.size))


class _QAM(Optical):
    kind, parameters = "qam", ("order", "photons")

    def __init__(self, values: Mapping[str, Any]) -> None:
        super().__init__(values)
        self.size, side = values["order"], math.isqrt(values["order"])
        if side < 2 or side * side != self.size:
            raise InputError(
                f"order is {self.size}. A square grid needs a square from 4 up, such as 16 or 64. "
                'For another constellation use the family "coherent".'
            )
        levels = range(1 - side, side, 2)
        self.grid = [(x, y) for x in levels for y in levels]
        # The mean of x² + y² over the grid is 2(order − 1)/3.
        self.unit = exact.multiply(self._real("photons", 0), _rational(fmpq(3, 2 * self.size - 2)))

    def relation(self, i: int, j: int) -> tuple[int, ...]:
        (x, y), (u, v) = self.grid[i], self.grid[j]
        return (x - u) ** 2 + (y - v) ** 2, x * v - y * u

    def _overlap(self, relation: tuple[int, ...]) -> Exact:
        distance_squared, area = relation
        return _exp(exact.multiply(self.unit, _rational(fmpq(-distance_squared, 2), area)))

    def amplitudes(self) -> Rows:
        return tuple((exact.multiply(_root(self.unit), _rational(x, y)),) for x, y in self.grid)


class _Coherent(Optical):
    kind, parameters = "coherent", ("amplitudes",)

    def __init__(self, values: Mapping[str, Any]) -> None:
        super().__init__(values)
        self._rows = tuple(a if isinstance(a, tuple) else (a,) for a in values["amplitudes"])
        self.size = len(self._rows)

    def _overlap(self, relation: tuple[int, ...]) -> Exact:
        terms = []
        for a, b in zip(*(self._rows[k] for k in relation), strict=True):
            # conj(a)·b − (|a|² + |b|²)/2, in a form that does not cancel for close points.
            step = _difference(b, a)
            outward = exact.multiply(exact.conjugate(a), step)
            terms.append(exact.subtract(outward, exact.multiply(b, exact.conjugate(step))))
        return _exp(exact.multiply(exact.HALF, exact.add(*terms) if terms[1:] else terms[0]))

    def amplitudes(self) -> Rows:
        return self._rows


class _Equiangular(Family):
    kind = "equiangular"
    parameters: ClassVar[tuple[str, ...]] = ("size", "overlap")

    def __init__(self, values: Mapping[str, Any]) -> None:
        super().__init__(values)
        self.size, self.overlap = self._read()

    def _read(self) -> tuple[int, Exact]:
        size = self.values["size"]
        return size, self._real("overlap", fmpq(-1, max(size - 1, 1)), 1)

    def relation(self, i: int, j: int) -> tuple[int, ...]:
        return ()

    def _overlap(self, relation: tuple[int, ...]) -> Exact:
        return self.overlap


class _PPM(_Equiangular):
    kind, parameters = "ppm", ("order", "photons")

    def _read(self) -> tuple[int, Exact]:
        return self.values["order"], _exp(exact.multiply(exact.MINUS_ONE, self._real("photons", 0)))


class _ChangePoint(Family):
    kind, parameters = "change_point", ("length", "overlap")

    def __init__(self, values: Mapping[str, Any]) -> None:
        super().__init__(values)
        self.size, self.overlap = values["length"], self._real("overlap", -1, 1)

    def relation(self, i: int, j: int) -> tuple[int, ...]:
        return (j - i,)

    def _overlap(self, relation: tuple[int, ...]) -> Exact:
        return exact.power(self.overlap, _rational(relation[0]))


class _GaussianPSF(Family):
    kind, parameters = "gaussian_psf", ("positions", "width")

    def __init__(self, values: Mapping[str, Any]) -> None:
        super().__init__(values)
        self.positions = [_real_part(x, "positions") for x in values["positions"]]
        self.size, width = len(self.positions), _real_part(values["width"], "width")
        if sign(width) != 1:
            raise InputError(f"width is {quoted(values['width'])}. Give a positive number.")
        self.rate = exact.divide(_rational(fmpq(-1, 8)), exact.multiply(width, width))

    def _overlap(self, relation: tuple[int, ...]) -> Exact:
        step = _difference(*(self.positions[k] for k in relation))
        return _exp(exact.multiply(self.rate, exact.multiply(step, step)))


def _read_count(value: object, name: str) -> int:
    number = _read_scalar(value, name)
    is_whole = isinstance(number, Rational) and number.imag == 0 and number.real.q == 1
    if not (is_whole and isinstance(number, Rational) and 1 <= number.real <= limits.MAX_STATES):
        raise InputError(
            f"{name} is {quoted(number)}. Give a whole number from 1 to {limits.MAX_STATES:,}."
        )
    return int(number.real.p)


def _read_scalar(value: object, name: str) -> Exact:
    if isinstance(value, list | tuple | Mapping):
        raise InputError(f"{name}: expected one number. To run over several, use medsym sweep.")
    with located(name):
        return read_number(value)


def _read_points(value: object, name: str) -> Vector:
    points = read_vector(value, name)
    if len(points) > limits.MAX_STATES:
        raise InputError(
            f"{name}: {len(points):,} are past the limit of {limits.MAX_STATES:,} states. "
            "Give one for each state."
        )
    return points


def _read_amplitudes(value: object, name: str) -> Vector | Rows:
    first = read_list(value, name)[0]
    if not (isinstance(first, list | tuple) or getattr(first, "shape", ()) != ()):
        return _read_points(value, name)
    rows = read_rows(value, name)
    if len(rows[0]) > limits.MAX_MODES:
        raise InputError(
            f"{name}: {len(rows[0]):,} modes are past the limit of {limits.MAX_MODES:,}. "
            "Give a row for each state, with an entry for each mode."
        )
    return rows


_READERS: dict[str, Callable[[object, str], object]] = {
    **dict.fromkeys(COUNT_PARAMETERS, _read_count),
    **dict.fromkeys(SCALAR_PARAMETERS, _read_scalar),
    "amplitudes": _read_amplitudes,
    "positions": _read_points,
}
FAMILIES: dict[str, type[Family]] = {
    family.kind: family
    for family in (_PSK, _QAM, _PPM, _Coherent, _Equiangular, _ChangePoint, _GaussianPSF)
}


def read_family(document: Mapping[str, object]) -> Family:
    """The family that an ensemble file names, with the parameters that it gives."""
    family = FAMILIES[one_of("family", document["family"], FAMILIES)]
    given = [name for name in PARAMETERS if name in document]
    with located(family.kind):
        if "noise" in given and not family.takes("noise"):
            raise InputError("noise is a parameter of psk, qam and coherent only. Remove it.")
        if set(given) - {"noise"} != set(family.parameters):
            raise InputError(
                f"give {' and '.join(family.parameters)}; found {' and '.join(given) or 'neither'}."
            )
        names = [*family.parameters, *["noise"] * ("noise" in given)]
        return family({name: _READERS[name](document[name], name) for name in names})
