"""What the species do to the density, the viscosity, the surface tension and the diffusivities."""

import math

from packcol.base.numerics import Array
from packcol.compiled.kernel import kernel
from packcol.properties.aqueous.speciation import reciprocal_temperature
from packcol.properties.aqueous.structs import Electrolytes, electrolytes_at
from packcol.properties.aqueous.thermodynamics import species_in
from packcol.properties.structs import MixtureData, PhaseState, Speciation

_VISCOSITY_EXPONENT = 0.8  # of a diffusivity in an amine (Versteeg and van Swaaij, 1988)


@kernel
def _summed(data: Electrolytes, state: Speciation, coefficients: Array) -> float:
    """sum(n_s c_s(T)), over the species in one mole of the apparent components."""
    tau, total = reciprocal_temperature(state.temperature), 0.0
    for s in range(data.species_count):
        total += state.molality[s] * (coefficients[0, s] + coefficients[1, s] * tau)
    return total * state.solvent_mass


@kernel
def solution_density(mixture: MixtureData, liquid: PhaseState) -> None:
    """From the solvent's: the species add their apparent molar volumes, V = V_solvent + sum(n_s v_s)."""
    data, state = electrolytes_at(mixture.electrolytes), species_in(mixture, liquid)
    volume = _summed(data, state, data.volume)
    for i in range(mixture.n):
        as_solvent = (1.0 - data.is_electrolyte[i]) * mixture.molar_mass[i] / liquid.density
        volume += liquid.composition[i] * (data.own_volume[i] + as_solvent)
    liquid.density = liquid.molar_mass / volume


@kernel
def solution_flow_properties(mixture: MixtureData, liquid: PhaseState) -> None:
    """From the solvent's: ln(mu / mu_solvent) = (1 + w) sum(B_s n_s), with n in mol per kg of the liquid.

    w is the solutes' mass fraction: amines and caustics alike thicken faster as they crowd. The surface
    tension has the same form without it. Each diffusivity is multiplied by (mu_solvent / mu)^0.8, and that of
    an acid or a base passes to an ion's as it ionizes.
    """
    data, state = electrolytes_at(mixture.electrolytes), species_in(mixture, liquid)
    crowding = 2.0 - state.solvent_mass / liquid.molar_mass
    thickening = crowding * _summed(data, state, data.viscosity) / liquid.molar_mass
    liquid.viscosity *= math.exp(thickening)
    liquid.surface_tension *= math.exp(_summed(data, state, data.surface_tension) / liquid.molar_mass)
    for i in range(mixture.n):
        liquid.ln_diffusivity_factor[i] = -_VISCOSITY_EXPONENT * thickening
        if data.molecule[i] and not data.is_slow[i]:
            ionized = 1.0 - math.exp(state.unknowns[data.molecule[i]])
            liquid.ln_diffusivity_factor[i] += ionized * data.as_ion[i]
