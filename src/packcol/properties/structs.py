"""The structs of the property kernels: a mixture's data, one phase, and two phases in equilibrium."""

from enum import IntEnum
from typing import Annotated

from packcol.base.constants import MAX_COMPONENTS, MAX_MASTERS, MAX_SPECIES
from packcol.base.numerics import Array
from packcol.compiled.pointers import function_pointer, struct_at
from packcol.compiled.structs import Address, IntPerComponent, IntPerPair, PerComponent, PerPair, Struct


class Phases(IntEnum):
    """The phases in which a component may be."""

    BOTH = 0
    GAS_ONLY = 1
    LIQUID_ONLY = 2


class FlashUnknown(IntEnum):
    """The one of these three that a flash is not given."""

    TEMPERATURE = 0
    PRESSURE = 1
    VAPOR_FRACTION = 2


class MixtureData(Struct):
    """The components and their models. A field that is named after a property holds its curves' addresses."""

    n: int  # the number of components
    identity: int  # differs between any two mixtures, as an address may not
    molar_mass: PerComponent  # kg/mol
    phases: IntPerComponent
    is_irreversible: IntPerComponent  # it is absorbed with no back-pressure
    # Equilibrium. A weight of 0 or 1 spares the kernels a branch.
    ln_pressure: IntPerComponent  # of the pure liquid's fugacity or the Henry constant in Pa, or of a given K
    is_volatile: PerComponent  # 0 where K is 0
    volatility_factor: PerComponent  # the user's, on K; 0 where K is 0
    has_given_K: IntPerComponent  # the curve is K itself, whatever the pressure
    in_activity: PerComponent  # 0 for a component that the activity model leaves out
    activity_model: Address
    one_liquid_model: Address  # that of each liquid, where the first splits them
    pair_a: PerPair
    pair_b: PerPair  # K
    pair_alpha: PerPair
    groups: Address  # UNIFAC's
    volatility_model: Address  # rescales K to given volatilities, or 0
    volatility_inverse: Address  # gives x from y under them
    relative_volatility: PerComponent
    table: Address  # of x and y
    # Each of these models is compiled only if it is used, and is 0 otherwise.
    vapor_model: Address  # sets the residual properties of a real vapor
    liquid_model: Address  # the same for the liquid, in place of the activity model
    k_model: Address  # gives K from those, in place of Raoult's law
    bubble_model: Address  # the bubble point where K depends on y
    interface_model: Address  # and y at a given temperature
    solubility_model: Address  # corrects a gas's K for each solvent
    mixing_model: Address  # adds the heat of mixing
    dense_gas_model: Address  # corrects the vapor's viscosity and conductivity
    speciation_model: Address  # corrects gamma for the aqueous chemistry; this and the next four go together
    reaction_heat_model: Address
    solution_density_model: Address
    solution_flow_model: Address
    flash_model: Address
    # Their data.
    electrolytes: Address
    poynting: IntPerComponent  # the liquid's v / RT, 1/Pa
    virial: IntPerPair  # B_ij / RT, 1/Pa
    virial_slope: IntPerPair  # its slope in T, as a curve of its own so that it has a smooth slope too
    root_dimerization: PerComponent  # sqrt(K exp(dH / RT)) in Pa^-0.5; 0 unless it is a carboxylic acid
    cubic: Address  # Peng-Robinson's constants
    volume_shift: IntPerComponent  # Peng-Robinson's liquid volume less the measured one, m3/mol
    has_volume_shift: bool
    ln_henry_ratio: IntPerPair  # of a gas's H in a solvent over its own curve, both ways; 0 for none
    mixing: Address  # the coefficients of the heat of mixing
    critical_volume: PerComponent  # m3/mol
    viscosity_scale: PerComponent  # of a dense gas's excess, Pa s
    conductivity_scale: PerComponent  # W/(m K)
    # Enthalpy, J/mol.
    gas_enthalpy: IntPerComponent
    liquid_enthalpy: IntPerComponent
    vaporization: IntPerComponent  # the saturated vapor's less the liquid's
    latent_heat: IntPerComponent  # the same, unless the user gave it
    # Transport in the vapor.
    wilke_root: IntPerComponent  # sqrt(viscosity / sqrt(molar mass))
    root_molar_mass: PerComponent
    wilke_factor: PerPair  # 1 / sqrt(8 (1 + M_i / M_j))
    gas_conductivity: IntPerComponent
    gas_heat_capacity: IntPerComponent
    gas_diffusivity: IntPerPair  # times the pressure, unless it is given
    has_given_gas_diffusivity: IntPerPair
    # Density and transport in the liquid.
    is_solvent: PerComponent  # 0 for a solute, which the mixing rules leave out
    liquid_volume: IntPerComponent
    ln_liquid_viscosity: IntPerComponent
    liquid_conductivity: IntPerComponent
    liquid_heat_capacity: IntPerComponent
    surface_tension: IntPerComponent
    water: int  # its index where it is mixed with organic liquids, else -1
    excess_viscosity: PerComponent  # with water, relative to ethanol's
    chain_length: PerComponent  # Tamura's q; 0 for what is not an organic liquid
    as_solute: PerComponent  # the logarithms of the two factors of Wilke and Chang's equation
    as_solvent: PerComponent
    liquid_diffusivity: PerPair  # m2/s; 0 unless it is given


class Residual(Struct):
    """How a real phase departs from the ideal gas at the same temperature, pressure and composition."""

    compressibility: float  # Z = P v / RT
    ln_phi: PerComponent  # of the fugacity coefficients
    dlnphi_dT: PerComponent  # 1/K
    dlnphi_dlnP: PerComponent
    heat_capacity: float  # J/(mol K)
    physical_heat_capacity: float  # the same without any dimers
    dH_dP: float  # J/(mol Pa)
    packing_fraction: float  # b / v, of a cubic equation
    is_extrapolated: bool  # the equation has no such phase here
    # The state for which all that stands, and the phase's `dlnphi_dn` too.
    model: Address
    mixture: int
    temperature: float
    pressure: float
    composition: PerComponent
    fractions: PerComponent  # the composition, scaled to add up to 1
    amount: float


class TemperatureTerms(Struct):
    """The terms of a model that depend on the temperature alone, and what they were last found for."""

    values: Annotated[Array, (3, MAX_COMPONENTS, MAX_COMPONENTS)]
    model: Address
    mixture: int
    temperature: float


class LiquidSplit(Struct):
    """Two liquids in equilibrium, by their solute-free mole fractions."""

    overall: PerComponent
    first: PerComponent
    second: PerComponent
    fraction: float  # of the second; 0 if the liquid is stable
    K: PerComponent  # second / first
    best_K: PerComponent  # this and the rest are workspace
    ln_gamma: PerComponent
    dlngamma_dT: PerComponent


_UNKNOWNS = MAX_SPECIES + MAX_MASTERS


class Speciation(Struct):
    """The species of a liquid, in the symbols of aqueous/speciation.py."""

    mixture: int  # this and the next two are the state for which the rest stands
    temperature: float  # K
    composition: PerComponent
    molality: Annotated[Array, MAX_SPECIES]  # mol/kg
    ionic_strength: float  # mol/kg
    solvent_mass: float  # kg in a mole of the liquid
    totals: Annotated[Array, MAX_MASTERS]  # mol/kg
    unknowns: Annotated[Array, _UNKNOWNS]  # of the species, and then of the masters
    per_kelvin: Annotated[Array, _UNKNOWNS]  # their slopes
    has_gradient: bool  # the next two stand as well
    per_mole: Annotated[Array, (MAX_COMPONENTS, _UNKNOWNS)]
    dm_dn: Annotated[Array, (MAX_COMPONENTS, MAX_SPECIES)]
    # Workspace.
    dmass_dn: PerComponent
    ln_K: Annotated[Array, MAX_SPECIES]
    debye_huckel: float
    charges: float  # of all the cations, mol/kg
    product: Annotated[Array, MAX_SPECIES]  # of the totals of its masters
    dlngamma_dm: Annotated[Array, (MAX_SPECIES, MAX_SPECIES)]
    matrix: Annotated[Array, (_UNKNOWNS, _UNKNOWNS)]
    pivots: Annotated[Array, _UNKNOWNS, int]
    step: Annotated[Array, _UNKNOWNS]


class PhaseState(Struct):
    """A vapor or a liquid. The caller sets the first three fields, and each kernel fills its own group.

    Any property may depend on all three, so a caller always sets all three.
    """

    temperature: float  # K
    pressure: float  # Pa
    composition: PerComponent  # mole fractions
    # phase.py: vapor_density, liquid_density
    molar_mass: float  # kg/mol
    density: float  # kg/m3
    molar_density: float  # mol/m3
    # phase.py: vapor_enthalpy, liquid_enthalpy; latent_heats
    partial_enthalpy: PerComponent  # J/mol
    partial_heat_capacity: PerComponent  # its slope in temperature, J/(mol K)
    dH_dP: float  # of the molar enthalpy, J/(mol Pa)
    latent_heat: PerComponent  # J/mol
    # k_values.py: vapor_fugacity_gradient, liquid_fugacity_gradient
    dlnphi_dn: PerPair  # d ln(fugacity coefficient of i) / d n_j, for one mole of the phase
    # transport.py: vapor_flow_properties, liquid_flow_properties
    viscosity: float  # Pa s
    surface_tension: float  # N/m
    # transport.py: vapor_transport_properties, liquid_transport_properties
    conductivity: float  # W/(m K)
    heat_capacity: float  # J/(mol K), for the Prandtl and Lewis numbers
    diffusivity: PerPair  # Maxwell-Stefan, m2/s
    effective_diffusivity: PerComponent  # m2/s
    # The rest is the workspace of this package. An activity model sets gamma = factor * exp(exponent).
    residual: Residual
    terms: TemperatureTerms
    split: LiquidSplit
    speciation: Speciation
    ln_diffusivity_factor: PerComponent  # of each as a solute, by the aqueous chemistry
    activity_fraction: PerComponent  # mole fractions among the components of the activity model
    wants_gradient: bool
    gamma_factor: PerComponent
    gamma_exponent: PerComponent
    dlngamma_dT: PerComponent
    matrices: Annotated[Array, (3, MAX_COMPONENTS, MAX_COMPONENTS)]
    mixing_weight: PerComponent  # a liquid's mole fractions among its solvents; a vapor's Wilke weights
    pure_volume: PerComponent
    pure_property: PerComponent
    mean_ln_viscosity: float
    excess_conductivity: float  # of a dense gas, W/(m K)


class Equilibrium(Struct):
    """A liquid and a vapor at one temperature and pressure, which the kernels hand on to both phases."""

    temperature: float  # K
    pressure: float  # Pa
    liquid: PhaseState
    vapor: PhaseState
    vapor_fraction: float  # of a flash
    K: PerComponent  # y / x
    dlnK_dT: PerComponent  # 1/K
    dlnK_dlnP: PerComponent
    dT_dn: PerComponent  # along saturation, for one mole of the saturated phase, K/mol
    dT_dP: float  # along saturation, K/Pa
    # Workspace of the iterations.
    next_fractions: PerComponent
    step: PerComponent
    step_per_kelvin: PerComponent
    first_K: PerComponent
    first_ln_phi: PerComponent


mixture_at = struct_at(MixtureData)


@function_pointer
def call_phase_model(address: Address, mixture: MixtureData, phase: PhaseState) -> None:
    """A model of one phase, such as an activity model or an equation of state."""


@function_pointer
def call_equilibrium_model(address: Address, mixture: MixtureData, state: Equilibrium) -> None:
    """A model that needs both phases, such as one of K."""


@function_pointer
def call_bubble_model(address: Address, mixture: MixtureData, state: Equilibrium, tolerance: float) -> bool:
    """As `bubble_point`."""
    raise NotImplementedError


@function_pointer
def call_flash_model(
    address: Address,
    mixture: MixtureData,
    state: Equilibrium,
    z: Array,
    unknown: FlashUnknown,
    enthalpy: float,
) -> bool:
    """Any flash of flash.py. The enthalpy is NaN unless it is given, in place of the temperature."""
    raise NotImplementedError
