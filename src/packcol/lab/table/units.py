"""A column's unit where a group's heading or its own cells give one too, and what to say of that."""

from collections.abc import Callable, Iterator, Sequence

from packcol.base.errors import Fault, InputError, Notice
from packcol.base.text import abridged
from packcol.base.units import parse_unit
from packcol.lab.table.cells import agree, is_convertible, is_unit, scaled_unit, unit_in_cell
from packcol.lab.table.layout import SheetTable

UnitTest = Callable[[str], bool]


def of_kinds(kinds: Sequence[str]) -> UnitTest:
    def suits(unit: str) -> bool:
        try:
            parse_unit(unit, kinds)
        except InputError:
            return False
        return bool(kinds)

    return suits


def column_unit(table: SheetTable, index: int, own: str, suits: UnitTest) -> tuple[str, list[Notice]]:
    """The column's `own` unit, or else its group's. A group's may spill over columns that it cannot mean."""
    header, notices = table.headers[index], []
    headings = [its for its in table.groups.get(index, ()) if its.unit and suits(scaled_unit(its.unit)[1])]
    for heading in headings[:1]:
        message = f'The column "{header}" is read in "{own or heading.unit}"'
        if not own:
            message += (
                f', since it stands under "{heading.text}". If that is not meant, give it its own unit.'
            )
            notices.append(Notice("unit-from-header", message, "note" if heading.is_certain else "caution"))
        elif is_unit(own) and not agree(own, heading.unit):
            message += f', although it stands under "{heading.text}". Keep the unit in which the numbers are.'
            notices.append(Notice("units-differ", message))
        own = own or heading.unit
    return own, [*notices, *_of_cells(table, index, own)]


def _of_cells(table: SheetTable, index: int, unit: str) -> Iterator[Notice]:
    """A cell whose unit is of another kind is not read at all, and has its own message."""
    if not is_unit(unit):
        return
    rows: dict[str, list[str]] = {}
    for (row, _), cell in zip(table.rows, table.column(index), strict=True):
        if own := unit_in_cell(cell):
            rows.setdefault(own, []).append(str(row))
    others = [
        f'"{own}" in row{"s" * (len(numbers) > 1)} {abridged(numbers)}'
        for own, numbers in rows.items()
        if not agree(own, unit) and is_convertible(own, unit)
    ]
    if others:
        problem = f'The column is in "{unit}", but its cells or their number format say {abridged(others)}'
        fix = "Each such cell is read in its own unit. Correct whichever is wrong"
        yield Notice("units-differ", str(Fault(table.place(table.header_row, index), problem, fix)))
