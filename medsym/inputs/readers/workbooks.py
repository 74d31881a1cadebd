"""Excel workbooks. A sheet is read like a text file whose cells are already apart."""

import io
import re
import zipfile
from functools import partial
from typing import Any

from medsym import limits
from medsym.errors import InputError, located, quoted
from medsym.inputs.readers.arrays import blaming_the_file
from medsym.inputs.readers.cells import Row, looks_numeric
from medsym.inputs.readers.dialects import read_cells
from medsym.inputs.readers.headings import interpreted
from medsym.inputs.readers.table import Hints, Table, choose


def read_xlsx(data: bytes, hints: Hints) -> Table:
    from openpyxl import load_workbook

    with blaming_the_file(".xlsx"):
        load = partial(load_workbook, read_only=True, keep_links=False)
        values = load(io.BytesIO(data), data_only=True)
        sheets = {sheet.title: _rows(sheet) for sheet in values.worksheets}
        with_numbers = [
            name
            for name, rows in sheets.items()
            if any(looks_numeric(cell) for row in rows for cell in row.cells)
        ]
        name = choose(with_numbers, hints.variable, "sheet")
        if _has_formulas(data):
            _refuse_uncomputed(values[name], load(io.BytesIO(data))[name])
    with located(f"sheet {quoted(name)}"):
        table = interpreted(read_cells(sheets[name], hints), hints, "sheet")
    if sum(map(bool, sheets.values())) > 1:
        table.notes.append(f"Of the file's {len(sheets)} sheets, {quoted(name)} was read.")
    return table


def _has_formulas(data: bytes) -> bool:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return any(re.search(rb"[<:]f[\s>/]", archive.read(name)) for name in archive.namelist())


def _rows(sheet: Any) -> list[Row]:
    sheet.reset_dimensions()  # the size that a file declares may be wrong
    rows, count = [], 0
    for line, values in enumerate(sheet.iter_rows(values_only=True), 1):
        limits.check_entry_count(count := count + len(values))
        if line > 2 * limits.MAX_LINES:
            raise ValueError("a row lies outside the sheet")
        if any(value is not None for value in values):
            rows.append(
                Row(line, ["" if value is None else str(value).strip() for value in values])
            )
    return rows


def _refuse_uncomputed(values: Any, formulas: Any) -> None:
    """A formula that was never computed would pass for an empty cell."""
    formulas.reset_dimensions()
    for computed, typed in zip(values.iter_rows(), formulas.iter_rows(), strict=True):
        for result, cell in zip(computed, typed, strict=True):
            if cell.data_type == "f" and result.value is None and result.data_type != "str":
                raise InputError(
                    f"cell {cell.coordinate} has a formula but no value. Open the file in a "
                    "spreadsheet and save it."
                )
