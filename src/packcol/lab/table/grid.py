"""A sheet as rows of cells, whatever file it came from, and the limits on its size."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from packcol.base.errors import InputError, input_error
from packcol.lab.table.cells import Cell, is_plainly_unit

MAX_BYTES = 20_000_000
MAX_UNPACKED_BYTES = 60_000_000
MAX_ROWS = 50_000
MAX_CELLS = 2_000_000
# The header is looked for in this many rows that are not empty.
HEAD_ROWS = 200

Row = tuple[int, list[Cell]]

_MAX_NUMBER = 1e300
_ESCAPED_SPACE = re.compile("_x00(?:0[9AD]|20|A0)_")  # as a workbook stores a line break
# In a number format: text in quotes or after a backslash, padding, a colour or a locale, and any other sign.
_FORMAT_PART = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[[^\]]*\]|(.)')


@dataclass(frozen=True)
class Grid:
    """The rows that are not empty, each with its number as a spreadsheet shows it. An empty cell is ""."""

    rows: list[Row]
    name: str = ""
    separator: str = ""
    hidden: bool = False
    hidden_rows: frozenset[int] = frozenset()
    merged: Sequence["MergedRange"] = ()


class MergedRange(NamedTuple):
    """Rows count from 1 and columns from 0. The last of each is included."""

    first_row: int
    last_row: int
    first_column: int
    last_column: int


def too_large(what: str) -> InputError:
    fix = "Split it, or remove what is unused"
    return input_error(f"The table is too large: the limit is {what}", fix)


def filled_rows(rows: Iterable[tuple[int, Sequence[Cell]]]) -> list[Row]:
    """The rows that hold something, refused as soon as they pass a limit."""
    kept: list[Row] = []
    cell_count = 0
    for number, cells in rows:
        cell_count += len(cells)
        if cell_count > MAX_CELLS:
            raise too_large(f"{MAX_CELLS:,} cells")
        stripped = [
            _ESCAPED_SPACE.sub(" ", cell).strip() if isinstance(cell, str) else cell for cell in cells
        ]
        if any(cell != "" for cell in stripped):
            kept.append((number, stripped))
            if len(kept) > MAX_ROWS + HEAD_ROWS:
                raise too_large(f"{MAX_ROWS:,} rows")
    return kept


def as_cell(value: object) -> Cell:
    """A workbook's or a DataFrame's value as a number or as text."""
    if value is None:
        return ""
    if isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < _MAX_NUMBER:
        return float(value)
    return str(value)


@lru_cache(maxsize=256)
def unit_in_format(code: str | None) -> tuple[float, str] | None:
    """The unit that a number format shows, if any, and the factor on the number: 100 for a percentage."""
    parts = _FORMAT_PART.findall((code or "").partition(";")[0])
    if any(sign == "%" for _, _, sign in parts):
        return 100.0, "%"
    text = "".join(quoted + escaped for quoted, escaped, _ in parts).strip()
    return (1.0, text) if is_plainly_unit(text) else None


def with_unit(cell: Cell, shown: tuple[float, str] | None) -> Cell:
    """A number with the unit that its format shows. The exponent leaves no doubt about its decimal mark."""
    return f"{shown[0] * cell:.14e} {shown[1]}" if shown and isinstance(cell, float) else cell


def fill_merged(rows: list[Row], ranges: Iterable[MergedRange]) -> list[Row]:
    """Give a merged cell's content to each row that it spans, and a number or a unit to each column too.

    Other text stays in its first column, since it is a title, a note or the name of a group of columns.
    """
    numbers, width = [number for number, _ in rows], max((len(cells) for _, cells in rows), default=0)
    cell_count = 0
    for first_row, last_row, first, last in ranges:
        spanned = rows[bisect_left(numbers, first_row) : bisect_right(numbers, last_row)]
        if not spanned or spanned[0][0] != first_row or first >= len(spanned[0][1]):
            continue
        cell = spanned[0][1][first]
        end = min(last + 1, width) if isinstance(cell, float) or is_plainly_unit(cell) else first + 1
        for _, cells in spanned:
            cell_count += end - min(first, len(cells))
            if cell_count > MAX_CELLS:
                raise too_large(f"{MAX_CELLS:,} cells")
            cells += [""] * (end - len(cells))
            cells[first:end] = [cell] * (end - first)
    return rows
