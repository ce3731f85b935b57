"""The two-film model: Maxwell-Stefan diffusion and heat transfer on both sides of the interface.

It is that of Taylor and Krishna, Multicomponent Mass Transfer (1993). The interface is not solved here. Its
composition, temperature and fluxes are among the point's values, and their residuals go to its rates.
"""

import math
from typing import Annotated

from packcol.base.constants import MAX_COMPONENTS
from packcol.base.numerics import Array
from packcol.compiled.kernel import kernel
from packcol.compiled.pointers import address_of, copy_struct
from packcol.compiled.structs import Address, PerComponent, PerPair, Struct
from packcol.correlations.evaluate import correlations_at, evaluate_bed, gas_coefficient, liquid_coefficient
from packcol.flux.film import ackermann, film_residuals, low_flux_residuals, thermodynamic_excess
from packcol.flux.point import (
    Bed,
    Energy,
    Point,
    Status,
    Variables,
    enthalpy_balance,
    material_balance,
    read_flows,
    set_liquid_load,
    set_vapor_load,
)
from packcol.flux.reactions import Reactions, add_reaction_rates, react_in_film, update_reactions
from packcol.flux.slow_reaction import SlowReaction, call_slow_reaction
from packcol.flux.transfer_units import set_area, update_volatility
from packcol.properties.equilibrium import equilibrium_vapor
from packcol.properties.k_values import liquid_fugacity_gradient, vapor_fugacity_gradient
from packcol.properties.phase import heat_of_vaporization, liquid_enthalpy, vapor_enthalpy
from packcol.properties.structs import Phases, PhaseState, mixture_at
from packcol.properties.transport import liquid_transport_properties, vapor_transport_properties

# With no resistance to heat at all, the interface would not fix the net flux. A film that is left out
# therefore keeps a heat resistance, as a fraction of the other film's.
_ABSENT_LIQUID_FILM, _ABSENT_GAS_FILM = 1e-2, 1.0
# Added to each mole fraction in a mean over the pairs, which then stays smooth as a phase becomes pure.
_WEIGHT_FLOOR = 1e-3
# It brings a residual to about a kelvin, which keeps the pivots of the interface's equations comparable.
_PER_HEAT_FLUX = 1e-4
_SMALL_CHANGE = 1e-3  # of the interface, after which its last y is a better estimate than the bulk's


class Film(Struct):
    """The film on one side of the interface."""

    resistance: PerPair  # 1 / (c k_ij), m2 s/mol
    heat_resistance: float  # 1 / h, m2 K/W
    bulk_excess: PerPair  # the thermodynamic factor less the identity, at the film's two edges
    interface_excess: PerPair
    residuals: PerComponent


class MaxwellStefanWorkspace(Struct):
    """A solver differences one variable at a time, so each phase is evaluated again only if it changed."""

    point: Point
    gas_film: Film
    liquid_film: Film
    reactions: Reactions
    slow_reaction: SlowReaction
    evaluated: Variables  # the values, the bed and the keys for which the phases and the films stand
    evaluated_bed: Address
    evaluated_keys: int
    fluxes: PerComponent  # of the liquid film, and its composition at the interface
    liquid_edge: PerComponent
    scratch: Annotated[Array, (2, MAX_COMPONENTS)]


@kernel
def _coefficient(point: Point, bed: Bed, diffusivity: float, is_liquid: bool) -> float:
    correlations = correlations_at(bed.correlations)
    if is_liquid:
        return liquid_coefficient(correlations, point.state, diffusivity)
    return gas_coefficient(correlations, point.state, diffusivity)


@kernel
def _film_resistances(point: Point, bed: Bed, film: Film, phase: PhaseState, is_liquid: bool) -> None:
    """Each pair's 1 / (c k_ij), and 1 / h from the analogy h = c cp k Le^m, in W/(m2 K).

    m is Chilton and Colburn's 2/3 in the gas, and penetration theory's 1/2 in the liquid. 1 / k and the
    diffusivity in the Lewis number are means over the pairs, weighted by the product of their fractions.
    """
    mixture, z = mixture_at(bed.mixture), phase.composition
    absent = Phases.GAS_ONLY if is_liquid else Phases.LIQUID_ONLY
    weights = mean_resistance = mean_diffusivity = 0.0
    for i in range(mixture.n):
        for j in range(i):
            if mixture.phases[i] != absent and mixture.phases[j] != absent:
                diffusivity = phase.diffusivity[i, j]
                resistance = 1.0 / (phase.molar_density * _coefficient(point, bed, diffusivity, is_liquid))
                film.resistance[i, j] = film.resistance[j, i] = resistance
                if point.is_present[i] and point.is_present[j]:
                    weight = (z[i] + _WEIGHT_FLOOR) * (z[j] + _WEIGHT_FLOOR)
                    weights += weight
                    mean_resistance += weight * resistance
                    mean_diffusivity += weight * diffusivity
    thermal_diffusivity = phase.conductivity / (phase.molar_density * phase.heat_capacity)
    if weights == 0.0 or (not is_liquid and correlations_at(bed.correlations).heat_at_unit_lewis):
        resistance = 1.0 / (phase.molar_density * _coefficient(point, bed, thermal_diffusivity, is_liquid))
    else:
        per_lewis = mean_diffusivity / weights / thermal_diffusivity
        resistance = mean_resistance / weights * (math.sqrt(per_lewis) if is_liquid else per_lewis ** (2 / 3))
    film.heat_resistance = resistance / phase.heat_capacity


@kernel
def _update_films(work: MaxwellStefanWorkspace, bed: Bed) -> None:
    """Both films' resistances to mass and to heat. A given hG or hL replaces the analogy's."""
    point = work.point
    gas = work.gas_film
    liquid = work.liquid_film
    correlations = correlations_at(bed.correlations)
    if correlations.has_gas_film:
        _film_resistances(point, bed, gas, point.vapor, False)
    if correlations.has_liquid_film:
        _film_resistances(point, bed, liquid, point.liquid, True)
    if bed.hG > 0.0:
        gas.heat_resistance = 1.0 / bed.hG
    if bed.hL > 0.0:
        liquid.heat_resistance = 1.0 / bed.hL
    elif not correlations.has_liquid_film:
        liquid.heat_resistance = _ABSENT_LIQUID_FILM * gas.heat_resistance
    if bed.hG == 0.0 and not correlations.has_gas_film:
        gas.heat_resistance = _ABSENT_GAS_FILM * liquid.heat_resistance


@kernel
def _has_thermodynamic_factor(bed: Bed) -> bool:
    """In the liquid. An electrolyte's species diffuse by their own gradients (Olander, 1960)."""
    correlations, is_reactive = (
        correlations_at(bed.correlations),
        mixture_at(bed.mixture).speciation_model != 0,
    )
    return correlations.has_liquid_film and not (correlations.plain_driving_force or is_reactive)


@kernel
def _update_bulk(work: MaxwellStefanWorkspace, bed: Bed) -> Status:
    """After `read_flows`: both phases' properties, the area, and the resistances of both films."""
    mixture = mixture_at(bed.mixture)
    correlations = correlations_at(bed.correlations)
    point = work.point
    n = mixture.n
    vapor = point.vapor
    liquid = point.liquid
    values = point.values
    old = work.evaluated
    keys = bed.first_key * MAX_COMPONENTS + bed.second_key
    new_bed = work.evaluated_bed != address_of(bed) or work.evaluated_keys != keys
    new_vapor = (
        new_bed or values.pressure != old.pressure or values.vapor_temperature != old.vapor_temperature
    )
    new_liquid = (
        new_bed or values.pressure != old.pressure or values.liquid_temperature != old.liquid_temperature
    )
    for i in range(n):
        new_vapor |= values.vapor_flows[i] != old.vapor_flows[i]
        new_liquid |= values.liquid_flows[i] != old.liquid_flows[i]
    if not (new_vapor or new_liquid):
        return Status.OK
    copy_struct(values, old)
    work.evaluated_bed = 0
    if new_bed:
        point.interface.temperature = 0.0
        for i in range(n):
            for j in range(n):
                work.gas_film.resistance[i, j] = work.liquid_film.resistance[i, j] = 0.0
    if new_vapor:
        vapor.temperature = values.vapor_temperature
        vapor_transport_properties(mixture, vapor)
        vapor_enthalpy(mixture, vapor)
        set_vapor_load(point, bed)
        vapor_fugacity_gradient(mixture, vapor)
        thermodynamic_excess(n, vapor.composition, vapor.dlnphi_dn, work.gas_film.bulk_excess)
    if new_liquid:
        liquid.temperature = values.liquid_temperature
        liquid_transport_properties(mixture, liquid)
        liquid_enthalpy(mixture, liquid)
        set_liquid_load(point, bed)
        if _has_thermodynamic_factor(bed):
            liquid_fugacity_gradient(mixture, liquid)
            thermodynamic_excess(n, liquid.composition, liquid.dlnphi_dn, work.liquid_film.bulk_excess)
    if (correlations.reads_volatility or correlations.hetp_curve != 0) and not update_volatility(point, bed):
        return Status.NO_EQUILIBRIUM
    evaluate_bed(correlations, point.state)
    if work.reactions.count > 0:
        update_reactions(work.reactions, point, bed)
    set_area(point, bed)
    _update_films(work, bed)
    work.evaluated_bed, work.evaluated_keys = address_of(bed), keys
    return Status.OK


@kernel
def _update_interface(work: MaxwellStefanWorkspace, bed: Bed) -> None:
    """Equilibrium at the interface: y_i = K_i x_i, and the thermodynamic factors on both its sides."""
    mixture = mixture_at(bed.mixture)
    correlations = correlations_at(bed.correlations)
    point = work.point
    interface, values, reactions = point.interface, point.values, work.reactions
    n, x, y = mixture.n, interface.liquid.composition, interface.vapor.composition
    slow = work.slow_reaction
    change = abs(interface.temperature / values.interface_temperature - 1.0)
    change += abs(interface.pressure / values.pressure - 1.0)
    for i in range(n):
        if not (slow.model and i == slow.solute):
            change += abs(values.interface[i] - (y[i] if mixture.phases[i] == Phases.GAS_ONLY else x[i]))
        change += 0.0 if math.isfinite(y[i]) else 1.0
    if change == 0.0 and reactions.count == 0 and not slow.model:
        return
    interface.temperature, interface.pressure = values.interface_temperature, values.pressure
    for i in range(n):
        is_insoluble = mixture.phases[i] == Phases.GAS_ONLY
        x[i] = 0.0 if is_insoluble else values.interface[i]
        estimate = y[i] if change < _SMALL_CHANGE else point.vapor.composition[i]
        y[i] = values.interface[i] if is_insoluble else estimate
    if correlations.has_liquid_film:
        react_in_film(reactions, point)
    if slow.model:
        call_slow_reaction(slow.model, slow, point, bed)
        reactions.film_residuals[slow.solute] = slow.residual
    equilibrium_vapor(mixture, interface, _has_thermodynamic_factor(bed))
    if slow.model:
        y[slow.solute] = interface.K[slow.solute] * slow.equivalent
    for i in range(n):
        y[i] *= point.salting_out[i] if point.reacts[i] else 1.0
    vapor_fugacity_gradient(mixture, interface.vapor)
    thermodynamic_excess(n, y, interface.vapor.dlnphi_dn, work.gas_film.interface_excess)
    if _has_thermodynamic_factor(bed):
        thermodynamic_excess(n, x, interface.liquid.dlnphi_dn, work.liquid_film.interface_excess)


@kernel
def _diffuse(n: int, film: Film, fluxes: Array, near: Array, far: Array, scratch: Array) -> None:
    """The residuals of -sum_j(Gamma_ij dx_j/ds) = sum_j(R_ij (x_j N_i - x_i N_j)) across a film.

    Gamma is the mean of the two edges'. That of the mean composition can fold the equations.
    """
    film_residuals(n, film.resistance, fluxes, near, far, film.residuals, scratch)
    for i in range(n):
        total = film.residuals[i]
        for j in range(n):
            total += 0.5 * (film.bulk_excess[i, j] + film.interface_excess[i, j]) * (near[j] - far[j])
        film.residuals[i] = total


@kernel
def _mass_transfer(work: MaxwellStefanWorkspace, bed: Bed) -> None:
    """The residuals of both films, which fix the fluxes and the interface's composition."""
    mixture = mixture_at(bed.mixture)
    correlations = correlations_at(bed.correlations)
    point = work.point
    n, gas, liquid, fluxes = mixture.n, work.gas_film, work.liquid_film, point.values.fluxes
    x = point.liquid.composition
    y = point.vapor.composition
    y_interface = point.interface.vapor.composition
    if correlations.plain_driving_force:
        low_flux_residuals(n, gas.resistance, fluxes, y_interface, y, y, gas.residuals)
    else:
        _diffuse(n, gas, fluxes, y_interface, y, work.scratch)

    # A reacting solute is used up near the interface: it has its own equation, and drags on nothing.
    for i in range(n):
        reacts = point.reacts[i] and correlations.has_liquid_film
        work.fluxes[i] = 0.0 if reacts else fluxes[i]
        work.liquid_edge[i] = x[i] if reacts else point.interface.liquid.composition[i]
    if correlations.plain_driving_force or not correlations.has_liquid_film:
        low_flux_residuals(n, liquid.resistance, work.fluxes, x, work.liquid_edge, x, liquid.residuals)
    else:
        _diffuse(n, liquid, work.fluxes, x, work.liquid_edge, work.scratch)

    for i in range(n):
        point.rates.fluxes[i] = gas.residuals[i]
        if point.reacts[i] and correlations.has_liquid_film:
            point.rates.interface[i] = work.reactions.film_residuals[i]
        else:
            point.rates.interface[i] = (gas if mixture.phases[i] == Phases.GAS_ONLY else liquid).residuals[i]


@kernel
def energy_balance(work: MaxwellStefanWorkspace, bed: Bed) -> None:
    """The energy balances of the two phases and of the interface. One energy flux E, in W/m2, crosses it:

        E = hG f(-Phi_V) (T_I - T_V) + sum(N_i H_i) = hL f(Phi_L) (T_L - T_I) + sum(N_i h_i)

    f is Ackermann's correction, and H_i and h_i are the bulk phases' partial molar enthalpies.
    """
    point = work.point
    values, rates, vapor, liquid = point.values, point.rates, point.vapor, point.liquid
    into_vapor = from_liquid = vapor_capacity = liquid_capacity = 0.0
    for i in range(mixture_at(bed.mixture).n):
        flux = values.fluxes[i]
        into_vapor += flux * vapor.partial_enthalpy[i]
        from_liquid += flux * liquid.partial_enthalpy[i]
        vapor_capacity += flux * vapor.partial_heat_capacity[i]
        liquid_capacity += flux * liquid.partial_heat_capacity[i]
    per_hG, per_hL = work.gas_film.heat_resistance, work.liquid_film.heat_resistance
    interface = values.interface_temperature
    point.heat_flux = ackermann(-vapor_capacity * per_hG) * (interface - vapor.temperature) / per_hG
    into_vapor += point.heat_flux
    from_liquid += ackermann(liquid_capacity * per_hL) * (liquid.temperature - interface) / per_hL
    rates.interface_temperature = (into_vapor - from_liquid) * _PER_HEAT_FLUX
    enthalpy_balance(point, bed, into_vapor)


@kernel
def _constant_molar_overflow(point: Point, bed: Bed) -> None:
    """sum(N_i) = -Q / (dH_vap a A): no net flux, but for what the wall's heat loss condenses."""
    mixture, net_flux = mixture_at(bed.mixture), 0.0
    for i in range(mixture.n):
        net_flux += point.values.fluxes[i]
    heat = heat_of_vaporization(mixture, point.vapor)
    point.rates.interface_temperature = net_flux + bed.heat_loss / (heat * point.area * point.cross_section)


@kernel
def maxwell_stefan(work: MaxwellStefanWorkspace, bed: Bed) -> Status:
    """The rates of change, and the interface's residuals, at a point whose values are all set."""
    point, values = work.point, work.point.values
    if not read_flows(point, bed):
        return Status.NO_FLOW
    if bed.energy == Energy.CONSTANT_MOLAR_OVERFLOW:
        values.vapor_temperature = values.liquid_temperature = values.interface_temperature
    status = _update_bulk(work, bed)
    if status != Status.OK:
        return status
    _update_interface(work, bed)
    _mass_transfer(work, bed)
    material_balance(point, bed)
    add_reaction_rates(work.reactions, point)
    if bed.energy == Energy.BALANCE:
        energy_balance(work, bed)
    elif bed.energy == Energy.CONSTANT_MOLAR_OVERFLOW:
        _constant_molar_overflow(point, bed)
    from_correlations = point.area + point.rates.pressure
    for j in range(mixture_at(bed.mixture).n):
        for i in range(j):
            from_correlations += work.gas_film.resistance[i, j] + work.liquid_film.resistance[i, j]
    return Status.OK if math.isfinite(from_correlations) else Status.CORRELATION_FAILED
