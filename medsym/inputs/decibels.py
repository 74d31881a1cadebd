"""Photon numbers in decibels."""

import re

from medsym.arithmetic.exact import Rational
from medsym.arithmetic.grammar import parse_number
from medsym.errors import InputError, located, quoted

_UNIT = re.compile(r"(?i)db\s*$")
TAKE_DECIBELS = ("photons", "noise")


def from_decibels(level: object) -> str:
    """10^(level/10), exactly, as text that an ensemble file can hold.

    >>> from_decibels("20"), from_decibels("-3")
    ('100', '10^(-0.3)')
    """
    number = parse_number(str(level))
    if not isinstance(number, Rational):
        return str(parse_number(f"10^(({number})/10)"))
    if number.imag != 0:
        raise InputError(f"{quoted(level)} dB is not real. Give a real number.")
    return str(parse_number(f"10^({Rational(number.real / 10)})"))


def without_decibels(document: dict[str, object]) -> dict[str, object]:
    """The keys of an ensemble file, with a formula in place of a value such as "10dB"."""
    plain = dict(document)
    for name in TAKE_DECIBELS:
        if isinstance(text := document.get(name), str) and (unit := _UNIT.search(text)):
            with located(name):
                plain[name] = from_decibels(text[: unit.start()])
    return plain
