"""Qiskit's Statevectors as Python prints them: one after another, or in a list or dictionary."""

import math
import re

from medsym.errors import InputError, quoted
from medsym.inputs.readers.cells import ELLIPSIS, Line, shortened
from medsym.inputs.readers.dialects import read_lines
from medsym.inputs.readers.table import Hints, Table

_STATEVECTOR = re.compile(
    r"Statevector\(\s*+\[([^\[\]]*+)\]\s*+(?:,\s*+dims=\(((?:\s*+[0-9]{1,9},?){1,64}+)\s*+\)\s*+)?\)"
)
# Only punctuation and a name may stand between them, since anything else might change them.
_GAP = re.compile(
    r"""(?:[\s,\[\]{}]|Out ?\[[0-9]++\]:|>>>.*+\n)*+"""
    r"""(?:(?P<name>'[^'\n]*+'|"[^"\n]*+"|\|[^\s>]*+>|[^\W\d][\w ]*+|[0-9]++(?=:))"""
    r"""(?:\s*+[:=]\s*+(?P<list>[\[{]\s*+)?|(?<=\s)\s*+|\s++))?"""
)


def read_statevectors(text: str, hints: Hints) -> Table:
    lines, names, lengths = [], [], []
    end, number = 0, 1
    for match in _STATEVECTOR.finditer(text):
        gap = text[end : match.start()]
        name = _name_in(gap, number := number + gap.count("\n"))
        names.append(name)
        if ELLIPSIS.search(match[1]):
            raise shortened(number)
        lines.append(Line(number, " ".join(match[1].split())))
        if match[2]:
            lengths.append(math.prod(map(int, re.findall("[0-9]++", match[2]))))
        end, number = match.end(), number + match[0].count("\n")
    if not lines or text[end:].strip(" \t\n,]}>"):
        raise _stray(text[end:], number)
    table = read_lines(lines, Hints(imaginary="joined", vector=hints.vector), is_literal=True)
    if wrong := set(lengths) - {table.shape[1]}:
        raise InputError(
            f"a Statevector announces {quoted(min(wrong))} entries, but has {table.shape[1]}. "
            "Check that it was copied whole."
        )
    table.row_labels = names if all(names) and len(set(names)) == len(names) else None
    table.states_in = "rows"
    table.notes.append("Each Statevector was read as a state, with the digits that were printed.")
    return table


def _name_in(gap: str, line: int) -> str:
    if not (match := _GAP.fullmatch(gap)):
        raise _stray(gap, line)
    return "" if match["list"] else (match["name"] or "").strip("'\" ")


def _stray(text: str, line: int) -> InputError:
    return InputError(
        f"line {line}: cannot tell what {quoted(text.strip())} does to the states. Give the "
        "Statevectors alone, as print shows them. Priors go in --priors."
    )
