"""The hooks of the site, on small manuals of their own. .ci/run builds the real one."""

import logging
import re

import pytest

from tests.docs.pages import ROOT

pytest.importorskip("latex2mathml", reason="needs the docs extra")
pytest.importorskip("material", reason="needs the docs extra")


@pytest.fixture
def build(tmp_path, caplog):
    """Builds a front page and any tables with the real settings, and gives the front page's HTML."""
    from mkdocs.commands.build import build as build_site
    from mkdocs.config import load_config

    def build(text, **tables):
        docs, site = tmp_path / "docs", tmp_path / "site"
        (docs / "tables").mkdir(parents=True)
        (docs / "index.md").write_text(text, encoding="utf-8")
        for name, table in tables.items():
            (docs / "tables" / f"{name}.md").write_text(table, encoding="utf-8")
        settings = str(ROOT / "docs" / "site" / "mkdocs.yml")
        with caplog.at_level(logging.WARNING, "mkdocs"):
            build_site(load_config(settings, docs_dir=str(docs), site_dir=str(site), nav=["index.md"]))
        return (site / "index.html").read_text(encoding="utf-8")

    return build


def test_equations_are_typeset_and_other_dollars_are_left_alone(build):
    html = build(
        "Both $k_G a_e$ and $y^*_i < x^*_i$ cost $5 to $10, or US$3. Type `$ packcol` or `$HOME/$x`.\n\n"
        "```math\n\\frac{a}{b}\n```\n\n```console\n$ packcol run $a$\n```\n"
    )
    assert re.findall(r'<math [^>]*display="(\w+)"', html) == ["inline", "inline", "block"]
    assert "cost $5 to $10, or US$3." in html and "<code>$HOME/$x</code>" in html


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        (r"$\alfa$", r"\alfa is unknown"),
        (r"$\frac{a}{b$", "braces do not pair"),
        (r"$\frac{a}$", "bad equation"),
        ("```math\n\\left( a\n```", "bad equation"),
        ("[a link](#nowhere)", "#nowhere"),
    ],
)
def test_a_bad_equation_or_anchor_fails_the_build(build, caplog, text, complaint):
    from mkdocs.exceptions import Abort

    with pytest.raises(Abort):
        build(text)
    assert complaint in caplog.text


def test_anchors_are_githubs_and_tables_are_found_and_nothing_comes_from_another_host(build):
    html = build("# A\n\n## `[[bed]]` & x-y, 1.5\n\n## Notes\n\n## Notes\n", keys="# All the keys\n")
    assert re.findall(r'<h2 id="(.*?)"', html) == ["bed--x-y-15", "notes", "notes-1"]
    assert 'href="tables/keys.html"' in html and "All the keys" in html
    assert not re.search(r'<(script|link|img)[^>]*"(https?:)?//', html)
