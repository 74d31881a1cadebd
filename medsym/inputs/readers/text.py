"""Read a matrix from text: strip what programs print around it, and apply a common factor."""

import re
from dataclasses import replace

from medsym.arithmetic import exact
from medsym.arithmetic.exact import Rational
from medsym.arithmetic.grammar import Allowance, parse_number
from medsym.arithmetic.tokens import tokenise
from medsym.errors import InputError, located, quoted
from medsym.inputs.readers.cells import ELLIPSIS, SPREADSHEET_ERROR, Line, shortened
from medsym.inputs.readers.dialects import read_cells, read_lines
from medsym.inputs.readers.grid import MOST_REMARKS, is_prose, skipped_note
from medsym.inputs.readers.headings import interpreted
from medsym.inputs.readers.listed import read_matrix_market
from medsym.inputs.readers.literals import Literal, find_brackets, find_latex, without_maple_shape
from medsym.inputs.readers.numbering import Source
from medsym.inputs.readers.parts import join_parts
from medsym.inputs.readers.sizes import check_row_count, check_size
from medsym.inputs.readers.statevectors import read_statevectors
from medsym.inputs.readers.table import Hints, Table

_LINE_END = re.compile(r"\r\r\n|\r\n?|[\v\f\x85\u2028\u2029]")
_COLOUR_CODE = re.compile(r"\x1b\[[0-9;]*+m")
_INVISIBLE = re.compile(r"[\u200b-\u200f\u202a-\u202e\u2060\ufeff]")
_WIDE_SPACE = re.compile(r"[\xa0\u2000-\u200a\u202f\u205f\u3000]")
_GROUPED_DIGITS = re.compile(r"[0-9][\u2009\u202f][0-9]{3}")
_COMMENT = re.compile(
    r"\(\*(?:[^*(]|\*(?!\))|\((?!\*))*+\*\)"
    rf"|(?:^|(?<=[ \]}}])|(?<=\t)(?=# ))(?!{SPREADSHEET_ERROR})#.*+"
    r"|^[ \t]*+(?://|!|Quantum object:|sep=.$).*+"
    # After a number, % is a percent sign unless words follow.
    r"|(?<![0-9\\])(?<![0-9] )%.*+|(?<=[0-9] )%(?= *+[^\W\d]).*+",
    re.MULTILINE,
)
_BLOCK_COMMENT = re.compile(r"^[ \t]*+(?:%\{[ \t]*+$|#=(?!=))", re.MULTILINE)
_OCTAVE_FIELD = re.compile(r"^# (name|type): (.*+)", re.MULTILINE)
_OCTAVE_TYPE = re.compile(r"(?:float )?(?:complex )?(?:matrix|scalar)")
_PAIR = r"\(([-+0-9.eEdD ]++),([-+0-9.eEdD ]++)\)"
_MATHEMATICA_SPELLINGS = {
    r"\[Pi]": "Pi",
    r"\[ImaginaryI]": "I",
    r"\[ExponentialE]": "E",
    "\\\n": "",
}
_R_INDEX = re.compile(r"\[(?:,([0-9]++)|([0-9]++),)\]")
_RULE = re.compile(r"[\s|:+]*+[-=_─]{3}[-=_─\s|:+]*+|\s*+(?:>>>?|julia>.*+|\S++ =)\s*+")
_DECLARED_SHAPE = re.compile(
    r"\s*+(?:([0-9]{1,9}) ?[×x] ?([0-9]{1,9})|([0-9]{1,9})-element)"
    r" (?:[\w.]++[{(].*:|(?:complex )?(?:double|single)(?: matrix)?)\s*+"
)
_SEVERAL_ENTRIES = re.compile(r"[0-9ij] ++-?[0-9.]|, |\.[0-9]*+,")
_JULIA_ZERO = re.compile(r"(?<!\S)⋅(?!\S)")
_CALL = re.compile(r"[(\[](?:\{\{|\[\[)|\(\[")
_COMMON_FACTOR = re.compile(r"\s*+(1(?:\.0*+)?e[-+][0-9]++) *+\*\s*+")
_COLUMNS = re.compile(r"\s*+Columns? ([0-9]{1,9})(?: (?:through|and|to) ([0-9]{1,9}))?:?\s*+")


def find_matrix(text: str, hints: Hints) -> Table:
    if hints.variable is not None:
        raise InputError("a text file holds one matrix. Leave out --variable.")
    check_size(text)
    text = _plain(text)
    if re.match(r"(?i)\s*+%%?MatrixMarket", text):
        return join_parts(read_matrix_market(text), hints)
    remarks: list[str] = []
    text = _cleaned(text, remarks)
    if "Statevector(" in text:
        return read_statevectors(text, hints)
    text, shape = without_maple_shape(text)
    if literal := find_latex(text) or find_brackets(text):
        table, factor = _read_literal(literal, hints)
        _check_shape(table, shape)
        if shape:
            table.notes.append(f"The text was read as a Matrix of {shape[0]} by {shape[1]}.")
        source: Source = "literal" if literal.lines else "printout" if "matrix}" in text else "text"
    else:
        if "Column" not in text:
            count = sum(map(bool, map(str.strip, text.split("\n"))))
            check_row_count(count, text.rstrip().rpartition("\n")[2], hints)
        table, factor, source = _read_printout(text, hints)
    table.remarks += remarks[:MOST_REMARKS]
    table = interpreted(table, hints, source)
    return _scaled(table, factor) if factor else table


def _plain(text: str) -> str:
    """Plain line ends and spaces. Every line keeps its number, here and in later steps."""
    text = _COLOUR_CODE.sub("", _LINE_END.sub("\n", text))
    _refuse_unsupported(text)
    return text if text.isascii() else _WIDE_SPACE.sub(" ", _INVISIBLE.sub("", text))


def _cleaned(text: str, remarks: list[str]) -> str:
    """Move the comments to `remarks`, and respell what only one program writes."""

    def blank(comment: re.Match[str]) -> str:
        remarks.append(comment[0].strip("#%!/(*) \t"))
        return "\n" * comment[0].count("\n") or " "

    if any(mark in text for mark in ("#", "%", "(*", "//", "!", "Quantum", "sep=")):
        text = _COMMENT.sub(blank, text)
    if "{" in text and r"\begin" not in text and "&" not in text:
        for spelling, plain in _MATHEMATICA_SPELLINGS.items():
            text = text.replace(spelling, plain)
    text = _R_INDEX.sub(lambda match: match[1] or match[2], text) if "[,1]" in text else text
    # Octave, Fortran and C++ print a complex number as a pair. One pair on a line may be a row.
    if re.fullmatch(rf"\s*+(?:{_PAIR}(?:[ \t]++{_PAIR})++\s*+)++", text):
        return re.sub(_PAIR, lambda match: f"complex({match[1]},{match[2]})", text)
    return text


def _refuse_unsupported(text: str) -> None:
    if not text.isascii() and (grouped := _GROUPED_DIGITS.search(text)):
        raise InputError(
            f"line {text.count(chr(10), 0, grouped.start()) + 1}: a thin space between digits may "
            "group them or part two entries. Remove it, or use an ordinary space."
        )
    if ("%{" in text or "#=" in text) and _BLOCK_COMMENT.search(text):
        raise InputError("block comments are not supported. Start each of their lines with #.")
    fields = _OCTAVE_FIELD.findall(text) if "# type: " in text else []
    types = [value.strip() for key, value in fields if key == "type"]
    if "# name: " in text and (len(types) > 1 or not all(map(_OCTAVE_TYPE.fullmatch, types))):
        raise InputError("Octave's text format is read only for one full matrix. Use save -v7.")


def _read_literal(literal: Literal, hints: Hints) -> tuple[Table, str]:
    """The table, and the common factor that is yet to be applied."""
    factor, notes = literal.factor.rstrip(" \t*"), []
    for number, line in enumerate(literal.before.split("\n"), 1):
        if line.strip() and not _RULE.fullmatch(line) and not _DECLARED_SHAPE.fullmatch(line):
            if not is_prose(line.replace(",", " ").split()) or re.search(r"[*/]\s*+$", line):
                raise InputError(
                    f"line {number}: {quoted(line.strip())} stands before the matrix, and may "
                    "belong to it. Remove it, or start it with #."
                )
            notes += [skipped_note(number, line)] if " " in line.strip() else []
    after = [line for line in literal.after.split("\n") if not _RULE.fullmatch(line)]
    rest = re.sub(r"// ?(?:MatrixForm|InputForm)", "", " ".join(after)).strip().rstrip(";:,. ")
    if divisor := re.fullmatch(r"/ ?([0-9.]++|sqrt\([0-9]++\))", rest):
        factor = f"{_factor(factor) if factor else 1}/{divisor[1]}"
    elif rest:
        raise InputError(
            f"{quoted(rest.lstrip('; '))} follows the matrix, and may change it. Give one matrix "
            "alone, with its entries written out. Priors go in --priors."
        )
    if literal.lines:
        # Nested lists with no commas are NumPy's, which pads between the parts of a number.
        if literal.is_nested and any("j" in line.text for line in literal.lines[:1]):
            hints = replace(hints, imaginary=hints.imaginary or "joined")
        table = read_lines(literal.lines, hints, is_literal=True)
    else:
        rows = [
            row._replace(cells=[c.replace("{,}", ",") for c in row.cells]) for row in literal.rows
        ]
        table = read_cells(rows, hints)
    table.name, table.notes = literal.name, notes[:3] + table.notes
    table.remarks += literal.before.split("\n")[-MOST_REMARKS:]
    return table, factor


def _read_printout(text: str, hints: Hints) -> tuple[Table, str, Source]:
    lines: list[Line] = []
    factor, shape, name = "", None, ""
    for number, line in enumerate(text.split("\n"), 1):
        if not line.strip():
            continue
        if _RULE.fullmatch(line):
            if line.rstrip().endswith(" ="):
                if name and lines:
                    raise InputError(f"line {number}: a second array starts here. Give one alone.")
                name = line.split()[0]
        elif declared := _DECLARED_SHAPE.fullmatch(line):
            shape = int(declared[1] or declared[3]), int(declared[2] or 1)
        elif not factor and (common := _COMMON_FACTOR.fullmatch(line)):
            if not all(is_prose(above.text.split()) for above in lines):
                raise InputError(f"line {number}: a common factor must stand above all rows.")
            factor = common[1]
        else:
            lines.append(Line(number, _JULIA_ZERO.sub("0", line) if shape else line))
    lines, width = _blocks_side_by_side(lines)
    _refuse_early(lines)
    table = read_lines(_rows_apart(lines), hints)
    table.name = name
    _check_shape(table, shape or (table.shape[0], width or table.shape[1]))
    return table, factor, "printout" if shape or name or width else "text"


def _check_shape(table: Table, expected: tuple[int, int] | None) -> None:
    if expected and expected != table.shape:
        raise InputError(
            f"the printout announces {expected[0]} by {expected[1]} entries, but has "
            f"{table.shape[0]} by {table.shape[1]}. Check that the whole matrix was copied."
        )


def _rows_apart(lines: list[Line]) -> list[Line]:
    """One line such as 1 0; 0 1 holds several rows."""
    if len(lines) == 1 and _SEVERAL_ENTRIES.search(lines[0].text.partition(";")[0]):
        return [Line(lines[0].number, row) for row in lines[0].text.split(";")]
    return lines


def _refuse_early(lines: list[Line]) -> None:
    """Every dialect would fail on these, but only after much work or with a worse message."""
    for number, text in lines:
        if ELLIPSIS.search(text) and not is_prose(re.split(r"[\s,;]+", ELLIPSIS.sub("0", text))):
            raise shortened(number)
        if _CALL.search(text):
            raise InputError(
                f"line {number}: cannot tell what {quoted(text.strip())} does to the matrix. "
                "Give the matrix alone, with its entries written out."
            )


def _blocks_side_by_side(lines: list[Line]) -> tuple[list[Line], int | None]:
    """Undo MATLAB's "Columns 1 through 4". Also gives the number of columns that it announces."""
    heads = [(k, head) for k, line in enumerate(lines) if (head := _COLUMNS.fullmatch(line.text))]
    if not heads:
        return lines, None
    blocks, width = list[list[Line]](), 0
    for (k, head), end in zip(heads, [*(k for k, _ in heads[1:]), len(lines)], strict=True):
        blocks.append(lines[k + 1 : end])
        if int(head[1]) != width + 1 or len(blocks[-1]) != len(blocks[0]):
            raise InputError(
                f"line {lines[k].number}: this block of columns does not continue those before "
                "it. Check that the whole matrix was copied, and nothing else."
            )
        width = int(head[2] or head[1])
    joined = [
        Line(parts[0].number, "  ".join(part.text for part in parts))
        for parts in zip(*blocks, strict=True)
    ]
    return lines[: heads[0][0]] + joined, width


def _factor(text: str) -> str:
    """A common factor in the grammar's symbols. A sum in front of a matrix is no factor."""
    with located(f"cannot read {quoted(text)} in front of the matrix"):
        tokens = tokenise("-1" if text == "-" else re.sub(r"(?:\\times|\\cdot)$", "", text))
        depth = 0
        for before, token in zip(["^", *tokens], tokens, strict=False):
            depth += (token == "(") - (token == ")")
            if depth == 0 and token in ("+", "-") and before not in ("^", "*", "/"):
                raise InputError("it is a sum. Write the entries out.")
    return "".join(tokens)


def _scaled(table: Table, text: str) -> Table:
    factor = _factor(text)
    scale, parse = parse_number(factor), Allowance().parse
    is_small = isinstance(scale, Rational) and scale.height_bits() < 1100
    table.rows = [
        tuple(
            exact.multiply(scale, entry)
            if is_small and isinstance(entry, Rational) and entry.height_bits() < 10_000
            else parse(f"({factor})*({entry})")
            for entry in row
        )
        for row in table.rows
    ]
    table.scale = scale
    table.notes.append(f"Every entry was multiplied by the common factor {quoted(scale)}.")
    return table
