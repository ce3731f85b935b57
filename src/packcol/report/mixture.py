"""The reports on a case's mixture: its equilibrium, and its physical properties."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from packcol.base.units import parse_unit
from packcol.case.case import Case
from packcol.report.document import Picture, Report, ReportSection, ReportTable, warnings_section
from packcol.report.figures import add_legend
from packcol.report.files import csv_bytes
from packcol.report.panels import PanelGrid
from packcol.report.phase_diagrams import draw_txy, draw_xy
from packcol.report.result.models import (
    equilibrium_section,
    identity,
)
from packcol.report.solubility import (
    solubility_files,
    solubility_picture,
    solubility_sections,
    species_picture,
)
from packcol.report.units import Units
from packcol.report.wording import fraction, short_number

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Data = Mapping[str, Any]
_SHOWN_FRACTIONS = (0.0, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 1.0)
_MAX_TABULATED = 3
_SHOWN_AS = {"pressure": "absolute_pressure", "mass_concentration": "density"}


def _boiling_section(data: Data, units: Units) -> ReportSection:
    rows = [
        [name, "pure", units.number(value, "temperature")]
        for name, value in data["boiling_points"].items()
        if value
    ]
    for azeotrope in data["azeotropes"]:
        mixture = ", ".join(f"{name} {fraction(x)}" for name, x in azeotrope["composition"].items())
        kind = "heterogeneous azeotrope" if azeotrope["heterogeneous"] else "azeotrope"
        rows.append([mixture, kind, units.number(azeotrope["temperature"], "temperature")])
    first = "Mole fractions" if data["azeotropes"] else "Liquid"
    table = ReportTable([first, "", units.heading("Boils at", "temperature")], rows).without_undefined()
    remark = "There is no azeotrope." if data["curves"] and not data["azeotropes"] else None
    return ReportSection(f"At {units.text(data['pressure'], 'pressure')}", [table, remark])


def _solute_section(data: Data, units: Units) -> ReportSection:
    headers = ["Solute", units.heading("Temperature", "temperature"), "y / x"]
    headers.append(units.heading("Henry p / x", "absolute_pressure"))
    rows = []
    for solute in data["solutes"]:
        temperature = units.number(solute["temperature"], "temperature")
        henry = units.number(solute["henry"], "absolute_pressure")
        rows.append([solute["name"], temperature, solute["ratio"], henry])
    remark = (
        "For an acid or a base, x counts only its neutral molecules." if rows and data["solubility"] else None
    )
    return ReportSection("Solutes, at infinite dilution", [ReportTable(headers, rows), remark])


def _points(curve: Data) -> list[tuple[float, float, float | None]]:
    return list(zip(curve["x"], curve["y"], curve["temperature"] or [None] * len(curve["x"]), strict=True))


def _curve_section(curve: Data, units: Units) -> ReportSection:
    points = _points(curve)
    shown = dict.fromkeys(min(points, key=lambda point: abs(point[0] - x)) for x in _SHOWN_FRACTIONS)
    rows = [[short_number(x, 4), fraction(y), units.number(t, "temperature")] for x, y, t in shown]
    table = ReportTable(["x", "y", units.heading("Temperature", "temperature")], rows)
    return ReportSection("{} in {}".format(*curve["components"]), [table.without_undefined()])


def _curve_picture(number: int, curve: Data, azeotropes: Sequence[Data], units: Units) -> Picture:
    first, second = curve["components"]

    def draw(panels: "list[Axes]") -> None:
        for draw_one, axes in zip((draw_xy, draw_txy), panels, strict=False):
            draw_one(axes, curve, azeotropes, units)
        add_legend(panels[-1])

    grid = PanelGrid(2 if curve["temperature"] else 1)
    return Picture(f"vle-{number}", f"{first} and {second}, in mole fractions.", draw, grid)


def _vle_sections(data: Data, units: Units, curves: list[ReportSection]) -> list[ReportSection]:
    return [
        warnings_section(data["warnings"]),
        _boiling_section(data, units),
        _solute_section(data, units),
        *curves,
        *solubility_sections(data, units),
        equilibrium_section(data["model"]),
    ]


def _vle_summary(data: Data, units: Units) -> list[ReportSection]:
    if len(data["curves"]) > _MAX_TABULATED:
        hint = "--out and --json give the curve of every pair."
        return _vle_sections(data, units, [ReportSection("Curves", [hint])])
    return _vle_sections(data, units, [_curve_section(curve, units) for curve in data["curves"]])


def _vle_page(data: Data, units: Units) -> list[ReportSection]:
    pictures = [
        _curve_picture(n, curve, data["azeotropes"], units) for n, curve in enumerate(data["curves"], 1)
    ]
    of_gases = [solubility_picture(data["solubility"], units), species_picture(data["species"], units)]
    return _vle_sections(data, units, [ReportSection("Curves", [*pictures, *of_gases])])


def _vle_files(data: Data) -> dict[str, bytes]:
    rows = [[*curve["components"], *point] for curve in data["curves"] for point in _points(curve)]
    pairs = {"vle.csv": csv_bytes(["first", "second", "x", "y", "temperature"], rows)} if rows else {}
    return pairs | solubility_files(data)


def vle_report(data: Data, case: Case) -> Report:
    """The report of what `equilibrium_report` gives."""
    return Report(
        title=f"Equilibrium of {', '.join(data['components'])}",
        data=data,
        summary=partial(_vle_summary, data),
        page=partial(_vle_page, data),
        files=partial(_vle_files, data),
        case=case,
        name="vle",
    )


def _property_row(entry: Data, units: Units) -> list[str]:
    kind = parse_unit(entry["unit"]).kind
    quantity = _SHOWN_AS.get(kind, kind)
    limits = [f"{units.value(limit, 'temperature'):z.0f}" for limit in entry["range"] or ()]
    method = f"{entry['method']} (estimate)" if entry["estimated"] else entry["method"] or "not known"
    value = units.number(entry["value"], quantity)
    return [entry["property"], value, units.label(quantity), " to ".join(limits), method]


def _property_sections(data: Data, units: Units) -> list[ReportSection]:
    state = " and ".join(units.text(data[key], key) for key in ("temperature", "pressure"))
    sections = [ReportSection("", [f"At {state}."]), warnings_section(data["warnings"])]
    headers = ["Property", "Value", "Unit", units.heading("Range", "temperature"), "Method"]
    for component in data["components"]:
        rows = [_property_row(entry, units) for entry in component["properties"]]
        sections.append(ReportSection(identity(component), [ReportTable(headers, rows)]))
    rows = [
        [" / ".join(pair["components"]), *_property_row(entry, units)]
        for pair in data["pairs"]
        for entry in pair["properties"]
    ]
    pairs = ReportTable(["Pair", "Property", "Value", "Unit", "Range", "Method"], rows)
    return [*sections, ReportSection("Pairs", [pairs.without_undefined()])]


def properties_report(data: Data, case: Case) -> Report:
    """The report of what `property_report` gives: each property with its method and range."""
    title = f"Properties of {', '.join(each['name'] for each in data['components'])}"
    return Report(title, data, partial(_property_sections, data), case=case, name="properties")
