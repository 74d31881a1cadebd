"""Text as programs print it and people type it."""

import pytest

from medsym import InputError
from medsym.arithmetic.grammar import parse_number
from medsym.inputs.readers.files import read_array
from medsym.inputs.readers.table import Hints


@pytest.fixture
def read(tmp_path):
    def read(content, **hints):
        path = tmp_path / "matrix"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_array(path, Hints(**hints))

    return read


def matrix(text):
    return [tuple(map(parse_number, row.split())) for row in text.split(";")]


G = "0.6 0.25-0.125i; 0.25+0.125i 0.4"
REAL = "0.6 -0.25; -0.25 0.4"
WIDE = "1.5 2 -3 4 5; 6 7 8 -9 0"
CASES = {
    "numpy print": ("[[0.6 +0.j    0.25-0.125j]\n [0.25+0.125j 0.4 +0.j   ]]", G),
    "numpy wrapped": ("[[ 1.5  2.  -3.\n   4.   5. ]\n [ 6.   7.   8.\n  -9.   0. ]]", WIDE),
    "numpy wrapped repr": ("array([[1.5, 2, -3,\n  4, 5],\n [6, 7, 8,\n -9, 0]])", WIDE),
    "numpy dtype": ("Out[3]: \narray([[0.6, -0.25],\n [-0.25, 0.4]], dtype=float32)", REAL),
    "numpy rows": ("[array([0.6, -0.25]), array([-0.25, 0.4])]", REAL),
    "script": ("import numpy as np\nG = np.array([\n [0.6, -0.25],  # a\n [-0.25, 0.4],\n])", REAL),
    "python list": ("[[(0.6+0j), (0.25-0.125j)], [(0.25+0.125j), 0.4]]", G),
    "tuples": ("((0.6, -0.25), (-0.25, 0.4))", REAL),
    "list of tuples": ("[(0.6, -0.25), (-0.25, 0.4)]", REAL),
    "json list": ('[["3/5", "0.25-0.125i"], ["1/4 + i/8", 0.4]]', G),
    "sympy": ("Matrix([\n[      3/5, 1/4 - I/8],\n[1/4 + I/8,       2/5]])", G),
    "mpmath print": ("[            0.6  (0.25 - 0.125j)]\n[(0.25 + 0.125j)              0.4]", G),
    "mpmath repr": (
        "matrix(\n[['0.6', mpc(real='0.25', imag='-0.125')],\n ['0.25+0.125j', '0.4']])",
        G,
    ),
    "qutip": (
        "Quantum object: dims=[[2], [2]], shape=(2, 2), type='oper', dtype=Dense, isherm=True\n"
        "Qobj data =\n[[ 0.6  -0.25]\n [-0.25  0.4 ]]",
        REAL,
    ),
    "pandas print": ("      0     1\n0  0.60 -0.25\n1 -0.25  0.40", REAL),
    "pandas named": ("      a     b\na  0.60 -0.25\nb -0.25  0.40", REAL),
    "pandas no index": ("0,1,2\n0.5,0.1,0\n0.1,0.3,0\n0,0,0.2", "0.5 0.1 0; 0.1 0.3 0; 0 0 0.2"),
    "r print": ("      [,1]  [,2]\n[1,]  0.60 -0.25\n[2,] -0.25  0.40", REAL),
    "r csv": ('"","V1","V2"\n"1",0.6,-0.25\n"2",-0.25,0.4', REAL),
    "julia title": (
        "julia> G\n2×2 Matrix{ComplexF64}:\n  0.6+0.0im    0.25-0.125im\n 0.25+0.125im   0.4+0.0im",
        G,
    ),
    "julia print": ("ComplexF64[0.6 + 0.0im 0.25 - 0.125im; 0.25 + 0.125im 0.4 + 0.0im]", G),
    "julia rational": ("Rational{Int64}[3//5 -1//4; -1//4 2//5]", REAL),
    "mathematica marks": ("{{0.6`, 0.25` - 1.25`*^-1 I}, {0.25`20. + I/8, 0.4`}} (* G *)", G),
    "mathematica out": ("Out[7]//InputForm= {{3/5, Complex[0.25, -0.125]},\n {1/4 + I/8, 2/5}}", G),
    "mathematica table": ("0.6\t0.25 - 0.125 I\n0.25 + 0.125 I\t0.4", G),
    "mathematica root": ("{{1, 0}, {1/Sqrt[2], I/Sqrt[2]}}", "1 0; 1/sqrt(2) i/sqrt(2)"),
    "mathematica products": (
        "{{1/2 (1 + I), 1/2 I}, {1/3 E^(I \\[Pi]), 0.12\\\n34}}",
        "0.5+0.5i 0.5i; 1/3*exp(1)^(i*pi) 0.1234",
    ),
    "latex rows alone": ("0.6 & -0.25 \\\\\n-0.25 & 0.4 \\\\", REAL),
    "rows in one line": ("0.6 -0.25; -0.25 0.4", REAL),
    "nearly one": ("1 1-1e-9\n(1-0.5) 1", "1 0.999999999; 0.5 1"),
    "decimal commas and commas": ("0,6, -0,25\n-0,25, 0,4", REAL),
    "colours": ("\x1b[31ma\x1b[0m,0.6,-0.25\nb,-0.25,0.4", REAL),
    "open bracket in a label": ("my state (a,0.6,-0.25\nb,-0.25,0.4", REAL),
    "labels on the right": ("x,y,state\n0.6,-0.25,alpha\n-0.25,0.4,beta", REAL),
    "a column of remarks": ("state,x,y,note\na,0.6,-0.25,checked\nb,-0.25,0.4,", REAL),
    "wide digits": ("０．６ -0.25\n-0.25 0.4", REAL),
    "fenced": ("```text\n0.6 -0.25\n-0.25 0.4\n```\n", REAL),
    "a title as wide as the matrix": ("Some matrix with 2 rows\n1.5 2 -3 4 5\n6 7 8 -9 0", WIDE),
    "julia zeros": ("2×2 Diagonal{Float64, Vector{Float64}}:\n 0.6 ⋅\n ⋅ 0.4", "0.6 0; 0 0.4"),
    "matlab factor": (">> G\nG =\n\n   1.0e-03 *\n\n  600 -250\n -250  400\n\n>> ", REAL),
    "matlab columns": (
        "A =\n\n  Columns 1 through 4\n\n 1.5 2 -3 4\n 6 7 8 -9\n\n  Column 5\n\n 5\n 0\n",
        WIDE,
    ),
    "octave columns": (
        " Columns 1 through 3:\n1.5 2 -3\n6 7 8\n Columns 4 and 5:\n4 5\n-9 0",
        WIDE,
    ),
    "matlab lines": ("% mine\nG = [0.6, -0.25  % first\n -0.25, 0.4];", REAL),
    "matlab continued": ("A = [1.5 2 -3 ...\n 4 5; ...\n 6 7 8 -9 0];", WIDE),
    "matlab signs": ("[1 -2; 1 - 2 3]", "1 -2; -1 3"),
    "matlab imaginary": ("[1 -0.5i; 0.5i 1]", "1 -0.5i; 0.5i 1"),
    "factor": ("G = 1/20*[12 -5; -5 8]", REAL),
    "divisor": (
        "[1 1; 1 -1]/sqrt(2)",
        "(1/sqrt(2))*(1) (1/sqrt(2))*(1); (1/sqrt(2))*(1) (1/sqrt(2))*(-1)",
    ),
    "octave save": (
        "# name: G\n# type: complex matrix\n (0.6,0) (0.25,-0.125)\n (0.25,0.125) (0.4,0)\n",
        G,
    ),
    "latex factor": (
        r"\[ G = \frac{1}{20}\begin{pmatrix} 12 & -5 \\ -5 & 8 \\ \end{pmatrix}. \]",
        REAL,
    ),
    "latex table": (
        "\\begin{tabular}{l|rr}\n & $\\psi_1$ & $\\psi_2$ \\\\ \\hline\n"
        "$\\psi_1$ & 0{,}6 & $-0{,}25$ \\\\[2pt]\n$\\psi_2$ & -0,25 & 0,4\n\\end{tabular}",
        REAL,
    ),
    "markdown": ("|   | a | b |\n|---|---|---|\n| a | 0.6 | -0.25 |\n| b | -0.25 | 0.4 |", REAL),
    "pdf": ("0.6 0.25 − i0.125\n0.25 + i0.125 0.4", G),
    "pdf loose": ("0.6 0.25 −0.125i\n0.25+ 0.125i 0.4", G),
    "titles": (
        "Gram matrix of 2 states, run 7\n2024-01-03\n\n0.6 -0.25\n\n-0.25 0.4\n\nSource: mine",
        REAL,
    ),
    "caption": ("Table 1\n0.6 -0.25\n-0.25 0.4", REAL),
    "offset": (",,,\n,Title,,\n,0.6,-0.25,\n,,,\n,-0.25,0.4,\n", REAL),
    "row labels": ("state one,0.6,-0.25\nstate two,-0.25,0.4", REAL),
    "kets": ("|0> 0.6 -0.25\n|+> -0.25 0.4", REAL),
    "labels with a corner": ("state;a;b\na;0,6;-0,25\nb;-0,25;0,4", REAL),
    "letters": ("G,H,I\n1,0,0\n0,1,0", "1 0 0; 0 1 0"),
    "decimal commas and spaces": ("0,6 -0,25\n-0,25 0,4", REAL),
    "quoted decimal commas": ('"0,6","-0,25"\n"-0,25","0,4"', REAL),
    "separator line": ("sep=;\r0,6;-0,25\r-0,25;0,4\r", REAL),
    "semicolons at the end": ("0.6, -0.25;\n-0.25, 0.4;", REAL),
    "tabs to align": ("0.6\t\t-0.25\n-0.25\t0.4", REAL),
    "identity": ("1,0\n0,1", "1 0; 0 1"),
    "counting entries": ("1,2,3\n2,5,6\n3,6,10", "1 2 3; 2 5 6; 3 6 10"),
    "a state that counts": ("0,1\n1,0\n0.6,0.8", "0 1; 1 0; 0.6 0.8"),
    "formulas with spaces": ("1 - 1/3, 2 * 3\n1, 2.5", "2/3 6; 1 2.5"),
}


@pytest.mark.parametrize("name", CASES)
def test_spellings(read, name):
    text, expected = CASES[name]
    assert read(text).rows == matrix(expected)


@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-be", "cp1252"],
)
def test_encodings(read, encoding):
    table = read("é\xa00.6\xa0–0.25\r\nü\xa0–0.25\xa00.4\r\n".encode(encoding))
    assert (table.rows, table.row_labels) == (matrix(REAL), ["é", "ü"])
    assert any("Windows-1252" in note for note in table.notes) == (encoding == "cp1252")


def test_whatever_is_skipped_or_assumed_gets_a_note(read):
    notes = " ".join(read("My title;;\n;a;b\nx;0,6;1\ny;2;3\n\nThe end;;").notes)
    for part in ("'My title'", "'The end'", "decimal marks", "'a, b'", "'x, y'"):
        assert part in notes


@pytest.mark.parametrize(
    ("text", "flag", "readings"),
    [
        ("1 0 -1i\n0 1 -1i", "imaginary", {"separate": "1 0 -i; 0 1 -i", "joined": "1 -i; 0 1-i"}),
        ("[1 0 +1i; 1 0 -1i]", "imaginary", {"separate": "1 0 i; 1 0 -i", "joined": "1 i; 1 -i"}),
        ("1,234;2,500\n1;2", "decimal", {"comma": "1.234 2.5; 1 2"}),
        (
            "0,1\n0.8,0.6\n0.6,0.8",
            "headers",
            {"top": "0.8 0.6; 0.6 0.8", "none": "0 1; 0.8 0.6; 0.6 0.8"},
        ),
        ("1 0.6 0.8\n2 1 0\n3 0 1", "headers", {"left": "0.6 0.8; 1 0; 0 1"}),
        ("n,x,y\n1,1,0\n2,0,1", "headers", {"both": "1 0; 0 1", "top": "1 1 0; 2 0 1"}),
        ("0,1,2\n1,1,0.5\n2,0.5,1", "headers", {"both": "1 0.5; 0.5 1"}),
        ("x,y,total\n1,0,0.3\n0,1,0.7", "headers", {"top": "1 0 0.3; 0 1 0.7"}),
        ("i j\n1 0\n0 1", "headers", {"top": "1 0; 0 1", "none": "i i; 1 0; 0 1"}),
        ("2,5, 1,5\n1,5, 3,5", "decimal", {"comma": "2.5 1.5; 1.5 3.5"}),
        ("0°,1,0\n90°,0,1", "headers", {"left": "1 0; 0 1"}),
        ("1,0,0,0\n0,6,0,8", "decimal", {"point": "1 0 0 0; 0 6 0 8"}),
        ("a: 0.6, 0.8, 0\nb: 0, 1, 1", "headers", {"left": "0.8 0; 1 1"}),
        ("1 1 0\n2 0.6 0.8", "headers", {"left": "1 0; 0.6 0.8"}),
        ("re,im\n1,0\n0,1", "complex", {"separate": "1 0; 0 1", "pairs": "1; i"}),
        (",0,45\n0,1,0.7\n45,0.7,1", "headers", {"both": "1 0.7; 0.7 1"}),
    ],
)
def test_an_ambiguous_file_names_the_flag_that_settles_it(read, text, flag, readings):
    with pytest.raises(InputError, match=f"--{flag}"):
        read(text)
    for choice, expected in readings.items():
        assert read(text, **{flag: choice}).rows == matrix(expected)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[[1 0 ... 0]\n [0 1 ... 0]\n ...\n [0 0 ... 1]]", "shortened"),
        ("array([[1, 0, ..., 0],\n [0, 1, ..., 0]], shape=(2, 2000))", "line 1: .*shortened"),
        ("[[1 0 ...\n 0]\n [0 1 ...\n 0]]", "shortened"),
        ("1 0 … 0\n⋮ ⋱\n0 0 … 1", "shortened"),
        ("1 0\n0 1\n...", "shortened"),
        ("1;0\n0;1\n...;...", "shortened"),
        (r"\begin{matrix} 1 & 0 \\ 0 & 1 \\ \vdots & \ddots \end{matrix}", "shortened"),
        ("{{1, <<3>>, 0}, {0, <<3>>, 1}}", "shortened"),
        ("3×3 Matrix{Float64}:\n1 0 0\n0 1 0", "announces 3 by 3 entries, but has 2 by 3"),
        ("Columns 1 through 2\n1 0\n0 1\nColumns 4 through 5\n1 0\n0 1", "does not continue"),
        ("Columns 1 through 3\n1 0\n0 1", "announces 2 by 3"),
        ("1 - 2 3\n4 - 5 6", "line 1, entry 1: '1 - 2' may be one entry or two"),
        ("1, 2 -3\n4, 5 -6", "may be one entry or two"),
        ("[1, 2 -3; 4, 5 -6]", "may be one entry or two"),
        ("1 0.5\n0.5", "line 2: the rows are ragged"),
        ("1,,0\n0,1,0", "line 1, entry 2: the cell is empty"),
        ("1\t\t2\n\t3\t4", "the cell is empty"),
        ("1 O.5 0\n0.5 1 0\n0 0 1", "line 1, entry 2: .*unexpected 'O'"),
        ("x,0.5\n0.5,1", "line 1, entry 1"),
        ("nan nan\n0.5 1", "line 1, entry 1: .*not a finite"),
        ("1,0\n0,1\nNaN,NaN", "not a finite"),
        ("#N/A,0\n0,1\n1,1", "line 1, entry 1"),
        ("1,0\n0,1\n#DIV/0!,#DIV/0!", "line 3, entry 1"),
        ("a,1,0\nb,0,1\nc,,", "line 3: .*numbers are missing"),
        ("1 0\nthe second half\n0 1", "line 2"),
        ("1;2024-01-03\n0;1", "looks like a date"),
        ("1,1/3/2024\n0,1", "looks like a date"),
        ("2,5,0,05\n0,05,2,5", "after a decimal comma"),
        ("1.234;0,5\n0,5;1", "has a point, among decimal commas"),
        ("0.123\u2009456 0.5\n0.5 0.123\u2009456", "thin space"),
        ("G = [1 0.5i; -0.5i 1].'", "follows the matrix"),
        ("np.array([[1, 0], [0, 1]]).T", "follows the matrix"),
        ("G = [1 0; 0 1];\np = [0.5 0.5];", "follows the matrix.*--priors"),
        ("G = [1 0; 0 1];\nG = G + 1", "follows the matrix"),
        ("G = 1+2*[1 0; 0 1]", "it is a sum"),
        ("Transpose[{{1, 0}, {1, 1}}]", "line 1"),
        ("G = transpose(\n[1 0; 1 1])", "follows the matrix"),
        ("2 *\n[1 0; 0 1]", "stands before the matrix"),
        ("[[1, 0], 2*[0, 1]]", "cannot tell what"),
        ("[[1, 0] [1, 1]]", "cannot tell what"),
        ("[[1; 0], [1; 1]]", "nested too deeply"),
        ("[[1, 0], [0, 1]", "never closed"),
        (r"\begin{pmatrix} 1 & i \\ 0 & 1 \end{pmatrix}^\dagger", "follows the matrix"),
        (r"G = I - \begin{pmatrix} 1 & 0 \\ 0 & 1 \end{pmatrix}", "in front of the matrix"),
        (r"\begin{pmatrix} 1 & 0 \\ 0 & 1", "is missing"),
        ("A =\n1 0\n0 1\nB =\n1 0\n0 1", "line 4: a second array"),
        ("# name: G\n# type: diagonal matrix\n1\n2", "one full matrix"),
        ("%{\n1 0\n%}\n0 1\n1 1", "block comments"),
        ("first state 1 0\nb 0 1\nc 0.6 0.8", "line 1: .*a row with a label"),
        ("1 1.2×10−2\n0 1", "lost its superscript"),
        ("1 1.2*10-2\n0 1", "part of its exponent"),
        ("1 1.0-100\n0 1", "part of its exponent"),
        ("1 1.2 e-2\n0 1.2 e-2", "part of its exponent"),
        ("1 0.5000-0.1000\n0 0.1000-0.5000", "may be two entries"),
        ("0.6,(0.8)\n1,0", "negative number"),
        ("state,x,y,z\nalpha,about 0.6,0.8,0\nbeta,0,0,1\ngamma,0,1,0", "line 2: .*faulty row"),
        ("x,y\n1,theta/2\n0,phi/2", "line 2, entry 2"),
        ("1.0 ⋅ 0.5\n0.6 ⋅ 0.8", "line 1, entry 2"),
        ("only words", "no rows of numbers"),
        (b"\x89PNG\r\n\x1a\n\0\0", "not text"),
        (b"\x80\x04K\x01.", "pickle"),
        (b"MATLAB 7.3 MAT-file", "save -v7"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_refusals(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    "text",
    [
        "0.25,0.75",
        "0,25\n0,75",
        "0,25;0,75",
        "25% 75%",
        "prior\n1/4\n3/4",
        "a,0.25\nb,0.75",
        ",0\n0,0.25\n1,0.75",
        "0    0.25\n1    0.75\ndtype: float64",
        "array([0.25,\n 0.75])",
        "[0.25\n 0.75]",
        "{1/4, 3/4}",
        "2-element Vector{Float64}:\n 0.25\n 0.75",
    ],
)
def test_vectors(read, text):
    assert tuple(read(text, vector=True).vector()) == matrix("1/4 3/4")[0]
