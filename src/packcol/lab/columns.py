"""A table's columns: which input each sets, or which output it measures."""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

from packcol.base.errors import Fault, InputError, Notice
from packcol.base.text import enumeration, folded, nearest, suggest
from packcol.base.units.normality import is_normality
from packcol.case.case import Case
from packcol.case.composition import Amount
from packcol.case.inputs import Input, describe_input
from packcol.lab.table.cells import header_splits, holds_number, is_unit, same_unit
from packcol.lab.table.layout import SheetTable
from packcol.lab.table.ratios import names_reflux_ratio
from packcol.lab.table.units import column_unit, of_kinds
from packcol.results.variables import ROOTS, OutputPath, find_output, is_output, output_variable

REFLUX_RATIO = ".reflux_ratio"  # how its path ends, as an input or as an output
_SECTIONS = (*(name for name in Case._keys if name not in ("title", "format")), *ROOTS)
_Split = tuple[str, str]  # a header's name and its unit
_LOOKS_LIKE_A_PATH = re.compile(r"([A-Za-z_]{3,})\.\w.*")
_LABEL = re.compile(
    r"(?:(?:run|test|trial|exp|experiment|point|label|name|id)[ ._-]*)?"
    r"(?:no\.?|nr\.?|number|id|name|label|#)?"
)
AMOUNTS = ("composition", "mass_fractions", "concentration")  # the fields of a stream that are by component
_MIN_SIMILARITY = 0.85  # of a misspelt section to a real one


@dataclass(frozen=True)
class TableColumn:
    """A column in use: an input that it sets or an output that it measures, and the unit above it."""

    index: int
    target: Input | OutputPath
    unit: str
    names: frozenset[str]  # folded: all by which the case may refer to it
    errors: tuple[tuple[str, tuple[float, str]], ...]  # its entries in [runs.errors]
    is_path: bool  # whether a key path heads it
    notices: tuple[Notice, ...] = ()  # of its unit

    @cached_property
    def is_amount(self) -> bool:
        """Whether it holds a component's fraction or concentration."""
        target = self.target
        is_amount = "mass_fraction" in target.kinds if isinstance(target, Input) else target.field in AMOUNTS
        return is_amount and target.component is not None

    @property
    def sample(self) -> str:
        """The path of the stream or the composition that an amount is part of."""
        target = self.target
        return target.holder if isinstance(target, OutputPath) else target.path.rpartition(".")[0]

    @property
    def is_gas(self) -> bool:
        return self.sample.endswith("vapor") or self.sample.startswith("absorber.gas")


class _Match(NamedTuple):
    rank: tuple[int, int]  # the lower, the closer
    unit: str
    unit_in_case: str = ""


class Headers:
    """The headers that a case looks for: those that it maps, and any key path."""

    def __init__(self, case: Case) -> None:
        self.case = case
        self.mapped = [("set", *entry) for entry in case.runs.set]
        self.mapped += [("measured", *entry) for entry in case.runs.measured]

    def recognises(self, header: str) -> bool:
        return any(_match(header, wanted) for _, _, wanted in self.mapped) or _as_path(header) is not None

    def holds_reflux_ratio(self, header: str) -> bool:
        paths = [path for _, path, wanted in self.mapped if _match(header, wanted)]
        paths += [found[0]] if (found := _as_path(header)) else []
        return any(path.endswith(REFLUX_RATIO) for path in paths) if paths else names_reflux_ratio(header)

    def columns(self, table: SheetTable) -> list[TableColumn]:
        """Every column in use. An InputError lists all that is wrong with the header."""
        columns: list[TableColumn] = []
        faults: list[Fault] = []
        for role, path, wanted in self._mapped_in(table):
            try:
                columns.append(self._mapped_column(table, role, path, wanted))
            except InputError as error:
                faults += error.faults
        taken = {column.index for column in columns}
        for index, header in enumerate(table.headers):
            if index not in taken and (found := _as_path(header, _is_like_a_section)):
                try:
                    target = self._target(found[0], is_output(found[0]))
                    columns.append(self._column(table, index, target, table.unit(index, found[1])))
                except InputError as error:
                    faults += placed(error, table.place(table.header_row, index))
        faults += _twice_over(table, columns)
        if not columns and not faults:
            faults.append(_nothing_in_use(table))
        if faults:
            raise InputError(faults)
        return columns

    def _column(
        self, table: SheetTable, index: int, target: Input | OutputPath, unit: str, wanted: str = ""
    ) -> TableColumn:
        header = table.headers[index]
        spellings = [target.path, header, wanted or header, *_names(header), *_names(wanted)]
        names = frozenset(map(folded, spellings))
        errors = (entry for entry in self.case.runs.errors if not names.isdisjoint(self._spellings(entry[0])))
        column = TableColumn(index, target, unit, names, tuple(errors), _as_path(header) is not None)
        unit, notices = column_unit(table, index, unit, lambda text: self._suits(column, text))
        return replace(column, unit=unit, notices=tuple(notices))

    def _suits(self, column: TableColumn, unit: str) -> bool:
        if column.is_amount:
            return is_normality(unit) or of_kinds(Amount().kinds)(unit)
        if isinstance(column.target, Input):
            return of_kinds(column.target.kinds)(unit)
        with suppress(InputError):
            output_variable(self.case, column.target, unit)
            return True
        return False

    def _spellings(self, name: str) -> list[str]:
        with suppress(InputError):
            return [folded(name), folded(self._target(name, is_output(name)).path)]
        return [folded(name)]

    def notices(self, table: SheetTable) -> list[Notice]:
        """Of the mapped headers that a table of key paths has neither under their names nor as paths."""
        paths, used = _paths_in(table), self._mapped_in(table)
        absent = [f'"{e[2]}"' for e in self.mapped if e not in used and folded(e[1]) not in paths]
        message = "The case maps {}, which the table does not have. Only its key paths are read."
        return [Notice("unused-input", message.format(enumeration(absent)), "note")] if absent else []

    def _mapped_in(self, table: SheetTable) -> list[tuple[str, str, str]]:
        """A mapped header may be absent if its path heads a column, or if key paths alone head the table."""
        paths, present = _paths_in(table), [entry for entry in self.mapped if _matches(table, entry[2])]
        if paths and not present:
            return []
        return [entry for entry in self.mapped if entry in present or folded(entry[1]) not in paths]

    def _target(self, path: str, is_measured: bool) -> Input | OutputPath:
        return find_output(self.case, path) if is_measured else describe_input(self.case, path)

    def _mapped_column(self, table: SheetTable, role: str, path: str, wanted: str) -> TableColumn:
        key = f'runs.{role}."{path}"'
        try:
            target = self._target(path, role == "measured")
        except InputError as error:
            raise InputError(placed(error, key)) from None
        if not (matches := _matches(table, wanted)):
            problem = f"The header ({table.place(table.header_row)}) has no such column"
            raise InputError(Fault(key, problem, suggest(wanted, filter(None, table.headers)), wanted))
        match, index = matches[0]
        if len(matches) > 1 and matches[1][0].rank == match.rank:
            problem = f"Columns {index + 1} and {matches[1][1] + 1} both have this header"
            fix = "Rename one, or give the header whole, with its unit"
            raise InputError(Fault(key, problem, fix, wanted))
        # "CO2" finds "CO2 in [ppm]", but hardly means it if there is a "CO2 out".
        ends = [[h for h in table.headers if _match(h, f"{wanted} {end}")] for end in ("in", "out")]
        if table.headers[index] in ends[0] and ends[1]:
            raise InputError(Fault(key, f'This may be "{ends[0][0]}" or "{ends[1][0]}"', "Say which", wanted))
        return self._column(table, index, target, table.unit(index, match.unit, match.unit_in_case), wanted)

    def label_index(self, table: SheetTable, columns: list[TableColumn]) -> int | None:
        """The column that the case names, or one headed like a label, or else a first column of words."""
        if wanted := self.case.runs.label:
            return named_index(table, "runs.label", wanted)
        taken = {column.index for column in columns}
        free = [index for index, header in enumerate(table.headers) if header and index not in taken]
        for index in free:
            if _LABEL.fullmatch(folded(table.headers[index])):
                return index
        # pandas leaves the header of its index empty.
        first = free[0] if free and free[0] < min(taken) else 0
        return (
            None if first in taken or any(c == "" or holds_number(c) for c in table.column(first)) else first
        )


def named_index(table: SheetTable, key: str, wanted: str) -> int:
    """The column that a key names by its header."""
    if not (matches := _matches(table, wanted)):
        fix = suggest(wanted, filter(None, table.headers))
        raise InputError(Fault(key, "The table has no such column", fix, wanted))
    return matches[0][1]


def placed(error: InputError, place: str) -> list[Fault]:
    """An error's faults, as found at this place."""
    return [Fault(place, fault.problem, fault.fix, fault.value) for fault in error.faults]


def _paths_in(table: SheetTable) -> set[str]:
    return {folded(found[0]) for found in map(_as_path, table.headers) if found}


def _matches(table: SheetTable, wanted: str) -> list[tuple[_Match, int]]:
    """Each with its column's index, the closest first."""
    return sorted((found, i) for i, header in enumerate(table.headers) if (found := _match(header, wanted)))


def _match(header: str, wanted: str) -> _Match | None:
    if not folded(header).lstrip("# ").startswith(_stem(wanted)):
        return None
    splits = list(header_splits(header))
    if folded(header) == folded(wanted):
        return _Match((0, header != wanted), next((unit for _, unit in splits if is_unit(unit)), ""))
    for name, unit in splits:
        if folded(name) == folded(wanted):
            is_inlet = folded(header).startswith(f"{folded(name)} in")
            return _Match((1 if is_unit(unit) else 2, 2 * is_inlet + (name != wanted)), unit)
    # The case may give the unit that the table leaves out, or has in a row of its own.
    for name, unit in header_splits(wanted):
        if is_unit(unit):
            for own_name, own_unit in splits:
                if folded(name) == folded(own_name) and (not own_unit or is_unit(own_unit)):
                    return _Match((3, not same_unit(own_unit or unit, unit)), own_unit, unit)
    return None


def _names(header: str) -> list[str]:
    """The header without its unit. "CO2" would not tell "CO2 in [ppm]" from "CO2 [ppm]"."""
    return [name for name, _ in header_splits(header) if not header.startswith(f"{name} in ")]


@lru_cache(maxsize=256)
def _stem(wanted: str) -> str:
    """What any header that matches must start with."""
    return min((folded(name) for name, _ in header_splits(wanted)), key=len, default="")


def _is_like_a_section(name: str) -> bool:
    return bool(nearest(name, _SECTIONS, _MIN_SIMILARITY))


def _as_path(header: str, is_section: Callable[[str], bool] = _SECTIONS.__contains__) -> _Split | None:
    match = _LOOKS_LIKE_A_PATH.fullmatch(header.lstrip("# "))
    if match is None or not is_section(match[1].lower()):
        return None
    splits = list(header_splits(header))
    return next((split for split in splits if is_unit(split[1])), splits[0]) if splits else None


def _twice_over(table: SheetTable, columns: list[TableColumn]) -> Iterable[Fault]:
    first: dict[str, TableColumn] = {}
    for column in columns:
        earlier = first.setdefault(column.target.path, column)
        if earlier is not column:
            problem = f'This and "{table.headers[earlier.index]}" are both {column.target.path}'
            yield Fault(table.place(table.header_row, column.index), problem, "Keep one")


def _nothing_in_use(table: SheetTable) -> Fault:
    seen = table.quoted_headers()
    fix = (
        'Head the columns with key paths, as "bed.height [m]", or map them in the case '
        'under [runs.set] and [runs.measured], as "bed.height" = "Packed height"'
    )
    return Fault(table.place(table.header_row), f"No header names an input or an output: found {seen}", fix)
