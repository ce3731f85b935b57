"""Which unit to show for each quantity: that of a system of units, or the one that a case is typed in.

A quantity is a kind of SI_UNITS, or one that shares a kind but not its usual unit, such as a diameter.
"""

import re
from collections.abc import Collection, Iterator, Mapping
from functools import lru_cache
from typing import Any

from packcol.base.errors import InputError
from packcol.base.units import SI_UNITS, Unit, parse_unit, split_quantity

# Metric and US customary. Any other kind of SI_UNITS is shown in SI.
_EVERYDAY = {
    "length": ("m", "ft"),
    "diameter": ("m", "in"),
    "small_length": ("mm", "in"),
    "area": ("m2", "ft2"),
    "specific_area": ("m2/m3", "ft2/ft3"),
    "inverse_length": ("1/m", "1/ft"),
    "time": ("min", "min"),
    "amount": ("kmol", "lbmol"),
    "mass": ("kg", "lb"),
    "volume": ("L", "gal"),
    "energy": ("MJ", "Btu"),
    "angle": ("deg", "deg"),
    "temperature": ("degC", "degF"),
    "temperature_difference": ("K", "degF"),
    "pressure": ("bar", "psia"),
    "absolute_pressure": ("bar", "psia"),
    "partial_pressure": ("kPa", "psia"),
    "pressure_difference": ("mbar", "inH2O"),
    "pressure_gradient": ("mbar/m", "inH2O/ft"),
    "duty": ("kW", "Btu/h"),
    "heat_flux": ("W/m2", "Btu/(h ft2)"),
    "molar_flow": ("kmol/h", "lbmol/h"),
    "mass_flow": ("kg/h", "lb/h"),
    "volume_flow": ("m3/h", "gpm"),
    "gas_volume_flow": ("m3/h", "ft3/min"),
    "velocity": ("m/s", "ft/s"),
    "liquid_load": ("m3/(m2 h)", "gpm/ft2"),
    "mass_flux": ("kg/(m2 s)", "lb/(ft2 h)"),
    "molar_flux": ("mol/(m2 s)", "lbmol/(ft2 h)"),
    "f_factor": ("Pa^0.5", "ft/s (lb/ft3)^0.5"),
    "density": ("kg/m3", "lb/ft3"),
    "molar_mass": ("g/mol", "lb/lbmol"),
    "molar_energy": ("kJ/mol", "Btu/lbmol"),
    "mass_energy": ("GJ/t", "Btu/lb"),
    "alkalinity": ("mg/L as CaCO3", "mg/L as CaCO3"),
    "molar_heat_capacity": ("J/(mol K)", "Btu/(lbmol degF)"),
    "viscosity": ("mPa s", "cP"),
    "conductivity": ("W/(m K)", "Btu/(h ft degF)"),
    "surface_tension": ("mN/m", "dyn/cm"),
    "diffusivity": ("m2/s", "ft2/h"),
}
FLOW_BY_MASS = "flow_by_mass"  # a molar flow, in the messages of a case whose flows are typed by mass
# Quantities that share a kind with another, but not its usual unit.
_KIND_OF = {
    "absolute_pressure": "pressure",
    "partial_pressure": "pressure",
    "diameter": "length",
    "small_length": "length",
    "liquid_load": "velocity",
    "gas_volume_flow": "volume_flow",
    FLOW_BY_MASS: "mass_flow",
}
_OF_A_GAS = {"volume_flow": "gas_volume_flow", "liquid_load": "velocity"}
_FLOWS = ("molar_flow", "mass_flow", "volume_flow")
# The quantities that a key of a case sets the unit of.
_TYPED_BY = {
    "height": ("length",),
    "diameter": ("diameter",),
    "pressure": ("pressure",),
    "temperature": ("temperature",),
    "reflux_temperature": ("temperature",),
    "distributor_pressure_drop": ("pressure_difference",),
    "pressure_drop": ("pressure_gradient",),
    "f_factor": ("f_factor",),
    "velocity": ("velocity",),
    "alkalinity": ("alkalinity",),
    "time": ("time",),
    "amount": ("amount", "mass", "volume"),
    **dict.fromkeys(("duty", "reboiler_duty", "condenser_duty"), ("duty",)),
    **dict.fromkeys(("flow", "distillate", "bottoms"), (*_FLOWS, "liquid_load")),
}
# Messages quote these keys, so their units count where no key above has set one.
_ALSO_TYPED_BY = {
    "heat_loss": ("duty",),
    "condenser_temperature": ("temperature",),
    "boilup": _FLOWS,
}
_GAUGE = re.compile(r"(?i)g(?:au?ge)?(?=[)\]]?$)")
_POUNDS = re.compile(r"(?i)k?lb|pound")
_CUSTOMARY_LENGTH = re.compile(r"""\b(in|inch|inches|ft|foot|feet)\b|['"]""", re.IGNORECASE)
_MINUTE = 60.0  # s
_LABORATORY_DIAMETER = 0.12  # m: below it, kilowatts and kilomoles an hour are mostly zeros
_LABORATORY = {
    "duty": "W",
    "molar_flow": "mol/h",
    "volume_flow": "L/h",
    "amount": "mol",
    "mass": "g",
    "volume": "mL",
    "energy": "kJ",
}
# In a case that is typed in SI, a message keeps the unit that it was written in, unless it is one of these.
_ALWAYS_SI = {name: SI_UNITS[name] for name in ("temperature", "pressure", "pressure_difference")}


def kind_of(quantity: str) -> str:
    return _KIND_OF.get(quantity, quantity)


def units_of_system(system: str) -> dict[str, str]:
    """Of "si", "metric" or "us". A quantity that is left out is in SI."""
    return {} if system == "si" else {name: units[system == "us"] for name, units in _EVERYDAY.items()}


def units_of_case(case: Mapping[str, Any]) -> dict[str, str]:
    """The first unit typed for each quantity, and for the rest the system that the column's size is in."""
    typed, is_small = _typed_units(case, _TYPED_BY)
    return _usual_units(typed, is_small) | _texts(typed)


def units_for_messages(case: Mapping[str, Any]) -> dict[str, str]:
    """The same, but a case in SI keeps SI, and a quantity that was not typed follows its nearest relative."""
    typed, is_small = _typed_units(case, _TYPED_BY)
    typed = _typed_units(case, _ALSO_TYPED_BY)[0] | typed
    is_si = all(unit.scale == 1 and not unit.offset for name, unit in typed.items() if name != "time")
    units = dict(_ALWAYS_SI) if is_si else _usual_units(typed, is_small)
    if temperature := typed.get("temperature"):
        units["temperature_difference"] = "K" if temperature.scale == 1 else temperature.text
    if (flow := typed.get("mass_flow")) and "molar_flow" not in typed:
        units[FLOW_BY_MASS] = flow.text
        if _POUNDS.match(flow.text):
            units["molar_flow"] = units_of_system("us")["molar_flow"]
    units |= _texts(typed)
    is_gauge = "pressure" in typed and typed["pressure"].offset
    return units | {
        "absolute_pressure": _GAUGE.sub("a", units["pressure"]) if is_gauge else units["pressure"]
    }


def _texts(units: Mapping[str, Unit]) -> dict[str, str]:
    return {quantity: unit.text for quantity, unit in units.items()}


def _usual_units(typed: Mapping[str, Unit], is_small: bool) -> dict[str, str]:
    if "length" in typed and _CUSTOMARY_LENGTH.search(typed["length"].text):
        return units_of_system("us")
    return units_of_system("metric") | (_LABORATORY if is_small else {})


def _typed_strings(
    tree: Any, keys: Collection[str], path: tuple[str, ...] = ()
) -> Iterator[tuple[tuple[str, ...], str]]:
    if isinstance(tree, str):
        if path[-1] in keys:
            yield path, tree
    elif isinstance(tree, list):
        for value in tree:
            yield from _typed_strings(value, keys, path)
    elif isinstance(tree, Mapping):
        for key, value in tree.items():
            yield from _typed_strings(value, keys, (*path, key))


@lru_cache(maxsize=1024)
def _unit_if_of(text: str, kind: str) -> Unit | None:
    """None for a flow of another kind. That is remembered too, since a refusal is slow."""
    try:
        return parse_unit(text, kind)
    except InputError:
        return None


def _typed_units(
    case: Mapping[str, Any], typed_by: Mapping[str, tuple[str, ...]]
) -> tuple[dict[str, Unit], bool]:
    """The first unit typed for each quantity, and whether the column is of a laboratory's size."""
    typed: dict[str, Unit] = {}
    is_small = False
    for path, text in _typed_strings(case, typed_by):
        for quantity in typed_by[path[-1]]:
            try:
                size, unit_text = split_quantity(text)
            except InputError:
                continue  # a name
            if (unit := _unit_if_of(unit_text, kind_of(quantity))) is None:
                continue
            if quantity == "time" and unit.to_si(1.0) < _MINUTE:
                continue  # one short step should not put a whole batch in seconds
            if "gas" in path or "total_reflux" in path:
                quantity = _OF_A_GAS.get(quantity, quantity)
            typed.setdefault(quantity, unit)
            is_small |= quantity == "diameter" and unit.to_si(size) < _LABORATORY_DIAMETER
    return typed, is_small
