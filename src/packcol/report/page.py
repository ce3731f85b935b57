"""Sections as HTML, for a page that needs no network or for a notebook, and a report as an output folder."""

import base64
from collections.abc import Iterable
from functools import cache
from pathlib import Path

import jinja2

import packcol
from packcol.report.document import Listing, Report, ReportSection, pictures_in
from packcol.report.figures import image_bytes
from packcol.report.files import PathLike, json_text, write_folder
from packcol.report.panels import draw_panels
from packcol.report.wording import heading_lines, printable

_CASE_HINT = "To repeat the calculation, save this as a .toml file. It includes any changes made with --set."


@cache
def _templates() -> jinja2.Environment:
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("packcol.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters.update(
        printable=printable,
        heading_lines=heading_lines,
        kind=lambda block: type(block).__name__,
        base64=lambda content: base64.b64encode(content).decode(),
    )
    return templates


def as_html(template: str, title: str, sections: Iterable[ReportSection]) -> str:
    """`template` is page.html, or fragment.html, whose styles apply to itself alone."""
    filled, version = [section for section in sections if section.filled], packcol.__version__
    return _templates().get_template(template).render(title=title, sections=filled, version=version)


def save_report(
    report: Report,
    folder: PathLike,
    units: str = "case",
    formats: Iterable[str] = ("png",),
    width: float | str | None = None,
) -> list[Path]:
    """Write the report's data, files, pictures and page. All are built before any is written."""
    sections = (report.page or report.summary)(report.units(units, is_typeset=True))
    if report.case is not None:
        sections = [*sections, ReportSection("The case", [_CASE_HINT, Listing(report.case.to_toml())])]
    images = {}
    for picture in pictures_in(sections):
        figure = picture.figure if width is None else draw_panels(picture.draw, picture.grid, width=width)
        for each in formats:
            is_on_page = each == "png" and width is None
            images[f"{picture.name}.{each}"] = picture.png if is_on_page else image_bytes(figure, each)
    files = {
        f"{report.name}.json": json_text(report.data).encode(),
        **report.files(),
        **images,
        "report.html": as_html("page.html", report.title, sections).encode(),
    }
    return write_folder(folder, files, report.sources)
