"""Try each way to cut rows into numbers, and accept a reading only if it has no rival."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial

from medsym import limits
from medsym.arithmetic.exact import Exact
from medsym.arithmetic.grammar import Allowance
from medsym.errors import InputError, quoted
from medsym.inputs.readers import cells as cutting
from medsym.inputs.readers.cells import DATE, ELLIPSIS, SIGN, SPACE, Line, Row, is_imaginary
from medsym.inputs.readers.grid import find_grid
from medsym.inputs.readers.numbering import take_numbering
from medsym.inputs.readers.sizes import check_row_count
from medsym.inputs.readers.table import Hints, Table

_DECIMAL_COMMA = re.compile(r"(?<=[0-9]),(?=[0-9])")
_THOUSANDS = re.compile(rf"{SIGN}?[1-9][0-9]{{0,2}},[0-9]{{3}}")
# Such as 0.5-0.1 from columns that touch, Fortran's 1.0-100, and e-3. But 1-1e-9 is meant.
_RUN_TOGETHER = re.compile(
    rf"{SIGN}?(?:[0-9]*+\.[0-9]*+(?:[eEdD]{SIGN}?[0-9]++)?{SIGN}[0-9.]++(?:[eEdD]{SIGN}?[0-9]++)?"
    rf"|(?:[0-9]++|[0-9.]++\*10|[eE]){SIGN}[0-9]++)"
)
_BRACKETED = re.compile(r"\( ?[0-9.]++(?:[eE][-+]?[0-9]++)? ?%? ?\)")
_LEADING_ZERO = re.compile(r"0[0-9]++(?![.,])")
# A sign with a space on one side or both, and the term after it.
_SPACED_TERM = re.compile(rf"(?:(?<=\s)|^){SIGN}(\s*+)((?:[eE]{SIGN}|(?!{SIGN}).)*+)")
_SPACED_IMAGINARY = re.compile(rf"\s(?:{SIGN}|[ijIJ])")


@dataclass(frozen=True)
class _Dialect:
    separator: str
    decimal: str
    imaginary: str = "separate"
    is_literal: bool = False


def read_lines(lines: list[Line], hints: Hints, is_literal: bool = False) -> Table:
    """A literal is the inside of a program's brackets, where commas always separate."""
    check_row_count(len(lines), lines[-1].text if lines else "", hints)
    failures: list[tuple[float, InputError]] = []
    for rivals in _candidates(lines, hints, is_literal):
        readings, tried = [], []
        for dialect in rivals:
            rows = list(_cut(lines, dialect))
            if dialect.separator == SPACE and (rows, dialect.decimal, SPACE) in tried:
                continue
            tried.append((rows, dialect.decimal, dialect.separator))
            if _hides_the_columns(rows, dialect, hints):
                continue
            try:
                readings.append((dialect, _read(rows, dialect, hints)))
            except InputError as error:
                failures.append((_plausibility(rows, dialect), error))
        if readings:
            return _unrivalled(readings, hints)
    raise max(failures, key=lambda failure: failure[0])[1]


def read_cells(rows: list[Row], hints: Hints, is_literal: bool = False) -> Table:
    """Rows that are already cut, in which only the decimal mark is open."""
    has_commas = any(
        _DECIMAL_COMMA.search(cell) and cutting.looks_numeric(cell)
        for row in rows
        for cell in row.cells
    )
    # Numbers that a spreadsheet stores as such come with a point, whatever it displays.
    decimal = hints.decimal or ("comma" if has_commas else "point")
    return _read(rows, _Dialect("", decimal, is_literal=is_literal), hints)


def _candidates(lines: list[Line], hints: Hints, is_literal: bool) -> Iterator[list[_Dialect]]:
    """Groups of dialects, from the most telling separator down. The first group that reads wins."""
    text = "\n".join(line.text for line in lines)
    has_commas = not is_literal and _DECIMAL_COMMA.search(text)
    marks = [hints.decimal] if hints.decimal else ["point", "comma"][: 2 if has_commas else 1]
    dialect = partial(_Dialect, is_literal=is_literal)
    for separator in "" if is_literal else "&;\t|":
        if separator in text:
            yield [dialect(separator, mark) for mark in marks]
    # With a decimal comma, a comma can separate only quoted cells.
    rivals = [
        dialect(",", mark) for mark in marks if "," in text and (mark == "point" or '"' in text)
    ]
    if "comma" in marks and has_commas and ", " in text:
        rivals.append(dialect(", ", "comma"))
    if is_literal or not _has_holes(lines):
        spacings = ["separate", "joined"][: 2 if _SPACED_IMAGINARY.search(text) else 1]
        for spacing in [hints.imaginary] if hints.imaginary else spacings:
            rivals += [dialect(SPACE, mark, spacing) for mark in marks]
    yield rivals


def _hides_the_columns(rows: list[Row], dialect: _Dialect, hints: Hints) -> bool:
    """Decimal commas would turn any faulty CSV matrix of two columns into a good one of one."""
    is_guess = dialect.decimal == "comma" and not (hints.decimal or hints.vector)
    if not is_guess or dialect.separator != SPACE:
        return False
    return all(sum(map(cutting.looks_numeric, row.cells)) < 2 for row in rows)


def _has_holes(lines: list[Line]) -> bool:
    """Whether tabs mark out a rectangle with empty cells, which spaces would close up."""
    rows = [line.text.split("\t") for line in lines if "\t" in line.text.strip()]
    patterns = {tuple(bool(cell.strip()) for cell in row) for row in rows}
    return len(patterns) > 1 and len(set(map(len, patterns))) == 1


def _cut(lines: list[Line], dialect: _Dialect) -> Iterator[Row]:
    count = 0
    for number, text in lines:
        if dialect.separator in (SPACE, ",") and not dialect.is_literal:
            text = text.rstrip().removesuffix(";")
        cells = cutting.split(text, dialect.separator, dialect.imaginary == "joined")
        limits.check_entry_count(count := count + len(cells))
        yield Row(number, cells)


def _read(rows: list[Row], dialect: _Dialect, hints: Hints) -> Table:
    grid = find_grid(rows, hints, dialect.is_literal)
    is_whole_lines = len(grid.rows[0].cells) == 1 and grid.row_labels is None
    is_uncut = is_whole_lines and dialect.separator not in ("", SPACE)
    if is_uncut and any(" " in row.cells[0] or "\t" in row.cells[0] for row in grid.rows):
        # The separator was seen only in a title, so spaces may yet part the entries.
        raise InputError("the entries cannot be told apart. Separate them with commas.")
    typed = [row.cells for row in grid.rows]
    if dialect.decimal == "comma":
        typed = _with_points(grid.rows, dialect, hints)
        grid.notes.append("Commas were read as decimal marks.")
    elif dialect.separator == "," and not (dialect.is_literal or hints.decimal or hints.vector):
        _refuse_split_decimals(grid.rows)
    parse = Allowance().parse
    edge = "both" if grid.column_labels else "left"
    may_be_label = grid.row_labels is None and not dialect.is_literal and not is_whole_lines
    advice = f" If the first column holds labels, say --headers {edge}." if may_be_label else ""
    numbers = [
        tuple(_numbers(row.line, cells, dialect, parse, advice))
        for row, cells in zip(grid.rows, typed, strict=True)
    ]
    for side, labels in (("row", grid.column_labels), ("column", grid.row_labels)):
        if labels:
            grid.notes.append(f"The first {side} was read as labels: {quoted(', '.join(labels))}.")
    table = Table(
        numbers,
        typed,
        row_labels=grid.row_labels,
        column_labels=grid.column_labels,
        notes=grid.notes,
        remarks=grid.remarks,
    )
    # A list's shape decides between dialects, so its numbering must go first.
    return (
        take_numbering(table, hints, "text") if hints.vector and not dialect.is_literal else table
    )


def _refuse_split_decimals(rows: list[Row]) -> None:
    """With decimal commas between commas, 0,6,0,8 would pass for four entries."""
    width = len(rows[0].cells)
    if width < 4 or width % 2:
        return
    pairs = (pair for _, cells in rows for pair in zip(cells[::2], cells[1::2], strict=True))
    has_fraction = False
    for whole, fraction in pairs:
        if whole not in ("0", "-0", "1", "-1") or not fraction.isdigit():
            return
        has_fraction |= fraction not in ("0", "1")
    if has_fraction:
        raise InputError(
            "the commas may be decimal marks as well as separators. Separate the entries with "
            "semicolons or, if they are all whole numbers, say --decimal point."
        )


def _with_points(rows: list[Row], dialect: _Dialect, hints: Hints) -> list[list[str]]:
    with_commas = [(line, cell) for line, cells in rows for cell in cells if "," in cell]
    if not with_commas and not hints.decimal:
        raise InputError("no entry has a decimal comma. Use --decimal point.")
    if not hints.decimal and all(_THOUSANDS.fullmatch(cell) for _, cell in with_commas):
        raise InputError(
            f"line {with_commas[0][0]}: the comma in {quoted(with_commas[0][1])} may mark decimals "
            "or thousands. Say --decimal comma, or remove the thousands separators."
        )
    for line, cells in rows if dialect.separator else []:
        if with_point := next((cell for cell in cells if "." in cell), None):
            if ELLIPSIS.search(with_point):
                raise cutting.shortened(line)
            raise InputError(
                f"line {line}: {quoted(with_point)} has a point, among decimal commas. Use one "
                "decimal mark, and no thousands separators."
            )
    return [[_DECIMAL_COMMA.sub(".", cell) for cell in cells] for _, cells in rows]


def _numbers(
    line: int, cells: Iterable[str], dialect: _Dialect, parse: Callable[[str], Exact], advice: str
) -> Iterator[Exact]:
    for k, cell in enumerate(cells, 1):
        try:
            _refuse_lookalikes(cell, dialect)
            yield parse(cell)
        except InputError as error:
            if ELLIPSIS.search(cell):
                raise cutting.shortened(line) from None
            raise InputError(f"line {line}, entry {k}: {error}{advice * (k == 1)}") from None


def _refuse_lookalikes(cell: str, dialect: _Dialect) -> None:
    """Refuse text that the grammar would take for a number, but that may be something else."""
    if DATE.match(cell):
        raise InputError(
            f"{quoted(cell)} looks like a date, as a spreadsheet makes of a fraction. Retype it."
        )
    if dialect.separator == "," and not dialect.is_literal and _LEADING_ZERO.match(cell):
        raise InputError(
            f"{quoted(cell)} looks like the digits after a decimal comma. Separate the entries "
            "with semicolons, or use decimal points."
        )
    if not dialect.is_literal and _RUN_TOGETHER.fullmatch(cell):
        raise InputError(
            f"{quoted(cell)} may be two entries, or lack an i or a part of its exponent. Correct "
            "it or, if it is a difference or a sum, put it in brackets."
        )
    if not dialect.is_literal and _BRACKETED.fullmatch(cell):
        raise InputError(
            f"a spreadsheet may mean a negative number by {quoted(cell)}. Write it without "
            "brackets, and with its sign."
        )
    if " " not in cell:
        return
    for match in _SPACED_TERM.finditer(re.sub(r"([,(\[*/^])\s++", r"\1", cell)):
        gap, term = match.groups()
        # Between a program's brackets, 1 - 2 is always one entry.
        is_spaced = dialect.separator == SPACE and not dialect.is_literal
        is_loose = is_spaced if gap else match.start() > 0
        if is_loose and not is_imaginary(term):
            raise InputError(
                f"{quoted(cell)} may be one entry or two. Separate entries with commas, and "
                "remove the spaces inside them."
            )


def _plausibility(rows: list[Row], dialect: _Dialect) -> float:
    """How well a failed dialect fits the file, so that the user sees the error of the best."""
    sample = [cell for row in rows[-50:] for cell in row.cells[:50]]
    marks = "[.,]" if dialect.decimal == "comma" else r"\."
    number = rf"[0-9]*+(?:{marks}[0-9]*+)?(?:[eE]{SIGN}?[0-9]++)?"
    rest = r"(?:[^,;&\t]|,(?=[0-9]))" if dialect.decimal == "comma" else r"[^,;&\t]"
    clean = re.compile(rf"\(?{SIGN}?{number}(?:\s*+{SIGN}{rest}*+|[*/ijI][^,;&\s]*+)?")
    return sum(len(cell) + 1 for cell in sample if clean.fullmatch(cell[:200]))


def _unrivalled(readings: list[tuple[_Dialect, Table]], hints: Hints) -> Table:
    def fit(table: Table) -> tuple[bool, bool]:
        return (1 in table.shape) == hints.vector, table.shape != (1, 1)

    best = max(fit(table) for _, table in readings)
    (dialect, table), *others = [reading for reading in readings if fit(reading[1]) == best]
    for rival, other in others:
        if other.rows != table.rows:
            name = "decimal" if rival.decimal != dialect.decimal else "imaginary"
            doubt = {
                "decimal": "a comma may separate entries or mark decimals",
                "imaginary": 'text like "1 -2i" may be two entries or one',
            }[name]
            options = " or ".join(
                f"--{name} {getattr(each, name)} ({read.shape[0]} by {read.shape[1]} entries)"
                for each, read in ((dialect, table), (rival, other))
            )
            raise InputError(f"{doubt}. Say which, with {options}.")
    return table
