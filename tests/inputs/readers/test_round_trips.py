"""Random matrices, written in every spelling, are read back exactly."""

import io
import random
import re
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import openpyxl
import pytest
import scipy.io
import sympy

import medsym
from medsym import InputError
from medsym.inputs.readers.files import read_array

SEEDS = range(12)


def random_matrix(rng):
    """Pairs of Decimals with eight decimals at most, among them zeros and whole numbers."""

    def part():
        digits = rng.choice([0, 1, 3, 8])
        return Decimal(rng.randint(-2 * 10**digits, 2 * 10**digits)).scaleb(-digits)

    is_complex, width = rng.random() < 0.7, rng.randint(2, 9)
    rows = [
        [
            (part(), part() if is_complex and rng.random() < 0.8 else Decimal(0))
            for _ in range(width)
        ]
        for _ in range(rng.randint(2, 6))
    ]
    # Otherwise an edge could count upwards, or all commas could be separators.
    rows[0][0] = Decimal("0.5"), Decimal("0.25") * is_complex
    return rows


def floats(rows):
    A = np.array([[complex(*map(float, z)) for z in row] for row in rows])
    return A if A.imag.any() else A.real


def entry(unit="i", gap="", number="{:f}".format, in_full=False, in_front=False):
    def spell(z):
        if not (z[1] or in_full):
            return number(z[0])
        size = number(abs(z[1]))
        imag = unit + size if in_front else size + unit
        return f"{number(z[0])}{gap}{'-' if z[1] < 0 else '+'}{gap}{imag}"

    return spell


def table(spell, between=" ", row_end="\n", around="{}", row="{}"):
    def write(rows):
        lines = (row.replace("{}", between.join(map(spell, each))) for each in rows)
        return around.replace("{}", row_end.join(lines))

    return write


def comma(x):
    return f"{x:f}".replace(".", ",")


def star_hat(x):
    return f"{x:e}".replace("e", "`*^").replace("+", "")


def frac(x):
    p, q = abs(x).as_integer_ratio()
    return "-" * (x < 0) + rf"\frac{{{p}}}{{{q}}}"


def matlab_display(rows):
    spell = entry(gap=" ", number=lambda x: f"{x * 100:.6f}", in_full=np.iscomplexobj(floats(rows)))
    text = "A =\n\n   1.0e-02 *\n\n"
    for start in range(0, len(rows[0]), 4):
        block = [row[start : start + 4] for row in rows]
        end = start + len(block[0])
        head = f"Column {end}" if end == start + 1 else f"Columns {start + 1} through {end}"
        text += f"  {head}\n\n{table(spell, '   ', row='   {}')(block)}\n\n"
    return text


def spreadsheet(rows):
    spell = entry(number=comma)
    lines = [["My matrix"], [], ["", *(f"ψ{k}" for k in range(len(rows[0])))]]
    lines += [[f"state {k}", *map(spell, row)] for k, row in enumerate(rows)]
    return "\n".join(";".join(line + [""] * (len(rows[0]) + 1 - len(line))) for line in lines)


def pandas_csv(rows):
    lines = [["", *range(len(rows[0]))], *([k, *r] for k, r in enumerate(floats(rows).tolist()))]
    return "\n".join(",".join(map(str, line)) for line in lines)


def saved(save):
    def write(rows):
        file = io.BytesIO()
        save(file, floats(rows))
        return file.getvalue()

    return write


def save_workbook(file, A):
    book = openpyxl.Workbook()
    for row in A.tolist():
        book.active.append([str(z) if z.imag else z.real for z in row])
    book.save(file)


def sympy_matrix(rows):
    exactly = [
        [sympy.Rational(str(a)) + sympy.I * sympy.Rational(str(b)) for a, b in r] for r in rows
    ]
    return str(sympy.Matrix(exactly))


SPELLINGS = {
    "csv": table(entry(), ","),
    "quoted csv": table(lambda z: f'"{entry(number=comma)(z)}"', ","),
    "spaces": table(entry("j"), "  "),
    "commented": table(entry(), ", ", "  # a row, 1 2\n\n", around="% 3 by 3\n{}"),
    "julia": table(entry("im", " ", in_full=True), "\t"),
    "julia literal": table(entry("im", " ", in_full=True), " ", "; ", "ComplexF64[{}]"),
    "fortran": table(entry(number=lambda x: f"{x:.9E}".replace("E", "D"))),
    "pdf": lambda rows: table(entry(gap=" "), "\xa0 ")(rows).replace("-", "−"),
    "matlab literal": table(entry(), " ", "; ", "G = [{}];"),
    "matlab display": matlab_display,
    "mathematica": table(entry(" I", " ", star_hat), ", ", ",\n ", "{{}}", "{{}}"),
    "mathematica exact": table(
        entry("*I", " ", lambda x: str(Fraction(x))), ", ", ", ", "{{}}", "{{}}"
    ),
    "latex": table(
        entry(gap=" ", in_front=True), " & ", " \\\\\n", "\\begin{bmatrix}\n{}\n\\end{bmatrix}"
    ),
    "latex fractions": table(
        entry(number=frac), "&", "\\\\", r"$G = \begin{pmatrix}{}\end{pmatrix}$"
    ),
    "markdown": table(entry(), " | ", row="| {} |"),
    "spreadsheet": spreadsheet,
    "pandas": pandas_csv,
    "python": lambda rows: str(floats(rows).tolist()),
    "numpy print": lambda rows: str(floats(rows)),
    "numpy repr": lambda rows: repr(floats(rows)),
    "numpy savetxt": saved(lambda file, A: np.savetxt(file, A, fmt="%.12e")),
    "mpmath": lambda rows: str(mpmath.matrix(floats(rows).tolist())),
    "sympy": sympy_matrix,
    "npy": saved(np.save),
    "npz": saved(np.savez_compressed),
    "mat": saved(lambda file, A: scipy.io.savemat(file, {"A": A})),
    "xlsx": saved(save_workbook),
}
IN_BYTES = ("numpy savetxt", "npy", "npz", "mat", "xlsx")


def encoded(content, rng):
    if isinstance(content, bytes):
        return content
    text = content.replace("\n", rng.choice(["\n", "\r\n", "\r"]))
    return text.encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"]))


@pytest.mark.parametrize("name", SPELLINGS)
def test_a_matrix_is_read_back_exactly(name, tmp_path):
    for seed in SEEDS:
        rng = random.Random(f"{name} {seed}")
        rows = random_matrix(rng)
        (tmp_path / "m").write_bytes(encoded(SPELLINGS[name](rows), rng))
        read = medsym.load(tmp_path / "m", layout="weighted-rows")._states.rows
        found = [[(Fraction(str(z.real)), Fraction(str(z.imag))) for z in row] for row in read]
        assert found == [[tuple(map(Fraction, z)) for z in row] for row in rows], seed


@pytest.mark.parametrize("name", [name for name in SPELLINGS if name not in IN_BYTES])
def test_a_spoilt_entry_is_never_passed_over(name, tmp_path):
    """Wherever a typing error falls, it must not cost a row or a column."""
    for seed in SEEDS:
        rng = random.Random(f"{name} {seed}")
        rows = random_matrix(rng)
        rows[rng.choice([0, -1])][rng.choice([0, -1])] = Decimal("1.7171"), Decimal(0)
        typed = rng.choice(["l.7x", "about", "??"])
        text, count = re.subn(r"1[.,]?71[.]?71", typed, SPELLINGS[name](rows), count=1)
        assert count == 1
        (tmp_path / "m").write_text(text, "utf-8")
        with pytest.raises(InputError):
            read_array(tmp_path / "m")
