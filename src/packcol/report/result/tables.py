"""A column's streams, its performance and the load on each bed, as tables."""

import itertools
import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

from packcol.base.errors import InputError
from packcol.base.units import parse_quantity
from packcol.report.document import ReportSection, ReportTable
from packcol.report.result.chemistry import chemistry_rows, is_stripper, ph_text, used_components
from packcol.report.result.streams import (
    Streams,
    absorber_streams,
    draw_streams,
    feed_streams,
    gas_streams,
    is_gas,
    packing_ends,
    side_parts,
)
from packcol.report.units import Units
from packcol.report.wording import UNDEFINED, fraction, number, percent, short_number
from packcol.results.data import ResultData
from packcol.results.schema import BedOutputs, StreamOutputs, SummaryOutputs, quantity_of

_WATER = "7732-18-5"
_NOTABLE_COOLING = 5.0  # K of the gas, from which an absorber is also shown as a direct-contact cooler
_TRACE = 1e-3  # of the gas's mass
# The labels of outputs, by their keys. Their units follow from the schema.
_OPERATION = {
    "reflux_ratio": "Reflux ratio",
    "minimum_reflux_ratio": "Minimum reflux ratio",
    "boilup_ratio": "Boilup ratio",
    "minimum_liquid_flow": "Minimum liquid flow",
}
_BED_COLUMNS = {
    "height": "Height",
    "diameter": "Diameter",
    "hetp": "HETP",
    "stages": "Stages",
    "liquid_load": "Liquid load",
    "pressure_drop": "Pressure drop",
    "f_factor": "F-factor",
    "peak_f_factor": "Peak F-factor",
}
_TRANSFER_UNITS = {
    "ntu_og": "NTU OG",
    "htu_og": "HTU OG",
    "ntu_ol": "NTU OL",
    "htu_ol": "HTU OL",
    "stripping_factor": "Stripping factor",
}


def _stream_row(streams: Streams, key: str, label: str, units: Units) -> list[str]:
    return units.row(label, quantity_of(StreamOutputs, key), (each.get(key) for each in streams.values()))


def _fraction_rows(streams: Streams, key: str, label: str, names: list[str] | None) -> list[list[str]]:
    names = names or next(iter(streams.values()))[key]
    return [[f"{name} [{label}]", *(fraction(s[key][name]) for s in streams.values())] for name in names]


def _volume_rows(streams: Streams, units: Units) -> list[list[str]]:
    """The volume flows. A gas and a liquid share a row only if they share a unit."""
    rows: dict[str, list[str]] = {}
    for index, (heading, stream) in enumerate(streams.items()):
        quantity = "gas_volume_flow" if is_gas(heading, stream) else "volume_flow"
        cells = rows.setdefault(units.heading("Volume flow", quantity), [""] * len(streams))
        cells[index] = units.number(stream["volume_flow"], quantity)
    return [[label, *cells] for label, cells in rows.items()]


def stream_table(
    streams: Streams, units: Units, has_mass: bool, *rows: list[str], names: list[str] | None = None
) -> ReportTable:
    """Streams side by side, with these components or all. Any `rows` stand in place of the temperature."""
    body = [
        _stream_row(streams, "flow", "Flow", units),
        _stream_row(streams, "mass_flow", "Mass flow", units),
        *(rows or [_stream_row(streams, "temperature", "Temperature", units)]),
        _stream_row(streams, "pressure", "Pressure", units),
        *_fraction_rows(streams, "composition", "mole fraction", names),
        *(_fraction_rows(streams, "mass_fractions", "mass fraction", names) if has_mass else []),
    ]
    return ReportTable(["", *streams], body).without_undefined()


def is_typed_by_mass(tree: Any) -> bool:
    if isinstance(tree, Mapping):
        return str(tree.get("basis")).lower() == "mass" or any(map(is_typed_by_mass, tree.values()))
    if isinstance(tree, str):
        with suppress(InputError):
            return parse_quantity(tree).kind == "mass_fraction"
    return isinstance(tree, list) and any(map(is_typed_by_mass, tree))


def product_section(result: ResultData, units: Units, is_full: bool) -> ReportSection:
    has_mass, names = is_full or is_typed_by_mass(result["case"]), used_components(result)
    if result.kind == "total_reflux":
        liquids = {"Top": result.top.liquid, "Bottom": result.bottom.liquid}
        vapors = {"Top": result.top.vapor, "Bottom": result.bottom.vapor}
        temperatures = [
            _stream_row(liquids, "temperature", "Liquid temperature", units),
            _stream_row(vapors, "temperature", "Vapor temperature", units),
        ]
        table = stream_table(liquids, units, has_mass, *temperatures)
        return ReportSection("Ends of the packing, at total reflux", [table])
    if result.kind == "absorber":
        ends = {**absorber_streams(result), **feed_streams(result), **draw_streams(result)}
        rows = [*_volume_rows(ends, units), _stream_row(ends, "temperature", "Temperature", units)]
        return ReportSection("Streams", [stream_table(ends, units, has_mass, *rows, names=names)])
    products = result.products
    streams = {
        **feed_streams(result),
        "Distillate": products.distillate,
        **draw_streams(result),
        "Bottoms": products.bottoms,
        "Still": getattr(result, "still", None),
    }
    present = {heading: stream for heading, stream in streams.items() if stream}
    return ReportSection(
        "Products", [stream_table(present, units, has_mass, names=names) if present else None]
    )


def _has_other_ends(result: ResultData) -> bool:
    """Whether equipment stands between an absorber's packing and its inlets or outlets."""
    return not all(
        math.isclose(end[key] or 0.0, net[key] or 0.0, rel_tol=1e-5)
        for end, net in zip(packing_ends(result), absorber_streams(result).values(), strict=True)
        for key in ("flow", "temperature")
    )


def packing_end_section(result: ResultData, units: Units, is_full: bool) -> ReportSection:
    """An absorber's where they are not its inlets and outlets, and in full those of a distillation."""
    is_shown = (
        _has_other_ends(result) if result.kind == "absorber" else is_full and result.kind == "distillation"
    )
    ends = itertools.product(("top", "bottom"), ("liquid", "vapor"))
    words = {"vapor": "gas"} if result.kind == "absorber" else {}
    streams = {f"{end.title()} {words.get(phase, phase)}": result[end][phase] for end, phase in ends}
    table = stream_table(streams, units, has_mass=False, names=used_components(result)) if is_shown else None
    return ReportSection("Ends of the packing", [table])


def sample_section(result: ResultData, units: Units) -> ReportSection:
    key, basis = ("mass_fractions", "mass") if is_typed_by_mass(result["case"]) else ("composition", "mole")
    headers = ["Sample", "Phase", units.heading("z", "length"), units.heading("Temperature", "temperature")]
    rows = [
        [
            name,
            phase,
            units.number(sample["z"], "length"),
            units.number(sample[phase]["temperature"], "temperature"),
            ph_text(sample[phase].get("pH")),
            *(fraction(sample[phase][key].get(component)) for component in result.components),
        ]
        for name, sample in result.samples.items()
        for phase in ("liquid", "vapor")
    ]
    headers += ["pH", *(f"{name} [{basis} fraction]" for name in result.components)]
    return ReportSection("Samples", [ReportTable(headers, rows).without_undefined(2)])


def _summary_text(result: ResultData, key: str, units: Units) -> str:
    return units.text(result.summary.get(key), quantity_of(SummaryOutputs, key))


def has_stages(result: ResultData) -> bool:
    """Whether the keys are two boiling liquids, between which stages and an HETP can be counted."""
    return result.kind != "absorber" and not is_stripper(result)


def _separation(result: ResultData, units: Units) -> Iterator[tuple[str, str]]:
    summary = result.summary
    yield "Packed height", _summary_text(result, "height", units)
    if has_stages(result):
        pair = " / ".join(dict.fromkeys(result.model["keys"]))
        yield "HETP", _summary_text(result, "hetp", units)
        yield "Stages", UNDEFINED if summary.stages is None else f"{number(summary.stages)}, for {pair}"
        yield "Mean relative volatility", number(summary.relative_volatility)
    for key, label in _OPERATION.items():
        yield label, _summary_text(result, key, units)


def _humidity(result: ResultData, end: str, water: str) -> str:
    by_mass = absorber_streams(result)["Gas in" if end == "inlet" else "Gas out"].mass_fractions.get(water)
    relative = (result.summary.get("relative_humidity") or {}).get(end)
    parts = [] if relative is None else [f"{100 * relative:.1f} % relative"]
    if by_mass is not None and by_mass < 1:
        parts.append(f"{number(1000 * by_mass / (1 - by_mass))} g per kg of dry gas")
    return ", ".join(parts) or UNDEFINED


def _cooling(result: ResultData, units: Units) -> Iterator[tuple[str, str]]:
    """Of a direct-contact cooler: an absorber whose gas cools, and gains or loses chiefly the solvent."""
    duty, condensate = result.summary.get("cooling_duty"), result.summary.get("condensate") or 0.0
    entering, leaving = gases = gas_streams(result)
    cooling = max(gas.temperature or 0.0 for gas in entering) - (leaving[0].temperature or 0.0)
    mass_in, mass_out = (sum(gas.mass_flow or 0.0 for gas in own) for own in gases)
    solutes = mass_in - mass_out - condensate
    if duty is None or cooling < _NOTABLE_COOLING or abs(solutes) > abs(condensate) + _TRACE * mass_in:
        return
    if duty > 0:
        yield "Cooling duty", f"{units.text(duty, 'duty')} taken from the gas"
    if condensate:
        yield "Condensate" if condensate > 0 else "Evaporated", units.text(abs(condensate), "mass_flow")


def _contact(result: ResultData, units: Units) -> Iterator[tuple[str, str]]:
    gas, _, liquid, _ = absorber_streams(result).values()
    water = next((each["name"] for each in result.model.components if each["cas"] == _WATER), None)
    is_air = any(name.lower() == "air" for name in result.components)
    if ratio := result.summary.get("gas_to_liquid"):
        label = "Air-to-water ratio" if is_air and water else "Gas-to-liquid ratio"
        yield label, f"{number(ratio)} by volume, at the inlets"
    if gas.flow and liquid.flow:
        yield "L / G", f"{number(liquid.flow / gas.flow)} by moles, at the inlets"
    if water:
        yield from ((f"Humidity, {end}", _humidity(result, end, water)) for end in ("inlet", "outlet"))
    yield from _cooling(result, units)


def duty_text(duty: float | None, units: Units) -> str:
    return f"{units.text(abs(duty), 'duty')} {'removed' if duty < 0 else 'added'}" if duty else ""


def _duties_and_hydraulics(result: ResultData, units: Units) -> Iterator[tuple[str, str]]:
    duties = {name.title(): duty for name, duty in result.duties.items() if not isinstance(duty, list)}
    duties |= {part.name: part.duty for part in side_parts(result)}
    yield from ((f"{name} duty", duty_text(duty, units)) for name, duty in duties.items() if duty)
    if result.summary.pressure_drop:
        yield "Pressure drop", _summary_text(result, "pressure_drop", units)
    yield "Approach to flood", percent(result.summary.flood_fraction)


def performance_section(result: ResultData, units: Units) -> ReportSection:
    imbalances = [f"{name} {short_number(x, 2)}" for name, x in result.balance.items() if x is not None]
    rows = [
        *_separation(result, units),
        *chemistry_rows(result, units),
        *(_contact(result, units) if result.kind == "absorber" else ()),
        *_duties_and_hydraulics(result, units),
        ("Relative imbalance", ", ".join(imbalances) or UNDEFINED),
    ]
    return ReportSection("Performance", [ReportTable([], rows).without_undefined()])


def bed_table(result: ResultData, units: Units) -> ReportTable:
    columns = {key: quantity_of(BedOutputs, key) for key in _BED_COLUMNS}
    if not has_stages(result):
        del columns["hetp"], columns["stages"]
    if not result.summary.pressure_drop:
        del columns["pressure_drop"]
    # Older files lack the peak.
    del columns["f_factor" if "peak_f_factor" in result.beds[0] else "peak_f_factor"]
    headings = [units.heading(_BED_COLUMNS[key], quantity) for key, quantity in columns.items()]
    rows = []
    for index, (bed, model) in enumerate(zip(result.beds, result.model.beds, strict=True), 1):
        numbers = [units.number(bed[key], quantity) for key, quantity in columns.items()]
        rows.append([str(index), model.packing, *numbers, percent(bed.flood_fraction)])
    headers = ["Bed", "Packing", *headings, "Flood"]
    return ReportTable(headers, rows).without_undefined()


def _handbook_table(result: ResultData, units: Units) -> ReportTable:
    rules = [rating.handbook_hetp for rating in getattr(result, "rating", [])]
    names = list(dict.fromkeys(name for found in rules for name in found))
    rows = [
        [f"Bed {index}", *(units.number(hetp, "length") for hetp in (bed.hetp, *map(found.get, names)))]
        for index, (bed, found) in enumerate(zip(result.beds, rules, strict=False), 1)
        if found
    ]
    return ReportTable([units.heading("Handbook HETP", "length"), "Computed", *names], rows)


def _maldistribution_table(result: ResultData) -> ReportTable:
    rows = [
        [f"Bed {index}", percent(model.get("maldistribution")), percent(limit)]
        for index, (bed, model) in enumerate(zip(result.beds, result.model.beds, strict=True), 1)
        if (limit := bed.get("max_maldistribution")) is not None and model.packing
    ]
    return ReportTable(["Maldistribution", "Given", "Maximum that a taller bed can offset"], rows)


def bed_tables(result: ResultData, units: Units) -> list[ReportTable]:
    handbook = [_handbook_table(result, units)] if has_stages(result) else []
    return [bed_table(result, units), _maldistribution_table(result), *handbook]


def transfer_unit_table(result: ResultData, names: list[str], units: Units) -> ReportTable:
    """A row for each of these components."""
    columns = {key: quantity_of(SummaryOutputs, key) for key in _TRANSFER_UNITS}
    headings = [units.heading(_TRANSFER_UNITS[key], quantity) for key, quantity in columns.items()]
    rows = [
        [name, *(units.number(result.summary[key][name], quantity) for key, quantity in columns.items())]
        for name in names
    ]
    return ReportTable(["Component", *headings], rows)
