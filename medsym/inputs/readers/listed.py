"""Matrices that are listed one entry to a line: long tables, and Matrix Market files."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import permutations

from medsym import limits
from medsym.arithmetic import exact
from medsym.arithmetic.exact import Exact, Rational
from medsym.arithmetic.grammar import Allowance
from medsym.errors import InputError, located, quoted
from medsym.inputs.readers.numbering import Source, is_mirrored, whole_numbers
from medsym.inputs.readers.parts import complex_entry, is_imaginary_first, names_parts
from medsym.inputs.readers.table import Hints, Table

Place = tuple[int, int]
Entry = tuple[Exact, str]
_STATE = "state|ket|vector|psi"
_COORDINATE = "component|coordinate|coord|basis|mode|dim|dimension|level|entry|element|index"
# The labels of the two indices: the row's, and then the column's.
_INDICES = re.compile(
    rf"(?:i j|i k|j k|k l|m n|r c|row col(?:umn)?|bra ket|(?P<state>(?:{_STATE}) "
    rf"(?:[ijkn]|{_COORDINATE})))"
)
_SUFFIX = re.compile(r"(?<=.)[ _]?(?:index|idx|ind|id|no)$")
_BANNER = re.compile(
    r"\s*+%%?MatrixMarket +matrix +(array|coordinate) +(real|double|integer|complex|pattern)"
    r" +(general|symmetric|hermitian|skew-symmetric)\s*+",
    re.IGNORECASE,
)
_FEW_ZEROS = 1_000_000


def long_roles(labels: list[str]) -> tuple[list[int], bool] | None:
    """The places of the row, the column and the entry's parts, and whether rows are states."""
    if len(labels) not in (3, 4):
        return None
    names = [_SUFFIX.sub("", label.lower()) for label in labels]
    for i, j in permutations(range(len(labels)), 2):
        if match := _INDICES.fullmatch(f"{names[i]} {names[j]}"):
            rest = [k for k in range(len(labels)) if k not in (i, j)]
            parts = [labels[k] for k in rest]
            if len(rest) == 1 or names_parts(parts):
                rest = rest[::-1] if is_imaginary_first(parts) else rest
                return [i, j, *rest], bool(match["state"])
    return None


def from_long_table(table: Table, hints: Hints, source: Source) -> Table | None:
    """None unless the columns are two indices and an entry, as in i,j,re,im."""
    if table.shape[1] not in (3, 4) or hints.headers in ("none", "left"):
        return None
    labels = table.column_labels or []
    roles = long_roles(labels)
    (i, j, a, *b), has_states = roles or (range(table.shape[1]), False)
    rows, columns = (whole_numbers([row[k] for row in table.rows]) for k in (i, j))
    if rows is None or columns is None:
        return None
    places = list(zip(rows, columns, strict=True))
    if roles and len(labels) == 3 and not _is_complete(places):
        # Three columns i, j, k of whole numbers may as well be coordinates.
        roles = roles if len(labels[a]) > 1 or len(set(places)) < len(places) else None
    if not roles and not _is_unlabelled_list(table, places, hints, source):
        return None
    base = [min(1, *rows, *columns)] * 2
    if len(set(rows)) * len(set(columns)) == len(places):
        base = [min(1, *rows), min(1, *columns)]
    shape = max(rows) + 1 - base[0], max(columns) + 1 - base[1]
    entries = [
        complex_entry(row[a], row[b[0]], (typed[a], typed[b[0]])) if b else (row[a], typed[a])
        for row, typed in zip(table.rows, table.typed, strict=True)
    ]
    matrix = _filled(
        zip(places, entries, strict=True), (max(shape),) * 2 if hints.is_square else shape, base
    )
    if hints.layout == "overlaps" and all(i != j for i, j in places):
        matrix = _with_unit_diagonal(matrix)
    note = f"Each line was read as a row, a column and an entry, counting from {base[0]}."
    return replace(
        matrix, notes=[*table.notes, note, *matrix.notes], states_in="rows" if has_states else None
    )


def _is_complete(places: list[Place]) -> bool:
    """Whether the places fill a rectangle or a triangle, each once."""
    rows, columns = ({place[k] for place in places} for k in (0, 1))
    if len(set(places)) < len(places) or min(len(rows), len(columns)) < 2:
        return False
    if any(min(used) > 1 or max(used) - min(used) >= len(used) for used in (rows, columns)):
        return False
    is_one_sided = len({i < j for i, j in places if i != j}) == 1
    is_triangle = is_one_sided and 2 * len(places) == len(rows) * (len(rows) + 1)
    return is_triangle or len(places) == len(rows) * len(columns)


def _is_unlabelled_list(table: Table, places: list[Place], hints: Hints, source: Source) -> bool:
    if hints.headers or source == "literal" or not _is_complete(places):
        return False
    if is_mirrored(table) or hints.complex:
        return False
    if hints.is_square and table.shape[0] != table.shape[1] and not table.column_labels:
        return True
    values = [z for row in table.rows for z in row[2:]]
    are_whole = all(isinstance(z, Rational) and z.imag == 0 and z.real.q == 1 for z in values)
    if are_whole or len(places) < 4:
        return False
    raise InputError(
        "the first two columns may say where an entry belongs, or hold entries. Head the columns "
        f"{'i,j,value' if table.shape[1] == 3 else 'i,j,re,im'} for the one, or say --headers "
        f"{'top' if table.column_labels else 'none'} for the other."
    )


def _filled(entries: Iterable[tuple[Place, Entry]], shape: Place, base: list[int]) -> Table:
    """The entries at their places, with zeros between them."""
    given: dict[Place, Entry] = {}
    for (i, j), entry in entries:
        if (i, j) in given:
            raise InputError(f"the entry ({i}, {j}) is given twice. Give each once.")
        if not (0 <= i - base[0] < shape[0] and 0 <= j - base[1] < shape[1]):
            raise InputError(f"the entry ({i}, {j}) lies outside the matrix. Correct its place.")
        given[i, j] = entry
    limits.check_shape(*shape)
    missing = shape[0] * shape[1] - len(given)
    if missing > max(_FEW_ZEROS, limits.MAX_STATES * len(given)):
        raise InputError(
            f"only {len(given):,} of {shape[0]:,} by {shape[1]:,} entries are given. Check the "
            "indices, and leave out coordinates that no state uses."
        )
    rows: list[list[Exact]] = [[exact.ZERO] * shape[1] for _ in range(shape[0])]
    typed = [["0"] * shape[1] for _ in range(shape[0])]
    for (i, j), (number, text) in given.items():
        rows[i - base[0]][j - base[1]], typed[i - base[0]][j - base[1]] = number, text
    notes = [f"The entries that are not listed, {missing:,} in all, were taken as zero."]
    return Table([tuple(row) for row in rows], typed, notes=notes if missing else [])


def _with_unit_diagonal(table: Table) -> Table:
    table.rows = [(*row[:k], exact.ONE, *row[k + 1 :]) for k, row in enumerate(table.rows)]
    table.notes.append("The diagonal, which is not listed, was taken as one.")
    return table


def read_matrix_market(text: str) -> Table:
    """SciPy's reader would round the digits to floats."""
    banner, *body = text.lstrip().split("\n")
    if not (match := _BANNER.fullmatch(banner)):
        raise InputError(
            f"line 1: {quoted(banner)} names no matrix. Start the file with a line such as "
            "%%MatrixMarket matrix array real general."
        )
    storage, field, symmetry = (word.lower() for word in match.groups())
    lines = [(k, cells) for k, line in enumerate(body, 2) if (cells := line.split("%")[0].split())]
    is_array = storage == "array"
    sizes = _indices(*lines.pop(0), 3 - is_array) if lines else [0, 0]
    shape = sizes[0], sizes[1]
    if min(shape) < 1 or (symmetry != "general" and shape[0] != shape[1]):
        raise InputError(f"a {symmetry} matrix cannot be {shape[0]} by {shape[1]}. Correct it.")
    limits.check_shape(*shape)
    skipped = {"general": None, "skew-symmetric": 1}.get(symmetry, 0)
    in_array = shape[0] * shape[1] if skipped is None else sum(range(shape[0] + 1 - skipped))
    if len(lines) != (count := in_array if is_array else sizes[2]):
        raise InputError(
            f"the file announces {count:,} entries, but has {len(lines):,}. Check that the whole "
            "matrix was copied."
        )
    places = (
        (i, j)
        for j in range(1, shape[1] + 1)
        for i in range(1 if skipped is None else j + skipped, shape[0] + 1)
    )
    entries = _market_entries(lines, places if is_array else None, field, symmetry)
    table = _filled(entries, shape, [1, 1])
    table.notes = [f"The file was read as Matrix Market: {storage}, {field}, {symmetry}."]
    return table


def _indices(line: int, cells: list[str], count: int) -> list[int]:
    if len(cells) != count or not all(re.fullmatch("[0-9]{1,18}", cell) for cell in cells):
        found = quoted(" ".join(cells))
        raise InputError(f"line {line}: expected {count} whole numbers, found {found}. Correct it.")
    return [int(cell) for cell in cells]


def _market_entries(
    lines: list[tuple[int, list[str]]], places: Iterator[Place] | None, field: str, symmetry: str
) -> Iterator[tuple[Place, Entry]]:
    parse, count = Allowance().parse, {"pattern": 0, "complex": 2}.get(field, 1)
    for line, cells in lines:
        i, j = next(places) if places else _indices(line, cells[:2], 2)
        values = cells if places else cells[2:]
        with located(f"line {line}"):
            if len(values) != count:
                raise InputError(
                    f"a {field} entry has {count} numbers, not {len(values)}. Mend it."
                )
            real, imag = [*(values or ["1"]), "0"][:2]
            number, text = complex_entry(parse(real), parse(imag), (real, imag))
            if not isinstance(number, Rational):
                raise InputError(f"{quoted(' '.join(values))} is a formula. Write decimals.")
        yield (i, j), (number, text)
        if symmetry != "general" and i != j:
            sign = exact.MINUS_ONE if symmetry == "skew-symmetric" else exact.ONE
            mirrored = exact.conjugate(number) if symmetry == "hermitian" else number
            yield (j, i), (exact.multiply(sign, mirrored), text)
