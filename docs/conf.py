"""The manual as a site. Build it from the root of the repository:

    sphinx-build -W -c docs . build/site

The pages are plain Markdown that reads the same in the repository, so the navigation is kept here.
"""

import re
import shutil
from pathlib import Path

from docutils import nodes
from docutils.utils.math import MathError
from docutils.utils.math.latex2mathml import tex2mathml
from sphinx.application import Sphinx
from sphinx.util import logging
from sphinx.writers.html5 import HTML5Translator

import medsym

DOCS = Path(__file__).parent
# A page that is not named here is listed at the end of "By task".
NAVIGATION = {
    "Start": "tutorial solving command-line troubleshooting",
    "By task": "input files families dependent mixed tasks unambiguous measurement sweeps "
    "certify library exact",
    "The paper": "paper theorems radius boundary-laws experiment",
    "Reference": "functions commands certificate performance ../CONTRIBUTING",
    "Mathematics": "method proof bracket radius-proof internals ../derivations/README",
}

project = "medsym"
release = medsym.__version__
root_doc = "README"
include_patterns = ["README.md", "CONTRIBUTING.md", "docs/*.md", "derivations/*.md"]
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinxarg.ext"]

myst_enable_extensions = ["dollarmath"]
myst_fence_as_directive = ["math"]
myst_heading_anchors = 4
default_role = "code"
smartquotes = False  # it would turn the -- of a flag into a dash
add_module_names = False
autodoc_member_order = "bysource"
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"medsym {release}"
html_math_renderer = "mathml"
html_copy_source = False
html_show_copyright = False


def _toctree(pages: list[str], caption: str = "") -> str:
    options = [":hidden:", *[f":caption: {caption}"] * bool(caption)]
    return "\n".join(["\n```{toctree}", *options, "", *pages, "```\n"])


def _add_navigation(app: Sphinx, name: str, source: list[str]) -> None:
    if name == root_doc:
        groups = {caption: pages.split() for caption, pages in NAVIGATION.items()}
        named = {page for pages in groups.values() for page in pages}
        groups["By task"] += sorted({page.stem for page in DOCS.glob("*.md")} - named)
        for caption, pages in groups.items():
            present = [f"docs/{page}" for page in pages if (DOCS / f"{page}.md").exists()]
            source[0] += _toctree(present, caption)
    elif name == "derivations/README":
        source[0] += _toctree(re.findall(r"^\| \[\w+\]\((\w+)\.md\)", source[0], re.MULTILINE))


def _keep_formulas_as_typed(*event: object) -> None:
    """In a docstring, |ψ⟩ and C* are mathematics and not reStructuredText."""
    lines = event[-1]
    assert isinstance(lines, list)
    verbatim = False
    for index, line in enumerate(lines):
        verbatim = bool(line) and (verbatim or line.startswith((">>>", "    ")))
        if not verbatim:
            lines[index] = re.sub(r"(`[^`]*`)|[|*]", lambda m: m[1] or f"\\{m[0]}", line)


def _write_mathml(writer: HTML5Translator, node: nodes.Element) -> None:
    """Browsers draw MathML by themselves, so the site needs no script from the network."""
    is_block = isinstance(node, nodes.math_block)
    try:
        formula = tex2mathml(node.astext(), as_block=is_block)
    except MathError as error:
        logging.getLogger(__name__).warning("bad formula: %s", error, location=node)
    else:
        writer.body.append(f'<div class="math">{formula}</div>' if is_block else formula)
    raise nodes.SkipNode


def _add_index(app: Sphinx, error: Exception | None) -> None:
    if error is None and app.builder.name == "html":
        shutil.copy(app.outdir / f"{root_doc}.html", app.outdir / "index.html")


def setup(app: Sphinx) -> None:
    app.add_html_math_renderer("mathml", (_write_mathml, None), (_write_mathml, None))
    app.connect("source-read", _add_navigation)
    app.connect("autodoc-process-docstring", _keep_formulas_as_typed)
    app.connect("build-finished", _add_index)
