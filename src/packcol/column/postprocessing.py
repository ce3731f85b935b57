"""Reading a solved bed: the integrals that give stages and transfer units, and the points of its profile."""

import math
from typing import Annotated

from packcol.base.constants import MAX_COMPONENTS
from packcol.base.numerics import Array, Matrix
from packcol.column.stream import Stream, update_density, update_enthalpy
from packcol.compiled.kernel import kernel
from packcol.compiled.pointers import copy_struct
from packcol.compiled.structs import PerComponent, Struct, StructArray
from packcol.correlations.evaluate import correlations_at, diagnose_bed, evaluate_bed, gas_coefficient
from packcol.correlations.state import LocalState
from packcol.flux.point import Bed, Energy, Point, Variables, call_flux_model, set_liquid_load
from packcol.flux.transfer_units import liquid_equilibrium, unit_heights, update_stripping_factor
from packcol.properties.equilibrium import dew_point
from packcol.properties.phase import copy_composition, liquid_density
from packcol.properties.structs import Phases, mixture_at
from packcol.properties.transport import liquid_flow_properties, vapor_transport_properties

# A driving force is trusted above this many times the tolerance, relative to its mole fraction.
_NOISE_FACTOR, _MAX_NOISE = 30.0, 1e-4


class Integral(Struct):
    """The integral of a rate over its driving force.

    Where the force is lost in the solver's error, as at a pinch, the nearest trusted integrand stands in.
    """

    value: float
    pending: float  # the length passed before any integrand could be trusted
    integrand: float
    force: float  # the last that could be trusted, or 0
    height: float  # of that force
    crossing: float  # the first height at which the force changed sign, or -1


class BedIntegrals(Struct):
    """A bed's end streams, and what is integrated along it."""

    bottom_vapor: Stream
    bottom_liquid: Stream
    top_vapor: Stream
    top_liquid: Stream
    key_equilibrium: Annotated[Array, 2]  # at the bottom and the top
    gas_units: Annotated[StructArray[Integral], MAX_COMPONENTS]
    liquid_units: Annotated[StructArray[Integral], MAX_COMPONENTS]
    stages: Integral
    # Integrals over the height.
    stripping_factor: PerComponent
    ln_volatility: float
    f_factor: float
    liquid_load: float
    area: float
    # The largest along the bed.
    peak_f_factor: float
    flood_fraction: float
    loading_fraction: float


class ProfilePoint(Struct):
    """Everything that a profile shows of one height. The units are those of `Point`."""

    vapor: Stream
    liquid: Stream
    state: LocalState
    x_interface: PerComponent
    y_interface: PerComponent
    y_equilibrium: PerComponent
    molar_flux: PerComponent
    interface_temperature: float
    area: float
    heat_flux: float
    HG: float
    HL: float
    hetp: float
    hatta: PerComponent
    enhancement: PerComponent
    free_fraction: float
    # Of the Olano-Asano flux, whose film is the vapor at the interface.
    convection_factor: float
    film_density: float
    film_viscosity: float
    film_diffusivity: PerComponent


@kernel
def _evaluate(point: Point, bed: Bed, values: Variables) -> None:
    """The fluxes at a solved point, with y* in `point.bubble`, x* in `point.dew`, and the liquid's load."""
    mixture, bubble, dew = mixture_at(bed.mixture), point.bubble, point.dew
    copy_struct(values, point.values)
    call_flux_model(bed.flux_model, point, bed)
    if bed.is_saturated:
        if not correlations_at(bed.correlations).reads_liquid:
            liquid_density(mixture, point.liquid)
            set_liquid_load(point, bed)
        return
    liquid_equilibrium(point, bed)
    dew.pressure = values.pressure
    copy_composition(mixture.n, point.vapor, dew.vapor)
    if bed.is_boiling:
        dew_point(mixture, dew, point.tolerance)
        return
    for i in range(mixture.n):
        if point.reacts[i]:
            bubble.K[i] *= point.salting_out[i]
            bubble.vapor.composition[i] *= point.salting_out[i]
        dew.liquid.composition[i] = point.vapor.composition[i] / bubble.K[i]


@kernel
def _diffusion_flux_unit_height(point: Point, bed: Bed) -> float:
    """After `_evaluate`: HG = (y_I - y) / (dy/dz) of the Olano-Asano flux, for the keys as a binary.

    Its film has the interface's properties and a driving force in mass fractions. In mole fractions that is
    N_1 - y N = (Gv kG c_I M_I / M + N) (y_I - y), where N is the total flux.
    """
    correlations, vapor = correlations_at(bed.correlations), point.vapor
    film = point.interface.vapor if correlations.has_liquid_film else point.bubble.vapor
    kG = gas_coefficient(correlations, point.state, film.diffusivity[bed.first_key, bed.second_key])
    conductance = point.convection_factor * kG
    conductance *= vapor.molar_density if bed.gas_coefficient_is_molar else film.molar_density
    if not correlations.plain_driving_force:
        conductance *= film.molar_mass / vapor.molar_mass
        for i in range(mixture_at(bed.mixture).n):
            conductance += point.values.fluxes[i]
    return point.vapor_flow / (point.cross_section * point.area * conductance)


@kernel
def _key_unit_heights(point: Point, bed: Bed) -> tuple[float, float, float]:
    """After `_evaluate`: the keys' HG, HL and HETP, with their stripping factor in `point.state`."""
    if bed.is_saturated:
        vapor_transport_properties(mixture_at(bed.mixture), point.vapor)
    update_stripping_factor(point, bed)
    HG, HL, hetp = unit_heights(point, bed)
    # HG stays that of the correlation's kG. A vendor's HETP has set the area by it, and stays the vendor's.
    if bed.is_saturated and HG > 0.0 and not point.state.vendor_hetp > 0.0:
        own, of_liquid = _diffusion_flux_unit_height(point, bed), point.state.stripping_factor * HL
        if own > 0.0:  # which fails only where condensation outruns diffusion
            hetp *= (own + of_liquid) / (HG + of_liquid)
    return HG, HL, hetp


@kernel
def _hydraulics(point: Point, bed: Bed) -> LocalState:
    """After `_evaluate`: a copy of the state, with the holdup and the fractions of flood and of loading."""
    correlations = correlations_at(bed.correlations)
    if bed.is_saturated and not correlations.reads_liquid:
        liquid_flow_properties(mixture_at(bed.mixture), point.liquid)
        set_liquid_load(point, bed)
        evaluate_bed(correlations, point.state)
    copy_struct(point.state, point.trial_state)
    diagnose_bed(correlations, point.trial_state)
    return point.trial_state


@kernel
def _streams(point: Point, bed: Bed, vapor: Stream, liquid: Stream) -> None:
    """After `_evaluate`: the two streams that pass this point."""
    mixture = mixture_at(bed.mixture)
    at_saturation = bed.energy == Energy.CONSTANT_MOLAR_OVERFLOW
    vapor.is_liquid, liquid.is_liquid = False, True
    vapor.temperature = point.dew.temperature if at_saturation else point.vapor.temperature
    liquid.temperature = point.bubble.temperature if at_saturation else point.liquid.temperature
    for i in range(mixture.n):
        vapor.flows[i] = max(point.values.vapor_flows[i], 0.0)
        liquid.flows[i] = max(point.values.liquid_flows[i], 0.0)
    for stream in (vapor, liquid):
        stream.pressure = point.values.pressure
        update_enthalpy(mixture, stream, point.trial)
        update_density(mixture, stream, point.trial)


@kernel
def _integrate(
    integral: Integral, rate: float, force: float, noise: float, height: float, weight: float
) -> None:
    """Add weight * rate / force at one quadrature point, and note where the force changes sign."""
    if abs(force) > noise and math.isfinite(force):
        if force * integral.force < 0.0 and integral.crossing < 0.0:
            integral.crossing = height + (integral.height - height) * force / (force - integral.force)
        integral.integrand, integral.force, integral.height = rate / force, force, height
    integral.pending += weight
    if integral.force != 0.0:
        integral.value += integral.integrand * integral.pending
        integral.pending = 0.0


@kernel
def _excess(n: int, i: int, amounts: Array, fractions: Array) -> float:
    """amounts[i] - fractions[i] * sum(amounts), with no cancellation where i is nearly pure."""
    other_amounts = other_fractions = 0.0
    for j in range(n):
        if j != i:
            other_amounts += amounts[j]
            other_fractions += fractions[j]
    return amounts[i] * other_fractions - fractions[i] * other_amounts


@kernel
def _add_transfer_units(
    point: Point, bed: Bed, sums: BedIntegrals, noise: float, height: float, weight: float
) -> None:
    """NOG is the integral of dy / (y* - y), and NOL that of dx / (x - x*) (Chilton and Colburn, 1935)."""
    mixture, x, y = mixture_at(bed.mixture), point.liquid.composition, point.vapor.composition
    n, x_star, y_star = mixture.n, point.dew.liquid.composition, point.bubble.vapor.composition
    flow_ratio = point.vapor_flow / point.liquid_flow
    for i in range(n):
        if mixture.phases[i] != Phases.BOTH:
            continue
        if bed.is_boiling:
            gas_force, liquid_force = _excess(n, i, y_star, y), -_excess(n, i, x_star, x)
        else:
            gas_force, liquid_force = y_star[i] - y[i], x[i] - x_star[i]
        dy_dz = _excess(n, i, point.rates.vapor_flows, y) / point.vapor_flow
        dx_dz = _excess(n, i, point.rates.liquid_flows, x) / point.liquid_flow
        gas_noise = noise * abs(min(y[i], 1.0 - y[i])) + point.unresolved[i]
        liquid_noise = noise * abs(min(x[i], 1.0 - x[i])) + point.unresolved[i] * flow_ratio
        _integrate(sums.gas_units[i], dy_dz, gas_force, gas_noise, height, weight)
        _integrate(sums.liquid_units[i], dx_dz, liquid_force, liquid_noise, height, weight)
        sums.stripping_factor[i] += weight * point.bubble.K[i] * flow_ratio


@kernel
def _add_stages(
    point: Point,
    bed: Bed,
    sums: BedIntegrals,
    noise: float,
    height: float,
    weight: float,
    effectiveness: float,
) -> None:
    """The integral of dz / HETP. With equal flows it is Fenske's (1932), of d ln(x_1 / x_2) / ln(alpha)."""
    first = bed.first_key
    second = bed.second_key
    x = point.liquid.composition
    rates = point.rates.vapor_flows
    ln_volatility = math.log(point.bubble.K[first] / point.bubble.K[second])
    sums.ln_volatility += weight * ln_volatility
    if not bed.is_total_reflux:
        hetp = _key_unit_heights(point, bed)[2]
        # A solute that reacts has no equilibrium stage to count.
        has_stages = first != second and point.state.stripping_factor > 0.0 and not point.reacts[first]
        has_stages &= not math.isnan(effectiveness)
        _integrate(sums.stages, effectiveness / hetp, 1.0 if has_stages else 0.0, 0.0, height, weight)
    else:
        is_resolved = x[first] > point.unresolved[first] and x[second] > point.unresolved[second]
        rate = (rates[first] / x[first] - rates[second] / x[second]) / point.liquid_flow
        _integrate(sums.stages, rate, ln_volatility if is_resolved else 0.0, noise, height, weight)


@kernel
def _key_equilibrium(point: Point, bed: Bed) -> float:
    """After `_evaluate`: the keys' relative volatility, or a solute's K."""
    K = point.bubble.K
    return K[bed.first_key] / K[bed.second_key] if bed.is_boiling else K[bed.first_key]


@kernel
def _key_rate(point: Point, bed: Bed) -> float:
    """What moves the keys apart in the vapor, or for a solute its own rate, in mol/(m s)."""
    first, second, rates, y = bed.first_key, bed.second_key, point.rates.vapor_flows, point.vapor.composition
    return rates[first] * y[second] - rates[second] * y[first] if bed.is_boiling else rates[first]


@kernel
def _take_rates(point: Point, bed: Bed, rates: Array, noise: float) -> float:
    """Put the mean rates of a bed's parallel sections in place of those of an even bed with the same flows.

    Returns the effectiveness, the keys' rate over that of the even bed. It is NaN where both are lost.
    """
    even, key = _key_rate(point, bed), bed.first_key
    for i in range(mixture_at(bed.mixture).n):
        point.rates.vapor_flows[i] = point.rates.liquid_flows[i] = rates[i]
    y = point.vapor.composition[key]
    is_resolved = (
        abs(point.bubble.vapor.composition[key] - y) > noise * min(y, 1.0 - y) + point.unresolved[key]
    )
    return _key_rate(point, bed) / even if is_resolved and even != 0.0 else math.nan


@kernel
def _add_hydraulics(point: Point, bed: Bed, sums: BedIntegrals) -> None:
    state = _hydraulics(point, bed)
    if not state.flood_fraction <= sums.flood_fraction:
        sums.flood_fraction = state.flood_fraction
    if not state.loading_fraction <= sums.loading_fraction:
        sums.loading_fraction = state.loading_fraction


@kernel
def integrate_bed(
    point: Point,
    bed: Bed,
    heights: Array,
    weights: Array,
    values: StructArray[Variables],
    mean_rates: Matrix,
    tolerance: float,
    sums: BedIntegrals,
) -> None:
    """Fill zeroed integrals from quadrature points that run upward, the first and last at the bed's ends.

    For a maldistributed bed, `values` are its halves' mixed, and `mean_rates` their d(V y_i)/dz. Its stages
    and transfer units are then those of the even bed that would give the same profile. Else it has no rows.
    """
    noise = min(_NOISE_FACTOR * tolerance, _MAX_NOISE)
    last = len(heights) - 1
    state = point.state
    sums.stages.crossing = -1.0
    for i in range(mixture_at(bed.mixture).n):
        sums.gas_units[i].crossing = sums.liquid_units[i].crossing = -1.0
    most_loaded, max_load = 0, 0.0
    for k in range(last + 1):
        _evaluate(point, bed, values[k])
        effectiveness = _take_rates(point, bed, mean_rates[k], noise) if len(mean_rates) else 1.0
        _add_transfer_units(point, bed, sums, noise, heights[k], weights[k])
        _add_stages(point, bed, sums, noise, heights[k], weights[k], effectiveness)
        f_factor = state.gas_velocity * math.sqrt(state.gas_density)
        sums.f_factor += weights[k] * f_factor
        sums.peak_f_factor = max(sums.peak_f_factor, f_factor)
        sums.liquid_load += weights[k] * state.liquid_velocity
        sums.area += weights[k] * state.area
        # Wallis's sum of the two capacity factors finds the height nearest to flood without a flood search.
        load = math.sqrt(f_factor / math.sqrt(state.liquid_density)) + math.sqrt(state.liquid_velocity)
        if load > max_load:
            most_loaded, max_load = k, load
        if k == 0 or k == last:
            _add_hydraulics(point, bed, sums)
            vapor, liquid = (
                (sums.top_vapor, sums.top_liquid) if k else (sums.bottom_vapor, sums.bottom_liquid)
            )
            _streams(point, bed, vapor, liquid)
            sums.key_equilibrium[min(k, 1)] = _key_equilibrium(point, bed)
    if 0 < most_loaded < last and sums.flood_fraction > 0.0:
        _evaluate(point, bed, values[most_loaded])
        _add_hydraulics(point, bed, sums)


@kernel
def evaluate_points(
    point: Point, bed: Bed, values: StructArray[Variables], points: StructArray[ProfilePoint]
) -> None:
    """Fill a profile's points from the solution's variables at them."""
    correlations, interface = correlations_at(bed.correlations), point.interface
    if bed.is_saturated and not (correlations.has_gas_film and correlations.has_liquid_film):
        interface = point.bubble if correlations.has_gas_film else point.dew
    for k in range(len(values)):
        out, film = points[k], interface.vapor
        _evaluate(point, bed, values[k])
        for i in range(mixture_at(bed.mixture).n):
            out.x_interface[i] = interface.liquid.composition[i]
            out.y_interface[i] = film.composition[i]
            out.y_equilibrium[i] = point.bubble.vapor.composition[i]
            out.molar_flux[i] = point.values.fluxes[i]
            out.hatta[i], out.enhancement[i] = point.hatta[i], point.enhancement[i]
            out.film_diffusivity[i] = film.effective_diffusivity[i]
        out.interface_temperature, out.area = point.values.interface_temperature, point.area
        out.heat_flux, out.convection_factor = point.heat_flux, point.convection_factor
        out.film_density, out.film_viscosity = film.density, film.viscosity
        out.free_fraction = point.free_fraction
        out.HG, out.HL, out.hetp = _key_unit_heights(point, bed)
        copy_struct(_hydraulics(point, bed), out.state)
        _streams(point, bed, out.vapor, out.liquid)
