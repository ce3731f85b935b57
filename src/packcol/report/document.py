"""What a command has to say, apart from where it is shown: the terminal, a notebook or report.html.

All text in these blocks is plain text. Whatever shows them escapes it.
"""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

from packcol.base.errors import Notice
from packcol.base.notices import from_entries, gravest_first
from packcol.report.figures import image_bytes
from packcol.report.files import PathLike
from packcol.report.panels import Draw, PanelGrid, draw_panels
from packcol.report.units import Units
from packcol.report.wording import UNDEFINED, cell_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from packcol.case.case import Case

BRIEF_ROWS = 10  # of a long table, in a notebook
_NUMERIC = re.compile(r"([+-]?\d[\d.]*(e[+-]?\d+)?( %)?|-|)")


@dataclass
class ReportTable:
    """Rows of cells, each text, a number or None. With no headers, it is a list of labelled values."""

    headers: Sequence[str]
    rows: Sequence[Sequence[Any]]

    @cached_property
    def cells(self) -> list[list[str]]:
        return [[cell_text(value) for value in row] for row in self.rows]

    @cached_property
    def is_numeric(self) -> list[bool]:
        """For each column, whether it lines up on the right."""
        columns = zip(*self.cells, strict=True)
        return [bool(self.headers) and all(map(_NUMERIC.fullmatch, column)) for column in columns]

    def without_undefined(self, labels: int = 1) -> "ReportTable":
        """Without the rows and columns that hold no value. The first `labels` columns name the rows."""
        rows = [row for row in self.cells if any(cell not in (UNDEFINED, "") for cell in row[labels:])]
        width = len(rows[0]) if rows else 0
        kept = [i for i in range(width) if i < labels or any(row[i] != UNDEFINED for row in rows)]
        return ReportTable(
            [self.headers[i] for i in kept if self.headers], [[row[i] for i in kept] for row in rows]
        )


@dataclass
class Warnings:
    """Warnings, which are shown the gravest first, and each once."""

    items: Sequence[Notice]

    def ranked(self) -> list[Notice]:
        return gravest_first(self.items)


@dataclass
class Listing:
    """Lines to be copied exactly, such as a case file."""

    text: str


@dataclass
class Picture:
    """A plot, which is drawn when it is shown, and saved as NAME.png. The terminal leaves it out."""

    name: str
    caption: str
    draw: Draw  # given the axes of its panels
    grid: PanelGrid = PanelGrid()

    @cached_property
    def figure(self) -> "Figure":
        return draw_panels(self.draw, self.grid)

    @cached_property
    def png(self) -> bytes:
        return image_bytes(self.figure)


ReportBlock = str | ReportTable | Warnings | Listing | Picture


@dataclass
class ReportSection:
    """Blocks under a title; a string is a paragraph. Empty blocks and empty sections are left out."""

    title: str
    blocks: Sequence[ReportBlock | None]

    @property
    def filled(self) -> list[ReportBlock]:
        return [block for block in self.blocks if block and _has_content(block)]


def _has_content(block: ReportBlock) -> bool:
    return bool(block.rows if isinstance(block, ReportTable) else getattr(block, "items", True))


def pictures_in(sections: Iterable[ReportSection]) -> list[Picture]:
    return [block for section in sections for block in section.filled if isinstance(block, Picture)]


def warnings_section(warnings: Iterable[Mapping[str, str]]) -> ReportSection:
    return ReportSection("Warnings", [Warnings(from_entries(warnings))])


@dataclass
class Report:
    """Everything that one command gives. The functions are called only if what they build is asked for."""

    title: str
    data: Any  # what --json prints, and NAME.json holds
    summary: Callable[[Units], list[ReportSection]]  # for the terminal
    page: Callable[[Units], list[ReportSection]] | None = None  # for report.html, if it says more than that
    files: Callable[[], Mapping[str, bytes]] = field(default=dict)  # CSV and the like, by file name
    case: "Case | None" = None  # it ends the page, and its units are the default
    name: str = "result"
    inputs: Sequence[PathLike | None] = ()  # the files that were read besides the case's
    # The rest serves the display methods of Python's objects.
    brief: Callable[[Units], list[ReportSection]] | None = None  # if the summary can be long
    rows: Callable[[], Any] = list  # the main table, as pandas.DataFrame takes it
    plots: Callable[[Units], Mapping[str, Picture | None]] | None = None  # if not just those of the page
    for_folder: "Callable[[PathLike], Report] | None" = None  # the report to save there, if not this one
    typed: Mapping[str, Any] | None = None  # a case's tables, for their units, where there is no `case`

    @property
    def sources(self) -> list[PathLike | None]:
        """All that was read, which saving must not overwrite."""
        return [self.case.source if self.case else None, *self.inputs]

    def units(self, system: str, is_typeset: bool = False) -> Units:
        return Units(system, self.case.to_dict() if self.case else self.typed, is_typeset)
