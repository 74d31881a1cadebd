"""The manual as a site. Build it from the root of the repository:

    sphinx-build -W -c docs . build/site

The pages are plain Markdown that reads the same in the repository, so the navigation is kept here.
"""

import re
import shutil
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import Any

from docutils import nodes
from docutils.utils.math import MathError
from docutils.utils.math.latex2mathml import tex2mathml
from sphinx.application import Sphinx
from sphinx.util import logging
from sphinx.util.docutils import SphinxDirective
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
# Left to themselves, browsers stretch bars, space out slashes and run "tr X" together.
_SPACING_OF_TEX = {
    r"<mo[^>]*>(?=[|‖/]<)": '<mo stretchy="false" lspace="0" rspace="0">',
    r"<mo>'</mo>": '<msup><mi></mi><mo lspace="0" rspace="0">′</mo></msup>',
    r"<mo>(?=&ApplyFunction;</mo>\s*+(?!<mo))": '<mo rspace="0.17em">',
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
highlight_language = "none"
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"medsym {release}"
html_math_renderer = "mathml"
html_copy_source = False
html_show_copyright = False


class _Docstrings(SphinxDirective):
    """The docstring of each module that is listed, in the package that is the argument."""

    required_arguments, has_content = 1, True

    def run(self) -> list[nodes.Node]:
        parts = []
        for name in " ".join(self.content).split():
            module = import_module(f"{self.arguments[0]}.{name}")
            self.env.note_dependency(module.__file__)
            text = "\n".join(_as_typed(module.__doc__.splitlines()))
            parts += [f"```{{rubric}} {module.__name__}\n```", text]
        return self.parse_text_to_nodes("\n\n".join(parts))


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


def _as_typed(lines: list[str]) -> Iterator[str]:
    """In a docstring, |ψ⟩ and C* are mathematics and not markup."""
    verbatim = False
    for line in lines:
        verbatim = bool(line) and (verbatim or line.startswith((">>>", "    ")))
        yield line if verbatim else re.sub(r"(`[^`]*`)|[|*]", lambda m: m[1] or f"\\{m[0]}", line)


def _escape_docstring(*event: Any) -> None:
    lines = event[-1]
    lines[:] = _as_typed(lines)


def _hide_constructor(app: Sphinx, kind: str, name: str, *rest: Any) -> tuple[str, None] | None:
    """Users build no class but Ensemble. The others are results, made from private parts."""
    return ("", None) if kind == "class" and name != "medsym.Ensemble" else None


def _write_mathml(writer: HTML5Translator, node: nodes.Element) -> None:
    """Browsers draw MathML by themselves, so the site needs no script from the network."""
    is_block = isinstance(node, nodes.math_block)
    try:
        formula = tex2mathml(node.astext(), as_block=is_block)
    except MathError as error:
        logging.getLogger(__name__).warning("bad formula: %s", error, location=node)
    else:
        for pattern, spaced in _SPACING_OF_TEX.items():
            formula = re.sub(pattern, spaced, formula)
        writer.body.append(f'<p style="overflow-x: auto">{formula}</p>' if is_block else formula)
    raise nodes.SkipNode


def _add_index(app: Sphinx, error: Exception | None) -> None:
    if error is None and app.builder.name == "html":
        shutil.copy(app.outdir / f"{root_doc}.html", app.outdir / "index.html")


def setup(app: Sphinx) -> None:
    # Names load on first use, and autodoc would leave out one that fails without a word.
    for name in medsym.__all__:
        getattr(medsym, name)
    app.add_html_math_renderer("mathml", (_write_mathml, None), (_write_mathml, None))
    app.add_directive("docstrings", _Docstrings)
    app.connect("source-read", _add_navigation)
    app.connect("autodoc-process-docstring", _escape_docstring)
    app.connect("autodoc-process-signature", _hide_constructor)
    app.connect("build-finished", _add_index)
