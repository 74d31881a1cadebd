"""A measurement as a LaTeX document, from which a table or a matrix can be copied."""

import unicodedata
from collections.abc import Sequence

from medsym.inputs.ensemble import states_of
from medsym.results import bases
from medsym.results.arrays import EnclosureArray
from medsym.results.enclosure import Enclosure, interval_of, shortened
from medsym.results.measurement.view import Exhibit, priors_of

_PLACES, _MOST_DIGITS, _LABEL_WIDTH = 6, 50, 40
# As many columns as fit a page.
_REAL_COLUMNS, _COMPLEX_COLUMNS = 6, 3
_PREAMBLE = r"""\documentclass{article}
\usepackage{amsmath,longtable}
\addtolength{\textwidth}{4cm}\addtolength{\hoffset}{-2cm}
\setlength{\parindent}{0pt}\setcounter{LTchunksize}{500}
\begin{document}"""
_NAMES = {"success_probability": "P_s", "error_probability": "P_e", "value": r"\text{value}"}
_ESCAPES = {
    **{c: "\\" + c for c in "#%&_{}"},
    "$": r"{\char36}",
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "|": r"\textbar{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    '"': r"\texttt{\char34}",
    # These would join their neighbours, or pass for an argument of the row before.
    **{c: "{" + c + "}" for c in "-`'[]*"},
    "⟨": r"\ensuremath{\langle}",
    "⟩": r"\ensuremath{\rangle}",
    "−": r"\ensuremath{-}",
    "ß": r"\ss{}",
}
_ACCENTS = {"\u0300": "`", "\u0301": "'", "\u0302": "^", "\u0303": "~", "\u0308": '"'}
# Those that LaTeX has a command for.
_GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ"


def escaped(text: str) -> str:
    """Text that stays text, in ASCII that every engine compiles."""
    return "".join(map(_character, unicodedata.normalize("NFC", text)))


def _character(c: str) -> str:
    if c in _ESCAPES:
        return _ESCAPES[c]
    if c in _GREEK:
        name = unicodedata.name(c).split()[-1].lower().replace("lamda", "lambda")
        return rf"\ensuremath{{\{name.title() if c.isupper() else name}}}"
    if c.isascii():
        return c if c.isprintable() else " "
    letter, *marks = list(unicodedata.normalize("NFD", c))
    if letter.isascii() and letter.isalpha() and "".join(marks) in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
    return f"(U+{ord(c):04X})"


def latex_document(exhibit: Exhibit) -> str:
    view, captions = exhibit.view, exhibit.captions
    states, outcomes = (list(map(_label, x)) for x in (exhibit.labels, captions.outcomes))
    priors = [[prior] for prior in priors_of(exhibit.ensemble, _PLACES)]
    parts = [
        _PREAMBLE,
        rf"\section*{{{escaped(str(exhibit.ensemble))}}}",
        f"Task: {escaped(captions.task)}. {escaped(captions.meaning)}:",
        *(f"${_NAMES[name]} {_value(value)}$" for name, value in captions.values.items()),
        _basis(exhibit),
        r"\subsection*{Priors}",
        _tables(priors, states, ["$p_i$"]),
        r"\subsection*{$P(j \mid i)$, with a row for each state and a column for each outcome}",
        _tables(exhibit.whole.table(_PLACES), states, outcomes),
        r"\subsection*{POVM}",
        *_operators("E", "Outcome", outcomes, view.enclosed(view.povm, _PLACES)),
        r"\subsection*{States}",
    ]
    if view.states.are_kets:
        parts.append(_tables(view.kets(_PLACES), states, _numbers(view.states.dimension)))
    else:
        parts += _operators(r"\rho", "State", states, view.enclosed(view.states, _PLACES))
    return "\n\n".join([*parts, "\\end{document}\n"])


def _basis(exhibit: Exhibit) -> str:
    basis = exhibit.view.basis
    weight = bases.cut_off_weight(states_of(exhibit.ensemble), basis)
    cut = "" if weight is None else f" A state has at most $w {_value(weight)}$ outside it."
    return f"Basis: {escaped(str(basis))}.{cut} Entries are correctly rounded."


def _label(text: str) -> str:
    return escaped(text if len(text) <= _LABEL_WIDTH else text[: _LABEL_WIDTH - 3] + "...")


def _value(value: Enclosure) -> str:
    low, high, _ = interval_of(value)
    if low <= 0 <= high and low != high:
        ends = value.to_dict()
        return f"\\in [{_number(ends['lower'])}, {_number(ends['upper'])}]"
    return f"= {_number(shortened(value, _MOST_DIGITS))}"


def _number(x: object) -> str:
    mantissa, _, exponent = str(x).partition("e")
    return rf"{mantissa} \times 10^{{{exponent}}}" if exponent else mantissa


def _cell(entry: object) -> str:
    if isinstance(entry, Enclosure):
        return _number(entry)
    real, imag = (_number(getattr(entry, part)) for part in ("real", "imag"))
    if not imag.strip("0."):
        return real
    if not real.strip("0."):
        return f"{imag}i"
    return f"{real}{'' if imag[0] == '-' else '+'}{imag}i"


def _numbers(count: int) -> list[str]:
    return [str(k + 1) for k in range(count)]


def _operators(symbol: str, kind: str, labels: Sequence[str], stack: EnclosureArray) -> list[str]:
    parts = []
    for k, (label, operator) in enumerate(zip(labels, stack, strict=True), 1):
        cells, name = [list(map(_cell, row)) for row in operator], f"{symbol}_{{{k}}}"
        if len(cells) <= _width(cells):
            body = " \\\\\n".join(" & ".join(row) for row in cells)
            parts.append(
                f"{kind} {label}:\n\\[ {name} = \\begin{{pmatrix}}\n{body}\n\\end{{pmatrix}} \\]"
            )
        else:
            side = _numbers(len(cells))
            parts += [f"{kind} {label}, ${name}$:", _tables(operator, side, side)]
    return parts


def _width(cells: list[list[str]]) -> int:
    is_complex = any(cell.endswith("i") for row in cells for cell in row)
    return _COMPLEX_COLUMNS if is_complex else _REAL_COLUMNS


def _tables(
    entries: EnclosureArray | list[list[Enclosure]], rows: Sequence[str], columns: Sequence[str]
) -> str:
    """A few columns at a time. Each table breaks over pages."""
    cells = [list(map(_cell, row)) for row in entries]
    width, tables = _width(cells), []
    for start in range(0, len(columns), width):
        span = slice(start, start + width)
        lines = [
            f"\\begin{{longtable}}{{l|{'r' * len(columns[span])}}}",
            " & ".join(["", *columns[span]]) + r" \\ \hline",
            *(
                " & ".join([label, *(f"${cell}$" for cell in row[span])]) + r" \\"
                for label, row in zip(rows, cells, strict=True)
            ),
            r"\end{longtable}",
        ]
        tables.append("\n".join(lines))
    return "\n".join(tables)
