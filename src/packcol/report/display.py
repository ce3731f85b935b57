"""A report as Python's display methods give it: as text, as HTML for a notebook, as a figure, or as files."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from packcol.base.errors import Fault, InputError
from packcol.base.text import suggest
from packcol.report.document import Picture, Report, pictures_in
from packcol.report.figures import IMAGE_FORMATS
from packcol.report.files import PathLike
from packcol.report.page import as_html, save_report
from packcol.report.panels import draw_panels
from packcol.report.terminal import Screen

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def as_text(report: Report, units: str) -> str:
    return Screen().text(report.title, (report.brief or report.summary)(report.units(units))).rstrip()


def as_fragment(report: Report) -> str:
    sections = (report.brief or report.summary)(report.units("case", is_typeset=True))
    return as_html("fragment.html", report.title, sections)


def _picture(report: Report, name: str | None, units: str) -> Picture:
    shown = report.units(units, is_typeset=True)
    if report.plots:
        plots = report.plots(shown)
    else:
        plots = {each.name: each for each in pictures_in((report.page or report.summary)(shown))}
    if not plots:
        raise InputError(Fault("plot", "This holds nothing to plot", "Print it, or use to_frame()", name))
    if name is not None and str(name) not in plots:
        raise InputError(Fault("plot", "There is no such plot", suggest(str(name), plots), name))
    if (picture := plots[next(iter(plots)) if name is None else name]) is None:
        raise InputError(Fault("plot", "This result holds nothing for that plot", "Choose another", name))
    return picture


def as_figure(
    report: Report, name: str | None, units: str, ax: Any, width: float | str | None, panel: int | None
) -> "Figure":
    picture = _picture(report, name, units)
    return draw_panels(picture.draw, picture.grid, ax, width, panel)


def as_folder(
    report: Report, folder: PathLike, units: str, formats: str | Sequence[str], width: float | str | None
) -> list[Path]:
    listed = [str(each).lower() for each in (formats if isinstance(formats, list | tuple) else [formats])]
    for each in listed:
        if each not in IMAGE_FORMATS:
            raise InputError(
                Fault("formats", "Plots cannot be saved in this format", suggest(each, IMAGE_FORMATS), each)
            )
    saved = report.for_folder(folder) if report.for_folder else report
    return save_report(saved, folder, units, listed, width)
