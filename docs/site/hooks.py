"""What MkDocs needs, beyond its settings, to build pages that are written for GitHub.

Equations become MathML at build time, so the site needs no script or font from another host. Headings get
GitHub's anchors, each notebook gets a page, and the pages of docs/tables/ join the navigation.
"""

import json
import logging
import re
from collections import Counter
from html import escape
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from latex2mathml.converter import convert
from markdown import Extension, Markdown
from markdown.inlinepatterns import InlineProcessor
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

# A warning under this name fails a strict build.
log = logging.getLogger("mkdocs.hooks.packcol")

# Pandoc's rule, under which "$5 to $10" and "$ packcol" are not equations.
INLINE_MATH = r"(?<![\\$\w])\$(?![\s$])([^$\x02]+?)(?<![\s\\])\$(?![\d$])"
# latex2mathml leaves no space around these, so style.css adds it.
FUNCTION_NAME = re.compile(r"<mi>(ln|log|exp|(?:sin|cos|tan)h?)</mi>")
NUMBER_OF_PARTS = {"mfrac": 2, "mroot": 2, "msub": 2, "msup": 2, "msubsup": 3}


def to_mathml(latex: str, display: str) -> str:
    """Raises ValueError for bad LaTeX, most of which latex2mathml would draw wrongly without a word."""
    unescaped = re.sub(r"\\[\\{}]", "", latex)
    if unescaped.count("{") != unescaped.count("}"):
        raise ValueError("its braces do not pair")
    try:
        mathml = convert(latex, display=display)
        root = ElementTree.fromstring(mathml)
    except Exception as error:  # latex2mathml's errors share no base class
        raise ValueError(f"it cannot be parsed ({type(error).__name__})") from error
    for element in root.iter():
        if unknown := re.search(r"\\\S+", element.text or ""):
            raise ValueError(f"the command {unknown[0]} is unknown here")
        if len(element) != NUMBER_OF_PARTS.get(element.tag.rpartition("}")[2], len(element)):
            raise ValueError("a fraction, root or index lacks a part")
    return FUNCTION_NAME.sub(r'<mi class="function">\1</mi>', mathml)


class PageState:
    """The page that is being converted, which Python-Markdown does not tell its extensions."""

    def __init__(self) -> None:
        self.start("")

    def start(self, name: str) -> None:
        self.name = name
        self.anchors: Counter[str] = Counter()

    def anchor(self, heading: str, separator: str) -> str:
        """GitHub's anchor, which keeps repeated hyphens, and numbers a repeated heading from 1."""
        anchor = re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", separator)
        repeats = self.anchors[anchor]
        self.anchors[anchor] += 1
        return f"{anchor}{separator}{repeats}" if repeats else anchor

    def equation(self, latex: str, display: str) -> str:
        try:
            return to_mathml(latex.strip(), display)
        except ValueError as error:
            log.warning("%s: bad equation, as %s: %s", self.name, error, latex)
            return escape(latex)


current = PageState()


class InlineMath(InlineProcessor):
    def handleMatch(self, match: re.Match[str], data: str) -> tuple[str, int, int]:
        return self.md.htmlStash.store(current.equation(match[1], "inline")), *match.span()


class InlineMathExtension(Extension):
    def extendMarkdown(self, md: Markdown) -> None:
        # After code spans (190), and before backslash escapes (180) and emphasis would alter the LaTeX.
        md.inlinePatterns.register(InlineMath(INLINE_MATH, md), "math", 185)


def math_fence(source: str, *_: Any, **__: Any) -> str:
    return f'<div class="equation">{current.equation(source, "block")}</div>'


def notebook_page(path: Path) -> str:
    """A notebook's cells as Markdown, with a link to the notebook under its title."""
    parts = []
    for cell in json.loads(path.read_text(encoding="utf-8"))["cells"]:
        source = "".join(cell["source"])
        parts.append(f"```python\n{source}\n```" if cell["cell_type"] == "code" else source)
    title, _, body = "\n\n".join(parts).partition("\n")
    link = f"[Download this notebook]({path.name}) and run it in Jupyter to see its tables and plots."
    return f"{title}\n\n*{link}*\n\n{body}\n"


def on_config(config: MkDocsConfig) -> None:
    config.markdown_extensions.append(InlineMathExtension())
    config.mdx_configs.setdefault("toc", {})["slugify"] = current.anchor
    fence = {"name": "math", "class": "equation", "format": math_fence}
    config.mdx_configs.setdefault("pymdownx.superfences", {})["custom_fences"] = [fence]
    # By stem, so that validation.md comes before validation-batch.md.
    if tables := sorted(Path(config.docs_dir, "tables").glob("*.md"), key=lambda path: path.stem):
        config.nav.append({"Tables": [f"tables/{path.name}" for path in tables]})


def on_files(files: Files, config: MkDocsConfig) -> None:
    for path in Path(config.docs_dir, "notebooks").glob("*.ipynb"):
        files.append(File.generated(config, f"notebooks/{path.stem}.md", content=notebook_page(path)))


def on_page_markdown(markdown: str, page: Page, **_: Any) -> None:
    current.start(page.file.src_uri)
