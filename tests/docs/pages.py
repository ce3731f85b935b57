"""Reading the README and the manual."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[2]
PAGES = ["README.md", *sorted(path.relative_to(ROOT).as_posix() for path in (ROOT / "docs").rglob("*.md"))]
_BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


def blocks_of(page):
    """Each fenced block, as its language and its text."""
    return _BLOCK.findall(text_of(page))


def blocks_with_output(text):
    """Each fenced block's language and text, and the `text` block that directly follows it, or None."""
    for block in _BLOCK.finditer(text):
        following = _BLOCK.match(text[block.end() :].lstrip("\n"))
        yield block[1], block[2], following[2] if following and following[1] == "text" else None


def prose_of(page):
    return _BLOCK.sub("", text_of(page))


def section_of(page, title):
    """What stands under a second-level heading."""
    return text_of(page).split(f"\n## {title}\n")[1].split("\n## ")[0]


def first_column_names(text):
    """What the first cells of the tables hold in backticks."""
    cells = re.findall(r"^\|([^|]*)\|", text, re.MULTILINE)
    return [name for cell in cells for name in re.findall(r"`([^`]+)`", cell)]
