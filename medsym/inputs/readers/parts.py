"""Complex numbers whose real and imaginary parts stand in two columns.

The user is asked if columns only may be parts: under x1,y1,x2,y2, under a single re,im, beside a
remark that mentions both parts, or when --headers is given.
"""

import re
from collections import defaultdict, deque
from collections.abc import Iterable
from dataclasses import replace

from medsym.arithmetic.exact import Exact, Rational
from medsym.arithmetic.grammar import parse_number
from medsym.errors import InputError, quoted
from medsym.inputs.readers.table import Hints, Table

Pairs = dict[tuple[int, int], str]  # from the places of both parts to the rest of their label
_MARKS = (
    *(("real", word) for word in ("imaginary", "imaginär", "imag")),
    *(("inphase", "quadrature"), ("re", "im"), ("ℜ", "ℑ"), ("i", "q")),
)
_POSSIBLE_MARKS = (("r", "i"), ("x", "y"), ("x", "p"), ("q", "p"), ("cos", "sin"))
_WORD = r"(?<![^\W\d_])(?:{})(?![^\W\d_])"
_REAL, _IMAGINARY, _MODULUS, _ARGUMENT = (
    re.compile(_WORD.format(words), re.IGNORECASE)
    for words in (
        "re|real",
        "im|imag|imaginary",
        "abs|mag|magnitude|mod|modulus|ampl?|amplitude|r|rho|db",
        "arg|argument|ph|phase|ang|angle|phi|theta|deg|rad|φ|θ",
    )
)
_ONE_CELL = "write each complex number in one cell, like 0.1+0.2i or 0.6*exp(0.5*i)"
_SEPARATE = "If each is an entry of its own, say --complex separate."


def join_parts(table: Table, hints: Hints) -> Table:
    """Join the columns or rows that the labels or the flag pair up. Ask if they only might."""
    if hints.complex == "separate":
        return table
    if (joined := _by_labels(table, hints, "columns")) is not None:
        return joined
    if (joined := _by_labels(table.transposed(), hints, "rows")) is not None:
        return joined.transposed()
    if hints.complex == "pairs":
        return join_neighbours(table)
    has_room = any(size >= 4 and size % 2 == 0 for size in table.shape)
    if has_room and (remark := _telling_remark(table)) and _is_real(table):
        raise InputError(
            f"{quoted(remark)} suggests that the numbers are parts of complex ones. Say --complex "
            f"pairs if they are in neighbouring columns, or {_ONE_CELL}. {_SEPARATE}"
        )
    return table


def join_neighbours(table: Table) -> Table:
    if table.shape[1] % 2:
        raise InputError(
            f"--complex pairs needs an even number of columns, but there are {table.shape[1]}. "
            "Leave it out or, if the first holds labels, say so with --headers."
        )
    table.notes.append("Neighbouring columns were read as real and imaginary parts.")
    return _joined(table, {(k, k + 1): "" for k in range(0, table.shape[1], 2)})


def names_parts(labels: list[str]) -> bool:
    """Whether the labels pair up, all of them, as real and imaginary parts."""
    return 2 * len(_pairs(labels, _MARKS)) == len(labels)


def is_imaginary_first(labels: list[str]) -> bool:
    return (1, 0) in _pairs(labels, _MARKS)


def complex_entry(real: Exact, imag: Exact, texts: tuple[str, str]) -> tuple[Exact, str]:
    """The number, and a text that keeps its digits."""
    for part, text in zip((real, imag), texts, strict=True):
        if not _has_no_imaginary_part(part):
            raise InputError(
                f"{quoted(text)} stands for a real or an imaginary part, but is complex itself. "
                "Correct it, or say --complex separate."
            )
    if isinstance(real, Rational) and isinstance(imag, Rational):
        return Rational(real.real, imag.real), "({})+({})i".format(*texts)
    text = f"({real})+({imag})*i"
    return parse_number(text), text


def _by_labels(table: Table, hints: Hints, lines: str) -> Table | None:
    labels = table.column_labels or []
    pairs, shown = _pairs(labels, _MARKS), quoted(", ".join(labels))
    is_complete = bool(pairs) and 2 * len(pairs) == len(labels)
    # With --headers alone, two columns are the coordinates of real states.
    if is_complete and len(pairs) == 1 and hints.headers and not hints.complex:
        return None
    if is_complete and (hints.complex or (len(pairs) > 1 and not hints.headers)):
        table.notes.append(
            f"The {lines} {shown} were read as real and imaginary parts. Use --complex separate "
            "if they are not."
        )
        return _joined(table, pairs)
    if _are_polar(labels):
        raise InputError(
            f"the {lines} {shown} seem to be moduli and phases. Instead, {_ONE_CELL}. {_SEPARATE}"
        )
    if pairs and not is_complete:
        raise InputError(
            f"of the {lines} {shown}, only some pair up as real and imaginary parts. Give every "
            f"number both, or {_ONE_CELL}. {_SEPARATE}"
        )
    possible = _pairs(labels, _POSSIBLE_MARKS)
    may_pair = len(possible) > 1 and 2 * len(possible) == len(labels)
    if may_pair and hints.complex:
        table.notes.append(f"The {lines} {shown} were read as real and imaginary parts.")
        return _joined(table, possible)
    is_named = any(_REAL.search(label) or _IMAGINARY.search(label) for label in labels)
    is_named = is_named and (any(map(_IMAGINARY.search, labels)) or not hints.headers)
    if not hints.complex and (is_complete or may_pair or is_named) and _is_real(table):
        raise InputError(
            f"the {lines} {shown} may be real and imaginary parts. If so, say --complex pairs. "
            f"{_SEPARATE}"
        )
    return None


def _pairs(labels: list[str], marks: Iterable[tuple[str, str]]) -> Pairs:
    """Match each label with the first that differs from it only in the mark, as h_re and h_im."""
    places: dict[str, deque[int]] = defaultdict(deque)
    for k, label in enumerate(labels):
        places[label.lower()].append(k)
    pairs: Pairs = {}
    taken: set[int] = set()
    for real, imag in marks:
        for k, label in enumerate(labels):
            for mark in re.finditer(real, label[:100].lower()):
                before, after = label[: mark.start()], label[mark.end() :]
                partners = places.get((before + imag + after).lower())
                while partners and k not in taken:
                    if (partner := partners.popleft()) not in taken:
                        taken |= {k, partner}
                        pairs[k, partner] = (before + after).strip(" _.-:()[]")
    return dict(sorted(pairs.items()))


def _are_polar(labels: list[str]) -> bool:
    """Whether every other label names a phase, or nearly all name moduli and phases."""
    spaced = [re.sub("(?<=[a-z])(?=[A-Z])", " ", label) for label in labels]
    kinds = [(bool(_MODULUS.search(each)), bool(_ARGUMENT.search(each))) for each in spaced]
    moduli = kinds.count((True, False)) + sum(bool(re.fullmatch(r"\|.*\|", s)) for s in labels)
    phases = sum(is_phase for _, is_phase in kinds)
    is_every_other = len(labels) >= 4 and [phase for _, phase in kinds] == [0, 1] * phases
    return is_every_other or (min(moduli, phases) > 0 and moduli + phases >= len(labels) - 1)


def _telling_remark(table: Table) -> str | None:
    """A title or comment that speaks of the parts, or a heading over every other column."""
    speaks_of_real = any(map(_REAL.search, table.remarks))
    for remark in table.remarks:
        cells, words = remark.split("\t"), re.split(r"[\s,;]++", remark.strip())
        is_over_pairs = all(cells[::2]) and not any(cells[1::2]) and len(cells) > 2
        if (
            (_IMAGINARY.search(remark) and speaks_of_real)
            or (is_over_pairs and len(cells) + len(cells) % 2 == table.shape[1])
            or (len(words) >= 4 and 2 * len(_pairs(words, _POSSIBLE_MARKS)) == len(words))
            or len(_pairs(words, _MARKS)) > 1
            or _are_polar(words)
        ):
            return " ".join(remark.split())
    labels = table.column_labels or []
    return ", ".join(labels) if len(set(labels)) > 1 and labels[::2] == labels[1::2] else None


def _joined(table: Table, pairs: Pairs) -> Table:
    entries = [
        [complex_entry(row[a], row[b], (typed[a], typed[b])) for a, b in pairs]
        for row, typed in zip(table.rows, table.typed, strict=True)
    ]
    labels = list(pairs.values())
    return replace(
        table,
        rows=[tuple(number for number, _ in row) for row in entries],
        typed=[[text for _, text in row] for row in entries],
        column_labels=labels if all(labels) and len(set(labels)) == len(labels) else None,
    )


def _has_no_imaginary_part(number: Exact) -> bool:
    return number.imag == 0 if isinstance(number, Rational) else number.ball().imag.contains(0)


def _is_real(table: Table) -> bool:
    return all(_has_no_imaginary_part(number) for row in table.rows for number in row)
