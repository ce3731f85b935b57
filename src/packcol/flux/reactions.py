"""Absorption with an irreversible reaction in the liquid, A + nu B -> product, by surface renewal.

The solute's interface unknown is E x_I, where E is the enhancement factor. The flux is linear in that from
a slow reaction to an instantaneous one, where x_I itself vanishes.
"""

import math
from collections.abc import Iterable
from typing import Annotated

from packcol.base.constants import MAX_COMPONENTS, TINY
from packcol.base.numerics import Array
from packcol.compiled.kernel import kernel
from packcol.compiled.pointers import function_pointer
from packcol.compiled.structs import Address, PerComponent, Struct, StructArray
from packcol.correlations.evaluate import correlations_at, liquid_coefficient, liquid_holdup
from packcol.flux.point import Bed, Point
from packcol.properties.building.models import Stoichiometry

# Where no model gives a holdup. The result says so.
ASSUMED_HOLDUP = 0.05
# Metres in which the bulk liquid completes an instantaneous reaction.
_MIN_REACTION_LENGTH = 1e-6
_MAX_ITERATIONS, _TOLERANCE = 100, 1e-9


class FilmReaction(Struct):
    """One reaction. The first group is set once, and the second at each height."""

    solute: int
    reagent: int
    product: int
    nu: float  # mol of reagent for a mol of solute
    rate_constant: float  # m3/(mol s); infinite if instantaneous
    rate_law: Address  # a known pair's kinetics and salting out, or 0
    salting_law: Address

    bulk_rate: float  # per metre of bed, over the product of the solute's and the reagent's flows
    conductance: float  # the solute's physical c kL, mol/(m2 s)
    diffusivity_ratio: float  # D_B / (nu D_A)
    hatta_per_reagent: float  # Ha^2 / x_B
    film_rate: float  # mol/(m2 s)


class Reactions(Struct):
    count: int
    each: Annotated[StructArray[FilmReaction], MAX_COMPONENTS // 2]
    film_residuals: PerComponent  # of the solutes, in the liquid film


@function_pointer
def call_law(address: Address, temperature: float, hydroxide: float, carbonate: float) -> float:
    """A law of kinetics.py."""
    raise NotImplementedError


def add_reaction(reactions: Reactions, point: Point, stoichiometry: Stoichiometry) -> FilmReaction:
    """One more reaction, which is instantaneous until it is given a rate constant or a rate law."""
    reaction = reactions.each[reactions.count]
    reactions.count += 1
    reaction.solute, reaction.reagent, reaction.product, reaction.nu = stoichiometry
    reaction.rate_constant, point.reacts[reaction.solute] = math.inf, 1
    return reaction


def with_products(reactions: Iterable[Stoichiometry], fed: Array) -> Array:
    """These flows, with each product's as if its reaction went to completion and used nothing up."""
    flows = fed.copy()
    for solute, reagent, product, nu in reactions:
        flows[product] = min(flows[solute], flows[reagent] / nu)
    return flows


def as_reactants(reactions: Iterable[Stoichiometry], flows: Array) -> Array:
    """These flows, with each product counted as the solute and the reagent that it came from."""
    flows = flows.copy()
    for solute, reagent, product, nu in reactions:
        flows[[solute, reagent, product]] += [flows[product], nu * flows[product], -flows[product]]
    return flows


@kernel
def enhancement_factor(hatta_squared: float, depletion: float) -> float:
    """DeCoursey's (1974) factor E, with `depletion` = E Ha^2 / (E_inf - 1).

    His equation, E^2 = 1 + Ha^2 (E_inf - E) / (E_inf - 1), is then a convex cubic.
    """
    factor, linear = math.sqrt(1.0 + hatta_squared), depletion - 1.0 - hatta_squared
    for _ in range(_MAX_ITERATIONS):
        step = (factor**3 + linear * factor - depletion) / (3.0 * factor**2 + linear)
        factor -= step
        if abs(step) < _TOLERANCE * factor:
            break
    return factor


@kernel
def reacting_holdup(point: Point, bed: Bed) -> float:
    holdup = liquid_holdup(correlations_at(bed.correlations), point.state)
    return holdup if holdup >= 0.0 else ASSUMED_HOLDUP


@kernel
def update_reactions(reactions: Reactions, point: Point, bed: Bed) -> None:
    """What depends on the bulk liquid alone: k, the salting out, and Ha^2 = k c_B D_A / kL^2."""
    correlations, liquid = correlations_at(bed.correlations), point.liquid
    density = liquid.molar_density
    temperature = liquid.temperature
    diffusivity = liquid.effective_diffusivity
    volume = reacting_holdup(point, bed) * point.cross_section
    for k in range(reactions.count):
        reaction = reactions.each[k]
        solute, rate_constant, salting_out = reaction.solute, reaction.rate_constant, 1.0
        reagent = max(liquid.composition[reaction.reagent], 0.0)
        product = max(liquid.composition[reaction.product], 0.0)
        if reaction.rate_law:
            rate_constant = call_law(reaction.rate_law, temperature, reagent * density, product * density)
        if reaction.salting_law:
            salting_out = call_law(reaction.salting_law, temperature, reagent * density, product * density)
        point.salting_out[solute], point.enhancement[solute] = salting_out, 1.0
        reaction.bulk_rate = rate_constant * volume * (density / point.liquid_flow) ** 2
        if correlations.has_liquid_film:
            kL = liquid_coefficient(correlations, point.state, diffusivity[solute])
            reaction.conductance = kL * density
            reaction.hatta_per_reagent = rate_constant * density * diffusivity[solute] / kL**2
            reaction.diffusivity_ratio = diffusivity[reaction.reagent] / (diffusivity[solute] * reaction.nu)
            point.hatta[solute] = math.sqrt(reaction.hatta_per_reagent * reagent)


@kernel
def react_in_film(reactions: Reactions, point: Point) -> None:
    """Each solute's x_I, and the residual of -N_A = c kL (E x_I - x_A / E). 1 - 1/E^2 of it reacts there.

    For an instantaneous reaction, E x_I = x_I + x_B D_B / (nu D_A), until x_I reaches zero.
    """
    for k in range(reactions.count):
        reaction, x = reactions.each[k], point.liquid.composition
        solute = reaction.solute
        enhanced = point.values.interface[solute]
        if math.isinf(reaction.hatta_per_reagent):
            reacting = min(enhanced, reaction.diffusivity_ratio * x[reaction.reagent])
            at_interface, absorbed = enhanced - reacting, enhanced - x[solute]
            factor = enhanced / at_interface if reacting < enhanced else math.inf
        else:
            depletion = reaction.hatta_per_reagent * max(enhanced, 0.0) / reaction.diffusivity_ratio
            factor = enhancement_factor(point.hatta[solute] ** 2, depletion)
            at_interface, absorbed = enhanced / factor, enhanced - x[solute] / factor
            reacting = absorbed * (1.0 - factor**-2)
        point.enhancement[solute] = factor
        point.interface.liquid.composition[solute] = at_interface
        reactions.film_residuals[solute] = -absorbed - point.values.fluxes[solute] / reaction.conductance
        reaction.film_rate = reacting * reaction.conductance


@kernel
def add_reaction_rates(reactions: Reactions, point: Point) -> None:
    """Take what reacts from the liquid on its way down: in the film, and at k c_A c_B in the holdup."""
    flows, rates = point.values.liquid_flows, point.rates.liquid_flows
    for k in range(reactions.count):
        reaction = reactions.each[k]
        solute, reagent = flows[reaction.solute], flows[reaction.reagent] / reaction.nu
        # The product of the two flows, as the lesser times the greater, so that it has a fastest limit.
        per_length = reaction.bulk_rate * reaction.nu * max(solute, reagent, TINY)
        rate = min(solute, reagent) / (_MIN_REACTION_LENGTH + 1.0 / per_length)
        rate += reaction.film_rate * point.area * point.cross_section
        rates[reaction.solute] += rate
        rates[reaction.reagent] += rate * reaction.nu
        rates[reaction.product] -= rate
