"""The notebooks run, and are stored with their outputs but with nothing about a machine."""

import json
import re
import sys
from pathlib import Path

import nbformat
import pytest
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError

NOTEBOOKS = sorted((Path(__file__).parents[1] / "notebooks").glob("*.ipynb"))
every_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.name)

ABSOLUTE_PATH = re.compile(r"""(?:^|[\s"'`(=]|file://)(?:~?/[\w.-]+/|[A-Za-z]:\\)""", re.MULTILINE)


def execute(notebook, folder):
    # A "python3" kernel that is installed on the machine may belong to another interpreter.
    command = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    (folder / "current").mkdir()
    (folder / "current" / "kernel.json").write_text(json.dumps({"argv": command}), "utf-8")
    specs = KernelSpecManager(kernel_dirs=[str(folder)])
    manager = AsyncKernelManager(kernel_name="current", kernel_spec_manager=specs)
    client = NotebookClient(notebook, manager, timeout=300)
    client.execute(cleanup_kc=True, cwd=folder)


def texts_in(node):
    if isinstance(node, str):
        yield node
    elif isinstance(node, dict | list):
        for child in node.values() if isinstance(node, dict) else node:
            yield from texts_in(child)


@pytest.fixture(autouse=True)
def _no_personal_settings(tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))


def test_the_paper_has_a_notebook():
    assert "paper.ipynb" in [path.name for path in NOTEBOOKS]


@every_notebook
def test_it_runs(path, tmp_path):
    execute(nbformat.read(path, as_version=4), tmp_path)


def test_a_failing_cell_is_noticed_on_this_interpreter(tmp_path):
    cell = nbformat.v4.new_code_cell("import sys; raise ValueError(sys.prefix)")
    with pytest.raises(CellExecutionError) as failure:
        execute(nbformat.v4.new_notebook(cells=[cell]), tmp_path)
    assert failure.value.evalue == sys.prefix


@every_notebook
def test_it_is_stored_as_one_clean_run(path):
    notebook = nbformat.read(path, as_version=4)
    nbformat.validate(notebook)
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))
    assert any(cell.outputs for cell in cells)
    assert not any(cell.metadata for cell in cells)


@every_notebook
def test_it_holds_no_absolute_path(path):
    texts = texts_in(nbformat.read(path, as_version=4))
    assert [text for text in texts if ABSOLUTE_PATH.search(text)] == []


@pytest.mark.parametrize(
    "text", ["/home/me/a.py:3: Warning", 'File "/tmp/x/a.py"', "~/env/lib", r"in C:\Users\me"]
)
def test_an_absolute_path_is_recognised(text):
    assert ABSOLUTE_PATH.search(text)
