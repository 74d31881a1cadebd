"""The examples in the manual are run as they stand."""

import doctest
import json
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import medsym
from medsym.cli.main import main

ROOT = Path(__file__).parents[1]
PAGES = [
    *sorted(ROOT.glob("*.md")),
    *sorted(ROOT.glob("docs/*.md")),
    *sorted(ROOT.glob("derivations/*.md")),
]


def blocks(page, language):
    return re.findall(
        rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.DOTALL | re.MULTILINE
    )


def pages_with(language):
    pages = [page for page in PAGES if blocks(page, language)]
    assert pages
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run_python(block, names):
    examples = doctest.DocTestParser().get_doctest(block, names, "the manual", None, None)
    results = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples, clear_globs=False)
    assert results.attempted > 0
    assert results.failed == 0
    names.update(examples.globs)


def run_command(command, capsys):
    command, _, target = command.partition(" > ")
    program, *arguments = shlex.split(command)
    if program == "python":
        output = subprocess.check_output([sys.executable, *arguments], encoding="utf-8")
    else:
        assert program == "medsym"
        assert main(arguments) == 0
        output = capsys.readouterr().out
    if target:
        Path(target).write_text(output, "utf-8")
    return "" if target else output


@pages_with("(?:pycon|console)")
def test_examples(page, capsys):
    """They run in order, so that a command can read a file that Python wrote."""
    names = {}
    for block in blocks(page, "(?:pycon|console)"):
        if not block.startswith("$ "):
            run_python(block, names)
            continue
        for example in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]:
            command, _, expected = example.partition("\n")
            output = run_command(command, capsys)
            assert doctest.OutputChecker().check_output(expected, output, doctest.ELLIPSIS), output


@pages_with("json")
def test_file_examples(page):
    for text in blocks(page, "json"):
        Path("example.json").write_text(text, "utf-8")
        assert main(["verify" if "format" in json.loads(text) else "solve", "example.json"]) == 0


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https:)([^)#]+)#?([^)]*)\)", page.read_text("utf-8")):
        headings = re.findall(
            r"^#+ (.*)", (page.parent / path).read_bytes().decode("latin-1"), re.M
        )
        slugs = [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
        assert anchor in ["", *slugs]


def test_every_public_name_has_a_docstring_for_the_reference():
    # A dataclass without one gets its signature.
    texts = {name: getattr(medsym, name).__doc__ or f"{name}(" for name in medsym.__all__}
    assert [name for name, text in texts.items() if text.startswith(f"{name}(")] == []
