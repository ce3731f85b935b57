"""The cells above a header's names, each of which heads a group of columns."""

from collections.abc import Iterator
from typing import NamedTuple

from packcol.lab.table.cells import (
    as_one_line,
    bare_unit,
    header_splits,
    holds_number,
    is_plainly_unit,
    is_unit,
)
from packcol.lab.table.grid import Grid
from packcol.lab.table.header import Header


class GroupHeading(NamedTuple):
    """It `is_certain` over its own column and those it is merged with. Further on, it is only likely."""

    text: str
    is_certain: bool

    @property
    def unit(self) -> str:
        """Words such as "mass fraction" are none: they leave open whether the numbers are percentages."""
        alone = [unit] if is_plainly_unit(unit := bare_unit(self.text)) else []
        units = [*alone, *(unit for _, unit in header_splits(self.text) if is_unit(unit))]
        return next((unit for unit in units if "frac" not in unit.lower()), "")


def group_headings(grid: Grid, header: Header) -> dict[int, list[GroupHeading]]:
    """By the column's index, the nearest first. The row just above the header may hold them too."""
    places = list(range(header.start, header.end - 1))
    if header.start and grid.rows[header.start - 1][0] + 1 == grid.rows[header.start][0]:
        places.append(header.start - 1)
    found: dict[int, list[GroupHeading]] = {}
    for place in places:
        number, cells = grid.rows[place]
        texts = list(map(as_one_line, cells))
        ends = {its.first_column: its.last_column for its in grid.merged if its.first_row == number}
        if place == header.start or not _is_title(texts, ends, len(header.names)):
            for index, heading in _spread(texts, ends, header.names):
                if heading.text != header.names[index]:
                    found.setdefault(index, []).append(heading)
    return found


def _is_title(texts: list[str], ends: dict[int, int], width: int) -> bool:
    if any(map(holds_number, texts)) or texts[0].endswith(":"):  # as in "Pressure:", "1 atm"
        return True
    if any(texts[1:]) or 0 < ends.get(0, 0) < width - 1:
        return False
    return not (texts[0].endswith(("]", ")")) and GroupHeading(texts[0], True).unit)


def _spread(texts: list[str], ends: dict[int, int], names: list[str]) -> Iterator[tuple[int, GroupHeading]]:
    """A cell covers the empty ones to its right, unless the row's merged cells say how far each goes."""
    has_merges = any(last > first for first, last in ends.items())
    text, first = "", 0
    for index, name in enumerate(names):
        if index < len(texts) and texts[index]:
            text, first = texts[index], index
        elif not name or (has_merges and index > ends.get(first, first)):
            text = ""
        if text:
            yield index, GroupHeading(text, index <= ends.get(first, first))
