"""What a report says of the aqueous chemistry: the figures of a capture plant, and the liquids' species.

It reads the result alone, so it serves a saved one too. One from before the chemistry has none of its keys.
"""

from collections.abc import Iterator, Mapping
from typing import Any

from packcol.properties.aqueous.catalog import stored_catalog
from packcol.report.document import ReportSection, ReportTable
from packcol.report.files import rows_as_csv
from packcol.report.result.streams import Streams, absorber_streams, draw_streams, feed_streams, gas_streams
from packcol.report.units import Units
from packcol.report.wording import UNDEFINED, is_defined, number, percent
from packcol.results.data import ABSENT_MOLALITY, ResultData, flattened
from packcol.results.schema import LoopOutputs, StreamOutputs, quantity_of

_MIN_BULGE = 0.5  # K above the liquid at both ends
_MAX_LOADING = 5.0  # Past it, as in a condensate, there is too little amine to refer a gas to.
_PER_TONNE = 1e3  # kg
_MIN_MAKE_UP = 1e-6  # of the solvent. Less is the error with which the loop is closed.
_LOOP_LABELS = {
    "reboiler_duty": "Reboiler duty",
    "condenser_duty": "Condenser duty",
    "cross_exchanger_duty": "Cross exchanger duty",
    "cooler_duty": "Cooler duty",
    "reboiler_temperature": "Reboiler temperature",
    "rich_temperature": "Rich solvent after the cross exchanger",
    "lean_temperature": "Lean solvent after the cross exchanger",
}
_OF_A_LIQUID = ("pH", "alkalinity", "ionic_strength", "loading", "species")


def has_chemistry(model: Mapping[str, Any]) -> bool:
    return model.get("chemistry") == "aqueous"


def is_stripper(result: ResultData) -> bool:
    """A distillation in which steam drives gases out of water. Its keys are no pair of boiling liquids."""
    return result.kind == "distillation" and "specific_reboiler_duty" in result.summary


def of_kind(model: Mapping[str, Any], kind: str) -> list[str]:
    """The components that the chemistry takes as an "acid", a "base", an "amine" or a "salt"."""
    solutes = stored_catalog()["solute"] if has_chemistry(model) else {}
    return [each["name"] for each in model["components"] if solutes.get(each["cas"], {}).get("kind") == kind]


def absorbent_kind(result: ResultData) -> str:
    """That of the components to which a loading refers."""
    return "amine" if of_kind(result.model, "amine") else "base"


def ionizing_gases(model: Mapping[str, Any]) -> list[str]:
    """The acids and bases that change phase. An amine counts as part of the solvent."""
    amines = of_kind(model, "amine")
    names = (each["name"] for each in model["components"] if each["equilibrium"] == "speciation")
    return [name for name in names if name not in amines]


def titrants(result: ResultData) -> list[str]:
    """The acids and bases that are added to the case's components, for a salt, a pH or an alkalinity."""
    listed = result["case"].get("mixture", {}).get("components", result.components)
    return result.components[len(listed) :] if has_chemistry(result.model) else []


def used_components(result: ResultData) -> list[str]:
    """All but a titrant that was not needed."""
    unused = [name for name in titrants(result) if not any(result["profile"]["x"][name])]
    return [name for name in result.components if name not in unused]


def loaded_gases(result: ResultData) -> list[str]:
    return [name for name, values in result["profile"].get("loading", {}).items() if any(values)]


def loading_of(liquid: StreamOutputs, name: str) -> float | None:
    loading = liquid.get("loading", {}).get(name)
    return loading if loading is not None and loading <= _MAX_LOADING else None


def liquid_streams(result: ResultData) -> Streams:
    """The liquids of the chemistry that enter and leave the column."""
    sides, products = {**feed_streams(result), **draw_streams(result)}, result.products
    streams: dict[str, StreamOutputs | None]
    if result.kind == "absorber":
        streams = {**absorber_streams(result), **sides}
    elif result.kind == "distillation":
        streams = {**sides, "Distillate": products.distillate, "Bottoms": products.bottoms}
    else:
        streams = {"Top": result.top.liquid, "Bottom": result.bottom.liquid}
    return {name: stream for name, stream in streams.items() if stream and stream.get("pH") is not None}


def ph_text(pH: float | None) -> str:
    return f"{pH:z.2f}" if is_defined(pH) else UNDEFINED


def _species_rows(liquids: list[StreamOutputs]) -> Iterator[list[str]]:
    for name in dict.fromkeys(name for liquid in liquids for name in liquid.get("species", ())):
        amounts = [liquid.get("species", {}).get(name) for liquid in liquids]
        amounts = [amount and (amount if amount > ABSENT_MOLALITY else 0.0) for amount in amounts]
        if any(amounts):
            yield [f"{name} [mol/kg]", *map(number, amounts)]


def species_section(result: ResultData, units: Units) -> ReportSection:
    streams = liquid_streams(result)
    liquids = list(streams.values())
    rows = [
        ["pH", *(ph_text(liquid.pH) for liquid in liquids)],
        *(
            [f"{name} loading [mol/mol]", *(number(loading_of(each, name)) for each in liquids)]
            for name in loaded_gases(result)
        ),
        units.row("Alkalinity", "alkalinity", (liquid.get("alkalinity") for liquid in liquids)),
        ["Ionic strength [mol/kg]", *(number(liquid.get("ionic_strength")) for liquid in liquids)],
        *_species_rows(liquids),
    ]
    table = ReportTable(["", *streams], rows).without_undefined()
    return ReportSection("Species in the liquids, per kg of water", [table])


def species_files(result: ResultData) -> dict[str, bytes]:
    """A row for each liquid, in SI."""
    rows = [
        {"stream": name, **dict(flattened({key: liquid.get(key) for key in _OF_A_LIQUID}))}
        for name, liquid in liquid_streams(result).items()
    ]
    return {"species.csv": rows_as_csv(rows)} if rows else {}


def _mass_of(name: str, *streams: StreamOutputs | None) -> float:
    return sum((each.mass_flow or 0.0) * (each.mass_fractions[name] or 0.0) for each in streams if each)


def _separated(result: ResultData, name: str) -> float:
    """In kg/s: what a stripper drives off, or what an absorber's liquid takes up."""
    if is_stripper(result):
        return _mass_of(name, result.products.distillate)
    capture = result.summary.get("capture")
    return capture * _mass_of(name, *gas_streams(result)[0]) if capture else 0.0


def _loss_rows(result: ResultData, units: Units) -> Iterator[tuple[str, str]]:
    name = result.model["keys"][0]
    separated = _separated(result, name) if name in loaded_gases(result) else 0.0
    for label, key in (("Solvent", "solvent_loss"), ("Water", "water_loss")):
        if loss := result.summary.get(key):
            text = units.text(abs(loss), "mass_flow")
            if separated > 0:
                text += f", or {number(_PER_TONNE * abs(loss) / separated, 3)} kg per tonne of {name}"
            yield f"{label} {'loss' if loss > 0 else 'gain'}", text


def _bulge_rows(result: ResultData, units: Units) -> Iterator[tuple[str, str]]:
    peak, height = result.summary.get("peak_temperature"), result.summary.get("peak_temperature_height")
    ends = max(end.liquid.temperature or 0.0 for end in (result.top, result.bottom))
    if peak is not None and peak > ends + _MIN_BULGE:
        place = f"{units.text(height, 'length')} above the bottom of the packing"
        yield "Temperature bulge", f"{units.text(peak, 'temperature')} in the liquid, {place}"


def loop_section(result: ResultData, units: Units) -> ReportSection:
    """What lies between an absorber and its regenerator."""
    if not (loop := result.loop if result.regenerator else None):
        return ReportSection("", [])
    rows = [
        [label, units.text(loop[key], quantity_of(LoopOutputs, key))] for key, label in _LOOP_LABELS.items()
    ]
    fed = result.inlets.liquid.mass_flow if result.inlets else None
    rows += [
        [f"{'Make-up' if flow > 0 else 'Purge'} of {name}", units.text(abs(flow), "mass_flow")]
        for name, flow in loop.make_up.items()
        if abs(flow) > _MIN_MAKE_UP * (fed or 0.0)
    ]
    return ReportSection("The loop", [ReportTable([], rows)])


def chemistry_rows(result: ResultData, units: Units) -> Iterator[tuple[str, str]]:
    """For the table of the performance. The figures are those of the first key."""
    summary, name = result.summary, result.model["keys"][0]
    if name in loaded_gases(result):
        if (capture := summary.get("capture")) is not None:
            yield "Capture", f"{percent(capture, 4)} of the {name}"
        per_mole = f"mol {name} per mol of {absorbent_kind(result)}"
        for label, key in (("Lean loading", "lean_loading"), ("Rich loading", "rich_loading")):
            if (loading := summary.get(key)) is not None:
                yield label, f"{number(loading)} {per_mole}"
    if (duty := summary.get("specific_reboiler_duty")) is not None:
        yield "Specific reboiler duty", f"{units.text(duty, 'mass_energy')} of {name}"
    yield from _bulge_rows(result, units)
    yield from _loss_rows(result, units)
