"""The derivations are run as a reader would run them."""

import subprocess
import sys
from pathlib import Path

import pytest

FOLDER = Path(__file__).parents[1] / "derivations"
SCRIPTS = sorted(FOLDER.glob("[!_]*.py"))
every_script = pytest.mark.parametrize("script", SCRIPTS, ids=lambda script: script.stem)


def python(*arguments, cwd):
    return subprocess.run(
        [sys.executable, *arguments], cwd=cwd, capture_output=True, text=True, timeout=300
    )


@every_script
def test_the_derivation_holds(script, tmp_path):
    result = python(script, cwd=tmp_path)
    assert (result.returncode, result.stderr) == (0, "")
    assert {line.partition(":")[0] for line in result.stdout.splitlines()} == {"holds"}


def test_every_script_has_a_page_in_the_index():
    index = (FOLDER / "README.md").read_text("utf-8")
    pages = {page.stem for page in FOLDER.glob("*.md") if f"]({page.name})" in index}
    assert pages
    assert pages == {script.stem for script in SCRIPTS}


@pytest.mark.parametrize(
    "check",
    [
        "require_zero('it', (A + B)**2 - A**2 - 2*A*B - B**2)",
        "require_zero('it', sympy.Matrix([[0, 0], [0, 1]]))",
        "require('it', 1 > 2)",
    ],
)
def test_a_false_statement_stops_a_script(check):
    source = (
        "import sympy; from _checking import require, require_zero; "
        f"A, B = sympy.symbols('A B', commutative=False); {check}; print('went on')"
    )
    # -O would switch off a check that relied on `assert`.
    result = python("-O", "-c", source, cwd=FOLDER)
    assert (result.returncode, result.stdout, result.stderr) == (1, "", "FAILS: it\n")
