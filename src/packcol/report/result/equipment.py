"""A column's exchangers, pump-arounds and decanter, as tables."""

from packcol.report.document import ReportSection, ReportTable
from packcol.report.result.streams import SidePart, decanter_phases, side_parts
from packcol.report.result.tables import is_typed_by_mass, stream_table
from packcol.report.units import Units
from packcol.results.data import ResultData


def _place(below_bed: int) -> str:
    return f"below bed {below_bed}" if below_bed else "above bed 1"


def _part_table(parts: list[SidePart], units: Units) -> ReportTable:
    inlets, outlets = [part.streams.inlet for part in parts], [part.streams.outlet for part in parts]
    rows = [
        ["From", *(_place(part.place if part.taken_at is None else part.taken_at) for part in parts)],
        ["To", *(_place(part.place) for part in parts)],
        units.row("Flow", "molar_flow", [inlet.flow for inlet in inlets]),
        units.row("Mass flow", "mass_flow", [inlet.mass_flow for inlet in inlets]),
        units.row("Volume flow", "volume_flow", [inlet.volume_flow for inlet in inlets]),
        units.row("Temperature in", "temperature", [inlet.temperature for inlet in inlets]),
        units.row("Temperature out", "temperature", [outlet.temperature for outlet in outlets]),
        units.row("Boiled off", "molar_flow", [part.streams.vapor.flow or None for part in parts]),
        units.row("Heat added", "duty", [part.duty for part in parts]),
    ]
    if all(part.taken_at is None for part in parts):
        rows[:2] = [["Place", *rows[0][1:]]]
    return ReportTable(["", *(part.name for part in parts)], rows).without_undefined()


def _port_table(part: SidePart, units: Units) -> ReportTable:
    ports = {"In": part.streams.inlet, "Out": part.streams.outlet, "Vapor": part.streams.vapor}
    table = stream_table({name: port for name, port in ports.items() if port.flow}, units, has_mass=True)
    return ReportTable([part.name, *table.headers[1:]], table.rows)


def equipment_section(result: ResultData, units: Units, is_full: bool) -> ReportSection:
    """In full, with the compositions into and out of each part."""
    parts = side_parts(result)
    tables = [_part_table(parts, units)] if parts else []
    tables += [_port_table(part, units) for part in parts if is_full and part.streams.inlet.flow]
    return ReportSection("Exchangers and pump-arounds", tables)


def decanter_section(result: ResultData, units: Units, is_full: bool) -> ReportSection:
    if not (phases := decanter_phases(result)):
        return ReportSection("Decanter", [])
    roles = zip(("Reflux", "Distillate"), phases, strict=True)
    streams = {f"{role} ({phase})": result[f"decanter.{phase}"] for role, phase in roles}
    return ReportSection(
        "Decanter", [stream_table(streams, units, is_full or is_typed_by_mass(result["case"]))]
    )
