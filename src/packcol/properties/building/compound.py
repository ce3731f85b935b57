"""One component in its role, or the product of a reaction: the curves that the kernels read."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from packcol.base.constants import ATMOSPHERE, GAS_CONSTANT, ZERO_CELSIUS
from packcol.base.errors import Fault, InputError, Notice
from packcol.base.numerics import Array
from packcol.properties.aqueous.catalog import STRONG_BASES, logarithm, stored_catalog
from packcol.properties.building import cubic, pure
from packcol.properties.building.pure import GAS_KEYS, GIVEN, LIQUID_KEYS, ROOM_TEMPERATURE, Property
from packcol.properties.building.real_vapor import saturated_vapor
from packcol.properties.building.roles import DISSOLVED, Law, Role
from packcol.properties.curves import NODES, Curve, integral, value_at
from packcol.properties.sources.pure_data import pure_data
from packcol.properties.spec import ComponentSpec, ReactionSpec
from packcol.properties.structs import Phases

_MIN_K = 1e-100  # in place of 0, which has no logarithm
# Released by solute(aq) + 2 OH- -> anion + H2O, in J/mol. Enthalpies of formation from the NBS tables
# (Wagman et al. 1982, read second-hand; those of the dissolved gases are recalled), in kJ/mol:
# OH- -230.0, H2O -285.8, CO2(aq) -413.8, CO3 2- -677.1, SO2(aq) -323.0, SO3 2- -635.5.
_HEATS_WITH_HYDROXIDE = {"124-38-9": 89.1e3, "7446-09-5": 138.3e3}


class Medium(NamedTuple):
    """What a component's curves depend on, beside itself."""

    solvent: ComponentSpec
    is_absorber: bool
    is_aqueous: bool
    has_temperatures: bool
    prefers_antoine: bool
    is_cubic: bool
    has_real_vapor: bool  # over an activity model
    has_fugacities: bool


@dataclass(frozen=True, eq=False)
class Compound:
    spec: ComponentSpec
    role: Role
    molar_mass: float  # kg/mol
    properties: dict[str, Property]  # those that its role reads; a method of None is missing
    curves: dict[str, Curve]  # by the name of the MixtureData field

    @property
    def name(self) -> str:
        return self.spec.name


@lru_cache(maxsize=256)
def build_compound(spec: ComponentSpec, role: Role, medium: Medium) -> Compound:
    own = {key: pure.pure_property(spec, key) for key in pure.PURE_KEYS}
    own["vapor_pressure"] = _equilibrium_pressure(spec, role, medium)
    if medium.is_cubic:
        own |= {key: cubic.levelled_liquid(spec, own[key]) for key in ("latent_heat", *LIQUID_KEYS)}
    elif role.law is Law.SPECIATION and own["latent_heat"].method != GIVEN:
        own["latent_heat"] = pure.van_t_hoff(own["vapor_pressure"])
    elif role.law is not Law.NONE and not role.is_solvent:
        own["latent_heat"] = pure.heat_of_solution(spec, medium.solvent, medium.is_aqueous)
    if role.is_solute and role.law is not Law.NONE and medium.solvent.chemical:
        own |= {key: pure.as_air(key) for key in GAS_KEYS if own[key].method is None}
    molar_mass = pure.molar_mass(spec)
    ln_pressure, volume = own["vapor_pressure"].values, molar_mass / own["liquid_density"].values
    is_by_psrk = role.law is Law.HENRY and not (medium.is_aqueous or spec.henry) and medium.has_temperatures
    if is_by_psrk:
        ln_pressure = pure.vapor_pressure(spec).values  # solubility.py corrects it for each solvent
    values = {
        "ln_pressure": ln_pressure,
        "wilke_root": np.sqrt(own["gas_viscosity"].values / np.sqrt(molar_mass)),
        "liquid_volume": volume,
        "ln_liquid_viscosity": np.log(own["liquid_viscosity"].values),
    }
    residual_enthalpy = np.zeros_like(NODES)
    if medium.is_cubic:
        has_volume = role.is_solvent and own["liquid_density"].method
        values["volume_shift"] = cubic.volume_shift(spec, ln_pressure, volume) if has_volume else 0 * volume
    elif medium.has_real_vapor:
        is_liquid = role.law is Law.RAOULT
        # A dissolved gas takes up about as much room as its own liquid does at the normal boiling point.
        values["poynting"] = (volume if is_liquid else pure_data(spec.cas).boiling_volume) / (
            GAS_CONSTANT * NODES
        )
        if is_liquid or is_by_psrk:
            ln_fugacity_ratio, saturated_enthalpy = saturated_vapor(spec.cas, ln_pressure, volume)
            residual_enthalpy = saturated_enthalpy * is_liquid
            values["ln_pressure"] = ln_pressure + ln_fugacity_ratio * medium.has_fugacities
    latent = own["latent_heat"]
    from_ideal_gas = own | {"latent_heat": latent._replace(values=latent.values - residual_enthalpy)}
    gas, liquid = _enthalpies(from_ideal_gas, role, medium)
    values["gas_enthalpy"], values["liquid_enthalpy"] = gas, liquid
    values["vaporization"] = gas + residual_enthalpy - liquid
    values["latent_heat"] = latent.values if latent.method == GIVEN else values["vaporization"]
    for key in ("gas_conductivity", "gas_heat_capacity", *LIQUID_KEYS[2:]):
        values[key] = own[key].values
    read = (
        *(("vapor_pressure",) if role.is_volatile else ()),
        *(("latent_heat",) if role.law not in (Law.NONE, Law.CUBIC) else ()),
        *(GAS_KEYS if role.phase != Phases.LIQUID_ONLY else ()),
        *(LIQUID_KEYS if role.is_solvent else ()),
    )
    curves = {field: Curve(nodes) for field, nodes in values.items()}
    return Compound(spec, role, molar_mass, {key: own[key] for key in read}, curves)


def _equilibrium_pressure(spec: ComponentSpec, role: Role, medium: Medium) -> Property:
    """The logarithm of p_sat or H in Pa, or of a given K."""
    if role.law is Law.GIVEN_K:
        return pure.constant(np.log(max(spec.K or 0.0, _MIN_K)), f"equilibrium ratio, {GIVEN}")
    if medium.is_cubic:
        curve = pure.vapor_pressure(spec)
        if not (curve.method and curve.limits):
            return Property(cubic.estimated_vapor_pressure(spec), "Peng-Robinson, from the acentric factor")
        return curve._replace(method=f"Peng-Robinson, fitted to {curve.method}")
    if not (role.is_volatile and medium.has_temperatures):
        return pure.PLACEHOLDER_PRESSURE
    if role.law is Law.SPECIATION:
        catalog = stored_catalog()
        entry = catalog["solute"][spec.cas or ""]["henry"]
        values = logarithm(entry) + math.log(ATMOSPHERE / pure.molar_mass(medium.solvent))
        low, high = (ZERO_CELSIUS + limit for limit in entry["celsius"])
        return Property(
            values, f"Henry constant of the molecule: {catalog['sources'][entry['source']]}", (low, high)
        )
    if spec.henry:
        return pure.given_henry(spec.henry, spec, medium.solvent)
    if role.law is Law.HENRY and not medium.is_aqueous and (stored := pure.henry_in(spec, medium.solvent)):
        return stored
    if role.law is Law.HENRY and (stored := pure.stored_henry(spec)):
        return stored._replace(method=f"Henry constant in water, from {stored.method}")
    if role.law is Law.IDEAL_SOLUBILITY:
        method = "ideal solubility, from the vapor pressure extended in 1/T"
        return Property(pure.vapor_pressure(spec).values, method)
    return pure.vapor_pressure(spec, medium.prefers_antoine)


def _enthalpies(own: dict[str, Property], role: Role, medium: Medium) -> tuple[Array, Array]:
    """The ideal gas's H_V and the liquid's H_L in J/mol, with dH/dT = Cp and H_V - H_L = the latent heat.

    Two of the latent heat and the two heat capacities fix the third, and the user's come first. The datum is
    the ideal gas at 25 degC, or the liquid there where it is the liquid's Cp that fixes both.
    """
    latent, gas_cp, liquid_cp = own["latent_heat"], own["gas_heat_capacity"], own["liquid_heat_capacity"]
    gas, liquid = (
        h - value_at(h, ROOM_TEMPERATURE) for h in map(integral, (gas_cp.values, liquid_cp.values))
    )
    if role.phase == Phases.GAS_ONLY:
        return gas, gas
    if role.phase == Phases.LIQUID_ONLY:
        # A dissolved salt's partial heat capacity is near zero, or even negative.
        liquid = liquid if role.is_solvent or liquid_cp.method == GIVEN else 0.0 * liquid
        return liquid, liquid
    capacities_given = (gas_cp.method == GIVEN) + (liquid_cp.method == GIVEN)
    if capacities_given == 2 or (capacities_given and latent.method not in (GIVEN, None)):
        if liquid_cp.method and (role.is_solvent or liquid_cp.method == GIVEN):
            reference = ROOM_TEMPERATURE
            if role.law is Law.RAOULT and not medium.is_absorber:  # the normal boiling point
                reference = float(np.interp(math.log(ATMOSPHERE), own["vapor_pressure"].values, NODES))
            return gas, liquid + value_at(gas - liquid - latent.values, reference)
    elif latent.limits is None and role.is_solvent and gas_cp.method != GIVEN:
        return liquid + latent.values, liquid
    return gas, gas - latent.values


def reaction_product(
    reaction: ReactionSpec, solute: Compound, reagent: Compound
) -> tuple[Compound, float, list[Notice]]:
    """The dissolved product P of A + nu B -> P, with nu and any warning.

    It holds the mass and enthalpy of both: M_P = M_A + nu M_B, and H_P = H_A + nu H_B - the heat released.
    """
    known_heat = (
        _HEATS_WITH_HYDROXIDE.get(solute.spec.cas or "") if reagent.spec.cas in STRONG_BASES else None
    )
    names = f"{solute.name} with {reagent.name}"
    if reaction.ratio is None and known_heat is None:
        fix = "Give ratio, the moles of reagent that react with a mole of solute"
        raise InputError(Fault("reaction.ratio", f"The reaction of {names} is not a known one", fix))
    nu = 2.0 if reaction.ratio is None else reaction.ratio
    heat, notices = known_heat if reaction.heat is None and nu == 2.0 else reaction.heat, []
    if heat is None:
        message = f"The heat of reaction of {names} is not known, and is taken as zero."
        heat, notices = 0.0, [Notice("no-reaction-heat", f"{message} Give heat in [[reaction]].")]
    molar_mass = solute.molar_mass + nu * reagent.molar_mass
    is_known = solute.spec.known_molar_mass and reagent.spec.known_molar_mass
    spec = ComponentSpec(f"{solute.name} (reacted)", given_molar_mass=molar_mass if is_known else None)
    H_A, H_B = (compound.curves["liquid_enthalpy"].values for compound in (solute, reagent))
    enthalpy = Curve(H_A + nu * H_B - heat)
    curves = reagent.curves | {"liquid_enthalpy": enthalpy, "gas_enthalpy": enthalpy}
    return Compound(spec, DISSOLVED, molar_mass, {}, curves), nu, notices
