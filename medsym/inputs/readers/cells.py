"""Cut one row of text into cells, and tell numbers from words."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from medsym.arithmetic.tokens import MINUS_SIGNS
from medsym.errors import InputError

SPACE = " "
SIGN = rf"[-+{MINUS_SIGNS}]"
ELLIPSIS = re.compile(r"\.\.\.|\. \. \.|[…⋮⋯⋱]|\\[lcvd]?dots|<< ?[0-9]+ ?>>")
DATE = re.compile(r"[0-9]{4}([-/.])[0-9]{1,2}\1[0-9]{1,2}|[0-9]{1,2}([-/.])[0-9]{1,2}\2[0-9]{2,4}")
SPREADSHEET_ERROR = r"#(?:[A-Z][A-Z/0]*+[!?]|N/A|NV|#{2,}+(?=[,;\t]))"
INDEX_NAME = re.compile(
    r"(?i:(?:state[ _]?)?(?:index|idx|id|label|class|name|n[or]\.?|number|#)|states?"
    r"|unnamed: 0(?:\.[0-9])?|level_0)"
)
PRIOR_NAME = re.compile(r"(?i:(?:a[ _-]?)?prior[is]?(?:[ _]?prob\w*+)?|probs?|probabilit(?:y|ies))")
MAYBE_PRIOR_NAME = re.compile(r"(?i:(?:[pq]|pi|π|eta|η)(?:_?[ijkn])?|pr|freq(?:uency)?|weights?)")

_UNIT = r"(?<![A-Za-z])(?:[ijIJ]|im|[ⅈⅉ𝑖𝑗])(?![A-Za-z])"
_HAS_UNIT = re.compile(_UNIT)
_LONE_UNIT = re.compile(r"[ijIJ]|im")
_STARTS_AS_NUMBER = re.compile(
    rf"(?:{SIGN}|[\s(\[{{$=~≈<>'\"\ufffd?])*+(?:[.,]?\d|[ijIJ][0-9]*+[.,][0-9]|[√½¼¾∞]"
    r"|\\?(?:[Ss]qrt|[Ee]xp|[Cc]os|[Ss]in|[dt]?frac|[Cc]omplex|Rational|Fraction|mp[cf])\s*+[(\[{0-9]"
    rf"|np\.|[eE]\^|(?:[ijI]|[Pp]i)\s*+[*/]|(?i:nan|inf|infinity|n/?a|null|none|missing)\b|{SPREADSHEET_ERROR})"
)
_CONSTANT = re.compile(rf"{SIGN}?(?:[ijIJeEπ]|im|[Pp]i)")
_INNER_SIGN = re.compile(rf"[^eE^\s]\s*+{SIGN}")
_QUOTED = r"""(?:"(?:[^"]|"")*+"|'[^']*+'|“[^“”]*+”)"""
_PUNCTUATION = re.compile(r"""["'“(\[{]""")
_OPERATORS = "*/^×·"
_SIGNS = "+-" + MINUS_SIGNS


class Row(NamedTuple):
    line: int
    cells: list[str]


class Line(NamedTuple):
    """The text of one row, and the line of the file on which it starts."""

    number: int
    text: str


def looks_numeric(cell: str) -> bool:
    """Whether the cell is meant as an entry, even a faulty one. Such a cell is never skipped."""
    return bool(_STARTS_AS_NUMBER.match(cell))


def is_word(cell: str) -> bool:
    """Whether the cell can only be a label. Letters such as i and E may be either."""
    return bool(cell) and not looks_numeric(cell) and not _CONSTANT.fullmatch(cell)


def is_imaginary(text: str) -> bool:
    return bool(_HAS_UNIT.search(text))


def counts(cells: Sequence[str], least: int) -> bool:
    """Whether the cells are 0, 1, 2, ... or 1, 2, 3, ..."""
    return len(cells) >= least and any(
        all(cell == str(k) for k, cell in enumerate(cells, start)) for start in (0, 1)
    )


def shortened(line: int) -> InputError:
    return InputError(
        f'line {line}: the printout is shortened with "...", so entries are missing. Save the '
        "whole array, as numpy.save, writematrix, writedlm or Export does."
    )


def split(text: str, separator: str, join_imaginary: bool = False) -> list[str]:
    """The cells, without their quotes. A separator inside quotes or brackets does not count."""
    if separator == SPACE:
        cells = _rejoined([piece for piece in _pieces(text, SPACE) if piece], join_imaginary)
    else:
        cells = [piece.strip() for piece in _pieces(text, separator)]
    return [_unquoted(cell) for cell in cells]


def _pieces(text: str, separator: str) -> list[str]:
    if not _PUNCTUATION.search(text):
        return text.split(None if separator == SPACE else separator)
    cut = r"\s" if separator == SPACE else re.escape(separator)
    pieces, start, depth = [], 0, 0
    quotation = rf"(?:^|(?<={cut})|(?<={cut} )){_QUOTED}"
    for match in re.finditer(rf"{quotation}|([(\[{{])|([)\]}}])|({cut})", text):
        if match.lastindex == 3 and depth == 0:
            pieces.append(text[start : match.start()])
            start = match.end()
        elif match.lastindex in (1, 2):
            depth = max(0, depth + (1 if match.lastindex == 1 else -1))
    if depth:  # as in a label like "(a", which must not swallow the entries after it
        return pieces + text[start:].split(None if separator == SPACE else separator)
    return [*pieces, text[start:]]


def _unquoted(cell: str) -> str:
    if len(cell) > 1 and cell[0] + cell[-1] in ('""', "''", "“”"):
        return cell[1:-1].replace('""', '"').strip()
    return cell


def _rejoined(pieces: list[str], join_imaginary: bool) -> list[str]:
    """Put together the pieces that spaces inside one entry have left."""
    cells: list[list[str]] = []
    for piece in pieces:
        if cells and _continues(cells[-1], piece, join_imaginary):
            cells[-1].append(piece)
        else:
            cells.append([piece])
    return [" ".join(cell) for cell in cells]


def _continues(cell: list[str], piece: str, join_imaginary: bool) -> bool:
    if cell[-1][-1] in _OPERATORS + _SIGNS or piece[0] in _OPERATORS or piece in tuple(_SIGNS):
        return True
    if not join_imaginary or len(cell) > 8:
        return False
    before = " ".join(cell)
    if _LONE_UNIT.fullmatch(piece):
        return bool(_INNER_SIGN.search(before)) and not is_imaginary(before)
    is_signed_imaginary = piece[0] in _SIGNS and not _INNER_SIGN.search(piece)
    return (
        is_signed_imaginary
        and is_imaginary(piece)
        and looks_numeric(before)
        and not is_imaginary(before)
    )
