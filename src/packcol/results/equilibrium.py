"""Reports on a case's equilibrium and properties, ready for JSON. Neither solves the column."""

import itertools
from typing import Any

import numpy as np

from packcol.base.notices import as_entries, fold_advice
from packcol.base.numerics import Array
from packcol.case.case import Case
from packcol.case.message_units import errors_in_case_units, notices_in_units
from packcol.column.build.amounts import Conditions, mole_fractions
from packcol.column.build.mixture import mixture_for
from packcol.properties.azeotropes import (
    PAIR_GRID,
    azeotropes,
    boil,
    boiling_liquids,
    boiling_point,
    try_to_boil,
)
from packcol.properties.building.pure import GIVEN, PURE_KEYS, ROOM_TEMPERATURE
from packcol.properties.building.roles import Law
from packcol.properties.curves import value_at
from packcol.properties.mixture import PropertyPackage
from packcol.properties.states import check_states
from packcol.properties.structs import Phases
from packcol.results.solubility_curves import solubility_curves, solvent_of, species_distributions

_Data = dict[str, Any]
_Range = tuple[float, float] | None
_UNITS = {
    "molar_mass": "kg/mol",
    "vapor_pressure": "Pa",
    "henry": "Pa",
    "k_value": "",
    "latent_heat": "J/mol",
    "gas_viscosity": "Pa s",
    "gas_conductivity": "W/(m K)",
    "gas_heat_capacity": "J/(mol K)",
    "gas_diffusivity": "m2/s",
    "liquid_density": "kg/m3",
    "liquid_viscosity": "Pa s",
    "liquid_conductivity": "W/(m K)",
    "liquid_heat_capacity": "J/(mol K)",
    "liquid_diffusivity": "m2/s",
    "surface_tension": "N/m",
}
_EQUILIBRIUM_KEYS = {
    Law.HENRY: "henry",
    Law.IDEAL_SOLUBILITY: "henry",
    Law.SPECIATION: "henry",
    Law.GIVEN_K: "k_value",
}


@errors_in_case_units
def equilibrium_report(case: Case) -> _Data:
    """Boiling points, azeotropes, each pair's T-x-y curve and each solute's dilute K-value, in SI.

    An absorber has no curves or azeotropes: its pairs are set for the dilute end, and nothing in it boils.
    The acids and bases of the aqueous chemistry have solubility curves.
    """
    in_beds, pressure = mixture_for(case), case.column.pressure
    mixture = in_beds if case.kind == "absorber" else in_beds.outside_a_bed
    liquids = boiling_liquids(mixture)
    curves = [] if case.kind == "absorber" else pair_curves(mixture, pressure)
    notices = [*case.notices, *mixture.notices]
    solvent = solvent_of(case, mixture) if mixture.chemistry else None
    solubility = solubility_curves(mixture, solvent) if solvent else []
    is_loaded = any(each["basis"] == "loading" for each in solubility)  # then far from infinite dilution
    for curve in curves:
        x = np.zeros((len(curve["x"]), mixture.count))
        x[:, list(map(mixture.names.index, curve["components"]))] = np.transpose(
            [curve["x"], np.subtract(1, curve["x"])]
        )
        notices += check_states(in_beds, x, np.array(curve["temperature"] or 0.0), np.array(pressure))
    return {
        "components": list(mixture.names),
        "pressure": pressure,
        "boiling_points": {mixture.names[i]: boiling_point(mixture, [i], 1.0, pressure) for i in liquids},
        "azeotropes": azeotropes(mixture, pressure) if curves else [],
        "curves": curves,
        "solutes": _solutes(case, mixture),
        "solubility": solubility,
        "species": species_distributions(mixture, solvent) if solvent and not is_loaded else [],
        "model": mixture.describe(),
        "warnings": as_entries(notices_in_units(case, fold_advice(notices))),
    }


def pair_curves(mixture: PropertyPackage, pressure: float) -> list[_Data]:
    """The T-x-y curve of each pair of liquids that has one."""
    liquids = boiling_liquids(mixture)
    curves = [_curve(mixture, pair, pressure) for pair in itertools.combinations(liquids, 2)]
    if curves and not any(curve["x"] for curve in curves):
        boil(mixture, liquids, 1 / len(liquids), pressure)  # raises the cause
    return [curve for curve in curves if curve["x"]]


def _curve(mixture: PropertyPackage, pair: tuple[int, int], pressure: float) -> _Data:
    """x and y are the first component's. The curve ends where the two phases become one."""
    points = [point for x in PAIR_GRID if (point := try_to_boil(mixture, pair, (x, 1 - x), pressure))]
    return {
        "components": [mixture.names[i] for i in pair],
        "x": [float(point.x[pair[0]]) for point in points],
        "y": [float(point.y[pair[0]]) for point in points],
        "temperature": [point.temperature for point in points] if mixture.has_temperatures else None,
    }


def _typical_state(case: Case, mixture: PropertyPackage) -> tuple[Array, float]:
    """An absorber's pure solvent as it enters; else equal parts of the liquids, at their bubble point."""
    x = np.zeros(mixture.count)
    if case.absorber is not None:
        x[mixture.spec.solvent] = 1.0
        return x, case.absorber.liquid.temperature or ROOM_TEMPERATURE
    liquids = boiling_liquids(mixture)
    if not liquids:
        return x + 1 / len(x), ROOM_TEMPERATURE
    x[liquids] = 1 / len(liquids)
    return x, boiling_point(mixture, liquids, x[liquids], case.column.pressure) or ROOM_TEMPERATURE


def _inlet_gas(case: Case, mixture: PropertyPackage) -> Array:
    assert case.absorber is not None
    inlet = case.absorber.gas
    state = Conditions(inlet.temperature, case.column.pressure, False)
    return mole_fractions(mixture, inlet.composition, state, "absorber.gas.composition")


def _solutes(case: Case, mixture: PropertyPackage) -> list[_Data]:
    """At infinite dilution in the typical liquid, under its vapor or the inlet gas: K, and p / x in Pa.

    Those of a solute that ionizes are its neutral molecule's, since its total's depend on the pH.
    """
    x, temperature = _typical_state(case, mixture)
    pressure = case.column.pressure
    bubble = None if case.absorber else mixture.bubble_point(x, pressure)
    y = _inlet_gas(case, mixture) if case.absorber else bubble.y if bubble else x
    K = mixture.k_values(x, y, temperature, pressure).tolist()
    is_shown = [x[i] == 0.0 and c.role.law is not Law.NONE for i, c in enumerate(mixture.models.compounds)]
    for i, compound in enumerate(mixture.models.compounds):
        if compound.role.law is Law.SPECIATION and mixture.chemistry:
            K[i] = (
                float(np.exp(value_at(compound.properties["vapor_pressure"].values, temperature))) / pressure
            )
            is_shown[i] = bool(mixture.chemistry.data.molecule[i])  # a strong acid has none
    return [
        {"name": compound.name, "temperature": temperature, "ratio": K[i], "henry": K[i] * pressure}
        for i, compound in enumerate(mixture.models.compounds)
        if is_shown[i]
    ]


@errors_in_case_units
def property_report(case: Case, temperature: float | None = None) -> _Data:
    """Each property in use, with its method, its range in K and its value in SI, which is None if missing.

    The temperature is by default an absorber's liquid's, or the bubble point of equal parts.
    """
    mixture = mixture_for(case)
    x, typical = _typical_state(case, mixture)
    temperature = typical if temperature is None else float(temperature)
    keys = (*PURE_KEYS, "gas_diffusivity", "liquid_diffusivity")
    described = mixture.describe()["components"][: len(mixture.spec.components)]
    for i, component in enumerate(described):
        component["properties"] = _pure_rows(mixture, i, temperature)
    notices = fold_advice([*case.notices, *mixture.notices, *mixture.notices_for(keys)])
    return {
        "temperature": temperature,
        "pressure": case.column.pressure,
        "components": described,
        "pairs": _pair_rows(mixture, x, temperature, case.column.pressure),
        "warnings": as_entries(notices_in_units(case, notices)),
    }


def _row(key: str, value: float, method: str | None, estimated: bool, limits: _Range = None) -> _Data:
    return {
        "property": key,
        "value": float(value) if method else None,
        "unit": _UNITS[key],
        "method": method,
        "range": list(limits) if limits else None,
        "estimated": estimated,
    }


def _pure_rows(mixture: PropertyPackage, index: int, temperature: float) -> list[_Data]:
    compound = mixture.models.compounds[index]
    source = GIVEN if compound.spec.given_molar_mass else "chemicals"
    rows = [
        _row("molar_mass", compound.molar_mass, source if compound.spec.known_molar_mass else None, False)
    ]
    for key, own in compound.properties.items():
        value = value_at(own.values, temperature)
        if key == "vapor_pressure":
            key, value = _EQUILIBRIUM_KEYS.get(compound.role.law, key), np.exp(value)
        is_levelled = mixture.spec.is_cubic and own.limits is not None and temperature > own.limits[1]
        rows.append(_row(key, value, own.method, own.is_estimate or is_levelled, own.limits))
    return rows


def _pair_rows(mixture: PropertyPackage, x: Array, temperature: float, pressure: float) -> list[_Data]:
    """Diffusivities. The liquid's are Maxwell-Stefan ones, in the typical liquid."""
    gas, liquid, rows = mixture.vapor(x, temperature, pressure), mixture.liquid(x, temperature, pressure), []
    for i, j in itertools.combinations(range(len(mixture.spec.components)), 2):
        phases, own = mixture.phases[[i, j]], []
        if Phases.LIQUID_ONLY not in phases:
            is_given = mixture.data.has_given_gas_diffusivity[i, j]
            method = GIVEN if is_given else mixture.models.gas_methods[i, j]
            own.append(_row("gas_diffusivity", gas.diffusivity[i, j], method, method != GIVEN))
        if Phases.GAS_ONLY not in phases:
            estimate = "Wilke-Chang and Vignes" if mixture.has("liquid_diffusivity") else None
            method = GIVEN if mixture.data.liquid_diffusivity[i, j] else estimate
            own.append(_row("liquid_diffusivity", liquid.diffusivity[i, j], method, method != GIVEN))
        if own:
            rows.append({"components": [mixture.names[i], mixture.names[j]], "properties": own})
    return rows
