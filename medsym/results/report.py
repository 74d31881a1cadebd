"""Rows of text as a table, for a terminal or for a notebook."""

from html import escape


def aligned(rows: list[list[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def html_table(rows: list[list[str]]) -> str:
    cell = '<td style="text-align:left;overflow-wrap:anywhere">{}</td>'
    lines = ("".join(cell.format(escape(entry)) for entry in row) for row in rows)
    return "<table>" + "".join(f"<tr>{line}</tr>" for line in lines) + "</table>"
