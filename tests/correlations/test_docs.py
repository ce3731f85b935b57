"""The manual's tables of correlations follow from the records. Run this file to write them again."""

import re
from pathlib import Path

import pytest

from packcol.correlations import choose
from packcol.correlations.default_hydraulics import HYDRAULICS
from packcol.correlations.registry import list_correlations

DOCS = Path(__file__).parents[2] / "docs"
# The table of defaults stands on the page that explains it. The long tables have a page of their own.
EXPLANATION, CATALOG = DOCS / "correlations.md", DOCS / "tables" / "correlations.md"
REVIEW = "Wang, Yuan and Yu, Ind. Eng. Chem. Res. 44 (2005) 8715"


def _table(headers, rows):
    lines = [headers, ["---"] * len(headers), *rows]
    return "".join(f"| {' | '.join(cell.replace('|', '/') for cell in line)} |\n" for line in lines)


def _constant(name, constant):
    if constant["required"]:
        return f"**`{name}`**"
    return f"`{name}`" if constant["depends_on_packing"] else f"`{name}` = {constant['default']:.4g}"


def tables():
    listed = [entry for entry in list_correlations() if entry["status"] != "user"]
    kinds = ("random", "sheet", "gauze")
    roles = ("pressure_drop", "flooding", "holdup", "loading")
    return {
        "defaults": _table(
            ["for", *kinds],
            [
                [f"transfer, in {s}", *(", ".join(choose.TRANSFER[k, s]) for k in kinds)]
                for s in ("distillation", "absorption")
            ]
            + [[role, *(", ".join(HYDRAULICS[k, role]) or "none" for k in kinds)] for role in roles],
        ),
        "parts": _table(
            ["name", "gives", "takes from others", "packings", "status", "range"],
            [
                [
                    c["name"],
                    ", ".join(c["gives"]),
                    ", ".join(f"{part}: {name}" for part, name in c["pairs_with"].items()),
                    ", ".join(c["kinds"]),
                    c["status"],
                    "; ".join(c["ranges"]),
                ]
                for c in listed
            ],
        ),
        "inputs": _table(
            ["name", "packing fields", "constants"],
            [
                [
                    c["name"],
                    ", ".join(c["packing_fields"]),
                    ", ".join(_constant(*item) for item in c["constants"].items()),
                ]
                for c in listed
                if c["gives"]
            ],
        ),
        "sources": _table(
            ["name", "authors", "read in", "fitted to", "note"],
            [
                [
                    c["name"],
                    c["authors"],
                    c["read_in"].replace(REVIEW, "the review"),
                    c["fitted_to"],
                    c["note"],
                ]
                for c in listed
            ],
        ),
    }


def _with_table(text, table):
    """A table is found by its header, so that the page needs no markers."""
    header = table.splitlines(keepends=True)[0]
    text, count = re.subn(rf"^{re.escape(header)}(?:\|.*\n)*", lambda _: table, text, flags=re.MULTILINE)
    assert count == 1, f"one table must have the header {header}"
    return text


def current(page):
    text = page.read_text(encoding="utf-8")
    for name, table in tables().items():
        if page == (EXPLANATION if name == "defaults" else CATALOG):
            text = _with_table(text, table)
    return text


@pytest.mark.parametrize("page", [EXPLANATION, CATALOG], ids=["defaults", "catalog"])
def test_the_page_is_current(page):
    assert page.read_text(encoding="utf-8") == current(page), "run: python tests/correlations/test_docs.py"


if __name__ == "__main__":
    for page in (EXPLANATION, CATALOG):
        page.write_text(current(page), encoding="utf-8")
