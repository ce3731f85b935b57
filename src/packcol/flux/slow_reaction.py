"""Transfer of CO2 with its reversible reactions, which alone among those of the aqueous chemistry take time.

Proton transfer is instantaneous, so any other electrolyte simply diffuses as its apparent component, and is
at equilibrium at the interface. Of CO2, only the bound forms B are at equilibrium, with a concentration c* of
free molecules. The real concentration exceeds c* by delta at the interface, and by e in the bulk, and the
excess reacts at the pseudo-first-order rate k (c - c*). Film theory, with k and c* taken at the interface as
van Krevelen and Hoftijzer (1948) and Gaspar and Fosbol (2015) do, gives in mole fractions

    N / (c_L kL) = (c*_I - c*) + delta Ha / tanh(Ha) - e Ha / sinh(Ha)        Ha^2 = k D / kL^2
    N / (c_L kL) = (c*_I - c*) + delta - e + r (B_I - B)                      r^2 = D_ion / D

for the flux N into the liquid. Nothing is divided by a driving force or a loading, so both equations hold at
a pinch and in a fresh solvent, and in either direction.

The solver's unknown is the free CO2 at the interface, as the gas fraction H c_I / P. The flux rises smoothly
with that. The total there, which turns sharply where a base runs out, is found here within a bracket.
"""

import math

from packcol.base.constants import TINY
from packcol.compiled.kernel import kernel
from packcol.compiled.pointers import function_pointer
from packcol.compiled.structs import Address, Struct
from packcol.correlations.evaluate import correlations_at, liquid_coefficient
from packcol.flux.kinetics import hydroxide_rate_constant
from packcol.flux.point import Bed, Point
from packcol.flux.reactions import reacting_holdup
from packcol.properties.aqueous.speciation import speciation_gradient
from packcol.properties.aqueous.structs import Electrolytes, electrolytes_at
from packcol.properties.aqueous.thermodynamics import free_fraction, species_in
from packcol.properties.curves import locate, read
from packcol.properties.phase import copy_composition
from packcol.properties.structs import MixtureData, PhaseState, Speciation, mixture_at

_MAX_HATTA_IN_SINH = 50.0
_MAX_ITERATIONS, _LAST_STEP, _ROUNDING = 200, 1e-11, 1e-15  # the steps are relative
_MAX_RISE = 0.02  # of a mole fraction, in one step
# H2CO3 over free CO2, as we recall it. It limits the stiffness where next to nothing else is bound.
_CARBONIC_ACID = 1.7e-3


class SlowReaction(Struct):
    model: Address  # 0 if the column has none
    solute: int
    equilibrated: PhaseState  # the bulk liquid without its excess
    residual: float  # of the liquid film
    equivalent: float  # the apparent fraction that would have the interface's pressure at equilibrium
    # The film, as the last trial of the interface left it.
    hatta_per_root: float  # sqrt(D) / kL
    ion_ratio: float  # r
    free: float  # c_I
    bulk_free: float  # c*
    excess: float  # e
    steepening: float  # Ha / tanh(Ha)
    passing: float  # Ha / sinh(Ha)
    total: float  # at the interface; this and the next two start the next search
    bulk_total: float
    slope: float


@function_pointer
def call_slow_reaction(address: Address, reaction: SlowReaction, point: Point, bed: Bed) -> None:
    """As `react_reversibly`."""


@kernel
def rate_constant(data: Electrolytes, state: Speciation, molar_density: float) -> float:
    """k = k_water + k_OH [OH-] + sum(k2 c + k3 c^2) over the amines, in 1/s."""
    place, per_molality = locate(state.temperature), state.solvent_mass * molar_density
    k_OH = hydroxide_rate_constant(state.temperature, state.ionic_strength * per_molality)
    total = math.exp(read(data.hydration, place)) + k_OH * state.molality[1] * per_molality
    for s in range(data.species_count):
        for order in range(2):
            if data.ln_rate[order, s]:
                k = math.exp(read(data.ln_rate[order, s], place))
                total += k * (state.molality[s] * per_molality) ** (order + 1)
    return total


@kernel
def _excess_rate(reaction: SlowReaction, point: Point, bed: Bed, binding: float) -> float:
    """d(L e)/dz, in mol/(m s), where CO2 is bound at this rate in a metre of the bed.

    The excess gains what is absorbed, and loses what is bound and the rise in c* that goes with that. A shift
    of the equilibrium by the temperature or by another solute is taken to be followed at once.
    """
    mixture, i, state = mixture_at(bed.mixture), reaction.solute, reaction.equilibrated.speciation
    data = electrolytes_at(mixture.electrolytes)
    speciation_gradient(data, mixture.n, state)
    dbound_dn = abs(1.0 - state.solvent_mass * state.dm_dn[i, data.molecule[i]]) + _CARBONIC_ACID
    return (
        point.values.fluxes[i] * point.area * point.cross_section
        + binding * (1.0 + _CARBONIC_ACID) / dbound_dn
    )


@kernel
def _film_imbalance(reaction: SlowReaction, point: Point, mixture: MixtureData, total: float) -> float:
    """The first equation less the second, with this apparent fraction of CO2 at the interface."""
    data, i, interface = electrolytes_at(mixture.electrolytes), reaction.solute, point.interface.liquid
    interface.composition[i] = total
    state = species_in(mixture, interface)
    hatta = reaction.hatta_per_root * math.sqrt(rate_constant(data, state, point.liquid.molar_density))
    point.hatta[i], point.free_fraction = hatta, free_fraction(data, state, i)
    reaction.steepening = hatta / math.tanh(hatta)
    reaction.passing = hatta / math.sinh(min(hatta, _MAX_HATTA_IN_SINH))
    equilibrium = point.free_fraction * total
    bound_rise = (total - reaction.equilibrated.composition[i]) - (equilibrium - reaction.bulk_free)
    reacted = (reaction.steepening - 1.0) * (reaction.free - equilibrium)
    reacted += (1.0 - reaction.passing) * reaction.excess
    return reacted - reaction.ion_ratio * bound_rise


@kernel
def _solve_total(reaction: SlowReaction, point: Point, mixture: MixtureData) -> None:
    """By secants from the last one. The imbalance falls as the total rises, and is linear below zero."""
    bulk_total = reaction.equilibrated.composition[reaction.solute]
    total, slope = reaction.total + (bulk_total - reaction.bulk_total), reaction.slope
    if not (total > 0.0 and slope < 0.0):
        total, slope = bulk_total, -reaction.ion_ratio
    low, high, last = -math.inf, math.inf, math.inf
    imbalance = _film_imbalance(reaction, point, mixture, total)
    for _ in range(_MAX_ITERATIONS):
        low, high = (total, high) if imbalance > 0.0 else (low, total)
        step = -imbalance / slope
        if not abs(step) > _ROUNDING * abs(total):
            break
        is_last = min(abs(step), high - low) < _LAST_STEP * abs(total)
        is_slow = abs(imbalance) > 0.5 * abs(last) and math.isfinite(high - low)
        if not is_last and (is_slow or not low < total + step < high):
            step = 0.5 * (low + high) - total
        step = min(step, _MAX_RISE + abs(total))
        step = -total if total > 0.0 > total + step else step
        total, last = total + step, imbalance
        imbalance = _film_imbalance(reaction, point, mixture, total)
        if is_last:
            break
        slope = (imbalance - last) / step if (imbalance - last) * step < 0.0 else 0.5 * slope
    reaction.total, reaction.bulk_total, reaction.slope = total, bulk_total, slope


@kernel
def react_reversibly(reaction: SlowReaction, point: Point, bed: Bed) -> None:
    """Given the rest of the interface's liquid: its CO2, and the residual of the first equation."""
    mixture, correlations = mixture_at(bed.mixture), correlations_at(bed.correlations)
    data, i, liquid = electrolytes_at(mixture.electrolytes), reaction.solute, point.liquid
    bulk, values, density = reaction.equilibrated, point.values, liquid.molar_density
    excess = reaction.excess = values.unreacted / point.liquid_flow
    copy_composition(mixture.n, liquid, bulk)
    bulk.temperature, point.interface.liquid.temperature = liquid.temperature, values.interface_temperature
    bulk.composition[i] -= excess
    in_bulk = species_in(mixture, bulk)
    kL = liquid_coefficient(correlations, point.state, liquid.effective_diffusivity[i])
    reaction.hatta_per_root = math.sqrt(liquid.effective_diffusivity[i]) / kL
    reaction.ion_ratio = math.exp(0.5 * data.as_ion[i])
    reaction.bulk_free = free_fraction(data, in_bulk, i) * bulk.composition[i]
    henry = math.exp(read(mixture.ln_pressure[i], locate(values.interface_temperature)))
    reaction.free = values.interface[i] * values.pressure / henry
    _solve_total(reaction, point, mixture)

    equilibrium = point.free_fraction * reaction.total
    delta, force = reaction.free - equilibrium, reaction.free - reaction.bulk_free - excess
    absorbed = equilibrium - reaction.bulk_free + reaction.steepening * delta - reaction.passing * excess
    reaction.residual = -absorbed - values.fluxes[i] / (density * kL)
    reaction.equivalent = reaction.free / point.free_fraction
    point.enhancement[i] = absorbed / force if abs(force) > TINY else reaction.steepening
    if bed.has_unreacted:
        in_holdup = reacting_holdup(point, bed) * rate_constant(data, in_bulk, density) * excess
        in_film = point.area * kL * (reaction.steepening - reaction.passing) * (delta + excess)
        binding = (in_film + in_holdup) * density * point.cross_section
        point.rates.unreacted = _excess_rate(reaction, point, bed, binding)


def add_slow_reaction(reaction: SlowReaction, point: Point, solute: int) -> None:
    reaction.model, reaction.solute = call_slow_reaction.address_of(react_reversibly), solute
    point.reacts[solute], point.salting_out[solute], point.enhancement[solute] = 1, 1.0, 1.0
