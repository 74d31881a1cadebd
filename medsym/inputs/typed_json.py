"""Ensemble files as people type them. A certificate never comes this way."""

import re
from typing import Any

import numpy as np

from medsym.arithmetic import exact
from medsym.arithmetic.balls import working_precision
from medsym.arithmetic.rationals import MANTISSA
from medsym.documents import parse_json, with_lowercase_keys
from medsym.ensembles.entries import read_list, read_number, read_rows
from medsym.ensembles.keys import KINDS
from medsym.ensembles.validation import differ
from medsym.errors import InputError, located, quoted
from medsym.inputs.decibels import without_decibels
from medsym.inputs.densities import density_matrices, exact_traces
from medsym.inputs.drafts import Draft

_STRING = r'"(?:[^"\\\r\n]++|\\.)*+"?'
# Julia's 1//3 is no comment: to drop the //3 could leave valid JSON.
_FRACTION = r"(?<=[0-9])[ \t]*+//[ \t]*+[0-9]++[ \t]*+(?=[,\]}\r\n])"
_COMMENT = re.compile(
    rf"{_STRING}|{_FRACTION}|((?://|#)[^\r\n]*+|/\*(?s:.*?)\*/)|/\*(?s:.*+)",
)
_COMMA = r"(,)(?=\s*+[\]}])"
_TRAILING_COMMA = re.compile(f"{_STRING}|{_COMMA}")
_SYNONYMS = {"vectors": "states", "probs": "priors", "probabilities": "priors"}
_PARTS = [("re", "im"), ("real", "imag"), ("real", "imaginary")]
_DECIMAL = re.compile(rf"[-+]?(?:{MANTISSA})(?:[eE][-+]?[0-9]+)?")
_TYPING_ERROR = 0.02
_DENSITIES = "density_matrices"
_WRITE_AS_TEXT = (
    'Give one flat list for each state, with complex numbers like "0.6-0.8i" or '
    '{"re": 0.6, "im": -0.8}. Density matrices go under the key "density_matrices".'
)


def from_json(text: str, repair: bool) -> Draft:
    notes: list[str] = []
    document = with_lowercase_keys(_parsed(text, notes))
    if "witness" in document:
        raise InputError(
            'this is a certificate. Check it with medsym verify, or save its "problem" as an '
            "ensemble file."
        )
    _respell(document, notes)
    for key in [key for key in (*KINDS, "amplitudes", "overlap") if key in document]:
        if key == _DENSITIES:
            document[key] = _density_matrices(document[key], notes, repair)
            continue
        # Lists under "amplitudes" may be rows, so pairs are for matrices alone.
        if key in KINDS:
            document[key] = _without_pairs(document[key], key, notes)
        with located(key):
            document[key] = _without_objects(document[key], notes)
    draft = Draft(without_decibels(document), list(dict.fromkeys(notes)))
    if _DENSITIES in document:
        draft.named_priors["traces"] = lambda: exact_traces(document[_DENSITIES])
    return draft


def _respell(document: dict[str, Any], notes: list[str]) -> None:
    """Other names for keys and families."""
    for synonym, key in _SYNONYMS.items():
        if synonym in document:
            if key in document:
                raise InputError(
                    f'the key "{synonym}" means "{key}", which is given too. Keep one.'
                )
            document[key] = document.pop(synonym)
            notes.append(f'The key "{synonym}" was read as "{key}".')
    if isinstance(family := document.get("family"), str):
        document["family"] = family.strip().lower()
    if _has_matrices(document.get("states")) and _DENSITIES not in document:
        document[_DENSITIES] = document.pop("states")
        notes.append("The square matrices among the states were read as density matrices.")


def _has_matrices(states: object) -> bool:
    """From 3 by 3 up, a square is no vector of pairs."""
    return isinstance(states, list) and any(
        _has_lists(state)
        and len(state) > 2
        and all(isinstance(row, list) and len(row) == len(state) for row in state)
        for state in states
    )


def _density_matrices(states: object, notes: list[str], repair: bool) -> object:
    """Here two levels of lists are always a matrix, or a column. A third holds [re, im]."""
    with located(_DENSITIES):
        states = _without_objects(states, notes, 3) if isinstance(states, dict) else states
    plain = []
    for i, state in enumerate(read_list(states, _DENSITIES), 1):
        place = f"{_DENSITIES}, state {i}"
        rows = _without_pairs(state, place, notes)
        with located(place):
            plain.append(_without_objects(rows, notes))
    return density_matrices(plain, _DENSITIES, notes, repair)


def _parsed(text: str, notes: list[str]) -> Any:
    # Most files have neither, and a search for a sign of one is much faster than the pattern.
    for sign, pattern, what in [
        ("#|/[/*]", _COMMENT, "Comments"),
        (_COMMA, _TRAILING_COMMA, "Trailing commas"),
    ]:
        if re.search(sign, text) and (blanked := pattern.sub(_blank, text)) != text:
            notes.append(f"{what} were skipped.")
            text = blanked
    try:
        return parse_json(text)
    except InputError as error:
        raise InputError(str(error).replace("Remove any comment, check", "Check")) from None


def _blank(match: re.Match[str]) -> str:
    """Spaces keep the lines and columns of any error that remains."""
    return re.sub(r"[^\r\n]", " ", match[0]) if match[1] else match[0]


def _without_pairs(rows: Any, key: str, notes: list[str]) -> Any:
    """A third level of lists holds [re, im], or the entries of a ket, or else is refused."""
    if not isinstance(rows, list) or not any(map(_has_lists, rows)):
        return rows
    has_states = key.endswith("states")
    nested = [row for row in rows if _has_lists(row) and all(type(z) is list for z in row)]
    if has_states and len(nested) == len(rows) and {len(z) for row in rows for z in row} == {1}:
        notes.append("Each column vector was read as one state.")
        return [[entry for (entry,) in row] for row in rows]
    for i, row in enumerate(rows, 1):
        if _has_lists(row) and (
            (has_states and len(row) == 1) or any(type(z) is list and len(z) != 2 for z in row)
        ):
            advice = _WRITE_AS_TEXT if has_states else "Write a complex number as [re, im]."
            raise InputError(f"{key}, row {i}: expected numbers, found lists. {advice}")
    squares = [row for row in nested if len(row) == 2]
    if has_states and squares and _may_be_density_matrices(squares, key):
        raise InputError(
            f"{key}: the lists of 2 by 2 may be density matrices, or vectors of [re, im]. "
            + _WRITE_AS_TEXT
        )
    notes.append("Each pair of numbers was read as [re, im].")
    return [_row_of_pairs(row, f"{key}, row {i}") for i, row in enumerate(rows, 1)]


def _has_lists(row: object) -> bool:
    return isinstance(row, list) and list in map(type, row)


def _row_of_pairs(row: Any, place: str) -> Any:
    if not _has_lists(row):
        return row
    with located(place):
        return [_joined(*entry) if isinstance(entry, list) else entry for entry in row]


def _may_be_density_matrices(squares: list[Any], key: str) -> bool:
    """Either sign is enough, unless the numbers fit as unit vectors. Then it takes both."""
    if not all(isinstance(entry, str) for square in squares for row in square for entry in row):
        return True
    with working_precision(64):
        balls = [[z.ball() for row in read_rows(square, key) for z in row] for square in squares]
    numbers = np.array([list(map(complex, four)) for four in balls])
    if numbers.imag.any() or not np.abs(numbers).max() < 1e100:
        return True
    a, b, c, d = numbers.real.T
    if (abs(b - c) > 0.3 * (a + d)).any():  # too far from Hermitian for a slip of the pen
        return False
    slack = _TYPING_ERROR * (a + d)
    are_positive = ((abs(b - c) <= slack) & (b * c - a * d <= slack * (a + d))).all()
    have_traces = _are_ones(a + d) or _are_ones((a + d).sum())
    if _are_ones((numbers.real**2).sum(axis=1)):
        return bool(are_positive and have_traces)
    return bool(are_positive or have_traces)


def _are_ones(values: Any) -> bool:
    return bool((abs(values - 1) < _TYPING_ERROR).all())


def _without_objects(value: Any, notes: list[str], depth: int = 2) -> Any:
    """{"re": …, "im": …} may hold two numbers, two rows or two matrices."""
    if isinstance(value, list) and depth and not {list, dict}.isdisjoint(map(type, value)):
        return [_without_objects(item, notes, depth - 1) for item in value]
    if not isinstance(value, dict):
        return value
    parts = with_lowercase_keys(value)
    for real, imag in _PARTS:
        if parts.keys() == {real, imag}:
            notes.append(f'The keys "{real}" and "{imag}" were read as parts of complex numbers.')
            return _zipped(parts[real], parts[imag], depth)
    raise InputError(
        f'an object with the keys {quoted(", ".join(parts))} is no number. Give "re" and "im".'
    )


def _zipped(real: Any, imag: Any, depth: int) -> Any:
    if not (depth and isinstance(real, list) and isinstance(imag, list)):
        return _joined(real, imag)
    if len(real) != len(imag):
        raise InputError("the real and imaginary parts differ in length. Give both in full.")
    return [_zipped(*parts, depth - 1) for parts in zip(real, imag, strict=True)]


def _joined(real: object, imag: object) -> str:
    """Decimals keep their digits, which show how a matrix was rounded."""
    if all(isinstance(part, str) and _DECIMAL.fullmatch(part) for part in (real, imag)):
        return f"{real}{'' if str(imag)[0] in '+-' else '+'}{imag}i"
    parts = read_number(real), read_number(imag)
    for part in parts:
        if differ(part, exact.conjugate(part)):
            raise InputError(f"{quoted(part)} is a part of a complex number. Give it without i.")
    return f"({parts[0]})+({parts[1]})*i"
