"""Finding the runs on a sheet: the units below its header, and which rows are runs."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache

from packcol.base.errors import Fault, InputError, Notice, input_error
from packcol.base.text import abridged, enumeration, folded, suggest
from packcol.lab.table.cells import (
    WITH_ERROR,
    Cell,
    Notation,
    UnreadableCell,
    agree,
    as_shown,
    as_text,
    bare_unit,
    decimal_marks,
    holds_number,
    is_missing,
    is_unit,
    scaled_unit,
)
from packcol.lab.table.grid import MAX_ROWS, Grid, Row, too_large
from packcol.lab.table.groups import GroupHeading, group_headings
from packcol.lab.table.header import Recogniser, find_header
from packcol.lab.table.ratios import is_total_reflux
from packcol.lab.table.sheets import TableSource, read_grids

_SUMMARY = re.compile(
    r"(?:grand |sub)?totals?|sum|mean|average|avg|median|std|st\.? ?dev|s\.?d|standard deviation|"
    r"summe|mittelwert|moyenne"
)
_SUMMARY_OR_EXTREME = re.compile(f"{_SUMMARY.pattern}|min(?:imum)?|max(?:imum)?")
_COMMENT = re.compile(r"#(?![\d ]*\d$|N/A|[A-Z/0]+[!?])|//")
_ALMOST_A_NUMBER = re.compile(rf"[<>≤≥] ?\d|{WITH_ERROR.pattern}")
_MAX_ROWS_ADDED = 200  # which keeps the time in step with the table
_SAME_SUM = 0.01  # relative: a total may be rounded
_ROWS_SAMPLED = 20  # to tell a sheet of runs


@dataclass(frozen=True)
class SheetTable:
    """One sheet's runs. `units` is the row of units, or empty cells; `row_faults` is by row number.

    `groups` holds the headings over each column, and `remarks` the text of the titles and notes.
    """

    sheet: str
    header_row: int
    headers: list[str]
    units: list[str]
    rows: list[Row]
    row_faults: dict[int, str]
    notices: list[Notice]
    groups: dict[int, list[GroupHeading]] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)

    def full_header(self, index: int) -> str:
        """A column's header after those of its groups, which may name its basis or its instrument."""
        header = self.headers[index]
        above = [heading.text for heading in self.groups.get(index, ()) if heading.text not in header]
        return " ".join([*reversed(above), header])

    def quoted_headers(self, count: int = 8, max_length: int = 30) -> str:
        """The first few, for a message."""
        return ", ".join(f'"{header[:max_length]}"' for header in self.headers[:count] if header)

    def column(self, index: int) -> list[Cell]:
        return [self.cell(position, index) for position in range(len(self.rows))]

    def cell(self, position: int, index: int) -> Cell:
        """`position` counts the runs, from 0."""
        cells = self.rows[position][1]
        return cells[index] if index < len(cells) else ""

    def notations(self, indices: Iterable[int], decimal: str | None) -> dict[int, Notation]:
        """How each of these columns writes its numbers. One that leaves it open follows the others."""
        columns = {index: self.column(index) for index in indices}
        marks = decimal_marks(cell for cells in columns.values() for cell in cells)
        return {index: Notation.of_column(cells, marks, decimal) for index, cells in columns.items()}

    def as_typed(self, but: int | None, decimal: str | None) -> dict[str, list[Cell | None]]:
        """Every column with a header, under a name of its own, as numbers if it holds nothing else."""
        found: dict[str, list[Cell | None]] = {}
        indices = [index for index, header in enumerate(self.headers) if header and index != but]
        for index, notation in self.notations(indices, decimal).items():
            name, unit = self.headers[index], self.units[index]
            name += f" [{unit}]" if unit and unit not in name else ""
            found[f"{name} ({index + 1})" if name in found else name] = notation.plain(self.column(index))
        return found

    def unit(self, index: int, in_header: str, in_case: str = "") -> str:
        """A column's unit. Wherever it is given, it must be the same."""
        in_row = self.units[index]
        if in_header == "in" and in_row:  # as in "CO2 (in)"
            in_header = ""
        places = {"the header": in_header, "the row below the header": in_row, "the case": in_case}
        given = {place: unit for place, unit in places.items() if scaled_unit(unit) != (1.0, "")}
        fullest = next((unit for unit in given.values() if unit != "%"), "%" if given else "")
        if not all(agree(unit, fullest) for unit in given.values()):
            listed = enumeration(f'"{unit}" in {place}' for place, unit in given.items())
            fix = "Keep the one in which the numbers are"
            raise InputError(Fault(self.place(self.header_row, index), f"The unit is {listed}", fix))
        return fullest

    def fault(self, position: int, index: int, problem: str, fix: str = "") -> Fault:
        """That of the cell at this position among the runs."""
        place = self.place(self.rows[position][0], index)
        return Fault(place, problem, fix, as_shown(self.cell(position, index)) or None)

    def unread_cells(
        self, index: int, causes: Mapping[int, UnreadableCell], names: Sequence[str]
    ) -> Iterator[tuple[list[int], Fault]]:
        """One fault for each cause in a column, with the positions that have it. `names` are the runs'."""
        by_topic: dict[str, list[int]] = {}
        for position, cause in causes.items():
            by_topic.setdefault(cause.topic, []).append(position)
        for first, *others in by_topic.values():
            more = f"The same holds for {abridged([names[i] for i in others])}" if others else ""
            if others and len(others) + 1 == len(self.rows):
                more = f"The same holds for all {len(self.rows)} cells of this column"
            yield [first, *others], self.fault(first, index, str(causes[first]), more)

    def place(self, row: int, index: int | None = None) -> str:
        """A row or a cell, as a message names it."""
        parts = [f'sheet "{self.sheet}"'] if self.sheet else []
        parts.append(f"row {row}")
        if index is not None:
            parts.append(f'column "{self.headers[index]}"')
        return ", ".join(parts)


def read_tables(
    source: TableSource,
    recognises: Recogniser,
    sheets: str | Sequence[str] = (),
    keeps_extremes: bool = False,
    holds_reflux_ratio: Recogniser = lambda _: False,
) -> list[SheetTable]:
    """The table on each sheet asked for, or on the one sheet that has the headers. "*" asks for all such.

    With `keeps_extremes`, a row named "max" or "min" is one of the runs, and not a summary of them.
    So is one that starts with "total" in a column that `holds_reflux_ratio`.
    """
    summary = _SUMMARY if keeps_extremes else _SUMMARY_OR_EXTREME
    recognises, sheets = cache(recognises), [sheets] if isinstance(sheets, str) else sheets
    grids = read_grids(source, lambda rows: find_header(rows, recognises).recognised)
    chosen = _choose(grids, recognises, sheets)
    tables = [_lay_out(grid, recognises, summary, holds_reflux_ratio) for grid in chosen]
    if sum(len(table.rows) for table in tables) > MAX_ROWS:
        raise too_large(f"{MAX_ROWS:,} rows")
    return tables


def _choose(grids: list[Grid], recognises: Recogniser, sheets: Sequence[str]) -> list[Grid]:
    names = [grid.name for grid in grids]
    if sheets and list(sheets) != ["*"]:
        by_name = {folded(grid.name): grid for grid in grids}
        for name in sheets:
            if folded(name) not in by_name:
                fix = suggest(name, names) if any(names) else "Only a workbook has sheets"
                raise InputError(Fault("sheet", "There is no such sheet", fix, name))
        return [by_name[name] for name in dict.fromkeys(map(folded, sheets))]

    def merit(grid: Grid) -> tuple[bool, bool, bool, int]:
        count, _, end, *_ = find_header(grid.rows, recognises)
        below = (cell for _, cells in grid.rows[end:][:_ROWS_SAMPLED] for cell in cells)
        return count > 0, any(map(holds_number, below)), not grid.hidden, count

    merits = [merit(grid) for grid in grids]
    best = [grid for grid, its in zip(grids, merits, strict=True) if its == max(merits)]
    if len(best) > 1 and max(merits)[0] and not sheets:
        listed = ", ".join(f'"{grid.name}"' for grid in best)
        fix = 'Name those to read with --sheet (in Python, sheets=), or give "*" for all of them'
        raise input_error(f"Several sheets hold runs: {listed}", fix)
    return best or [Grid([])]


def _lay_out(
    grid: Grid, recognises: Recogniser, summary: re.Pattern[str], holds_reflux_ratio: Recogniser
) -> SheetTable:
    if not grid.rows:
        raise InputError(Fault(f'sheet "{grid.name}"' if grid.name else "", "The table is empty"))
    _, start, end, headers, units = header = find_header(grid.rows, recognises)
    used = [index for index, name in enumerate(headers) if name and recognises(name)]
    if end < len(grid.rows):
        below = _texts(_pick(grid.rows[end][1], range(len(headers))))
        # A header that is merged down over the row of units is no unit.
        above = _texts(_pick(grid.rows[end - 1][1], range(len(headers))))
        below = [text if text != its else "" for text, its in zip(below, above, strict=True)]
        if _is_unit_row(_pick(list(below), used)) and not _names_the_index(grid.rows[end][1], headers):
            units, end = [bare_unit(text) or unit for text, unit in zip(below, units, strict=True)], end + 1
    if end < len(grid.rows) and _names_the_index(cells := grid.rows[end][1], headers):
        headers, end = [as_text(cells[0]), *headers[1:]], end + 1
    table = SheetTable(
        grid.name, grid.rows[start][0], headers, units, [], {}, [], group_headings(grid, header)
    )
    ratios = [index for index, name in enumerate(headers) if name and holds_reflux_ratio(name)]
    return _sort_rows(table, grid, range(start, end), used, summary, ratios) if used else table


def _names_the_index(cells: list[Cell], headers: list[str]) -> bool:
    """Below a header of two levels, pandas writes the name of the first column in a row of its own."""
    return headers[0] == "" and not holds_number(cells[0]) and all(cell == "" for cell in cells[1:])


def _texts(cells: list[Cell]) -> list[str]:
    return [as_text(cell) for cell in cells]


def _pick(cells: list[Cell], indices: Sequence[int]) -> list[Cell]:
    return [cells[index] if index < len(cells) else "" for index in indices]


def _is_unit_row(cells: list[Cell]) -> bool:
    texts = [bare_unit(as_text(cell)) for cell in cells]
    units = [is_unit(text) and scaled_unit(text)[1] != "" for text in texts]
    others = (text for text, unit in zip(texts, units, strict=True) if not unit and text != "1")
    return not any(map(holds_number, others)) and (any(units) or all(text in ("-", "") for text in texts))


def _sort_rows(
    table: SheetTable, grid: Grid, head: range, used: list[int], summary: re.Pattern[str], ratios: list[int]
) -> SheetTable:
    rows: list[Row] = []
    faults, passed_over, hidden = {}, [], []
    remarks = [cell for _, cells in grid.rows[: head.start] for cell in cells]
    head_rows = [_pick(grid.rows[place][1], used) for place in head]
    for number, cells in grid.rows[head.stop :]:
        if number in grid.hidden_rows:
            hidden.append(number)
            continue
        readings = _pick(cells, used)
        has_number = any(map(holds_number, readings))
        if not has_number and (
            (readings in head_rows and any(readings)) or _repeats_the_head(table, number, readings, used)
        ):
            continue
        first = next(index for index, cell in enumerate(cells) if cell != "")
        is_run = first in ratios and is_total_reflux(cells[first]) and has_number
        if _adds_up(rows, cells, used) if is_run else _is_remark(cells, readings, has_number, summary):
            passed_over.append(number)
            remarks += cells
            continue
        rows.append((number, cells))
        if grid.separator == "," and any(map(holds_number, cells[len(table.headers) :][:1])):
            faults[number] = (
                f"The row has {len(cells)} cells and the header {len(table.headers)}. "
                "If it has decimal commas, save the table with semicolons"
            )
    if hidden and not rows:
        raise InputError(
            Fault(table.place(hidden[0]), "Every run is hidden", "Show those that are to be read")
        )
    notices = _passed_over(table, passed_over, "Taken for notes or totals, not runs")
    notices += _passed_over(table, hidden, "Left out, since they are hidden in the workbook")
    headings = {"", *(heading.text for its in table.groups.values() for heading in its)}
    texts = [cell for cell in dict.fromkeys(remarks) if isinstance(cell, str) and cell not in headings]
    return replace(table, rows=rows, row_faults=faults, notices=notices, remarks=texts)


def _repeats_the_head(table: SheetTable, number: int, cells: list[Cell], used: list[int]) -> bool:
    """Whether this is the header or its units again. Different ones would change what the numbers mean."""
    texts = _texts(cells)
    headers, units = [folded(table.headers[i]) for i in used], [table.units[i] for i in used]
    if [folded(text) for text in texts] == headers or (any(units) and [bare_unit(t) for t in texts] == units):
        return True
    is_header = len(used) > 1 and sum(folded(text) in headers for text in texts) >= len(used) / 2
    if is_header or sum(is_unit(bare_unit(text)) and not is_missing(text) for text in texts) > len(used) / 2:
        problem = "A second header, or row of units, differs from the first"
        raise InputError(Fault(table.place(number), problem, "Give the runs below it a table of their own"))
    return False


def _is_remark(cells: list[Cell], readings: list[Cell], has_number: bool, summary: re.Pattern[str]) -> bool:
    first = next(cell for cell in cells if cell != "")
    if isinstance(first, str) and (_COMMENT.match(first) or summary.fullmatch(folded(first).rstrip(":."))):
        return True
    if has_number or any(
        cell != "" and (is_missing(cell) or _ALMOST_A_NUMBER.match(str(cell))) for cell in readings
    ):
        return False
    return sum(map(holds_number, cells)) < 2


def _adds_up(rows: list[Row], cells: list[Cell], used: list[int]) -> bool:
    """Whether each number in these cells is the sum of those above it."""
    columns = zip(_pick(cells, used), *(_pick(its, used) for _, its in rows[-_MAX_ROWS_ADDED:]), strict=True)
    numbers = (
        [Notation().read(cell)[0] for cell in column if holds_number(cell)]
        for column in columns
        if holds_number(column[0])
    )
    with suppress(UnreadableCell):
        return len(rows) > 1 and all(math.isclose(n[0], sum(n[1:]), rel_tol=_SAME_SUM) for n in numbers)
    return False


def _passed_over(table: SheetTable, numbers: list[int], why: str) -> list[Notice]:
    if not numbers:
        return []
    listed = abridged([str(number) for number in numbers])
    sheet = f' of sheet "{table.sheet}"' if table.sheet else ""
    rows = "rows" if len(numbers) > 1 else "row"
    return [Notice("rows-skipped", f"{why}: {rows} {listed}{sheet}.")]
