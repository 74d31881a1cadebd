"""Find the rows of a matrix that is written in a program's brackets, or in LaTeX."""

import re
from bisect import bisect_left
from dataclasses import dataclass, field

from medsym.errors import InputError, quoted
from medsym.inputs.readers.cells import ELLIPSIS, Line, Row, shortened

_WRAPPER = (
    r"(?:(?:np|numpy|jnp|sp|sympy|mp|mpmath|torch|qt|qutip)\.)?"
    r"(?:array|asarray|Array|matrix|Matrix|tensor|Qobj|MatrixForm)"
)
_JULIA_TYPE = r"(?:ComplexF|Float|Int)[0-9]*+|(?:Complex|Rational)\{[\w{}]*+"
_FUNCTION = r"(?:[Ss]qrt|[Ee]xp|[Ll]og|[Cc]os|[Ss]in|[Cc]omplex|Rational|Fraction|mpc)"
_BRACKET = re.compile(
    rf"(?P<wrapper>\b{_WRAPPER}[(\[])|(?P<call>\b{_FUNCTION}[(\[])"
    rf"|(?P<list>(?:\b(?:{_JULIA_TYPE}))?\[|\{{)|(?P<round>\()|(?P<close>[)\]}}])|(?P<comma>,)"
)
# To Mathematica a space is a product like any other, so 1/2 I is i/2.
_MATHEMATICA_PRODUCT = re.compile(r"(?<=[\w.`)\]]) (?=[(A-DF-Z]|E\^)")
_NEXT_LINE = re.compile(r",?[ \t]*+\n\s*+")
_KEYWORDS = re.compile(r",\s*+(?:dtype\s*+=\s*+[\w.']++|shape=\([0-9, ]*+\))")
_MAPLE_SIZE = re.compile(r"(?<=Matrix\()\s*+([0-9]{1,9})\s*+,\s*+(?:([0-9]{1,9})\s*+,\s*+)?(?=\[)")
# Those that leave the entries where they are.
_MAPLE_OPTIONS = re.compile(
    r",\s*+(?:datatype ?= ?\w++(?:\[[0-9]++\])?|storage ?= ?rectangular"
    r"|order ?= ?(?:Fortran|C)_order|shape ?= ?\[\])"
)
# The line on which a literal opens: a prompt or a name, a common factor, and then the bracket.
_OPENING = re.compile(
    r"^[ \t]*+(?:(?:>>>?|julia>|(?:In|Out) ?\[[0-9]*+\](?://\w++)?(?::=|[:=]))[ \t]*+)?"
    r"(?:(?P<name>[^\W\d][\w.]{0,80}+)[ \t]*+:?=\s*+)?"
    r"(?P<factor>[-+0-9(.][\w.+\-/()]{0,80}+[ \t]*+\*[ \t]*+|-)?"
    rf"(?=\[|\{{|{_WRAPPER}[(\[]|(?:{_JULIA_TYPE})\[|\(\s*+\[|\(?\s?\([^(),\n]*+, )",
    re.MULTILINE,
)
_LATEX_START = re.compile(
    r"\\begin\{(?P<name>[pbBvV]?(?:small)?matrix\*?|array|tabular)\}"
    r"(?:\[[a-z]\])?(?:(?:(?<=array\})|(?<=tabular\}))\s*+\{(?:[^{}]|\{[^{}]*+\})*+\})?"
)
_LATEX_DRESSING = re.compile(
    r"\\(?:begin|end)\{(?:equation|align|gather|displaymath|eqnarray|center|table|document)\*?\}"
    r"|\\(?:label|tag|caption|documentclass|usepackage)(?:\[[^\]\n]{0,80}+\])?\{[^{}]*+\}"
    r"|\\left\s*+[(\[.]|\\right\s*+[)\].]|\\\\|\\[\[\](),;! ]|[$&]"
    r"|\\(?:nonumber|centering|small|footnotesize|normalsize|displaystyle|q?quad)\b"
)
_LATEX_RULES = re.compile(r"\\(?:hline|toprule|midrule|bottomrule)\b")
_LATEX_ROW_END = re.compile(r"\\\\(?:\[[0-9.]++ ?[a-z]{2}\])?|\\cr\b")
_TOO_DEEP = (
    "the brackets are nested too deeply for a matrix. Give one flat list for each row or, for "
    "column vectors and density matrices, use Ensemble.from_states in Python."
)


@dataclass
class Literal:
    """A matrix, and the text around it."""

    before: str
    after: str
    name: str = ""
    factor: str = ""
    lines: list[Line] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)  # in place of lines, if the cells are apart
    is_nested: bool = False


class _Places:
    def __init__(self, text: str) -> None:
        self.text = text
        self.breaks = [match.start() for match in re.finditer("\n", text)]

    def line(self, offset: int) -> int:
        return bisect_left(self.breaks, offset) + 1

    def row(self, start: int, end: int) -> Line:
        text = self.text[start:end]
        return Line(self.line(end - len(text.lstrip())), " ".join(text.split()).removesuffix(","))

    def rows(self, start: int, end: int, row_end: re.Pattern[str]) -> list[Line]:
        rows = []
        for match in row_end.finditer(self.text, start, end):
            rows.append(self.row(start, match.start()))
            start = match.end()
        return [row for row in (*rows, self.row(start, end)) if row.text]


def find_latex(text: str) -> Literal | None:
    if not (start := _LATEX_START.search(text)):
        is_bare = "&" in text and r"\\" in text and r"\begin" not in text
        return Literal("", "", rows=_latex_rows(text, 0, len(text))) if is_bare else None
    closing = rf"\end{{{start['name']}}}"
    if (end := text.find(closing, start.end())) < 0:
        raise InputError(f"{closing} is missing. Check that the whole matrix was copied.")
    rows = _latex_rows(text, start.end(), end)
    before, after = (
        _LATEX_DRESSING.sub(" ", part)
        for part in (text[: start.start()], text[end + len(closing) :])
    )
    *sides, factor = re.split(r"=|\\approx|\\simeq", before)
    if not sides:
        *sides, factor = before.rstrip(" ").rsplit("\n", 1)
    return Literal("=".join(sides), after, factor=factor.strip(), rows=rows)


def _latex_rows(text: str, start: int, end: int) -> list[Row]:
    return [
        Row(number, [cell.strip() for cell in _LATEX_RULES.sub("", row).split("&")])
        for number, row in _Places(text).rows(start, end, _LATEX_ROW_END)
    ]


@dataclass
class _List:
    start: int  # of its contents
    outer_start: int  # of its bracket, or of a wrapper such as array(
    kind: str
    end: int = 0
    outer_end: int = 0
    lists: list["_List"] = field(default_factory=list)


def without_maple_shape(text: str) -> tuple[str, tuple[int, int] | None]:
    """Turn Matrix(2, 2, [[...]], options) into Matrix([[...]]), and give the size it declares."""
    if "Matrix(" not in text:
        return text, None
    text = _MAPLE_OPTIONS.sub(lambda match: re.sub(r"\S", " ", match[0]), text)
    if not (size := _MAPLE_SIZE.search(text)):
        return text, None
    rest = "\n" * size[0].count("\n") + text[size.end() :]
    return text[: size.start()] + rest, (int(size[1]), int(size[2] or size[1]))


def find_brackets(text: str) -> Literal | None:
    if not (opening := _OPENING.search(text)):
        return None
    text = _KEYWORDS.sub(lambda match: re.sub(r"\S", " ", match[0]), text)
    places = _Places(text)
    lists = _lists(places, opening.end())
    literal = Literal(
        text[: opening.start()],
        text[lists[-1].outer_end :],
        opening["name"] or "",
        opening["factor"] or "",
    )
    whole = lists[0]
    if len(lists) > 1:  # one list on each line, as mpmath prints a matrix
        whole = _List(opening.end(), opening.end(), "list", lists[-1].outer_end, lists=lists)
    literal.is_nested = bool(whole.lists)
    literal.lines = _nested_rows(places, whole) if whole.lists else _flat_rows(places, whole)
    if text[lists[0].start - 1] == "{":
        literal.lines = [
            Line(number, _MATHEMATICA_PRODUCT.sub("*", row) if "," in row else row)
            for number, row in literal.lines
        ]
    return literal


def _lists(places: _Places, start: int) -> list[_List]:
    """The outermost lists from `start` on, for as long as each begins a new line."""
    text, found = places.text, list[_List]()
    stack: list[_List] = []
    for match in _BRACKET.finditer(text, start):
        if match.lastgroup == "comma":
            if stack and stack[-1].kind == "round":
                stack[-1].kind = "list"  # a tuple
        elif (
            found
            and not stack
            and not _NEXT_LINE.fullmatch(text, found[-1].outer_end, match.start())
        ):
            break
        elif match.lastgroup != "close":
            stack.append(_List(match.end(), match.start(), match.lastgroup or ""))
            if len(stack) > 50:
                raise InputError(_TOO_DEEP)
        elif closed := _closed(stack, match, places):
            (stack[-1].lists if stack else found).append(closed)
    if stack or not found:
        raise InputError(
            f"line {places.line(stack[-1].outer_start if stack else start)}: a bracket is never "
            "closed. Check that the whole matrix was copied."
        )
    return found


def _closed(stack: list[_List], match: re.Match[str], places: _Places) -> _List | None:
    """The list that this bracket closes, or None if it closes part of a formula."""
    text = places.text
    if not stack or text[stack[-1].start - 1] + match[0] not in ("()", "[]", "{}"):
        raise InputError(
            f"line {places.line(match.start())}: {quoted(match[0])} closes no bracket. Correct it."
        )
    group = stack.pop()
    group.end, group.outer_end = match.span()
    if group.kind == "list":
        return group
    if group.kind != "wrapper" and not group.lists:
        return None
    inner = group.lists[0] if len(group.lists) == 1 else group
    rest = text[group.start : inner.outer_start] + text[inner.outer_end : group.end]
    if inner is group or group.kind == "call" or rest.strip() not in ("", ","):
        raise _beside(places, group.start, rest or text[group.outer_start : group.outer_end])
    inner.outer_start, inner.outer_end = group.outer_start, group.outer_end
    return inner


def _beside(places: _Places, offset: int, text: str) -> InputError:
    if ELLIPSIS.search(text):
        return shortened(places.line(offset))
    return InputError(
        f"line {places.line(offset)}: cannot tell what {quoted(text.strip())} does to the rows. "
        "Give the matrix alone, with its entries written out."
    )


def _nested_rows(places: _Places, whole: _List) -> list[Line]:
    text, rows = places.text, whole.lists
    if any(row.lists for row in rows):
        raise InputError(_TOO_DEEP)
    starts = [whole.start, *(row.outer_end for row in rows)]
    ends = [*(row.outer_start for row in rows), whole.end]
    for k, (start, end) in enumerate(zip(starts, ends, strict=True)):
        gap = text[start:end]
        if gap.strip() not in ("", ",", ";"):
            raise _beside(places, start, gap)
        # To MATLAB and Julia, lists with only a space between them stand side by side.
        if 0 < k < len(rows) and not gap.strip(" \t"):
            raise _beside(places, start, text[start - 1 : end + 1])
    lines = [places.row(row.start, row.end) for row in rows]
    if mixed := next((line for line in lines if ";" in line.text), None):
        raise InputError(f"line {mixed.number}: {_TOO_DEEP}")
    return lines


def _flat_rows(places: _Places, whole: _List) -> list[Line]:
    """MATLAB's and Julia's rows end at a semicolon or with the line, unless that is continued."""
    inside = places.text[whole.start : whole.end]
    if ";" in inside:
        continued = re.sub(r"(?<=\S)[ \t]*+\.\.\.[ \t]*+(?=\n)", _marked, inside)
        places.text = places.text[: whole.start] + continued.replace("\0\n", "  ").replace(
            "\0", " "
        )
    is_wrapped = ";" not in inside and (
        places.text[whole.start - 1] != "[" or re.search(r",[ \t]*+\n", inside)
    )
    return places.rows(whole.start, whole.end, re.compile(";" if is_wrapped else "[;\n]"))


def _marked(match: re.Match[str]) -> str:
    return "\0" * len(match[0])
