"""Reading a table of loads: a row for each point, with its flows and properties in SI."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

from packcol.base.constants import NORMAL_MOLAR_DENSITY
from packcol.base.errors import Fault, InputError, Notice, input_error
from packcol.base.text import folded
from packcol.base.units import SI_UNITS, Quantity, parse_unit
from packcol.case.reader import MAX_FAULTS
from packcol.lab.rating.headers import FIELDS, FLOW_KINDS, field_of
from packcol.lab.rating.sideways import read_sideways
from packcol.lab.table.cells import (
    Cell,
    Notation,
    UnreadableCell,
    as_one_line,
    as_text,
    is_missing,
    scaled_unit,
)
from packcol.lab.table.grid import too_large
from packcol.lab.table.layout import SheetTable, read_tables
from packcol.lab.table.sheets import TableSource, path_of_table
from packcol.lab.table.units import column_unit, of_kinds
from packcol.results.loads import LOAD_COLUMNS

MAX_LOADS = 2000
_REQUIRED = {"vapor_flow": "kg/h", "liquid_flow": "kg/h", "vapor_density": "kg/m3"}
# A bed has one value of each, which any of its rows may give.
_OF_A_BED = ("bed_height", "packing", *(name for name in FIELDS if name.endswith(("_factor", "_model"))))
_WATER_DENSITY = 999.0  # kg/m3 at 60 degF, to which a specific gravity is taken to refer
_CUBIC = re.compile(r"(?i)\bcu ?(m|ft)\b")  # as in kg/cum
_CAPITAL_METRE = re.compile(r"^M$|\bM(?=\^?[3³])")  # as in Kg/M3. No field here is a molarity
_FOR_THE_READER = {*LOAD_COLUMNS, "diameter"}  # what loads.csv holds beside the fields


class LoadTable(NamedTuple):
    """Each bed's points, which are values by the name of their field. Flows are in kg/s."""

    beds: dict[str, list[dict[str, Any]]]
    notices: list[Notice]
    has_diameter: bool  # a column that is never read


class _Column(NamedTuple):
    field: str
    position: int
    unit: str
    notices: list[Notice]


def read_loads(source: TableSource, sheet: str | None = None, decimal: str | None = None) -> LoadTable:
    """In a DataFrame a number with no unit is SI, and a flow is then by mass."""
    path = path_of_table(source)
    if decimal not in (None, ".", ","):
        raise InputError(Fault("decimal", "This is not a decimal mark", 'Give "." or ","', decimal))
    try:
        try:
            columns = _columns(table := _read_upright(source, sheet))
        except InputError:
            if (sideways := read_sideways(source, sheet, MAX_LOADS)) is None:
                raise
            columns = _columns(table := sideways)
        points, skipped = _points(table, columns, decimal, takes_si=path is None)
        of_units = [notice for column in columns for notice in column.notices]
        notices = [*table.notices, *of_units, *skipped, *_unread(table, columns)]
        has_diameter = any(header.partition(" [")[0] == "diameter" for header in table.headers)
        return LoadTable(_by_bed(points), notices, has_diameter)
    except InputError as error:
        raise InputError(error.faults[:MAX_FAULTS], path) from None


def _read_upright(source: TableSource, sheet: str | None) -> SheetTable:
    sheets = [sheet] if sheet else []
    table, *others = read_tables(source, lambda text: bool(field_of(text)), sheets, keeps_extremes=True)
    if others:
        raise InputError(Fault("sheet", "One sheet is rated at a time", "Name it", sheet))
    if len(table.rows) > MAX_LOADS:
        raise too_large(f"{MAX_LOADS:,} rows of loads")
    return table


def _preference(column: _Column) -> int:
    """Simulators list a flow on several bases."""
    try:
        return FLOW_KINDS.index(parse_unit(scaled_unit(column.unit)[1], FLOW_KINDS).kind)
    except InputError:
        return len(FLOW_KINDS)


def _columns(table: SheetTable) -> list[_Column]:
    found: dict[str, list[_Column]] = {}
    for index, header in enumerate(table.headers):
        if named := field_of(header):
            unit = _CUBIC.sub(r"\g<1>3", table.unit(index, named[1]))
            unit = _CAPITAL_METRE.sub("m", unit)
            unit, notices = column_unit(table, index, unit, of_kinds(FIELDS[named[0]].kinds))
            found.setdefault(named[0], []).append(_Column(named[0], index, unit, notices))
    faults = []
    if absent := [f'"{name} [{unit}]"' for name, unit in _REQUIRED.items() if name not in found]:
        seen = table.quoted_headers(20, 40)
        fix = f"Add {', '.join(absent)}. A dry bed has a liquid flow of 0"
        faults.append(Fault(table.place(table.header_row), f"A header is missing among {seen}", fix))
    for name, columns in found.items():
        columns.sort(key=_preference)
        if name != "point" and len(columns) > 1 and _preference(columns[0]) == _preference(columns[1]):
            problem = f'This and "{table.headers[columns[0].position]}" are both the {name}'
            faults.append(Fault(table.place(table.header_row, columns[1].position), problem, "Keep one"))
    if faults or not table.rows:
        raise InputError(faults or Fault("", "The table has no loads", "Add a row below the header"))
    return [columns[0] for columns in found.values()]


def _unread(table: SheetTable, columns: list[_Column]) -> Iterator[Notice]:
    read = {column.position for column in columns}
    unread = [
        f'"{header[:40]}"'
        for index, header in enumerate(table.headers)
        if header and index not in read and header.partition(" [")[0] not in _FOR_THE_READER
    ]
    if unread:
        listed = ", ".join(unread[:20]) + ", ..." * (len(unread) > 20)
        yield Notice("columns-unread", f"These columns were not read: {listed}.")


def _quantity(column: _Column, notation: Notation, cell: Cell, takes_si: bool) -> Quantity:
    field = FIELDS[column.field]
    try:
        number, text = notation.read_under(cell, column.unit)
    except UnreadableCell as error:
        problem = str(error).replace('decimal = "," or "." under [runs]', '--decimal "," or "."')
        raise input_error(problem) from None
    if not text and column.field.endswith("molar_mass") and not takes_si:
        text = "g/mol"  # a molecular weight is a pure number
    unit = parse_unit(text or (SI_UNITS[field.kinds[0]] if takes_si or number == 0 else ""), field.kinds)
    value = unit.to_si(number)
    if not field.low <= value <= field.high:
        limits = unit.range_text(field.low, field.high)
        raise input_error(f"This is outside {limits}", "Check the number and its unit")
    return Quantity(value, unit.kind)


def _points(
    table: SheetTable, columns: list[_Column], decimal: str | None, takes_si: bool
) -> tuple[list[dict[str, Any]], list[Notice]]:
    """Also a note of the rows with no vapor, such as a simulator's condenser, which are left out."""
    faults = [Fault(table.place(row), problem) for row, problem in table.row_faults.items()]
    points: list[dict[str, Any]] = [{"row": row, "place": table.place(row)} for row, _ in table.rows]
    notations = table.notations((c.position for c in columns if FIELDS[c.field].kinds), decimal)
    for column in sorted(columns, key=lambda column: not column.field.endswith("_flow")):
        problems = set()
        for point, cell in zip(points, table.column(column.position), strict=True):
            is_of_liquid = column.field.startswith(("liquid", "surface", "specific"))
            is_void = _has_no("vapor", point) or (is_of_liquid and _has_no("liquid", point))
            if not FIELDS[column.field].kinds:
                point |= {column.field: as_one_line(cell)} if cell != "" else {}
            elif not is_missing(cell) and not is_void:
                try:
                    quantity = _quantity(column, notations[column.position], cell, takes_si)
                except InputError as error:
                    (fault, *_), place = error.faults, table.place(point["row"], column.position)
                    if fault.problem not in problems:  # a wrong unit is wrong in every row
                        faults.append(Fault(place, fault.problem, fault.fix, as_text(cell)))
                    problems.add(fault.problem)
                    continue
                point[column.field] = quantity if column.field.endswith("_flow") else quantity.value
                if quantity.kind == "diffusivity":
                    point["is_kinematic"] = True
    for previous, point in pairwise(points):  # merged cells leave all but the first empty
        point |= {"bed": previous["bed"]} if "bed" in previous and "bed" not in point else {}
    skipped = [point["place"] for point in points if _has_no("vapor", point)]
    points = [point for point in points if not _has_no("vapor", point)]
    if faults := faults or [fault for point in points for fault in _complete(point)]:
        raise InputError(faults)
    if not points:
        raise InputError(Fault(skipped[0], "No point has any vapor", "Give the vapor's flow"))
    message = f"With no vapor, there is nothing to rate in {', '.join(skipped[:20])}."
    return points, [Notice("no-vapor", message)] if skipped else []


def _has_no(phase: str, point: dict[str, Any]) -> bool:
    return f"{phase}_flow" in point and point[f"{phase}_flow"].value == 0


def _complete(point: dict[str, Any]) -> Iterator[Fault]:
    """Turn the flows into kg/s, and a kinematic viscosity into Pa s. Yields what the point lacks for that."""
    if "specific_gravity" in point:
        point.setdefault("liquid_density", point["specific_gravity"] * _WATER_DENSITY)
    place, needed = point["place"], [*_REQUIRED, *([] if _has_no("liquid", point) else ["liquid_density"])]
    if absent := [name for name in needed if name not in point]:
        yield Fault(place, f"This point has no {', '.join(absent)}", "Fill it in, or remove the point")
        return
    if point["vapor_density"] >= point.get("liquid_density", float("inf")):
        yield Fault(place, "The vapor is not lighter than the liquid", "Check the two densities")
    if point.get("is_kinematic"):
        point["liquid_viscosity"] *= point["liquid_density"]
    for phase in ("vapor", "liquid"):
        flow, kind = point[f"{phase}_flow"]
        if kind == "normal_volume_flow":
            flow, kind = flow * NORMAL_MOLAR_DENSITY, "molar_flow"
        per_unit = {"volume_flow": f"{phase}_density", "molar_flow": f"{phase}_molar_mass"}.get(kind)
        if flow and per_unit and per_unit not in point:
            yield Fault(
                place, f"A molar or a normal flow needs the {per_unit}", "Add it, or give the flow by mass"
            )
        point[f"{phase}_flow"] = flow * point.get(per_unit or "", 1.0)


def _by_bed(points: list[dict[str, Any]]) -> dict[str, list[dict[str, Any]]]:
    beds: dict[str, list[dict[str, Any]]] = {}
    spellings: dict[str, str] = {}
    for point in points:
        bed = point.get("bed", "1")
        bed = spellings.setdefault(folded(bed).rstrip("."), bed)
        beds.setdefault(bed, []).append({"point": point["place"], **point})
    for name in _OF_A_BED:
        for rows in beds.values():
            given = [point for point in rows if name in point]
            if other := next((point for point in given if point[name] != given[0][name]), None):
                problem = f"The {name} differs from that in {given[0]['place']}, of the same bed"
                fix = "Give one value, or tell the beds apart in a column named bed"
                raise InputError(Fault(other["place"], problem, fix, other[name]))
            for point in rows if given else ():
                point[name] = given[0][name]
    return beds
