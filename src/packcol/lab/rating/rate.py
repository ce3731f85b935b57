"""A table of loads on each of several packings."""

from collections.abc import Sequence
from numbers import Real
from typing import Any, NamedTuple

from packcol.base.display import Reported, Tabulated
from packcol.base.errors import Fault, InputError, Notice
from packcol.base.notices import as_entries, fold_beds
from packcol.base.units import SI_UNITS, parse_quantity, parse_unit, split_quantity
from packcol.correlations.checks import DESIGN_FLOOD_FRACTION
from packcol.lab.rating.bed import correlations_for, rate_bed, size_bed
from packcol.lab.rating.table import LoadTable, read_loads
from packcol.lab.table.sheets import TableSource, path_of_table
from packcol.packings.catalog import find_packing
from packcol.studies.compare_packings import on_each_packing

Measure = float | str


class _RatingFields(NamedTuple):
    packing: str
    beds: Sequence[dict[str, Any]] = ()
    warnings: Sequence[dict[str, str]] = ()
    error: str | None = None


class PackingRating(Tabulated, _RatingFields):
    """One packing's beds, as plain data in SI, or why it has none."""

    _reporter = "lab.rating:one_rating_report"

    def __repr__(self) -> str:
        return f"<packcol rating of {self.packing}: {self.error or f'{len(self.beds)} beds'}>"

    def to_dict(self) -> dict[str, Any]:
        if self.error is not None:
            return {"packing": self.packing, "error": self.error}
        return {"packing": self.packing, "beds": list(self.beds), "warnings": list(self.warnings)}


class PackingRatings(Reported, list[PackingRating]):
    """A list with an entry for each packing. `source` is the file of loads, if they came from one."""

    _reporter = "lab.rating:rating_report"

    def __init__(self, loads: TableSource, entries: list[PackingRating]) -> None:
        super().__init__(entries)
        self.source = path_of_table(loads)


def _in_si(given: Measure, kind: str, key: str, low: float, high: float) -> float:
    value = given if isinstance(given, Real) else parse_quantity(str(given), kind, key).value
    if isinstance(value, bool) or not low <= float(value) <= high:
        unit = parse_unit(split_quantity(given)[1] if isinstance(given, str) else SI_UNITS[kind], kind)
        fix = f"Give one from {unit.range_text(low, high)}"
        raise InputError(Fault(key, "This is out of range", fix, given))
    return float(value)


def _diameters(given: Measure | Sequence[Measure] | None, count: int) -> list[float | None]:
    if given is None:
        return [None] * count
    listed: Any = given if isinstance(given, list | tuple) else [given]
    if len(listed) not in (1, count):
        problem = f"There are {len(listed)} diameters, and the number of beds is {count}"
        raise InputError(Fault("diameter", problem, "Give one, or one for each bed"))
    return [_in_si(each, "length", "diameter", 1e-4, 100) for each in listed * (count // len(listed))]


def _rate_one(name: str, table: LoadTable, diameters: list[float | None], flood: float) -> PackingRating:
    packing, beds, notices = find_packing(name), [], []
    for (label, loads), diameter in zip(table.beds.items(), diameters, strict=True):
        correlations = correlations_for(packing, loads)
        figures, found = rate_bed(correlations, loads, diameter or size_bed(correlations, loads, flood))
        beds.append({"bed": label, "is_sized": diameter is None, **figures})
        notices.append(found)
    return PackingRating(name, beds, as_entries([*table.notices, *fold_beds(notices, list(table.beds))]))


def rate(
    loads: TableSource,
    packings: str | Sequence[str],
    diameter: Measure | Sequence[Measure] | None = None,
    *,
    flood_fraction: Measure | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
) -> PackingRatings:
    """Calculate the flooding, pressure drop and holdup of packings from a table of loads, without a case.

    Args:
        loads: The flows and properties of the vapor and the liquid at each point: the path of a CSV file or a
            workbook, or a DataFrame.
        packings: The names of the packings to rate.
        diameter: One diameter for all beds, or a list with one for each. A bare number is in m. Without a
            diameter, each bed is sized.
        flood_fraction: The fraction of flood for which to size the beds. The default is 0.8.
        sheet: The sheet of a workbook to read.
        decimal: The table's decimal mark, where the table leaves it in doubt.

    Returns:
        A list with an entry for each packing. An entry has the name in `packing`, and either `beds` and
        `warnings`, or an `error`.

    Raises:
        InputError: The table cannot be used, or both `diameter` and `flood_fraction` are given.
        SolveError: The correlations fail at these loads for every packing.
    """
    if diameter is not None and flood_fraction is not None:
        problem = "The diameter fixes the fraction of flood"
        raise InputError(Fault("flood_fraction", problem, "Give only one of the two", flood_fraction))
    flood = DESIGN_FLOOD_FRACTION if flood_fraction is None else flood_fraction
    target, table = _in_si(flood, "fraction", "flood_fraction", 0.01, 1), read_loads(loads, sheet, decimal)
    if table.has_diameter and diameter is None and flood_fraction is None:
        message = "The table's diameter was not read, so the beds were sized. To rate them, give a diameter."
        table.notices.append(Notice("columns-unread", message))
    diameters = _diameters(diameter, len(table.beds))
    entries = on_each_packing(
        packings,
        lambda name: _rate_one(name, table, diameters, target),
        lambda name, error: PackingRating(name, error=error),
    )
    return PackingRatings(loads, entries)
