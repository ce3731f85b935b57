"""The density and enthalpy of a phase: those of its pure components, and what its models add to them."""

from packcol.base.constants import GAS_CONSTANT
from packcol.base.numerics import Array
from packcol.compiled.kernel import kernel
from packcol.compiled.structs import Address
from packcol.properties.curves import locate, locate_slope, read
from packcol.properties.structs import MixtureData, PhaseState, call_phase_model

# Added to each solvent, so that a liquid of solutes alone, or of water alone, still has a composition.
SOLVENT_FLOOR = 1e-100


@kernel
def copy_composition(n: int, source: PhaseState, target: PhaseState) -> None:
    for i in range(n):
        target.composition[i] = source.composition[i]


@kernel
def mass_of(mixture: MixtureData, amounts: Array) -> float:
    """sum(n_i M_i): the molar mass of mole fractions, in kg/mol, or the mass flow of molar flows, in kg/s."""
    mass = 0.0
    for i in range(mixture.n):
        mass += amounts[i] * mixture.molar_mass[i]
    return mass


@kernel
def needs_new_terms(model: Address, mixture: MixtureData, phase: PhaseState) -> bool:
    """Whether the caller must now fill `phase.terms.values`. Most iterations change only the composition."""
    terms = phase.terms
    if terms.model == model and terms.mixture == mixture.identity and terms.temperature == phase.temperature:
        return False
    terms.model, terms.mixture, terms.temperature = model, mixture.identity, phase.temperature
    return True


@kernel
def update_residual(model: Address, mixture: MixtureData, phase: PhaseState) -> None:
    """Fill `phase.residual` by this model, unless it already stands for the phase's state."""
    residual, amount = phase.residual, 0.0
    stands = residual.model == model and residual.mixture == mixture.identity
    stands &= residual.temperature == phase.temperature and residual.pressure == phase.pressure
    for i in range(mixture.n):
        stands &= residual.composition[i] == phase.composition[i]
        amount += phase.composition[i]
    if stands:
        return
    residual.model, residual.mixture = model, mixture.identity
    residual.temperature, residual.pressure = phase.temperature, phase.pressure
    # A stream with no flow has no composition, and any will do for it.
    residual.amount = amount if amount != 0.0 else 1.0
    per_amount = 1.0 / residual.amount
    for i in range(mixture.n):
        residual.composition[i] = phase.composition[i]
        residual.fractions[i] = phase.composition[i] * per_amount if amount != 0.0 else 1.0 / mixture.n
    call_phase_model(model, mixture, phase)


@kernel
def vapor_density(mixture: MixtureData, vapor: PhaseState) -> None:
    """rho = P M / (Z R T), in kg/m3. An ideal gas has Z = 1."""
    vapor.molar_mass = mass_of(mixture, vapor.composition)
    vapor.molar_density = vapor.pressure / (GAS_CONSTANT * vapor.temperature)
    if mixture.vapor_model:
        update_residual(mixture.vapor_model, mixture, vapor)
        vapor.molar_density /= vapor.residual.compressibility
    vapor.density = vapor.molar_density * vapor.molar_mass


@kernel
def liquid_density(mixture: MixtureData, liquid: PhaseState) -> None:
    """Additive volumes, rho = sum(x_i M_i) / sum(x_i v_i) over the solvents, in kg/m3.

    With an equation of state, v = Z R T / P - sum(x_i c_i) instead. The shifts c_i are Peneloux's, and give
    each pure liquid its measured volume.
    """
    place, x = locate(liquid.temperature), liquid.mixing_weight
    solvents = mass = volume = 0.0
    for i in range(mixture.n):
        x[i] = mixture.is_solvent[i] * (liquid.composition[i] + SOLVENT_FLOOR)
        solvents += x[i]
    for i in range(mixture.n):
        x[i] /= solvents
        liquid.pure_volume[i] = read(mixture.liquid_volume[i], place)
        mass += x[i] * mixture.molar_mass[i]
        volume += x[i] * liquid.pure_volume[i]
    liquid.molar_mass = mass_of(mixture, liquid.composition)
    if mixture.has_volume_shift:
        update_residual(mixture.liquid_model, mixture, liquid)
        residual = liquid.residual
        mass = mass_of(mixture, residual.fractions)
        volume = residual.compressibility * GAS_CONSTANT * liquid.temperature / liquid.pressure
        for i in range(mixture.n):
            volume -= residual.fractions[i] * read(mixture.volume_shift[i], place)
    liquid.density = mass / volume
    if mixture.solution_density_model:
        call_phase_model(mixture.solution_density_model, mixture, liquid)
    liquid.molar_density = liquid.density / liquid.molar_mass


@kernel
def _enthalpies(mixture: MixtureData, curves: Array, model: Address, phase: PhaseState) -> None:
    """Partial molar enthalpies in J/mol: the pure component's, less R T^2 d ln(phi_i) / dT in a real phase.

    The residual heat capacity is the whole phase's, and each component takes the same part of it.
    """
    place, slope_place = locate(phase.temperature), locate_slope(phase.temperature)
    for i in range(mixture.n):
        phase.partial_enthalpy[i] = read(curves[i], place)
        phase.partial_heat_capacity[i] = read(curves[i], slope_place)
    phase.dH_dP = 0.0
    if model:
        update_residual(model, mixture, phase)
        residual = phase.residual
        for i in range(mixture.n):
            phase.partial_enthalpy[i] -= GAS_CONSTANT * phase.temperature**2 * residual.dlnphi_dT[i]
            phase.partial_heat_capacity[i] += residual.heat_capacity
        phase.dH_dP = residual.dH_dP


@kernel
def vapor_enthalpy(mixture: MixtureData, vapor: PhaseState) -> None:
    """From the ideal gas's H_i(T), which building/compound.py integrates from the heat capacity."""
    _enthalpies(mixture, mixture.gas_enthalpy, mixture.vapor_model, vapor)


@kernel
def liquid_enthalpy(mixture: MixtureData, liquid: PhaseState) -> None:
    """From h_i(T), the saturated vapor's less a latent heat or heat of solution; and the excess enthalpy.

    That is the heat of mixing, and of any aqueous reactions. An equation of state starts from the ideal gas,
    as for the vapor.
    """
    curves = mixture.gas_enthalpy if mixture.liquid_model else mixture.liquid_enthalpy
    _enthalpies(mixture, curves, mixture.liquid_model, liquid)
    if mixture.mixing_model:
        call_phase_model(mixture.mixing_model, mixture, liquid)
    if mixture.reaction_heat_model:
        call_phase_model(mixture.reaction_heat_model, mixture, liquid)


@kernel
def heat_of_vaporization(mixture: MixtureData, phase: PhaseState) -> float:
    """sum(z_i (H_i - h_i)), in J/mol, of the pure components as saturated vapors and liquids."""
    place, heat = locate(phase.temperature), 0.0
    for i in range(mixture.n):
        heat += phase.composition[i] * read(mixture.vaporization[i], place)
    return heat


@kernel
def latent_heats(mixture: MixtureData, phase: PhaseState) -> None:
    """Each component's latent heat, H_i - h_i in J/mol. One that the user gave is returned as given."""
    place = locate(phase.temperature)
    for i in range(mixture.n):
        phase.latent_heat[i] = read(mixture.latent_heat[i], place)
