"""Find the numbers in a grid of cells, among titles, labels and empty rows.

Whatever might be an entry is kept, and must then be a number. Whatever is skipped gets a note.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from medsym.errors import InputError, quoted
from medsym.inputs.readers.cells import (
    DATE,
    ELLIPSIS,
    INDEX_NAME,
    MAYBE_PRIOR_NAME,
    PRIOR_NAME,
    Row,
    counts,
    is_word,
    looks_numeric,
    shortened,
)
from medsym.inputs.readers.table import Hints
from medsym.limits import check_shape

MOST_REMARKS = 100
_WORDS = re.compile(r"[^\W\d]{2}[\w ,.']*+")


@dataclass
class Grid:
    rows: list[Row]
    row_labels: list[str] | None = None
    column_labels: list[str] | None = None
    notes: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)

    def take_top(self) -> None:
        self.column_labels, self.rows = self.rows[0].cells, self.rows[1:]

    def take_left(self) -> None:
        self.row_labels = [row.cells[0] for row in self.rows]
        self.rows = [Row(line, cells[1:]) for line, cells in self.rows]


def is_prose(cells: Sequence[str]) -> bool:
    """Whether a line is a title or a remark, which may mention a number or two."""
    filled = [cell for cell in cells if cell and not DATE.match(cell)]
    words = [cell for cell in filled if is_word(cell)]
    numbers = [cell for cell in filled if looks_numeric(cell)]
    if not numbers:
        return bool(words) or not filled
    if len(filled) == 1:
        return len(re.findall(r"(?<!\S)[^\W\d]{4,}(?!\S)", filled[0])) > 1
    long_words = sum(bool(re.search(r"[^\W\d_]{2}", word)) for word in words)
    return long_words >= 2 and len(words) >= len(numbers)


def skipped_note(line: int, text: str) -> str:
    return f"Line {line} was skipped as text: {quoted(' '.join(text.split()))}."


def find_grid(rows: list[Row], hints: Hints, is_literal: bool) -> Grid:
    """The entries, as a full rectangle. A literal, such as [1 2; 3 4], holds nothing else."""
    rows = [row for row in rows if any(row.cells)]
    if is_literal and hints.headers is None:
        grid = Grid(rows)
    else:
        grid = _without_prose(rows, hints)
        _take_labels(grid, hints)
        _drop_remarks(grid)
    _pad_triangle(grid, hints)
    _check_rectangle(grid)
    if not is_literal and hints.headers is None:
        _refuse_letters(grid)
        _refuse_entries_in_labels(grid)
    return grid


def _without_prose(rows: list[Row], hints: Hints) -> Grid:
    """The rows from the header, if there is one, to the last that has entries."""
    with_entries = (k for k, row in enumerate(rows) if not is_prose(row.cells))
    if (first := next(with_entries, None)) is None:
        raise InputError(
            "the file has no rows of numbers, only lines that are mostly words. Check that it is "
            "the right one, and give each row one label at most."
        )
    last = next(k for k in reversed(range(len(rows))) if not is_prose(rows[k].cells))
    may_be_header = hints.headers in (None, "top", "both")
    if first < last and _is_caption(rows[first], rows[first + 1]):
        caption, first = first, next(with_entries)
        may_be_header &= first > caption + 1
    used = _used_columns(rows[first : last + 1])
    if first and may_be_header and _is_header(rows[first - 1], used):
        first -= 1
    skipped = rows[:first] + rows[last + 1 :]
    for row in skipped:
        _refuse_lost_row(row, rows[last])
    below = rows[last + 1 : last + 2]
    if below and below[0].line == rows[last].line + 1 and _may_be_entries(below[0], rows[last]):
        raise InputError(
            f"line {below[0].line}: {quoted(' '.join(below[0].cells))} may be a row whose numbers "
            "are missing. Fill them in, or put an empty line above it."
        )
    near = skipped[max(0, first - MOST_REMARKS) : first + MOST_REMARKS]
    remarks = ["\t".join(cells if any(cells[: used[0]]) else cells[used[0] :]) for _, cells in near]
    if first and len(above := rows[first - 1].cells) > used[-1]:  # some may head empty columns
        remarks.append("\t".join(above[k] for k in used))
    body = rows[first : last + 1]
    used = _used_columns(body)
    body = [Row(line, [cells[k] for k in used if k < len(cells)]) for line, cells in body]
    notes = [skipped_note(line, " ".join(cells)) for line, cells in skipped[:3]]
    if len(skipped) > 3:
        notes.append(f"So were {len(skipped) - 3} more lines.")
    return Grid(body, notes=notes, remarks=remarks)


def _is_caption(row: Row, below: Row) -> bool:
    """Such as "Table 1", which a space would make a label and an entry."""
    is_like = re.fullmatch(r"[^\W\d_]{4,}\.? [0-9]+[.:]?", " ".join(row.cells).strip())
    return bool(is_like) and (is_prose(below.cells) or not is_word(below.cells[0]))


def _refuse_lost_row(row: Row, model: Row) -> None:
    """Refuse to skip a line of text that may stand for entries."""
    filled = [cell for cell in row.cells if cell]
    if all(map(ELLIPSIS.fullmatch, filled)):
        raise shortened(row.line)
    pieces = re.split(r"[\s,;&|]++", " ".join(filled))
    runs = "".join("1" if looks_numeric(piece) else " " for piece in pieces).split()
    has_entries = max(map(len, runs), default=0) >= max(2, sum(map(looks_numeric, model.cells)))
    if has_entries or (len(filled) == sum(map(bool, model.cells)) > 2 and _has_numbers(filled)):
        raise InputError(
            f"line {row.line}: {quoted(' '.join(filled))} may be a remark, or a row with a "
            "label. Start a remark with #, and put a label of several words in quotes."
        )


def _has_numbers(cells: Sequence[str]) -> bool:
    """More of them than a title would mention."""
    return 3 * sum(map(looks_numeric, cells)) >= len(cells)


def _used_columns(rows: list[Row]) -> list[int]:
    used: set[int] = set()
    for row in rows:
        used.update(k for k, cell in enumerate(row.cells) if cell)
    return sorted(used)


def _is_header(row: Row, used: list[int]) -> bool:
    filled = [cell for cell in row.cells if cell]
    is_sentence = filled[-1:] == ["="] or any(cell.endswith(":") for cell in filled)
    return (
        len(filled) >= min(2, len(used)) and len(used) - len(filled) in (0, 1) and not is_sentence
    )


def _may_be_entries(row: Row, above: Row) -> bool:
    filled, full = ([cell for cell in each.cells if cell] for each in (row, above))
    is_lone_label = len(filled) == 1 and " " not in filled[0] and is_word(full[0])
    return (is_lone_label or len(filled) == len(full)) and not filled[0].endswith((":", ">"))


def _take_labels(grid: Grid, hints: Hints) -> None:
    top, *rest = (row.cells for row in grid.rows)
    if hints.headers is not None:
        has_top, has_left = (hints.headers in (edge, "both") for edge in ("top", "left"))
    else:
        has_top, has_left = _labelled_edges(top, rest)
    if has_top and rest:
        if hints.headers is None and is_prose(top) and _has_numbers(top) and not _is_numbered(top):
            raise InputError(
                f"line {grid.rows[0].line}: {quoted(' '.join(top))} may be labels, a remark or a "
                f"faulty row. Say --headers {'both' if has_left else 'top'}, start it with #, or "
                "correct it."
            )
        grid.take_top()
    if has_left:
        grid.take_left()
    if (labels := grid.column_labels) is not None:
        width = len(grid.rows[0].cells)
        if hints.is_square:  # its first row may be that of a triangle
            width = max(width, len(grid.rows[-1].cells))
        labels = labels[1:] if has_left and len(labels) == width + 1 else labels
        if len(labels) != width or not all(labels):
            if any(map(looks_numeric, labels)) and not is_prose(labels) and not hints.headers:
                raise InputError(
                    f"line {grid.rows[0].line} has {width} entries, but the header above it has "
                    f"{sum(map(bool, labels))}. Give each column one label."
                )
            grid.notes.append(skipped_note(grid.rows[0].line - 1, " ".join(labels)))
            grid.remarks.append("\t".join(labels))
        grid.column_labels = labels if len(labels) == width and all(labels) else None


def _is_numbered(cells: list[str]) -> bool:
    """Such as "State 1 State 2", or "Gram matrix 1 2 3"."""
    return counts([cell for cell in cells if looks_numeric(cell)], 2)


def _drop_remarks(grid: Grid) -> None:
    """Drop the last columns if they have a heading, and plain words all the way down."""
    while grid.column_labels and len(grid.column_labels) > 1:
        if any(len(row.cells) != len(grid.column_labels) for row in grid.rows):
            return
        column = [row.cells[-1] for row in grid.rows if row.cells[-1]]
        if not column or not all(is_word(cell) and _WORDS.fullmatch(cell) for cell in column):
            return
        grid.notes.append(f"The column {quoted(grid.column_labels.pop())} was skipped as text.")
        grid.rows = [Row(line, cells[:-1]) for line, cells in grid.rows]


def _labelled_edges(top: list[str], rest: list[list[str]]) -> tuple[bool, bool]:
    left = [cells[0] for cells in rest if cells]
    # A frame's numbered columns, and named ones that were added to them.
    names = set(filter(_is_known_name, top))
    if rest and names and counts([cell for cell in top if cell and cell not in names], 2):
        is_over_labels = not top[0] or bool(INDEX_NAME.fullmatch(top[0]))
        if top[0] not in left and (is_over_labels or not _are_words(left)):
            return True, is_over_labels
    if rest and (not top[0] or len(top) == len(rest[0]) - 1):
        # An empty corner, as pandas and R leave it. It might also be a missing entry.
        heads = top[1:] if not top[0] else top
        if counts(heads, 1) and (not top[0] or counts(left, 2) or _are_words(left)):
            return True, True
        if any(map(is_word, heads)) and (not top[0] or counts(left, 2)):
            return is_prose(heads) or heads == left or _are_words(left), True
    if rest and (is_prose(top) or (is_word(top[0]) and top[1:] == left and counts(left, 2))):
        return True, _are_words(left) or top[1:] == left
    return False, _are_words([top[0], *left]) and len(top) > 1


def _is_known_name(cell: str) -> bool:
    return any(name.fullmatch(cell) for name in (INDEX_NAME, PRIOR_NAME, MAYBE_PRIOR_NAME))


def _are_words(cells: list[str]) -> bool:
    if {cell.lower() for cell in cells} in ({"re", "im"}, {"i", "q"}):
        return True
    return 2 * sum(map(is_word, cells)) > len(cells) and not any(map(looks_numeric, cells))


def _pad_triangle(grid: Grid, hints: Hints) -> None:
    """Put zeros where one triangle is ragged or blank."""
    size = len(grid.rows)
    if size < 2 or all(len(cells) == size and all(cells) for _, cells in grid.rows):
        return
    filled = [[k for k, cell in enumerate(cells) if cell] for _, cells in grid.rows]
    is_lower = all(used == list(range(i + 1)) for i, used in enumerate(filled))
    is_upper = all(
        len(used) == size - i and used[0] in (0, i) and used[-1] - used[0] < len(used)
        for i, used in enumerate(filled)
    )
    if not (is_lower or is_upper):
        return
    if not hints.is_square:
        raise InputError(
            f"line {grid.rows[1].line}: the rows are ragged. If they are one triangle of a "
            "matrix, say --layout gram or --layout overlaps. Else give each row all its entries."
        )
    check_shape(size, size)
    for k, (line, cells) in enumerate(grid.rows):
        given = [cell for cell in cells if cell]
        zeros = ["0"] * (size - len(given))
        grid.rows[k] = Row(line, given + zeros if is_lower else zeros + given)


def _check_rectangle(grid: Grid) -> None:
    if not grid.rows or not any(grid.rows[0].cells):
        raise InputError("the file has no rows of numbers. Check that it is the right one.")
    first = grid.rows[0]
    check_shape(len(grid.rows), len(first.cells))
    for line, cells in grid.rows:
        if len(cells) != len(first.cells) or not all(cells):
            if any(ELLIPSIS.search(cell) for cell in cells):
                raise shortened(line)
            if len(cells) == len(first.cells):
                raise InputError(
                    f"line {line}, entry {cells.index('') + 1}: the cell is empty. Write 0 for a "
                    "zero or, if the edges hold labels, say so with --headers."
                )
            raise InputError(
                f"line {line}: the rows are ragged: this one has length {len(cells)}, but the one "
                f"on line {first.line} has length {len(first.cells)}. Give every row the same "
                "number of entries, and start any remark with #."
            )


def _refuse_letters(grid: Grid) -> None:
    first = grid.rows[0].cells
    letters = {cell for cell in first if len(cell) == 1 and cell.isalpha()}
    if grid.column_labels is None and len(letters) == len(first) > 1:
        raise InputError(
            "the first row has only letters, which may be labels or entries. Say which, with "
            "--headers top for labels or --headers none for entries."
        )


def _before_a_number(label: str) -> tuple[str, str]:
    """The words of a label, and the last number that follows them."""
    words = re.split(r"[\s:=]++", label)
    is_number = len(words) > 1 and looks_numeric(words[-1])
    return " ".join(words[:-1]), words[-1] if is_number else ""


def _refuse_entries_in_labels(grid: Grid) -> None:
    """In "a: 0.6, 0.8" no comma follows the label, which would take the first entry with it."""
    labels = [_before_a_number(label) for label in grid.row_labels or []]
    if not labels or not all(rest for _, rest in labels):
        return
    if len({name for name, _ in labels}) > 1 or not all(rest.isdigit() for _, rest in labels):
        raise InputError(
            f"line {grid.rows[0].line}: the label {quoted(labels[0][0])} may be followed by an "
            "entry. Separate them like the entries or, if the number belongs to the label, say "
            f"--headers {'both' if grid.column_labels else 'left'}."
        )
