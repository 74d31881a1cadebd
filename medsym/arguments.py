"""Checks on the arguments that the public functions share."""

import numbers
from collections.abc import Collection

from medsym import limits
from medsym.errors import InputError, quoted


def whole_number(name: str, value: object, least: int, most: int) -> int:
    if isinstance(value, numbers.Integral) and not isinstance(value, bool):
        whole = int(value)
        if least <= whole <= most:
            return whole
    raise InputError(f"{name} is {quoted(value)}. Give a whole number from {least} to {most:,}.")


def digit_count(digits: object) -> int:
    return whole_number("digits", digits, 1, limits.MAX_DIGITS)


def one_of(name: str, value: object, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"unknown {name} {quoted(value)}. Choose from: {', '.join(choices)}.")
    return value


def within_reach(what: str, size: int, most: int) -> None:
    if size > most:
        raise InputError(
            f"{what} costs O(n^6) and is limited to {most} states; this ensemble has "
            f'{size}. Use solve with the default method, "auto", which costs O(n^3).'
        )
