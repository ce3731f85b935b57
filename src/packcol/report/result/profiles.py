"""Plots against height, which runs upward as it does in the column: panels side by side."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from packcol.base.numerics import circle_area
from packcol.report.document import Picture
from packcol.report.figures import GREY, RED, color, line_style, plain
from packcol.report.panels import PanelGrid
from packcol.report.result import solutes
from packcol.report.result.chemistry import absorbent_kind, has_chemistry, is_stripper, loaded_gases, of_kind
from packcol.report.result.tables import has_stages
from packcol.report.units import Units
from packcol.results.data import ResultData
from packcol.results.schema import ProfileOutputs, quantity_of

_MAX_DECADES, _MAX_ABREAST = 12, 4
MIN_SPAN = 2e-3  # of the value: on a narrower axis, rounding would look like a trend
_TRACE = 2e-3  # a mole fraction that a linear axis no longer shows
_DWARFED = 0.02  # and likewise a curve's size against another's
_WASH = 0.1  # of the solvent's greatest strength
_LIQUID, _VAPOR, _THIRD = ({"color": color(index)} for index in range(3))
BLACK, DOTTED = {"color": "black"}, {"color": "black", "linestyle": ":"}

PanelCurve = tuple[str, Any, Mapping[str, Any]]  # its label, its values as shown, and its style


@dataclass
class Panel:
    """Curves on one axis. Those that are undefined throughout are dropped."""

    label: str
    curves: Sequence[PanelCurve]
    scale: str = "fitted"  # fitted, from zero, fraction, percent or log
    limit: float | None = None  # drawn in red
    heights: Mapping[str, Any] = field(default_factory=dict)  # by label, of curves on a mesh of their own

    def __post_init__(self) -> None:
        arrays = [(name, np.array(values, dtype=float), style) for name, values, style in self.curves]
        self.curves = [curve for curve in arrays if np.isfinite(curve[1]).any()]


def _set_scale(axes: Axes, panel: Panel) -> None:
    values = np.concatenate([curve[1] for curve in panel.curves])
    low, high = np.nanmin(values), np.nanmax(values)
    if panel.scale == "log" and high > 0:
        last = np.ceil(np.log10(high) - 1e-9)
        first = np.clip(np.floor(np.log10(values[values > 0].min())), last - _MAX_DECADES, last - 1)
        axes.set(xscale="log", xlim=(10**first, 1.1 * 10**last))
        axes.tick_params(axis="x", which="minor", labelbottom=False)
        return
    axes.locator_params(axis="x", nbins=5)
    if whole := {"fraction": 1.0, "percent": 100.0}.get(panel.scale):
        axes.set_xlim(-0.02 * whole, 1.02 * whole)
    elif panel.scale == "from zero" and high > 0:
        axes.set_xlim(min(low, 0.0), 1.08 * max(high, panel.limit or 0.0))
    elif high - low < MIN_SPAN * abs(high):
        axes.set_xlim(low - MIN_SPAN * abs(low), high + MIN_SPAN * abs(high))


def _draw(axes: Axes, panel: Panel, heights: Any, joints: Any) -> None:
    for name, values, style in panel.curves:
        axes.plot(
            values,
            panel.heights.get(name, heights),
            label=plain(name, 26) if name else None,
            linewidth=1.7,
            **style,
        )
    for height in joints:
        axes.axhline(height, color=GREY, linewidth=0.7, linestyle="--")
    if panel.limit is not None:
        axes.axvline(panel.limit, color=RED, linewidth=1.2)
    axes.set_xlabel(panel.label)
    _set_scale(axes, panel)


def by_component(result: ResultData, columns: Mapping[str, Any]) -> list[PanelCurve]:
    """A curve for each component that is present, in the colour that it has in every plot."""
    return [
        (name, columns[name], line_style(index))
        for index, name in enumerate(result.components)
        if any(columns.get(name, ()))
    ]


def _column_panel(
    result: ResultData, units: Units, label: str, scale: str = "fitted", **curves: Any
) -> Panel:
    """Columns of the profile that are of one quantity. `curves` gives each key its legend and style."""
    profile, quantity = result["profile"], quantity_of(ProfileOutputs, next(iter(curves)))
    drawn = [
        (name, units.value(profile[key], quantity), style)
        for key, (name, style) in curves.items()
        if key in profile
    ]
    return Panel(units.heading(label, quantity), drawn, scale)


def _percent_panel(
    result: ResultData, label: str, scale: str, limit: float | None = None, **curves: Any
) -> Panel:
    drawn = [
        (name, 100 * np.array(result["profile"][key], dtype=float), style)
        for key, (name, style) in curves.items()
    ]
    return Panel(f"{label} [%]", drawn, scale, limit)


def _mass_per_volume(result: ResultData, name: str) -> Any:
    """A component's profile in kg/m3 of liquid, x L M / (u_L A). None if M or the density is unknown."""
    richest = max((result.top.liquid, result.bottom.liquid), key=lambda end: end["composition"][name] or 0.0)
    by_mass, by_moles = richest.mass_fractions[name], richest.composition[name]
    if not (by_mass and by_moles and richest.mass_flow and richest.flow and richest.volume_flow):
        return None
    molar_mass = by_mass * richest.mass_flow / by_moles / richest.flow
    profile = result["profile"]
    x, flow, load = np.array([profile["x"][name], profile["L"], profile["liquid_load"]], dtype=float)
    diameters = np.array([result.beds[int(bed) - 1]["diameter"] for bed in profile["bed"]], dtype=float)
    return x * flow * molar_mass / (load * circle_area(diameters))


def amounts_along(
    result: ResultData, phase: str, names: list[str], units: Units
) -> tuple[str, dict[str, Any]]:
    """An axis's label, and the profiles in its unit. `phase` is gas or liquid."""
    columns = result["profile"]["y" if phase == "gas" else "x"]
    fractions = {name: np.array(columns[name], dtype=float) for name in names}
    amounts = fractions if phase == "gas" else {name: _mass_per_volume(result, name) for name in names}
    if not names or any(values is None for values in amounts.values()):
        return f"Mole fraction in the {phase}", fractions
    largest = max(np.nan_to_num(values).max() for values in amounts.values())
    unit, size = solutes.fitting_unit(largest, solutes.IN_GAS if phase == "gas" else solutes.IN_LIQUID)
    return f"In the {phase} [{units.spell(unit)}]", {name: values / size for name, values in amounts.items()}


def _gas_name(result: ResultData) -> str:
    return "gas" if result.kind == "absorber" else "vapor"


def _solute_panel(result: ResultData, units: Units, phase: str, names: list[str]) -> Panel:
    label, columns = amounts_along(result, phase, names, units)
    panel = Panel(label, by_component(result, columns), "from zero")
    # A stripper is judged by the trace that it leaves.
    sizes = [(np.nanmin if is_stripper(result) else np.nanmax)(values) for _, values, _ in panel.curves]
    if sizes and min(sizes) < _DWARFED * max(np.nanmax(values) for _, values, _ in panel.curves):
        panel.scale = "log"
    return panel


def _composition_panels(result: ResultData, units: Units) -> list[Panel]:
    profile = result["profile"]
    if names := solutes.solute_names(result):
        solvent = solutes.main_component(result.top.liquid)
        staying = [name for name in result.components if name != solvent and not any(profile["y"][name])]
        # A [[reaction]] uses its reagent up, but the chemistry's totals of what stays do not change.
        dissolved = [name for name in names if not solutes.reacts(result, name)]
        dissolved += [] if has_chemistry(result.model) else staying
        return [_solute_panel(result, units, "liquid", dissolved), _solute_panel(result, units, "gas", names)]
    liquid, vapor = (
        Panel(f"Mole fraction in the {phase}", by_component(result, profile[key]), "fraction")
        for key, phase in (("x", "liquid"), ("y", _gas_name(result)))
    )
    if any(((values > 0) & (values < _TRACE)).any() for _, values, _ in liquid.curves):
        return [liquid, vapor, Panel(liquid.label, liquid.curves, "log")]
    return [liquid, vapor]


def loading_label(result: ResultData) -> str:
    return f"Loading [mol/mol {absorbent_kind(result)}]"


def loading_along(result: ResultData, name: str) -> Any:
    """NaN in a water wash, which holds too little of the solvent for a loading to tell anything."""
    profile, absorbents = result["profile"], of_kind(result.model, absorbent_kind(result))
    held = np.array([profile["x"][each] for each in absorbents], dtype=float).sum(axis=0)
    return np.where(held < _WASH * held.max(), np.nan, np.array(profile["loading"][name], dtype=float))


def _chemistry_panels(result: ResultData, units: Units) -> list[Panel]:
    loadings = {name: loading_along(result, name) for name in loaded_gases(result)}
    return [
        _column_panel(result, units, "pH", pH=("", BLACK)),
        Panel(loading_label(result), by_component(result, loadings)),
    ]


def _temperature_panels(result: ResultData, units: Units) -> list[Panel]:
    liquid, vapor, interface = ("liquid", _LIQUID), (_gas_name(result), _VAPOR), ("interface", DOTTED)
    panel = _column_panel(result, units, "Temperature", T_liquid=liquid, T_vapor=vapor, T_interface=interface)
    return [panel]


def _flow_panels(result: ResultData, units: Units) -> list[Panel]:
    panel = partial(_column_panel, result, units)
    if result.kind == "absorber":  # on one axis, neither would be seen to change
        return [panel("Liquid flow", L=("", _LIQUID)), panel("Gas flow", V=("", _VAPOR))]
    liquid, vapor = ("liquid", _LIQUID), ("vapor", {**_VAPOR, "linestyle": "--"})
    return [panel("Flow", L=liquid, V=vapor), panel("Mass flow", L_mass=liquid, V_mass=vapor)]


def _flux_panels(result: ResultData, units: Units) -> list[Panel]:
    def panel(label: str, key: str, names: list[str] = result.components) -> Panel:
        columns, quantity = result["profile"][key], quantity_of(ProfileOutputs, key)
        shown = {name: units.value(columns[name], quantity) for name in names if any(columns[name])}
        return Panel(units.heading(label, quantity), by_component(result, shown))

    if names := solutes.solute_names(result):  # the solvent's flux would dwarf theirs
        others = [name for name in result.components if name not in names]
        return [panel("Flux", "molar_flux", names), panel("Flux", "molar_flux", others)]
    total = panel("Total N", "N")
    if "J" not in result["profile"] or not total.curves:
        return [panel("Flux", "molar_flux")]
    convective = _column_panel(result, units, "Convective", convective_flux=("", {"color": GREY}))
    return [total, panel("Diffusion J", "J"), convective]


def _resistance_panels(result: ResultData, units: Units) -> list[Panel]:
    gas, liquid = (f"{_gas_name(result)} film", _VAPOR), ("liquid film", _LIQUID)
    fractions = {"gas_resistance_share": gas, "liquid_resistance_share": liquid}
    films = {"HG": gas, "HL": liquid}
    heights = {key: curve for key, curve in films.items() if any(result["profile"].get(key, ()))}
    heights["HOG"] = ("overall, HOG", DOTTED)
    if has_stages(result):
        heights["hetp"] = ("HETP", _THIRD)
    enhancement = result["profile"].get("enhancement", {}).values()
    return [
        _percent_panel(result, "Fraction of the resistance", "percent", None, **fractions),
        _column_panel(result, units, "Height of a unit", "from zero", **heights),
        Panel("Enhancement factor", [("", values, {"color": GREY}) for values in enhancement], "from zero"),
    ]


def _hydraulic_panels(result: ResultData, units: Units) -> list[Panel]:
    panel = partial(_column_panel, result, units, scale="from zero")
    panels = [
        _percent_panel(result, "Approach to flood", "from zero", 100, flood_fraction=("", BLACK)),
        panel("F-factor", f_factor=("", _VAPOR)),
    ]
    if any(result["profile"]["pressure_gradient"]):
        panels.append(panel("Pressure drop", pressure_gradient=("", _THIRD)))
    holdup = _percent_panel(result, "Liquid holdup", "from zero", holdup=("", _LIQUID))
    return [*panels, holdup if holdup.curves else panel("Liquid load", liquid_load=("", _LIQUID))]


def _overview_panels(result: ResultData, units: Units) -> list[Panel]:
    liquid, gas, *_ = _composition_panels(result, units)
    (temperature,) = _temperature_panels(result, units)
    # The components have the colours here.
    styles = ({"linestyle": "-"}, {"linestyle": "--"})
    temperature.curves = [
        (name, values, {"color": GREY, **style})
        for (name, values, _), style in zip(temperature.curves, styles, strict=False)
    ]
    return [liquid, gas, temperature]


PLOTS: dict[str, tuple[Callable[[ResultData, Units], list[Panel]], str]] = {
    "profiles": (_overview_panels, "Profiles along the packing."),
    "composition": (_composition_panels, "Composition along the packing."),
    "chemistry": (_chemistry_panels, "The liquid's pH, and any loading, along the packing."),
    "temperature": (_temperature_panels, "Temperature along the packing."),
    "flow": (_flow_panels, "Flows along the packing."),
    "flux": (_flux_panels, "Fluxes through the interface, positive from the liquid to the gas."),
    "resistance": (_resistance_panels, "Each film's resistance and height of a transfer unit, for {keys}."),
    "hydraulics": (_hydraulic_panels, "Hydraulics along the packing."),
}


def profile_picture(name: str, result: ResultData, units: Units) -> Picture | None:
    """One of PLOTS. None if the result holds nothing for it."""
    make_panels, caption = PLOTS[name]
    keys = result.model["keys"][: 2 if has_stages(result) else 1]
    caption = caption.format(keys=" and ".join(dict.fromkeys(keys)))
    return height_picture(name, caption, make_panels(result, units), result["profile"], units)


def height_picture(
    name: str, caption: str, panels: list[Panel], profile: Mapping[str, Any], units: Units
) -> Picture | None:
    """The panels that hold a curve, against the heights of `profile`."""
    panels = [panel for panel in panels if panel.curves]
    if not panels:
        return None
    heights = units.value(profile["z"], "length")
    joints = heights[1:][np.diff(profile["bed"]) != 0]

    def draw(all_axes: list[Axes]) -> None:
        for axes, panel in zip(all_axes, panels, strict=True):
            _draw(axes, panel, heights, joints)
            axes.margins(y=0)
            axes.set_ylabel(units.heading("Height", "length"))

    grid = PanelGrid(
        len(panels),
        columns=len(panels) if len(panels) <= _MAX_ABREAST else None,
        shares_y=True,
        has_top_legend=True,
    )
    return Picture(name, caption + (" Dashed lines divide the beds." if len(joints) else ""), draw, grid)
