"""The `profile` section of a result."""

from typing import Any

import numpy as np

from packcol.base.numerics import Array, circle_area
from packcol.column.physics import OLANO_ASANO, Physics
from packcol.column.solution import Solution
from packcol.correlations.bed import BedCorrelations
from packcol.correlations.state import PROPERTIES_BEHIND
from packcol.flux.point import Bed, Energy
from packcol.properties.structs import Phases
from packcol.results.chemistry import liquid_outputs
from packcol.results.outputs import Tree, by_name, known, knows_gas_density, knows_liquid_volume

_ROUNDING = 1e-12  # of a driving force, relative to its mass fraction


def _phase_columns(physics: Physics, points: Array) -> Tree:
    mixture, count = physics.mixture, physics.mixture.count
    liquid, vapor = points["liquid"]["flows"][:, :count], points["vapor"]["flows"][:, :count]
    has_temperature = physics.mixture.has_temperatures
    has_mass = bool(mixture.has_molar_masses)
    dissolves = mixture.phases != Phases.GAS_ONLY
    return {
        "x": by_name(physics, liquid / liquid.sum(axis=1, keepdims=True)),
        "y": by_name(physics, vapor / vapor.sum(axis=1, keepdims=True)),
        "L": liquid.sum(axis=1),
        "V": vapor.sum(axis=1),
        "L_mass": known(liquid @ mixture.molar_masses, has_mass),
        "V_mass": known(vapor @ mixture.molar_masses, has_mass),
        "T_liquid": known(points["liquid"]["temperature"], has_temperature),
        "T_vapor": known(points["vapor"]["temperature"], has_temperature),
        "T_interface": known(points["interface_temperature"], has_temperature),
        "P": points["vapor"]["pressure"],
        "x_interface": by_name(physics, np.maximum(points["x_interface"][:, :count], 0.0)),
        "y_interface": by_name(physics, np.maximum(points["y_interface"][:, :count], 0.0)),
        "y_equilibrium": by_name(
            physics, known(np.maximum(points["y_equilibrium"][:, :count], 0.0), dissolves)
        ),
    }


def _property_columns(physics: Physics, points: Array) -> Tree:
    """Of the bulk phases, as the correlations read them."""

    def column(name: str, is_known: bool = True) -> Array:
        return known(points["state"][name], is_known and physics.mixture.has(*PROPERTIES_BEHIND[name]))

    return {
        "rho_liquid": column("liquid_density"),
        "rho_vapor": column("gas_density", knows_gas_density(physics)),
        "mu_liquid": column("liquid_viscosity"),
        "mu_vapor": column("gas_viscosity"),
        "surface_tension": column("surface_tension"),
    }


def _load_columns(physics: Physics, correlations: BedCorrelations, points: Array) -> Tree:
    """Re_G = G d / mu_V, Re_L = L / (a mu_L) and F = u_V rho_V^(1/2), where G and L are mass fluxes."""
    mixture, state, models = physics.mixture, points["state"], correlations.record
    gas_load, liquid_load = (state[f"{p}_velocity"] * state[f"{p}_density"] for p in ("gas", "liquid"))
    has_packing = bool(models.specific_area > 0)
    diagnosed = mixture.has(*correlations.diagnostic_properties)
    has_gas, has_liquid = (
        has_packing and bool(mixture.has("molar_mass", f"{p}_viscosity")) for p in ("gas", "liquid")
    )
    return {
        "Re_G": known(gas_load * models.reynolds_length / state["gas_viscosity"], has_gas),
        "Re_L": known(liquid_load / (models.specific_area * state["liquid_viscosity"]), has_liquid),
        "f_factor": known(gas_load / np.sqrt(state["gas_density"]), knows_gas_density(physics)),
        "liquid_load": known(state["liquid_velocity"], knows_liquid_volume(physics)),
        "pressure_gradient": state["pressure_gradient"],
        "holdup": known(state["holdup"], diagnosed),
        "flood_fraction": known(state["flood_fraction"], diagnosed),
        "loading_fraction": known(state["loading_fraction"], diagnosed),
    }


def _transfer_columns(physics: Physics, bed: Bed, points: Array) -> Tree:
    """HOG = HG + lambda HL. kG and kL are those that give the keys' HG and HL."""
    state = points["state"]
    area = points["area"]
    fluxes = points["molar_flux"][:, : physics.mixture.count]
    gas, liquid = points["HG"], points["HL"]
    overall = gas + state["stripping_factor"] * liquid
    has_heat_flux = physics.energy in (Energy.BALANCE, Energy.INTERFACE)
    return {
        "area": area,
        "kG": known(state["gas_velocity"] / (gas * area), physics.mixture.has_temperatures),
        "kL": known(state["liquid_velocity"] / (liquid * area), knows_liquid_volume(physics)),
        "HG": gas,
        "HL": liquid,
        "HOG": overall,
        "hetp": points["hetp"],
        "stripping_factor": state["stripping_factor"],
        "gas_resistance_share": gas / overall,
        "liquid_resistance_share": 1.0 - gas / overall,
        "molar_flux": by_name(physics, fluxes),
        "N": by_name(
            physics, known(fluxes * physics.mixture.molar_masses, bool(physics.mixture.has_molar_masses))
        ),
        "q_G": known(points["heat_flux"], has_heat_flux),
        "q_w": bed.heat_loss / (area * circle_area(bed.diameter)),
    }


def _mass_fractions(physics: Physics, amounts: Array) -> Array:
    masses = amounts[:, : physics.mixture.count] * physics.mixture.molar_masses
    return masses / masses.sum(axis=1, keepdims=True)


def _olano_columns(physics: Physics, correlations: BedCorrelations, points: Array) -> Tree:
    """The paper's equations 2, 3, 5 and 18, on a mass basis."""
    mixture, count = physics.mixture, physics.mixture.count
    total = known(points["molar_flux"][:, :count] * mixture.molar_masses, bool(mixture.has_molar_masses))
    at_interface = _mass_fractions(physics, points["y_interface"])
    force = at_interface - _mass_fractions(physics, points["vapor"]["flows"])
    convective = total.sum(axis=1)
    diffusion = total - convective[:, None] * at_interface
    has_film = bool(correlations.record.has_gas_film and mixture.has("gas_diffusivity", "gas_viscosity"))
    conduction = known(points["film_density"][:, None] * points["film_diffusivity"][:, :count], has_film)
    per_flux = known(
        (correlations.sherwood_length or np.nan) / (conduction * force),
        np.abs(force) > _ROUNDING * at_interface,
    )
    return {
        "Gv": points["convection_factor"],
        "convective_flux": convective,
        "J": by_name(physics, diffusion),
        "driving_force": by_name(physics, force),
        "Sh": by_name(physics, total * per_flux),
        "dimensionless_diffusion_flux": by_name(physics, diffusion * per_flux),
        "Sc": by_name(physics, points["film_viscosity"][:, None] / conduction),
    }


def _reaction_columns(physics: Physics, points: Array) -> Tree:
    names = physics.mixture.names
    solutes = [reaction.solute for reaction in physics.mixture.reactions] + physics.slow_solutes
    return {
        key: {names[i]: points[key][:, i] for i in solutes} for key in ("hatta", "enhancement") if solutes
    }


def _joined(parts: list[Any]) -> Any:
    if isinstance(parts[0], dict):
        return {key: _joined([part[key] for part in parts]) for key in parts[0]}
    values = np.concatenate(parts)
    finite = np.isfinite(values)
    return values.tolist() if finite.all() else np.where(finite, values, None).tolist()  # type: ignore[call-overload]


def profile_table(solution: Solution) -> Tree:
    """From the bottom up. Where two beds meet, the height comes twice: once for each."""
    physics, parts = solution.physics, []
    for index, (heights, points) in enumerate(solution.profiles):
        correlations = physics.correlations[index]
        columns = {
            "z": heights + solution.elevations[index],
            "bed": np.full(len(heights), index + 1),
            **_phase_columns(physics, points),
            **_property_columns(physics, points),
            **_load_columns(physics, correlations, points),
            **_transfer_columns(physics, solution.beds[index], points),
            **(_olano_columns(physics, correlations, points) if physics.flux is OLANO_ASANO else {}),
            **_reaction_columns(physics, points),
            **liquid_outputs(physics.mixture, points["liquid"], in_full=False),
        }
        parts.append(columns)
    return _joined(parts[::-1])
