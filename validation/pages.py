"""Writing a page of the manual from its template."""

from collections.abc import Mapping
from pathlib import Path
from string import Template

# In the working tree, even where packcol is installed elsewhere.
DOCS = Path(__file__).parents[1] / "docs"


def write_page(name: str, template: Path, values: Mapping[str, object]) -> None:
    """`name` is the page's path within docs/."""
    text = Template(template.read_text(encoding="utf-8")).substitute(values)
    (DOCS / name).write_text(text, encoding="utf-8")
