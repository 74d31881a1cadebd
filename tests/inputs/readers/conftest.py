import openpyxl
import pytest

import medsym


@pytest.fixture
def load_table(tmp_path):
    """Load text, in which / between spaces ends a line, or the same cells from a workbook."""

    def load(text, *arguments, as_sheet=False, **flags):
        path, text = tmp_path / "table", text.replace(" / ", "\n")
        if as_sheet:
            book = openpyxl.Workbook()
            for line in text.splitlines():
                book.active.append([_as_stored(cell) for cell in line.split(",")])
            book.save(path)
        else:
            path.write_text(text, "utf-8")
        return medsym.load(path, *arguments, **flags)

    return load


def _as_stored(cell):
    try:
        return float(cell)
    except ValueError:
        return cell or None
