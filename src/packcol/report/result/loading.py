"""What a packing vendor is sent: the loading sheet, loads.csv, and the operating diagram of each bed."""

from packcol.correlations.define import NONE
from packcol.report.document import Picture, ReportSection, ReportTable
from packcol.report.files import rows_as_csv
from packcol.report.operating_diagram import OperatingPanel, operating_picture
from packcol.report.units import Units
from packcol.results.data import ResultData
from packcol.results.loads import LOAD_COLUMNS, load_points, si_header

_ROLES = ("pressure_drop", "flooding", "holdup")
_NOTE = (
    "The worst point is the one nearest to flood. loads.csv holds the same numbers in SI, and "
    "packcol rate rates other packings from it."
)


def _title(result: ResultData, bed: int) -> str:
    packing = result.model.beds[bed - 1].packing
    return f"Bed {bed}: {packing}" if packing else f"Bed {bed}"


def loading_section(result: ResultData, units: Units) -> ReportSection:
    sheets = []
    for bed in range(1, len(result.beds) + 1):
        points = load_points(result, bed)
        rows = [
            units.row(label, quantity, (at[name] for at in points.values()))
            for name, (label, quantity, _) in LOAD_COLUMNS.items()
        ]
        sheets.append(ReportTable([_title(result, bed), *map(str.title, points)], rows).without_undefined())
    return ReportSection("Loading sheet", [*sheets, _NOTE])


def loads_csv(result: ResultData) -> bytes:
    """After the loads comes what the case chose for the bed, so that `packcol rate` can do the same."""
    rows = []
    for number, (bed, model) in enumerate(zip(result.case.beds, result.model.beds, strict=True), 1):
        # A set of transfer correlations may leave a model out, though the case does not say so.
        named = {role: NONE if model.get(role) == NONE else getattr(bed.model, role) for role in _ROLES}
        choices = {
            si_header("bed_height", "length"): bed.height,
            si_header("diameter", "length"): result.beds[number - 1].diameter,
            "foaming_factor": bed.foaming_factor,
            "packing": model.packing,
            "pressure_drop_factor": bed.pressure_drop_factor,
            **{f"{role}_model": name if isinstance(name, str) else None for role, name in named.items()},
        }
        for point, values in load_points(result, number).items():
            loads = {si_header(name, LOAD_COLUMNS[name].quantity): value for name, value in values.items()}
            rows.append({"bed": number, "point": point, **loads, **choices})
    return rows_as_csv(rows)


def operating_diagram(result: ResultData, units: Units) -> Picture | None:
    """None for a result of a release that saved no limits."""
    panels = []
    for bed, limits in enumerate(getattr(result, "rating", []), 1):
        if points := load_points(result, bed):
            spread = result.model.beds[bed - 1].get("maldistribution", 0.0)
            panels.append(
                OperatingPanel(_title(result, bed), limits, [*points.values()], points["worst"], spread)
            )
    return operating_picture(panels, units)
