"""A table's rows as equilibrium points of one pair of a case's components, in SI and by moles."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np

from packcol.base.errors import Fault, InputError, Notice, input_error
from packcol.base.numerics import Array
from packcol.base.text import abridged, enumeration, folded, suggest
from packcol.base.units import SI_UNITS, parse_unit
from packcol.case.case import Case
from packcol.case.inputs import find_component
from packcol.case.reader import chemical_identity, printable
from packcol.lab.bases import named_bases, remarks_on_basis
from packcol.lab.table.cells import Cell, Notation, UnreadableCell, as_text, holds_number, is_missing
from packcol.lab.table.layout import SheetTable, read_tables
from packcol.lab.table.sheets import TableSource, path_of_table
from packcol.lab.table.units import column_unit, of_kinds
from packcol.lab.vle.headers import EXAMPLES, PointColumn, is_point_header, name_columns, point_columns
from packcol.properties.names import identify_component
from packcol.properties.spec import AIR
from packcol.studies.mixture import RANGES

MAX_POINTS = 2000
QUANTITIES = ("x", "y", "temperature", "pressure")
_FRACTIONS = ("fraction", "mole_fraction", "mass_fraction")
_SUM_TOLERANCE = 0.02
_MAX_FAULTS_SHOWN, _MAX_SYNONYMS = 5, 12

Pair = tuple[int, int]  # positions among the case's components


@dataclass(frozen=True)
class Points:
    """Liquids and their vapors, as mole fractions of the pair's first component. What is unknown is NaN."""

    x: Array
    y: Array
    temperature: Array  # K
    pressure: Array  # Pa

    def __getitem__(self, which: Array | slice) -> "Points":
        return Points(*(getattr(self, quantity)[which] for quantity in QUANTITIES))

    def __len__(self) -> int:
        return len(self.x)

    @property
    def is_pure(self) -> Array:
        return (self.x == 0) | (self.x == 1)

    @property
    def ln_alpha(self) -> Array:
        """Of the relative volatility. It is NaN where either phase is pure."""
        with np.errstate(divide="ignore", invalid="ignore"):
            values = np.log(self.y * (1 - self.x) / (self.x * (1 - self.y)))
        return np.where(np.isfinite(values), values, math.nan)


@dataclass
class PointTable:
    """`rows` holds each point's sheet and row, and `columns` what each header was taken for."""

    source: str | None
    pair: Pair
    points: Points
    rows: list[tuple[str, int]] = field(default_factory=list)
    columns: dict[str, str] = field(default_factory=dict)
    unused_columns: list[str] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)

    def place(self, index: int) -> str:
        sheet, row = self.rows[index]
        return f"row {row}" if sheet == self.rows[0][0] == self.rows[-1][0] else f"{sheet} row {row}"

    def refusal(self, problem: str, fix: str = "") -> InputError:
        return InputError(Fault("", problem, fix), self.source)


def read_points(
    case: Case, source: TableSource, sheets: str | Sequence[str], names: Sequence[str] | None
) -> PointTable:
    """A cell that cannot be read is left out with a warning. An impossible number is an InputError."""
    path, pair = path_of_table(source), _named_pair(case, names)
    find = cache(lambda name: find_component(case, name))
    try:
        tables = read_tables(source, is_point_header, sheets)
        columns = [point_columns(table, find) for table in tables]
        named = [_pairs_by_row(case, table, find) for table in tables]
        pair = pair or _pair_in_table(case, columns, named)
        found = PointTable(path, pair, Points(*np.empty((len(QUANTITIES), 0))))
        ignored = [
            fault
            for sheet in zip(tables, columns, named, strict=True)
            for fault in _read(found, case, *sheet)
        ]
        if not found.rows:
            problem = f"The table has no point of {enumeration(case.mixture.components[i] for i in pair)}"
            raise InputError([Fault("", problem), *ignored[:_MAX_FAULTS_SHOWN]])
    except InputError as error:
        raise InputError(error.faults, path) from None
    messages = [printable(str(fault)) for fault in ignored[:_MAX_FAULTS_SHOWN]]
    if (more := len(ignored) - _MAX_FAULTS_SHOWN) > 0:
        messages.append(f"Other cells cannot be used, for {more} more cause{'s' * (more > 1)}.")
    found.warnings += [Notice("reading-ignored", message) for message in messages]
    return found


def _named_pair(case: Case, names: Sequence[str] | None) -> Pair | None:
    components = case.mixture.components
    if len(components) < 2:
        raise InputError(Fault("mixture.components", "A pair needs two components", "List both"), case.source)
    if names is None:
        return None
    is_two = isinstance(names, list | tuple) and len(names) == 2
    found = [find_component(case, str(name)) for name in names] if is_two else []
    for name, index in zip(names if is_two else (), found, strict=True):
        if index is None:
            raise InputError(
                Fault("pair", "The case has no such component", suggest(str(name), components), name)
            )
    if len(indices := [index for index in dict.fromkeys(found) if index is not None]) != 2:
        raise InputError(
            Fault("pair", "This must name two different components", suggest("", components), names)
        )
    return indices[0], indices[1]


def _pairs_by_row(
    case: Case, table: SheetTable, find: Callable[[str], int | None]
) -> list[Pair | None] | None:
    """Each row's components if the table names them, and None for a row of others than the case's."""
    if not (sides := name_columns(table)):
        return None
    known: dict[str, int | None] = {
        folded(spelling): index
        for index, name in enumerate(case.mixture.components)
        for spelling in (name, chemical_identity(name) or name)
    }
    texts = [[[folded(as_text(cell)) for cell in table.column(i)] for i in side] for side in sides]
    others = {text for side in texts for column in side for text in column if text} - known.keys()
    if len(others) <= _MAX_SYNONYMS:  # Looking up a whole data bank's names would take minutes.
        known |= {text: find(text) for text in others}
    firsts, seconds = (
        [next((known[t] for t in row if known.get(t) is not None), None) for row in zip(*side, strict=True)]
        for side in texts
    )
    return [
        None if i is None or j is None or i == j else (i, j) for i, j in zip(firsts, seconds, strict=True)
    ]


def _pair_in_table(
    case: Case, columns: list[list[PointColumn]], named: list[list[Pair | None] | None]
) -> Pair:
    names = case.mixture.components
    in_headers = [column.component for sheet in columns for column in sheet if column.component is not None]
    in_rows = [index for sheet in named for pair in sheet or () for index in pair or ()]
    if len(names) == 2:
        return 0, 1
    if len(found := list(dict.fromkeys(in_headers + in_rows))) == 2:
        return found[0], found[1]
    first, second, *_ = dict.fromkeys(
        [*found, *sorted(range(len(names)), key=lambda i: chemical_identity(names[i]) == AIR)]
    )
    fix = (
        f'Name them, the one of x1 first, as in --pair "{names[first]}" "{names[second]}" (in Python, pair=)'
    )
    raise input_error(f"The case has {len(names)} components, and the table does not say which two", fix)


def _read(
    found: PointTable,
    case: Case,
    table: SheetTable,
    columns: list[PointColumn],
    named: list[Pair | None] | None,
) -> list[Fault]:
    """Add a sheet's points. Returns what was ignored."""
    pair, is_reversed = found.pair, np.zeros(len(table.rows), dtype=bool)
    if named is not None:
        own = [(row, its) for row, its in zip(table.rows, named, strict=True) if its in (pair, pair[::-1])]
        if others := len(table.rows) - len(own):
            message = f"Of {len(table.rows):,} rows, {others:,} name other components, and are left out."
            found.warnings.append(Notice("rows-skipped", message))
        table = replace(table, rows=[row for row, _ in own])
        is_reversed = np.array([its != pair for _, its in own], dtype=bool)
    if len(found.rows) + len(table.rows) > MAX_POINTS:
        raise input_error(f"The table has more than {MAX_POINTS:,} points", "Keep a part of them")
    spoilt = [row for row, _ in table.rows if row in table.row_faults]
    more = f"The same holds for {abridged([f'row {row}' for row in spoilt[1:]])}" if spoilt[1:] else ""
    ignored = [Fault(table.place(row), table.row_faults[row], more) for row in spoilt[:1]]
    notations = table.notations((column.position for column in columns), case.runs.decimal)
    values, used = {}, {index for side in name_columns(table) for index in side}
    for quantity in QUANTITIES:
        readings = []
        for column in _chosen(case, table, columns, quantity, pair):
            unit, notices = _unit(table, column)
            found.warnings += [notice for notice in notices if notice not in found.warnings]
            notation = notations[column.position]
            numbers, is_by_mass = _numbers(
                table, column._replace(unit=unit), notation, found.source is None, ignored
            )
            meaning = quantity
            if quantity in ("x", "y"):
                is_second = np.full(len(numbers), column.component == pair[1])
                is_second = is_reversed ^ bool(column.place) if column.component is None else is_second
                numbers = np.where(is_second, 1 - numbers, numbers)
                numbers = _by_moles(case, pair, numbers) if is_by_mass else numbers
                name = " or ".join(case.mixture.components[pair[side]] for side in set(is_second.tolist()))
                phase = "liquid" if quantity == "x" else "vapor"
                meaning = f"{'mass' if is_by_mass else 'mole'} fraction of {name} in the {phase}"
            readings.append(numbers)
            used.add(column.position)
            found.columns[printable(table.headers[column.position])] = meaning
        values[quantity] = _agreed(table, quantity, readings)
    kept = np.isfinite(values["x"]) & np.array(
        [row not in table.row_faults for row, _ in table.rows], dtype=bool
    )
    found.points = Points(*(np.append(getattr(found.points, q), values[q][kept]) for q in QUANTITIES))
    found.rows += [(table.sheet, row) for (row, _), is_kept in zip(table.rows, kept, strict=True) if is_kept]
    found.unused_columns += [printable(h[:100]) for i, h in enumerate(table.headers) if h and i not in used]
    found.warnings += table.notices
    return ignored


def _unit(table: SheetTable, column: PointColumn) -> tuple[str, list[Notice]]:
    """A column's unit, which its group may give, and what there is to say of it."""
    if column.quantity in RANGES:
        return column_unit(table, column.position, column.unit, of_kinds([column.quantity]))
    has_own_basis = bool(named_bases(table.headers[column.position]))
    unit, notices = column_unit(
        table, column.position, column.unit, of_kinds(() if has_own_basis else _FRACTIONS)
    )
    if not (column.is_by_mass or named_bases(f"{table.full_header(column.position)} {unit}")):
        notices += remarks_on_basis(table, 'Head the columns like "x1 [wt%]" or "x1 [mol/mol]"')
    return unit, [Notice(its.code, printable(its.message), its.severity) for its in notices]


def _chosen(
    case: Case, table: SheetTable, columns: list[PointColumn], quantity: str, pair: Pair
) -> list[PointColumn]:
    """A quantity's columns: one, or one for each component. Mole fractions go before mass fractions."""
    every = [column for column in columns if column.quantity == quantity]
    own = [column for column in every if column.component in (None, *pair)]
    if every and not own:
        problem = f"This is not of {' or '.join(case.mixture.components[i] for i in pair)}"
        raise InputError(Fault(table.place(table.header_row, every[0].position), problem, "Check the pair"))
    by_place: dict[int, PointColumn] = {}
    for column in [column for column in own if not column.is_by_mass] or own:
        place = column.place if column.component is None else pair.index(column.component)
        if (earlier := by_place.setdefault(place, column)) is not column:
            problem = f'This and "{table.headers[earlier.position]}" both hold {quantity}'
            fix = "Keep one. Several sets of points go one below the other"
            raise InputError(Fault(table.place(table.header_row, column.position), problem, fix))
    return list(by_place.values())


def _agreed(table: SheetTable, quantity: str, readings: list[Array]) -> Array:
    if len(readings) < 2:
        return readings[0] if readings else np.full(len(table.rows), math.nan)
    first, second = readings
    for index in np.flatnonzero(np.abs(first - second) > _SUM_TOLERANCE):
        problem = f"The two components' {quantity} add up to {1 + first[index] - second[index]:.3g}, not 1"
        raise InputError(Fault(table.place(table.rows[index][0]), problem, "Give points of the binary alone"))
    return np.where(np.isnan(first), second, first)


def _numbers(
    table: SheetTable, column: PointColumn, notation: Notation, takes_si: bool, ignored: list[Fault]
) -> tuple[Array, bool]:
    """A column in SI, and whether it is by mass."""
    numbers, bases = np.full(len(table.rows), math.nan), set()
    causes: dict[int, UnreadableCell] = {}
    for index, ((row, _), cell) in enumerate(zip(table.rows, table.column(column.position), strict=True)):
        if row in table.row_faults or (is_missing(cell) and column.quantity == "y"):
            continue
        place, shown = table.place(row, column.position), as_text(cell) or None
        try:
            if is_missing(cell):
                raise UnreadableCell("There is no reading, and none is taken from another row")
            numbers[index], is_by_mass = _in_si(column, notation, cell, takes_si)
        except UnreadableCell as cause:
            causes[index] = cause
            continue
        except InputError as error:
            raise InputError(
                Fault(place, fault.problem, fault.fix, shown) for fault in error.faults
            ) from None
        bases.add(is_by_mass)
        if len(bases) > 1:
            raise InputError(Fault(place, "This column mixes mass and mole fractions", "Use one kind", shown))
    names = [f"row {row}" for row, _ in table.rows]
    faults = [fault for _, fault in table.unread_cells(column.position, causes, names)]
    # The case's pressure must not stand in for one that was measured and cannot be read.
    if (
        column.quantity in RANGES
        and not bases
        and any(map(holds_number, table.column(column.position)))
        and faults
    ):
        raise InputError(faults[:_MAX_FAULTS_SHOWN])
    ignored += faults
    return numbers, any(bases)


def _in_si(column: PointColumn, notation: Notation, cell: Cell, takes_si: bool) -> tuple[float, bool]:
    (number, text), quantity = notation.read_under(cell, column.unit), column.quantity
    if quantity in RANGES:
        if not (text or takes_si):
            fix = f'Put it in the header, as in "{EXAMPLES[quantity]}", or in a row below it'
            raise input_error(f"The {quantity} has no unit", fix)
        (low, high, *_), unit = RANGES[quantity], parse_unit(text or SI_UNITS[quantity], quantity)
        if not low <= (value := unit.to_si(number)) <= high:
            raise input_error(f"This must be from {unit.range_text(low, high)}", "Check its unit")
        return value, False
    unit = parse_unit(text, _FRACTIONS)
    if quantity == "x" and "v" in text.lower():
        raise input_error("A liquid's fraction by volume is not read", "Give it by moles or by mass")
    if not 0 <= (value := unit.to_si(number)) <= 1:
        raise input_error("A fraction is from 0 to 1", 'If these are percentages, put "[%]" in the header')
    return value, unit.kind == "mass_fraction" or (column.is_by_mass and unit.kind == "fraction")


def _by_moles(case: Case, pair: Pair, mass_fraction: Array) -> Array:
    first = mass_fraction / _molar_mass(case, pair[0])
    second = (1 - mass_fraction) / _molar_mass(case, pair[1])
    return first / (first + second)


def _molar_mass(case: Case, index: int) -> float:
    name, given = case.mixture.components[index], case.components[index]
    if given and given.molar_mass:
        return given.molar_mass
    if chemical := identify_component(name, may_invent=True):
        return chemical.molar_mass
    raise InputError(Fault(f"component.{name}.molar_mass", "Mass fractions need this", "Give it in the case"))
